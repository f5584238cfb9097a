//! Handlers that let other interrupts in.

use crate::support::*;

/// Timer0's handler takes 2 B and its pushes, INT0's 2 B and the ADC's 5 B.
fn program(timer: &str, adc: &str) -> Program {
    let source = format!(
        "rjmp start $ reti $ .org 10 $ rjmp timer $ .org 16 $ rjmp adc
         timer: {timer} $ reti
         adc: push r0 $ push r0 $ push r0 $ {adc} $ pop r0 $ pop r0 $ pop r0 $ reti
         start: ldi r16, 1 << INT0 $ out GIMSK, r16 $ ldi r16, 1 << TOIE0 $ out TIMSK, r16
         sbi ADCSRA, ADIE $ sei $ 1: rjmp 1b"
    );
    assembly(TINY85, &source)
}

const MASKED: &str = "push r16 $ ldi r16, 0 $ out TIMSK, r16 $ sei $ nop $ cli
    ldi r16, 1 << TOIE0 $ out TIMSK, r16 $ pop r16";

#[test]
fn a_handler_that_masks_itself_nests_once() {
    let report = program(MASKED, "").report();
    let interrupts: Vec<_> = report
        .stack
        .iter()
        .filter_map(|frame| frame.interrupt)
        .collect();
    assert_eq!(
        (report.stack_bound, interrupts),
        (Some(3 + 5), vec!["TIM0_OVF", "ADC"])
    );

    let also = "cbi ADCSRA, ADIE $ sei $ nop $ cli $ sbi ADCSRA, ADIE";
    assert_eq!(program(MASKED, also).report().stack_bound, Some(3 + 5 + 2));
}

#[test]
fn a_mask_that_can_be_lifted_bounds_nothing() {
    let unmask = "push r16 $ ldi r16, 1 << TOIE0 $ out TIMSK, r16 $ pop r16";
    let through_a_pointer = "st Z, r0";
    let lifted_early = MASKED.replace("$ cli", "");
    let on_one_path = MASKED.replacen("out TIMSK", "sbic PINB, 0 $ out TIMSK", 1);
    for (timer, adc) in [
        (MASKED, unmask),
        (MASKED, through_a_pointer),
        (&lifted_early, ""),
        (&on_one_path, ""),
    ] {
        let report = program(timer, adc).report();
        assert_says(
            report.stack_bound_reason.as_ref(),
            &["nested interrupts", "nesting.TIM0_OVF"],
        );
    }
}

#[test]
fn the_suggested_line_states_how_deep_a_handler_nests() {
    let program = program("push r0 $ sei $ nop $ pop r0", "");
    let unknown = program.report();
    assert_eq!(unknown.stack_at_least, 3 + 5);
    for (depth, bytes) in [("1", 3 + 5), ("4", 4 * 3 + 5)] {
        let report = program.configured(&suggested(unknown.stack_bound_reason.as_ref(), depth));
        assert_eq!((report.stack_bound, report.complete), (Some(bytes), true));
        assert_says(
            report.assumptions.first(),
            &["nesting.TIM0_OVF", "cycles leave out"],
        );
    }
}

#[test]
fn cycles_are_unknown_while_another_handler_can_add_to_them() {
    let program = program(MASKED, "");
    let reason = program.report().isr_cycles_bound_reason;
    assert!(program.configured(&suggested(reason.as_ref(), "")).complete);
}
