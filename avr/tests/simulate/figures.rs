//! Samples, cycles, stack and coverage.

use bluesbox_avr::Chip;
use bluesbox_avr::sim::{Coverage, Figures, io};

use crate::programs::{CHIPS, machine, ramp, stall_at_tenth};

fn figures(chip: Chip, source: &str) -> Figures {
    let mut machine = machine(chip, source);
    machine.run_until(100 * 256).unwrap();
    machine.figures()
}

#[test]
fn a_ramp_gives_its_bytes_on_time() {
    for chip in CHIPS {
        let mut machine = machine(chip, &ramp("", ""));
        let expected: Vec<u8> = (0..=255).cycle().skip(1).take(600).collect();
        assert_eq!(machine.run_samples(500).unwrap(), expected[..500]);
        assert_eq!(machine.run_samples(100).unwrap(), expected[500..]);
        let samples = machine.take_samples();
        assert_eq!(samples.len(), 600);
        assert!(samples.windows(2).all(|s| s[1].cycle - s[0].cycle == 256));
        assert!(machine.samples().is_empty());

        let figures = machine.figures();
        assert_eq!(figures.worst_interrupt_cycles, 16);
        assert_eq!(figures.deepest_stack, 2);
        assert_eq!(figures.missed_samples, 0);
        // The interrupt, `rjmp` and `sleep`.
        assert_eq!(figures.longest_awake_cycles, Some(16 + 2 + 1));
    }
}

#[test]
fn ctc_mode_paces_samples_too() {
    let source = ramp("", "")
        .replace(".org OVERFLOW_VECTOR", ".org 20")
        .replace("put TCCR0A, 3", "put TCCR0A, 2 $ put OCR0A, 63")
        .replace("put TCCR0B, 1", "put TCCR0B, 2")
        .replace("TOIE0", "OCIE0A");
    let mut machine = machine(Chip::Attiny85, &source);
    machine.run_samples(50).unwrap();
    assert_eq!(machine.timer0_cycles(), Some(512));
    let samples = machine.samples();
    assert!(samples.windows(2).all(|s| s[1].cycle - s[0].cycle == 512));
    assert_eq!(machine.figures().missed_samples, 0);
}

#[test]
fn without_the_sleep_enable_bit_there_is_no_wake_up() {
    let figures = figures(Chip::Attiny13a, &ramp("", "").replace("1 << SE", "0"));
    assert_eq!(figures.worst_interrupt_cycles, 12);
    assert_eq!(figures.longest_awake_cycles, None);
}

#[test]
fn a_slow_interrupt_misses_samples() {
    // The late sample is written 3 * turns + 28 cycles or so after the tenth overflow.
    for (turns, missed) in [(70, 0), (150, 0), (170, 1), (255, 2)] {
        for chip in CHIPS {
            let figures = figures(chip, &ramp(&stall_at_tenth(turns), ""));
            assert_eq!(figures.worst_interrupt_cycles, 18 + 3 * u64::from(turns));
            assert_eq!(figures.missed_samples, missed, "{turns} turns");
        }
    }
}

#[test]
fn samples_are_missed_with_interrupts_off_or_the_timer_stopped() {
    let masked = format!("cli $ {} sei", stall_at_tenth(200));
    assert_eq!(
        figures(Chip::Attiny85, &ramp("", &masked)).missed_samples,
        1
    );

    // Periods 1 to 10 have a sample, and period 99 is not over.
    let stopped = "cpi r20, 10 $ brne idle $ put TCCR0B, 0";
    assert_eq!(
        figures(Chip::Attiny85, &ramp("", stopped)).missed_samples,
        88
    );
}

#[test]
fn a_duty_byte_written_in_start_up_does_not_start_the_count() {
    let wait = "put DUTY, 128 $ clr r21 $ 1: dec r21 $ brne 1b $ sei";
    let source = ramp("", "").replace("sei", wait);
    assert_eq!(figures(Chip::Attiny13a, &source).missed_samples, 0);
}

#[test]
fn time_awake_includes_the_interrupts_that_fall_in_it() {
    let work = "cpi r20, 10 $ brne idle $ ldi r21, 100 $ 1: subi r21, 1 $ cpse r21, r1 $ rjmp 1b";
    let figures = figures(Chip::Attiny13a, &ramp("", work));
    // Two interrupts, the test, `ldi`, a loop of 100 turns, `rjmp` and `sleep`.
    let expected = 16 + 12 + 2 + 1 + (4 * 100 - 1) + 2 + 1;
    assert_eq!(figures.longest_awake_cycles, Some(expected));
    assert_eq!(figures.missed_samples, 0);
}

#[test]
fn the_stack_counts_calls_pushes_and_frames() {
    let nested = "push r0 $ rcall 1f $ pop r0 $ reti $ 1: push r1 $ pop r1 $ ret";
    assert_eq!(figures(Chip::Attiny13a, &ramp(nested, "")).deepest_stack, 6);

    // Between the two writes the pointer is 0x015F, which is no depth that the program uses.
    let frame = "put SPH, 0x01 $ put SPL, 0xFB $ 1: rjmp 1b";
    assert_eq!(figures(Chip::Attiny85, frame).deepest_stack, 100);
}

#[test]
fn steps_and_coverage_follow_the_branches() {
    let source = "sbrc r2, 0 $ nop $ ldi r16, 2 $ 1: dec r16 $ brne 1b $ 2: rjmp 2b $ nop";
    let mut first = machine(Chip::Attiny13a, source);
    for (pc, cycle) in [(4, 2), (6, 3), (8, 4), (6, 6), (8, 7), (10, 8), (10, 10)] {
        first.step().unwrap();
        assert_eq!((first.pc(), first.cycle()), (pc, cycle));
    }
    let outcomes = |coverage: &Coverage| -> Vec<_> {
        let branches = coverage.branches();
        branches
            .map(|b| (b.address, b.taken, b.not_taken))
            .collect()
    };
    let mut coverage = first.coverage().clone();
    assert!(coverage.executed().eq([0, 4, 6, 8, 10]));
    assert_eq!(outcomes(&coverage), [(0, true, false), (8, true, true)]);

    let mut second = machine(Chip::Attiny13a, source);
    second.write(2, 1);
    second.run_until(3).unwrap();
    coverage.merge(second.coverage());
    assert!(coverage.executed().eq([0, 2, 4, 6, 8, 10]));
    assert_eq!(outcomes(&coverage), [(0, true, true), (8, true, true)]);
}

#[test]
fn machines_in_several_threads_do_not_disturb_each_other() {
    let play = |seed| {
        let mut machine = machine(Chip::Attiny85, &ramp("add r20, r2", ""));
        machine.scramble(seed);
        machine.watch(&[io::duty(Chip::Attiny85)]);
        let stride = machine.read(2).wrapping_add(1);
        let bytes = machine.run_samples(20_000).unwrap();
        assert!(bytes.windows(2).all(|b| b[1].wrapping_sub(b[0]) == stride));
        assert!(machine.writes().iter().map(|write| write.value).eq(bytes));
    };
    std::thread::scope(|scope| {
        for seed in 0..4 {
            scope.spawn(move || play(seed));
        }
    });
}
