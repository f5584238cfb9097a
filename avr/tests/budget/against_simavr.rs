//! Realistic C at several settings: every bound is known, and no lower than what simavr observes.

use bluesbox_avr::Chip;
use bluesbox_avr::sim::Machine;

use crate::support::{MEGA328, TINY13, TINY85, assert_passes, c};

const OPTIMISED: &[&str] = &["-Os", "-O2", "-Os -mcall-prologues", "-O3 -flto -mrelax"];
const CYCLES: u64 = 1_500_000;

/// `slack` is how far above simavr's figures the bounds may lie: bytes of stack, and a percentage
/// of cycles. A run misses paths, and seldom has an interrupt at the deepest point.
fn compare(source: &str, chips: &[Chip], also: &[&str], slack: (u32, u64)) {
    let source = source.replace("#include \"common.h\"", "");
    for (&chip, flags) in chips
        .iter()
        .flat_map(|chip| OPTIMISED.iter().chain(also).map(move |flags| (chip, flags)))
    {
        let program = c(chip, &format!("-DF_CPU=1000000 {flags}"), &source);
        let report = program.report();
        assert_passes(&report);

        let mut machine = Machine::new(chip, program.binary("program.hex").flash()).unwrap();
        machine.scramble(1);
        machine.run_until(CYCLES).unwrap();
        let seen = machine.figures();
        let context = format!(
            "{chip} {flags}: {seen:?}\n{}",
            bluesbox_avr::budget::to_text(std::slice::from_ref(&report))
        );
        let (stack, cycles) = (u32::from(seen.deepest_stack), seen.worst_interrupt_cycles);
        assert!(
            (stack..=stack + slack.0).contains(&report.stack_bound.expect(&context)),
            "{context}"
        );
        // These programs never sleep, so simavr sees no wake-up.
        let cycles = if cycles == 0 {
            0
        } else {
            cycles + if chip == Chip::Atmega2560 { 5 } else { 4 }
        };
        let bound = u64::from(report.isr_cycles_bound.expect(&context));
        assert!(
            (cycles..=cycles + cycles * slack.1 / 100).contains(&bound),
            "{context}"
        );
    }
}

#[test]
fn frames_of_every_kind() {
    compare(
        include_str!("programs/frames.c"),
        &[TINY13, TINY85, MEGA328],
        &["-O0"],
        (0, 0),
    );
}

#[test]
fn jump_tables_and_constructors() {
    compare(
        include_str!("programs/switches.c"),
        &[TINY13, TINY85, MEGA328, Chip::Atmega2560],
        &["-O0"],
        (0, 0),
    );
}

#[test]
fn a_state_machine_and_a_table_of_functions() {
    compare(
        include_str!("programs/state_machine.c"),
        &[TINY13, TINY85, Chip::Atmega88, Chip::Atmega2560],
        &[],
        (0, 0),
    );
}

#[test]
fn multiplication_and_division() {
    compare(
        include_str!("programs/arithmetic.c"),
        &[TINY13, TINY85],
        &["-O0"],
        (0, 15),
    );
}

#[test]
fn counted_loops_in_a_handler() {
    compare(
        include_str!("programs/loops.c"),
        &[TINY13, TINY85],
        &["-O0"],
        (0, 0),
    );
}

#[test]
fn floating_point() {
    compare(
        include_str!("programs/floats.c"),
        &[TINY85],
        &["-O0"],
        (2, 0),
    );
}

#[test]
fn the_c_library() {
    compare(
        include_str!("programs/library.c"),
        &[TINY85],
        &["-O0"],
        (0, 0),
    );
}
