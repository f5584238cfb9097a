//! The rules for how the shuffle's notes are played: envelopes, arpeggio, balance and ornaments.

use std::f64::consts::SQRT_2;

use composer::Frame;

use super::sound::turns;
use crate::check::recording::Recording;
use crate::check::rule::{Rule, Test, Verdict, blame, fault};
use crate::check::theory::{BLUE_NOTES, cents, degree, strikes};
use crate::score::{Note, TICKS_PER_BEAT, Voice};

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "struck",
        statement: "a note starts 3 dB above what was left, so repeats are heard apart",
        test: Test::Sound(struck),
    },
    Rule {
        name: "decay",
        statement: "a note only fades once it is struck",
        test: Test::Sound(decays),
    },
    Rule {
        name: "arpeggio",
        statement: "a chord runs through all its notes within a triplet",
        test: Test::Sound(arpeggio),
    },
    Rule {
        name: "balance",
        statement: "the chords are quieter than the lead",
        test: Test::Sound(chords_are_quieter),
    },
    Rule {
        name: "lead-pitch",
        statement: "the lead bends only up into blue notes, and its vibrato is centred",
        test: Test::Sound(|recording| {
            let mut lead = recording.parts.lead.iter();
            lead.try_for_each(|note| is_ornamented_well(recording, note))
        }),
    },
];

fn levels<'a>(recording: &'a Recording, note: &Note) -> impl DoubleEndedIterator<Item = u8> + 'a {
    let voice = note.voice as usize;
    recording
        .during(note)
        .iter()
        .map(move |frame| frame.levels[voice])
}

fn strike_level(recording: &Recording, note: &Note) -> u8 {
    levels(recording, note).next().unwrap_or(0)
}

/// The first note of each strike, in every pitched voice.
fn onsets(recording: &Recording) -> impl Iterator<Item = &Note> {
    let parts = recording.parts.pitched().into_iter();
    parts
        .flat_map(|(_, part)| strikes(part))
        .map(|notes| &notes[0])
}

fn struck(recording: &Recording) -> Verdict {
    let slurred = onsets(recording).find(|note| {
        let left = recording.before(note).levels[note.voice as usize];
        f64::from(strike_level(recording, note)) <= SQRT_2 * f64::from(left)
    });
    blame(slurred, "is not struck")
}

fn decays(recording: &Recording) -> Verdict {
    let sustained = onsets(recording).find(|note| {
        let levels = || levels(recording, note);
        !levels().rev().is_sorted() || levels().next() == levels().next_back()
    });
    blame(sustained, "does not decay")
}

fn arpeggio(recording: &Recording) -> Verdict {
    let triplet = recording.frame_at(TICKS_PER_BEAT / 3);
    for chord in strikes(&recording.parts.chords) {
        for frames in recording.during(&chord[0]).chunks_exact(triplet) {
            let mut heard: Vec<_> = turns(frames)
                .map(|turn| turn[0].increments[Frame::CHORDS])
                .collect();
            heard.sort_unstable();
            heard.dedup();
            if heard.len() < chord.len() {
                return fault(
                    Voice::Chords,
                    chord[0].tick,
                    "the arpeggio leaves out a note",
                );
            }
        }
    }
    Ok(())
}

/// The loudest chord against the softest strike of the lead: in the power of the waves, which
/// differ in shape, and in MIDI velocity.
fn chords_are_quieter(recording: &Recording) -> Verdict {
    let parts = &recording.parts;
    let Some(softest) = parts
        .lead
        .iter()
        .min_by_key(|note| strike_level(recording, note))
    else {
        return Ok(());
    };
    let chords = recording
        .rig
        .wave(Voice::Chords, recording.loudest()[Frame::CHORDS]);
    let lead = recording
        .rig
        .wave(Voice::Lead, strike_level(recording, softest));
    if power(&chords) >= power(&lead) {
        return blame(Some(softest), "is no louder than the chords");
    }
    let loudest_chord = parts.chords.iter().map(|note| note.velocity).max();
    let drowned = parts
        .lead
        .iter()
        .find(|note| Some(note.velocity) <= loudest_chord);
    blame(drowned, "has no higher velocity than the chords")
}

/// In proportion to a wave's variance.
fn power(wave: &[u8]) -> u64 {
    let values = wave.iter().map(|&value| u64::from(value));
    let (sum, squares): (u64, u64) = (
        values.clone().sum(),
        values.map(|value| value * value).sum(),
    );
    wave.len() as u64 * squares - sum * sum
}

/// A blue note may rise from as much as a whole tone below, within half a beat. After that the lead
/// stays within a quarter tone, and a long note swings as far above its pitch as below.
fn is_ornamented_well(recording: &Recording, note: &Note) -> Verdict {
    const QUARTER_TONE: f64 = 50.0;
    const WHOLE_TONE_AND_ROUNDING: f64 = 225.0;
    const OFF_CENTRE: f64 = 8.0;
    let target = f64::from(recording.rig.increment(Voice::Lead, note.pitch));
    let offset = |increment: u16| cents(f64::from(increment) / target);
    let frames = recording.during(note).iter();
    let increments: Vec<_> = frames.map(|frame| frame.increments[Frame::LEAD]).collect();
    let extremes = |increments: &[u16]| {
        [increments.iter().min(), increments.iter().max()]
            .map(|extreme| extreme.map_or(0.0, |&it| offset(it)))
    };
    let half_beat = recording.frame_at(TICKS_PER_BEAT / 2);

    let flat = increments
        .iter()
        .take_while(|&&increment| offset(increment) < -QUARTER_TONE);
    let (bend, held) = increments.split_at(flat.count());
    let may_bend = BLUE_NOTES.has(degree(&recording.parts.passage, note.pitch));
    let arrives = bend.len() <= half_beat && !held.is_empty();
    let is_bend =
        may_bend && arrives && bend.is_sorted() && extremes(bend)[0] >= -WHOLE_TONE_AND_ROUNDING;
    if !bend.is_empty() && !is_bend {
        return blame(Some(note), "starts flat, and is no bend into a blue note");
    }
    if extremes(held)
        .iter()
        .any(|offset| offset.abs() > QUARTER_TONE)
    {
        return blame(Some(note), "strays more than a quarter tone");
    }
    if increments.len() >= 3 * half_beat {
        let [low, high] = extremes(&increments[half_beat..]);
        if f64::midpoint(low, high).abs() > OFF_CENTRE {
            return blame(Some(note), "is not centred on its pitch");
        }
    }
    Ok(())
}
