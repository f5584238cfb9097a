//! Which interrupts can fire, and how long they take.

use crate::support::*;

/// Wake-up, entry and `reti`.
const EMPTY: u32 = 12;

fn cycles(handler: &str) -> Option<u32> {
    with_handler("", "", handler)
        .report()
        .isr_cycles_bound
        .map(|cycles| cycles - EMPTY)
}

fn names(program: &Program) -> Vec<&'static str> {
    program
        .report()
        .interrupts
        .iter()
        .map(|interrupt| interrupt.name)
        .collect()
}

#[test]
fn each_kind_of_instruction_takes_the_datasheets_cycles() {
    let cases = [
        ("", 0),
        ("nop $ in r0, PINB $ out PORTB, r0 $ movw r2, r4 $ wdr", 5),
        ("lds r0, 0x60 $ sts 0x60, r0 $ ld r0, X+ $ std Y+3, r0", 8),
        ("push r0 $ pop r0 $ sbi PORTB, 0 $ adiw r24, 1 $ lpm", 11),
        ("rcall 1f $ rjmp 2f $ 1: ret $ 2:", 9),
        (
            "ldi r30, pm_lo8(1f) $ ldi r31, pm_hi8(1f) $ icall $ reti $ 1: ret",
            9,
        ),
        ("brcs 1f $ 1:", 2),
        ("sec $ brcc 1f $ 1:", 2),
        ("sbic PINB, 0 $ reti $ nop", 3),
        ("sbrc r0, 0 $ lds r0, 0x60", 3),
        ("cpse r0, r0 $ lds r0, 0x60", 3),
        ("sbi EECR, EERE", 6),
        ("sbi EECR, EEPE", 4),
    ];
    for (handler, expected) in cases {
        assert_eq!(cycles(handler), Some(expected), "{handler}");
    }
}

#[test]
fn loops_are_bounded_by_their_counters() {
    let cases = [
        ("ldi r16, 5 $ 1: dec r16 $ brne 1b", 15),
        ("in r16, PINB $ 1: dec r16 $ brne 1b", 768),
        ("in r16, PINB $ andi r16, 7 $ 1: dec r16 $ brpl 1b", 25),
        ("in r16, PINB $ 1: lsr r16 $ brne 1b", 24),
        (
            "ldi r24, lo8(1000) $ ldi r25, hi8(1000) $ 1: sbiw r24, 1 $ brne 1b",
            4001,
        ),
        (
            "ldi r17, 3 $ 2: ldi r16, 5 $ 1: dec r16 $ brne 1b $ dec r17 $ brne 2b",
            54,
        ),
        // Two ways back to the head, one of them out of line.
        (
            "ldi r16, 4 $ 1: dec r16 $ breq 2f $ sbic PINB, 0 $ rjmp 1b $ nop $ nop $ rjmp 1b $ 2:",
            28,
        ),
    ];
    for (handler, expected) in cases {
        assert_eq!(cycles(handler), Some(expected), "{handler}");
    }
}

#[test]
fn a_pointer_in_a_loop_of_unknown_count_harms_nothing() {
    let source = "char line[8]; ISR(TIM0_OVF_vect) { for (uint8_t i = 0, n = input; i < n; i++) line[i] = output; }
        int main(void) { start_timer(); for (;;); }";
    let report = c(TINY13, "", source).report();
    assert_passes(&report);
    assert!(report.isr_cycles_bound > Some(255 * 7), "{report:?}");
}

#[test]
fn loops_over_a_handlers_own_array_are_bounded() {
    let frame = "rcall .+0 $ rcall .+0 $ in r28, SPL $ HIGH $ movw r30, r28 $ adiw r30, 1";
    let to_its_end = "movw r24, r28 $ subi r24, -5 $ sbci r25, -1 $ 1: st Z+, r0 $ cp r30, r24 $ cpc r31, r25 $ brne 1b";
    let by_distance =
        "1: st Z+, r0 $ movw r24, r30 $ sub r24, r28 $ sbc r25, r29 $ cpi r24, 5 $ brne 1b";
    for (chip, high) in [(TINY13, "clr r29"), (TINY85, "in r29, SPH")] {
        for (fill, expected) in [(to_its_end, 26), (by_distance, 31)] {
            let source = format!(
                "rjmp start $ {frame} $ {fill} $ .rept 4 $ pop r0 $ .endr $ reti
                 start: ldi r16, 1 << INT0 $ out GIMSK, r16 $ sei $ 2: rjmp 2b"
            );
            let report = assembly(chip, &source.replace("HIGH", high)).report();
            assert_eq!(
                report.isr_cycles_bound,
                Some(EMPTY + 11 + expected + 8),
                "{chip}: {fill}"
            );
        }
    }
}

#[test]
fn an_unbounded_handler_is_unknown_and_fails_a_limit() {
    let cases = [
        (
            "nop $ 1: sbis PINB, 0 $ rjmp 1b",
            "loop with no known bound (at 0x0008",
        ),
        ("1: rjmp 1b", "loop with no known bound (at 0x0006"),
        ("1: subi r16, 2 $ brne 1b", "loop with no known bound"),
        (
            "clr r24 $ clr r25 $ 1: adiw r24, 1 $ adc r26, r1 $ sbis PINB, 0 $ rjmp 1b",
            "loop with no known bound (at 0x000a",
        ),
        ("sleep", "sleep inside the handler"),
        ("icall", "indirect call"),
    ];
    for (handler, reason) in cases {
        let report =
            with_handler("", "", handler).within(|limits| limits.isr_cycles = Some(u32::MAX));
        assert_eq!(report.isr_cycles_bound, None, "{handler}");
        assert_says(
            report.isr_cycles_bound_reason.as_ref(),
            &["TIM0_OVF", reason],
        );
        assert_says(
            report.failures.first(),
            &["interrupt time is unknown", reason],
        );
    }
}

#[test]
fn the_limit_on_cycles_is_exact_and_names_the_interrupt() {
    let source =
        "ISR(TIM0_OVF_vect) { __builtin_avr_delay_cycles(100); } EMPTY_INTERRUPT(ADC_vect);
        int main(void) { start_timer(); for (;;); }";
    let program = c(TINY85, "", source);
    let report = program.report();
    let all: Vec<_> = report
        .interrupts
        .iter()
        .map(|i| (i.vector, i.cycles_bound.unwrap()))
        .collect();
    // The slot's rjmp 2, then SREG and three registers saved and restored 19.
    assert_eq!(all, [(5, EMPTY + 2 + 19 + 100), (8, EMPTY + 2)]);
    assert_passes(&program.within(|limits| limits.isr_cycles = Some(133)));
    let over = program.within(|limits| limits.isr_cycles = Some(132));
    assert_fails(
        &over,
        &["TIM0_OVF takes 133 cycles: 1 over the limit of 132"],
    );
}

#[test]
fn every_enable_bit_leads_to_the_vector_that_avr_libc_gives() {
    let shared = "INT0 GIMSK INT0, PCINT0 GIMSK PCIE, EE_RDY EECR EERIE, ANA_COMP ACSR ACIE, ADC ADCSRA ADIE";
    let tiny13 = "TIM0_OVF TIMSK0 TOIE0, TIM0_COMPA TIMSK0 OCIE0A, TIM0_COMPB TIMSK0 OCIE0B, WDT WDTCR WDTIE";
    let tiny85 = "TIM0_OVF TIMSK TOIE0, TIM0_COMPA TIMSK OCIE0A, TIM0_COMPB TIMSK OCIE0B, WDT WDTCR WDIE, \
        TIM1_OVF TIMSK TOIE1, TIM1_COMPA TIMSK OCIE1A, TIM1_COMPB TIMSK OCIE1B, \
        USI_START USICR USISIE, USI_OVF USICR USIOIE";
    for (chip, own) in [(TINY13, tiny13), (TINY85, tiny85)] {
        for entry in shared.split(", ").chain(own.split(", ")) {
            let [name, register, bit] = entry.split(' ').collect::<Vec<_>>()[..] else {
                panic!()
            };
            // Only the right slot holds code. The others run into erased flash.
            let source = format!(
                "#undef _VECTOR $#define _VECTOR(n) n $ rjmp start $ .org 2 * {name}_vect, 0xFF $ reti
                 .org 32, 0xFF $ start: ldi r16, 1 << {bit} $ out {register}, r16 $ sei $ 1: rjmp 1b"
            );
            let report = assembly(chip, &source).report();
            let found: Vec<_> = report
                .interrupts
                .iter()
                .map(|i| (i.name, i.cycles_bound))
                .collect();
            assert_eq!(found, [(name, Some(EMPTY))], "{chip}");
        }
    }
}

#[test]
fn without_a_table_only_interrupts_that_can_be_enabled_count() {
    let fired = |start_up: &str, handler: &str| {
        let slots = "rjmp start $ reti $ reti $ rjmp handler $ .rept 5 $ nop $ .endr $ reti";
        let source =
            format!("{slots} $ handler: {handler} $ reti $ start: {start_up} $ 1: rjmp 1b");
        names(&assembly(TINY13, &source))
    };
    let timer = "ldi r16, 2 $ out TIMSK0, r16 $ sei";
    assert_eq!(fired("ldi r16, 2 $ out TIMSK0, r16", ""), [""; 0]);
    assert_eq!(
        fired(
            "in r16, TIMSK0 $ ori r16, 2 $ sts TIMSK0 + 32, r16 $ sei",
            ""
        ),
        ["TIM0_OVF"]
    );
    assert_eq!(
        fired("in r16, PINB $ out GIMSK, r16 $ sei", ""),
        ["INT0", "PCINT0"]
    );
    assert_eq!(
        fired("in r16, PINB $ andi r16, 0x3F $ out GIMSK, r16 $ sei", ""),
        ["PCINT0"]
    );
    assert_eq!(
        fired("sbi ADCSRA, ADSC $ cbi ADCSRA, ADIE $ sei", ""),
        [""; 0]
    );
    assert_eq!(
        fired(
            "ldi r16, 8 $ ldi r30, ADCSRA + 32 $ clr r31 $ st Z, r16 $ sei",
            ""
        ),
        ["ADC"]
    );
    let either =
        "ldi r16, 8 $ in r30, PINB $ andi r30, 2 $ clr r31 $ std Z + ADCSRA + 32, r16 $ sei";
    assert_eq!(fired(either, ""), ["ANA_COMP", "ADC"]);
    assert_eq!(fired(timer, "sbi ADCSRA, ADIE"), ["TIM0_OVF", "ADC"]);
    let once_set = format!("{timer} $ 2: sbis ADCSRA, ADIE $ rjmp 2b $ sbi EECR, EERIE");
    assert_eq!(
        fired(&once_set, "sbi ADCSRA, ADIE"),
        ["TIM0_OVF", "EE_RDY", "ADC"]
    );
}

#[test]
fn code_that_cannot_be_followed_may_enable_anything() {
    let report = with_handler("", "icall", "").report();
    assert_says(
        report.isr_cycles_bound_reason.as_ref(),
        &["no full vector table", "indirect call"],
    );

    let source = "EMPTY_INTERRUPT(ADC_vect); int main(void) { ((void (*)(void))(unsigned)input)(); stir(); }";
    assert_eq!(
        c(TINY13, "", source).report().isr_cycles_bound,
        Some(EMPTY + 2)
    );
}

#[test]
fn in_a_full_table_every_handler_counts_but_the_default_one() {
    let unused = c(
        TINY13,
        "",
        "ISR(ADC_vect) { output++; } ISR(BADISR_vect) { for (;;); } int main(void) {}",
    );
    assert_eq!(names(&unused), ["ADC"]);
    assert_says(
        unused.report().notes.first(),
        &["ADC", "no code is seen to enable it"],
    );

    let report = c(TINY13, "", "int main(void) { start_timer(); for (;;); }").report();
    assert_eq!(
        (report.stack_bound, report.isr_cycles_bound),
        (Some(4), Some(0))
    );
    assert_says(report.notes.first(), &["TIM0_OVF", "no handler"]);
}

#[test]
fn a_variable_has_only_the_values_that_are_stored_in_it() {
    let source = |main| {
        format!(
            "uint8_t column; char *volatile somewhere;
         ISR(TIM0_OVF_vect) {{ PORTB = 1 << column; column = (column + 1) & 3; }}
         int main(void) {{ TIMSK0 = 1 << TOIE0; sei(); for (;;) {{ {main}; }} }}"
        )
    };
    let cycles = |main| {
        bare(TINY13, "", &source(main))
            .report()
            .isr_cycles_bound
            .unwrap()
    };
    assert!(cycles("") < 80, "{}", cycles(""));
    for main in ["*(volatile char *)&column = PINB", "*somewhere = PINB"] {
        assert!(cycles(main) > 500, "{main}");
    }
}
