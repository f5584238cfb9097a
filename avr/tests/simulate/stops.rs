//! Programs that crash, hang or are no programs at all.

use bluesbox_avr::Chip;
use bluesbox_avr::sim::{Machine, Stop};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::programs::{CHIPS, machine};

#[test]
fn each_way_to_stop_is_told_apart() {
    let bad = |opcode| Stop::BadInstruction { pc: 0, opcode };
    let cases = [
        ("nop $ nop", Stop::LeftProgram { pc: 2, target: 4 }),
        ("nop $ .word 0xFFFF", Stop::LeftProgram { pc: 0, target: 2 }),
        (".word 0x9C01 ; mul", bad(0x9C01)),
        (".word 0x940E, 0 ; call", bad(0x940E)),
        (".word 0x95D8 ; elpm", bad(0x95D8)),
        ("1: rcall 1b", Stop::StackOutsideRam { pc: 0 }),
        ("ret", Stop::StackOutsideRam { pc: 0 }),
        ("put MCUCR, 0x20 $ sleep", Stop::AsleepForEver { pc: 4 }),
        ("put MCUCR, 0x30 $ sei $ sleep", Stop::PoweredDown { pc: 6 }),
        ("put WDTCR, 1 << WDE $ 1: rjmp 1b", Stop::Watchdog),
        (
            "put MCUCR, 0x20 $ sei $ sleep",
            Stop::Silent { cycles: 1 << 24 },
        ),
    ];
    for chip in CHIPS {
        for (source, stop) in cases {
            let mut machine = machine(chip, source);
            assert_eq!(machine.run_samples(1), Err(stop), "{source}");
            assert_eq!(machine.run_samples(1), Err(stop), "{source}, again");
        }
    }
}

#[test]
fn a_program_must_fit_the_flash() {
    assert!(Machine::new(Chip::Attiny13a, &[0; 1024]).is_ok());
    for length in [0, 1025] {
        let error = Machine::new(Chip::Attiny13a, &vec![0; length])
            .err()
            .unwrap();
        assert!(error.to_string().contains("2 to 1024"), "{error}");
    }
}

#[test]
fn lpm_wraps_at_the_end_of_flash() {
    let source = "ldi r31, 0xE0 $ lpm $ out DUTY, r0 $ 1: rjmp 1b";
    for chip in CHIPS {
        // The low byte of the first instruction.
        assert_eq!(machine(chip, source).run_samples(1).unwrap(), [0xF0]);
    }
}

/// Any word, but mostly `ldi r16`, `out` from r16, `sei` and `sleep`, which stir the peripherals.
fn instruction() -> impl Strategy<Value = u16> {
    prop_oneof![
        1 => any::<u16>(),
        4 => (0..256_u16).prop_map(|value| 0xE000 | value >> 4 << 8 | value & 0xF),
        4 => (0..0x3D_u16).prop_map(|register| 0xB900 | register >> 4 << 9 | register & 0xF),
        1 => prop::sample::select(vec![0x9478, 0x9588]),
    ]
}

proptest! {
    #![proptest_config(Config {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn random_code_runs_or_stops_but_never_hangs_or_aborts(
        chip in prop::sample::select(&CHIPS[..]),
        words in prop::collection::vec(instruction(), 1..100),
    ) {
        let back_to_start = 0xCFFF - words.len() as u16;
        let flash: Vec<u8> = words.into_iter().chain([back_to_start]).flat_map(u16::to_le_bytes).collect();
        let mut machine = Machine::new(chip, &flash).unwrap();
        let finished = machine.run_until(20_000).is_ok();
        prop_assert!(machine.cycle() <= 20_012);
        prop_assert!(!finished || machine.cycle() >= 20_000);
        prop_assert!(u32::from(machine.figures().deepest_stack) <= chip.ram_bytes());
    }
}
