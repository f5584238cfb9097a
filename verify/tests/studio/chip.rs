//! The image in simavr, left alone.

use std::collections::HashSet;

use bluesbox::budget::{self, Limits};
use bluesbox::composer::Key;
use bluesbox::sim::{Machine, io};
use bluesbox::{Chip, Clock, Image, Patch, SongOptions};
use proptest::prelude::*;

use crate::patches::{any_patch, seeded};
use crate::{at_tempo, bundled, options, try_patch};

pub fn power_up(options: &SongOptions) -> Machine {
    let mut machine =
        Machine::new(options.image.chip(), options.firmware().unwrap().flash()).unwrap();
    machine.scramble(options.song.map_or(0, |song| song.0.into()));
    machine
}

/// Runs `machine` for `count` samples, which must be those that `options` export.
pub fn assert_plays_as_exported(machine: &mut Machine, options: &SongOptions, count: usize) {
    let exported = options.perform().unwrap().duty(&[]).take(count);
    let played = machine.run_samples(count).unwrap();
    let first_difference = played.iter().zip(&exported).position(|(a, b)| a != b);
    assert_eq!(
        first_difference,
        None,
        "with {:?}",
        options.patch.as_ref().map(Patch::name)
    );
    assert_eq!(machine.figures().missed_samples, 0);
}

#[test]
fn every_bundled_patch_plays_as_exported_across_a_change_of_song() {
    std::thread::scope(|scope| {
        for (song, name) in (40..).zip(Patch::NAMES) {
            scope.spawn(move || {
                // The fastest tempo is the hardest, and the quickest to simulate.
                let options = at_tempo(options(song, bundled(name)), 240.0);
                // A song, then two bars of the next.
                let count = options.perform().unwrap().samples(4) * 54 / 52;
                let mut machine = power_up(&options);
                assert_plays_as_exported(&mut machine, &options, count as usize);
            });
        }
    });
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn any_patch_key_tempo_and_clock_play_as_exported(
        patch in any_patch(), song: u16, key in 0..12u8, bpm in 160.0..240.0, hz in 6_400_000..=9_600_000u32,
    ) {
        let mut options = at_tempo(options(song, patch), bpm);
        (options.key, options.clock) = (Key::from_pitch_class(key), Some(Clock::from_hz(hz)));
        assert_plays_as_exported(&mut power_up(&options), &options, 120_000);
    }
}

#[test]
fn the_pins_are_set_up_and_the_samples_are_steady() {
    let mut machine = power_up(&options(1, Patch::default()));
    machine.watch(&[io::DDRB]);
    machine.run_samples(100_000).unwrap();
    assert_eq!(machine.clock_hz(), 8_000_000);
    assert!(
        machine
            .writes()
            .iter()
            .map(|write| write.value)
            .eq([0b0010])
    );
    assert_eq!(machine.read(io::PORTB), 0b0101);
    assert_eq!(machine.read(io::tiny85::PLLCSR), 0b111);
    assert_eq!(machine.read(io::tiny85::TCCR1), 0b0110_0001);
    // A quarter of the carrier's period at most: the wait for an instruction, or for waking up.
    let first = machine.samples()[0].cycle;
    let offsets: Vec<_> = (0..)
        .zip(machine.samples())
        .map(|(index, sample)| sample.cycle + 16 - first - 256 * index)
        .collect();
    assert!(offsets.iter().max().unwrap() - offsets.iter().min().unwrap() <= 8);
}

#[test]
fn noise_draws_the_song_and_a_reset_draws_another() {
    let flash = SongOptions::new(Image::Tiny85Studio).firmware().unwrap();
    let address = Image::Tiny85Studio.binary().symbol("LUCK").unwrap() as u16;
    let drawn = |machine: &mut Machine| {
        machine.run_samples(1).unwrap();
        u16::from_le_bytes([machine.read(address), machine.read(address + 1)])
    };
    let mut songs = HashSet::new();
    for seed in 0..100 {
        let mut machine = Machine::new(Chip::Attiny85, flash.flash()).unwrap();
        machine.set_adc(move |_, cycle| 300 + noise(seed << 32 | cycle, 3));
        songs.insert(drawn(&mut machine));
    }
    assert!(songs.len() >= 90, "{}", songs.len());

    let mut machine = Machine::new(Chip::Attiny85, flash.flash()).unwrap();
    let first = drawn(&mut machine);
    machine.reset();
    let second = drawn(&mut machine);
    assert_ne!(first, second);
    let exported = options(second, Patch::default())
        .perform()
        .unwrap()
        .duty(&[])
        .take(150_001);
    assert!(machine.run_samples(150_000).unwrap() == exported[1..]);
}

/// A number under `count` that depends on `seed` alone.
pub fn noise(seed: u64, count: u16) -> u16 {
    let mixed = (seed ^ seed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 32).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 48) as u16 % count
}

#[test]
fn a_patchs_bound_on_the_interrupt_is_what_the_binary_gives() {
    let mut limits = Limits::default();
    limits.reserved = "r2-r13,r28,r29".parse().unwrap();
    let mut accepted = 0;
    for choice in 0..3 * 3 * 3 * 5 * 2 {
        let [bass, chords, lead] = [1, 3, 9].map(|place| 1 + choice / place % 3);
        let (resonance, keyboard) = (choice / 27 % 5, choice < 135);
        let text = format!(
            "bass.oscillators = {bass}\nchords.oscillators = {chords}\nlead.oscillators = {lead}\n\
             filter = {{ on = {}, resonance = {} }}\ncontrols.keyboard = {keyboard}",
            resonance < 4,
            resonance % 4
        );
        // Every seventh, which is prime to all the counts.
        let (0, Ok(patch)) = (choice % 7, try_patch(&text)) else {
            continue;
        };
        let firmware = options(1, patch.clone()).firmware().unwrap();
        let report = budget::measure("patched", &firmware, Chip::Attiny85, limits);
        assert_eq!(report.failures, [""; 0]);
        assert_eq!(
            report.isr_cycles_bound,
            Some(patch.isr_cycles_bound()),
            "{text}"
        );
        accepted += 1;
    }
    assert!(accepted > 15, "{accepted}");
}
