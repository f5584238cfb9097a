//! Judges the frames of chosen passages, in all keys.

use std::collections::{BTreeMap, BTreeSet};

use composer::Song;
use rayon::prelude::*;

use super::failures::Failures;
use super::instrument::Instrument;
use super::location::Location;
use super::progress::{Progress, Stage};
use super::recording::Recording;
use super::report::Sound;
use super::rule::Rule;
use super::theory::{MIDDLE_C, keys};

/// Plays the `witnesses` in all twelve keys, or each in its song's `own_key` alone. Faults against
/// the rules for sound go into `failures`.
pub(super) fn listen(
    instrument: &Instrument,
    witnesses: &BTreeSet<Location>,
    own_key: bool,
    rules: &[Rule],
    failures: &mut Failures,
    progress: &dyn Fn(Progress),
) -> Sound {
    let mut songs = BTreeMap::<Song, Vec<u32>>::new();
    for place in witnesses {
        songs.entry(place.song).or_default().push(place.passage);
    }
    let mut sound = Sound::default();
    for (done, (&song, passages)) in (1..).zip(&songs) {
        let hear = |key| {
            let (mut faults, mut heard) = (Failures::default(), Sound::default());
            for (&passage, recording) in passages
                .iter()
                .zip(Recording::of(instrument, song, key, passages))
            {
                faults.judge_sound(rules, Location { passage, song }, key, &recording);
                heard.absorb(&Sound::of(&recording));
            }
            (faults, heard)
        };
        let own = instrument.bundled.engine().cursor(song, None).key();
        let keys: Vec<_> = keys().filter(|&key| !own_key || key == own).collect();
        let in_each_key = keys.into_par_iter().map(hear);
        for (faults, heard) in in_each_key.collect::<Vec<_>>() {
            failures.absorb(faults);
            sound.absorb(&heard);
        }
        progress(Stage::Sound.at(done, songs.len()));
    }
    sound
}

impl Sound {
    fn of(recording: &Recording) -> Self {
        let worst_from = |lowest| {
            let notes = recording
                .detunings()
                .filter(|(note, _)| note.pitch >= lowest);
            notes.fold(0.0, |worst, (_, cents)| cents.max(worst))
        };
        Self {
            kinds_of_note: 0,
            passages_played: 1,
            worst_cents: worst_from(composer::Pitch(0)),
            worst_cents_from_middle_c: worst_from(MIDDLE_C),
            highest_duty: recording.highest_duty(),
        }
    }

    fn absorb(&mut self, other: &Self) {
        self.passages_played += other.passages_played;
        self.worst_cents = self.worst_cents.max(other.worst_cents);
        self.worst_cents_from_middle_c = self
            .worst_cents_from_middle_c
            .max(other.worst_cents_from_middle_c);
        self.highest_duty = self.highest_duty.max(other.highest_duty);
    }
}
