//! Damaged programs get an error or a report: no panic, and no hang.

use std::sync::LazyLock;

use bluesbox_avr::Binary;
use bluesbox_avr::budget::{self, Limits};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::support::{MEGA328, TINY13, TINY85};
use crate::toolchain::Built;

static ELF: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let source = include_str!("programs/switches.c");
    Built::new("attiny85", "in.c", source, "-Os -mcall-prologues").read("program.elf")
});

fn damage() -> impl Strategy<Value = Vec<(Index, u8)>> {
    prop::collection::vec(any::<(Index, u8)>(), 1..12)
}

fn damaged(bytes: &[u8], damage: &[(Index, u8)]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    damage
        .iter()
        .for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
    bytes
}

fn assert_reports(binary: &Binary) {
    for chip in [TINY13, TINY85, MEGA328] {
        let report = budget::measure("damaged", binary, chip, Limits::default());
        assert_eq!(
            report.stack_bound.is_none(),
            report.stack_bound_reason.is_some()
        );
        assert_eq!(
            report.isr_cycles_bound.is_none(),
            report.isr_cycles_bound_reason.is_some()
        );
        let reports = [report];
        for render in [budget::to_text, budget::to_markdown, budget::to_json] {
            assert!(render(&reports).contains("damaged"));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_elf(damage in damage()) {
        match Binary::from_bytes("damaged", &damaged(&ELF, &damage)) {
            Ok(binary) => assert_reports(&binary),
            Err(error) => prop_assert_eq!(error.exit_status(), 2),
        }
    }

    #[test]
    fn damaged_code(damage in damage()) {
        let intact = Binary::from_bytes("intact", &ELF).unwrap();
        assert_reports(&Binary::from_flash(damaged(intact.flash(), &damage)));
    }

    #[test]
    fn noise(flash in prop::collection::vec(any::<u8>(), 0..1500)) {
        assert_reports(&Binary::from_flash(flash));
    }
}

#[test]
fn a_flash_of_any_size() {
    let erased = Binary::from_flash(vec![0xFF; 300 << 10]);
    assert!(
        !budget::measure(
            "erased",
            &erased,
            bluesbox_avr::Chip::Atmega2560,
            Limits::default()
        )
        .ok
    );
    for size in [0, 1, 1025, 65_536, 65_538, 384 << 10] {
        assert_reports(&Binary::from_flash(vec![0; size]));
    }
}
