//! The rules for how the trio sounds.

use std::f64::consts::{PI, SQRT_2};

use super::shuffle_sound::{are_struck, is_ornamented_well};
use crate::check::recording::Recording;
use crate::check::rule::{Finding, Rule, Test, Verdict};
use crate::check::sample::Stems;
use crate::check::theory::{BLUE_NOTES, IV, pairs, root_at};
use crate::score::Voice;

/// A small speaker, as a high-pass with two poles.
const SPEAKER_HZ: f64 = 350.0;

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "repeats",
        statement: "a repeated note starts 2.5 dB above what was left, so it is heard apart",
        test: Test::Sound(repeats_are_struck),
    },
    Rule {
        name: "lead-pitch",
        statement: "the lead bends only up into a blue note or out of one, and its vibrato is centred",
        test: Test::Sound(|recording| {
            recording.parts.lead.iter().try_for_each(|note| {
                // The flat fifth bends up to the fifth, and the blue third of IV to its third.
                let bent = match root_at(&recording.parts.passage, note.tick) {
                    Some(IV) => BLUE_NOTES.with(7).with(9),
                    _ => BLUE_NOTES.with(7),
                };
                is_ornamented_well(recording, note, bent)
            })
        }),
    },
    Rule {
        name: "small-speaker",
        statement: "through a small speaker the chords are at most 12 dB under the lead, in each key",
        test: Test::Stems(chords_are_heard),
    },
];

pub(super) const ROUND_BASS: Rule = Rule {
    name: "round-bass",
    statement: "the bass never jumps by more than 8 steps of duty, so it does not click",
    test: Test::Stems(|songs| {
        let steps = songs
            .iter()
            .flat_map(|song| song.voices[Voice::Bass as usize].array_windows());
        let largest = steps
            .map(|[duty, next]| duty.abs_diff(*next))
            .max()
            .unwrap_or(0);
        Finding {
            holds: largest <= 8,
            measured: largest.to_string(),
        }
    }),
};

fn repeats_are_struck(recording: &Recording) -> Verdict {
    let moves = pairs(&recording.parts.bass).chain(pairs(&recording.parts.lead));
    let repeats = moves.filter(|(note, next)| note.pitch == next.pitch);
    are_struck(
        recording,
        repeats.map(|(_, next)| next),
        10f64.powf(2.5 / 20.0),
    )
}

fn chords_are_heard(songs: &[Stems]) -> Finding {
    let under = songs.iter().map(|song| {
        let power = |voice: Voice| through_speaker(&song.voices[voice as usize], song.sample_rate);
        10.0 * (power(Voice::Lead) / power(Voice::Chords)).log10()
    });
    let (least, most) = under.fold(
        (f64::INFINITY, f64::NEG_INFINITY),
        |(least, most), under| (least.min(under), most.max(under)),
    );
    Finding {
        holds: most <= 12.0,
        measured: format!("{least:.1} to {most:.1} dB"),
    }
}

/// The energy that passes a Butterworth high-pass, as a state-variable filter.
fn through_speaker(duty: &[u8], sample_rate: f64) -> f64 {
    let gain = (PI * SPEAKER_HZ / sample_rate).tan();
    let (mut band, mut low) = (0.0, duty.first().map_or(0.0, |&duty| f64::from(duty)));
    let passed = duty.iter().map(|&duty| {
        let high =
            (f64::from(duty) - (SQRT_2 + gain) * band - low) / (1.0 + gain * (SQRT_2 + gain));
        low += 2.0 * gain * (band + gain * high);
        band += 2.0 * gain * high;
        high * high
    });
    passed.sum()
}
