//! The rules as properties of what an export holds, for any image, song, key and tempo.

use composer::{Key, Song};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::images::*;
use super::{faults, judge_notes};
use crate::check::failures::Failures;
use crate::check::instrument::Instrument;
use crate::check::location::Location;
use crate::check::recording::Recording;
use crate::check::rules::rules;
use crate::score::{Arpeggio, Passage};
use crate::{SongOptions, Tempo};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(12),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn any_song() -> impl Strategy<Value = Song> {
    any::<u16>().prop_map(Song)
}

pub fn any_key() -> impl Strategy<Value = Key> {
    (0..12u8).prop_map(|class| Key::from_pitch_class(class).unwrap())
}

pub fn any_options() -> impl Strategy<Value = SongOptions> {
    let parts = (
        prop::sample::select(Vec::from_iter(BundledImage::all())),
        any_song(),
        any_key(),
        Tempo::RANGE,
    );
    parts.prop_map(|(image, song, key, bpm)| {
        let mut options = SongOptions::of(image).with_song(song);
        options.key = Some(key);
        options.tempo = Tempo::new(bpm).ok();
        options
    })
}

pub fn passages(options: &SongOptions, choruses: u32, arpeggio: Arpeggio) -> Vec<Passage> {
    options
        .perform()
        .unwrap()
        .passages(choruses, arpeggio)
        .collect()
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn the_notes_keep_every_rule(options in any_options()) {
        let failures = judge_notes(options.request().unwrap().0, &passages(&options, 12, Arpeggio::Held));
        prop_assert_eq!(faults(&failures), [""; 0]);
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn the_frames_keep_every_rule(
        image in prop::sample::select(Vec::from_iter(BundledImage::all())),
        song in any_song(),
        key in any_key(),
        passage in 0..8u32,
    ) {
        let (instrument, mut failures) = (Instrument::new(image).unwrap(), Failures::default());
        let recordings = Recording::of(&instrument, song, key, &[passage]);
        failures.judge_sound(&rules(image), Location { passage, song }, key, &recordings[0]);
        prop_assert_eq!(faults(&failures), [""; 0]);
    }
}
