//! Registers and flags that a handler must restore, reserved ones, and missing instructions.

use bluesbox_avr::budget::Registers;

use crate::support::*;
use crate::toolchain::Built;

const COUNTS_IN_R2: &str = "in r3, SREG $ inc r2 $ out SREG, r3";

#[test]
fn what_a_handler_leaves_changed_is_found() {
    let cases = [
        ("push r16 $ ldi r16, 1 $ pop r16", ""),
        (
            "push r0 $ in r0, SREG $ push r0 $ inc r0 $ pop r0 $ out SREG, r0 $ pop r0",
            "",
        ),
        ("sts 0x60, r16 $ ldi r16, 1 $ lds r16, 0x60", ""),
        ("movw r2, r30 $ ldi r30, 1 $ movw r30, r2", "r2-r3"),
        (
            "sts 0x60, r16 $ ldi r16, 1 $ st X, r16 $ lds r16, 0x60",
            "r16",
        ),
        (
            "sts 0x60, r16 $ ldi r16, 1 $ sts 0x60, r16 $ lds r16, 0x60",
            "r16",
        ),
        ("push r16 $ push r17 $ pop r16 $ pop r17", "r16-r17"),
        ("sbic PINB, 0 $ ldi r20, 1", "r20"),
        ("rcall 1f $ reti $ 1: mov r5, r6 $ ret", "r5"),
        ("sts 7, r0", "r7"),
        ("ld r0, Z+", "r0,r30"),
        ("set", "sreg.t"),
        ("tst r0", "sreg.z,sreg.n,sreg.v,sreg.s"),
        (
            "push r0 $ sec $ in r0, SREG $ out SREG, r0 $ pop r0",
            "sreg.c",
        ),
    ];
    for (handler, expected) in cases {
        let report = with_handler("", "", handler).report();
        assert_eq!(
            report.interrupts[0].changes.to_string(),
            expected,
            "{handler}"
        );
        assert_eq!(report.ok, expected.is_empty(), "{handler}");
    }
}

#[test]
fn registers_changed_through_a_pointer_in_a_loop_are_found() {
    let handler = "ldi r30, 4 $ clr r31 $ ldi r16, 6
        1: sbic PINB, 0 $ nop $ st Z+, r16 $ dec r16 $ brne 1b";
    let changes = with_handler("", "", handler).report().interrupts[0].changes;
    assert!(
        changes.to_string().starts_with("r4-r9,r16,r30"),
        "{changes}"
    );
}

#[test]
fn a_naked_handler_that_saves_nothing_fails_and_names_the_flag() {
    let source = "ISR(TIM0_OVF_vect, ISR_NAKED) { BODY; reti(); } int main(void) { start_timer(); for (;;); }";
    let report = c(TINY13, "-DBODY=output=7", source).report();
    assert_fails(
        &report,
        &[
            "TIM0_OVF does not restore r24",
            "waivers.TIM0_OVF = \"r24\"",
        ],
    );
    assert_passes(&c(TINY13, "-DBODY=PINB|=1", source).report());
    let in_spare_io = r#"ISR(ADC_vect, ISR_NAKED) { asm("out 0x11, r24 \n ldi r24, 1 \n in r24, 0x11 \n reti"); }
        int main(void) {}"#;
    assert_passes(&c(TINY85, "", in_spare_io).report());
}

#[test]
fn reserved_registers_may_be_set_in_start_up_and_reached_by_address() {
    let clear = "ldi r30, 29 $ clr r31 $ 1: st Z, r31 $ dec r30 $ brne 1b $ clr r2 $ movw r2, r0";
    let program = with_handler(
        clear,
        "lds r16, 2 $ sts 2, r16 $ ldi r30, 3 $ st Z, r1",
        COUNTS_IN_R2,
    );
    assert_passes(&program.reserving("r2-r3"));
    assert_fails(
        &program.reserving("r2"),
        &["does not restore r3", "--reserved r2-r3"],
    );
}

#[test]
fn other_code_may_not_name_a_reserved_register() {
    for main in [
        "mov r16, r2",
        "clr r2",
        "push r2 $ pop r0",
        "movw r2, r16",
        "sbrc r2, 0 $ nop",
        "lds r2, 0x60",
        "cpse r0, r2 $ nop",
    ] {
        let report = with_handler("", main, COUNTS_IN_R2).reserving("r2-r3");
        assert_fails(&report, &["r2", "is reserved", "0x0010 in main"]);
    }
    let read_early = with_handler("out PORTB, r2", "", COUNTS_IN_R2);
    assert_fails(
        &read_early.reserving("r2-r3"),
        &["r2 is reserved", "in start"],
    );
    let called_twice = with_handler(
        "rcall wipe",
        "rcall wipe $ rjmp main $ wipe: clr r2 $ ret",
        COUNTS_IN_R2,
    );
    assert_fails(
        &called_twice.reserving("r2-r3"),
        &["r2 is reserved", "in wipe"],
    );
    assert_fails(
        &with_handler("", "lpm", "mov r0, r1").reserving("r0"),
        &["r0 is reserved"],
    );
}

#[test]
fn flags_can_be_reserved_too() {
    assert_passes(&with_handler("clr r2", "sleep", "inc r2").reserving("r2,sreg"));
    assert_passes(&with_handler("", "inc r16", "set").reserving("sreg.t"));
    assert_fails(
        &with_handler("", "bst r16, 0", "set").reserving("sreg.t"),
        &["sreg.t is reserved"],
    );
}

#[test]
fn a_reservation_that_cannot_be_checked_fails() {
    let report = with_handler("", "icall", COUNTS_IN_R2).reserving("r2-r3");
    assert_fails(&report, &["cannot be checked", "indirect call"]);
}

#[test]
fn register_lists_read_in_any_ordinary_spelling() {
    for text in [
        "r2-r4,r16",
        "R2-R4, R16",
        " 16 , 2 - 4 ,",
        "r2,r3,r4,r16,r3",
        "r2–r4,r16",
    ] {
        assert_eq!(text.parse::<Registers>().unwrap().to_string(), "r2-r4,r16");
    }
    for text in [
        "r32", "r4-r2", "x", "r2-", "sreg.i", "sreg.", "sreg.cz", "r2 r3",
    ] {
        let error = text.parse::<Registers>().unwrap_err();
        assert!(error.to_string().contains("r0 to r31"), "{error}");
    }
}

#[test]
fn instructions_that_the_chip_lacks_fail_where_they_can_run() {
    let cases = [
        ("0x9C01", "mul "),
        ("0x0201", "muls "),
        ("0x940C, 2", "jmp "),
        ("0x95D8", "elpm "),
        ("0x9519", "eicall "),
        ("0x0001", "0x0001 "),
    ];
    for (words, name) in cases {
        let report = assembly(TINY13, &format!(".word {words} $ 1: rjmp 1b")).report();
        assert_fails(
            &report,
            &["ATtiny13A has no instruction", name, "(at 0x0000"],
        );
        assert_passes(&assembly(TINY13, &format!("1: rjmp 1b $ .word {words}")).report());
    }
    assert_fails(
        &with_handler("", "", ".word 0x940C, 5").report(),
        &["jmp", "in handler"],
    );
}

#[test]
fn c_built_for_a_larger_core_fails() {
    let source = "volatile char a, b; int main(void) { for (;;) a *= b; }";
    let program = Program {
        chip: TINY85,
        built: Built::new("atmega8", "in.c", source, "-Os -nostartfiles"),
    };
    assert_fails(
        &program.report(),
        &["no instruction mul", "in main", "build for attiny85"],
    );
}

#[test]
fn a_long_list_of_places_is_cut_short() {
    let report = assembly(TINY13, ".rept 9 $ .word 0x9C01 $ .endr $ 1: rjmp 1b").report();
    assert_eq!(report.failures.len(), 6);
    assert_says(report.failures.last(), &["4 more"]);
}
