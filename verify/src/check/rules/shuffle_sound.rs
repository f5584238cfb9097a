//! The rules for how the shuffle's notes are played: envelopes, arpeggio, balance and ornaments.

use std::f64::consts::SQRT_2;

use composer::Frame;

use super::sound::turns;
use crate::check::recording::Recording;
use crate::check::rule::{Rule, Test, Verdict, blame, fault};
use crate::check::theory::{BLUE_NOTES, Intervals, cents, degree, strikes};
use crate::score::{Note, TICKS_PER_BEAT, Voice};

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "struck",
        statement: "a note starts 3 dB above what was left, so repeats are heard apart",
        test: Test::Sound(|recording| are_struck(recording, onsets(recording), SQRT_2)),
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
            lead.try_for_each(|note| is_ornamented_well(recording, note, BLUE_NOTES))
        }),
    },
];

pub(super) const HI_HAT: Rule = Rule {
    name: "hi-hat",
    statement: "the hi-hat is written and struck on the first and last triplet of each beat",
    test: Test::Sound(hi_hat_shuffles),
};

fn hi_hat_shuffles(recording: &Recording) -> Verdict {
    let mut written = recording.parts.drums.iter().map(|hit| hit.tick).peekable();
    for triplet in 0..recording.parts.passage.ticks() * 3 / TICKS_PER_BEAT {
        let [tick, end] = [triplet, triplet + 1].map(|triplet| triplet * TICKS_PER_BEAT / 3);
        let frames = &recording.frames[recording.frame_at(tick)..recording.frame_at(end)];
        let mut levels = frames.iter().map(|frame| frame.hi_hat);
        let is_due = triplet % 3 != 1;
        if written.next_if_eq(&tick).is_some() != is_due
            || (levels.clone().next() > Some(0)) != is_due
        {
            return fault(Voice::Drums, tick, "the hi-hat is out of the shuffle");
        }
        if !levels.clone().rev().is_sorted() || levels.next_back() > Some(0) {
            return fault(Voice::Drums, tick, "the hi-hat does not die away");
        }
    }
    Ok(())
}

/// A note's levels before the top of its attack, and from there on.
fn envelope(recording: &Recording, note: &Note) -> (Vec<u8>, Vec<u8>) {
    let frames = recording.during(note).iter();
    let mut levels: Vec<_> = frames
        .map(|frame| frame.levels[note.voice as usize])
        .collect();
    let attack = levels
        .iter()
        .enumerate()
        .take(recording.frame_at(recording.instrument.probe.attack) + 1);
    let top = attack
        .max_by_key(|&(_, level)| level)
        .map_or(0, |(frame, _)| frame);
    let fall = levels.split_off(top);
    (levels, fall)
}

fn strike_level(recording: &Recording, note: &Note) -> u8 {
    envelope(recording, note).1.first().copied().unwrap_or(0)
}

/// The first note of each strike, in every pitched voice.
fn onsets(recording: &Recording) -> impl Iterator<Item = &Note> {
    let parts = recording.parts.pitched().into_iter();
    parts
        .flat_map(|(_, part)| strikes(part))
        .map(|notes| &notes[0])
}

/// Each of the `notes` starts at more than `ratio` times the level that was left.
pub(super) fn are_struck<'a>(
    recording: &Recording,
    mut notes: impl Iterator<Item = &'a Note>,
    ratio: f64,
) -> Verdict {
    let slurred = notes.find(|note| {
        let before = recording.before(note).levels[note.voice as usize];
        let left = envelope(recording, note)
            .0
            .into_iter()
            .fold(before, u8::min);
        f64::from(strike_level(recording, note)) <= ratio * f64::from(left)
    });
    blame(slurred, "is not struck")
}

fn decays(recording: &Recording) -> Verdict {
    let sustained = onsets(recording).find(|note| {
        let fall = envelope(recording, note).1;
        !fall.iter().rev().is_sorted() || fall.first() == fall.last()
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
    let mixer = &recording.instrument.probe.mixer;
    let chords = mixer.wave(Frame::CHORDS, recording.loudest()[Frame::CHORDS]);
    let lead = mixer.wave(Frame::LEAD, strike_level(recording, softest));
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

/// A wave's variance.
fn power(wave: &[u8]) -> f64 {
    let mean_of = |exponent| {
        wave.iter()
            .map(|&duty| f64::from(duty).powi(exponent))
            .sum::<f64>()
            / wave.len() as f64
    };
    mean_of(2) - mean_of(1).powi(2)
}

/// A note on a `bent` degree may rise from as much as a whole tone below, within half a beat. After that the lead
/// stays within a quarter tone, and a long note swings as far above its pitch as below.
pub(super) fn is_ornamented_well(recording: &Recording, note: &Note, bent: Intervals) -> Verdict {
    const QUARTER_TONE: f64 = 50.0;
    const WHOLE_TONE_AND_ROUNDING: f64 = 225.0;
    const OFF_CENTRE: f64 = 8.0;
    let target = f64::from(recording.instrument.increment(Voice::Lead, note.pitch));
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
    let may_bend = bent.has(degree(&recording.parts.passage, note.pitch));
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
