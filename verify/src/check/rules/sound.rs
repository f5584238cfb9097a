//! The rules that tie the frames to the notes, and those for tuning and mix.

use composer::Frame;

use crate::check::recording::Recording;
use crate::check::rule::{Rule, Test, Verdict, blame, fault};
use crate::check::theory::{MIDDLE_C, strikes};
use crate::score::{Note, Voice};

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "timing",
        statement: "a voice sounds during its written notes, and only then",
        test: Test::Sound(sounds_as_written),
    },
    Rule {
        name: "band-pitch",
        statement: "bass and chords sound their written pitches",
        test: Test::Sound(|recording| {
            holds_pitch(recording, &recording.parts.bass)?;
            holds_pitch(recording, &recording.parts.chords)
        }),
    },
    Rule {
        name: "tuning",
        statement: "notes are within 8 cents, and 4 from middle C up",
        test: Test::Sound(in_tune),
    },
    Rule {
        name: "mix",
        statement: "the mix never overflows",
        test: Test::Sound(mix_fits),
    },
];

fn sounds_as_written(recording: &Recording) -> Verdict {
    for (voice, part) in recording.parts.pitched() {
        // For each frame, whether the voice has to sound, or has to be silent, or may do either.
        let mut written = vec![Some(false); recording.frames.len()];
        let (attack, release) = (
            recording.instrument.probe.attack,
            recording.instrument.probe.release,
        );
        let span = |start, end| recording.frame_at(start)..recording.frame_at(end);
        written[span(0, release)].fill(None);
        if voice == Voice::Lead && recording.lead_in.levels[Frame::LEAD] > 0 {
            written[span(0, recording.instrument.probe.rings_over)].fill(None);
        }
        for note in part {
            written[span(note.tick, note.end() + release)].fill(None);
            written[span(note.end().min(note.tick + attack), note.end())].fill(Some(true));
        }
        // A phase that stands still is silent.
        let sounds = |frame: &Frame| {
            frame.levels[voice as usize] > 0 && frame.increments[voice as usize] > 0
        };
        let mut frames = recording.frames.iter().zip(&written);
        if let Some(frame) = frames.position(|(frame, &written)| written == Some(!sounds(frame))) {
            let what = if written[frame] == Some(true) {
                "the written note is silent"
            } else {
                "it sounds where no note is written"
            };
            return fault(voice, recording.tick_of(frame), what);
        }
    }
    Ok(())
}

/// While notes of `part` are written, the voice has the increment of one of them.
pub(super) fn holds_pitch(recording: &Recording, part: &[Note]) -> Verdict {
    for notes in strikes(part) {
        let voice = notes[0].voice;
        let written: Vec<_> = notes
            .iter()
            .map(|note| recording.instrument.increment(voice, note.pitch))
            .collect();
        let mut frames = recording.during(&notes[0]).iter();
        if !frames.all(|frame| written.contains(&frame.increments[voice as usize])) {
            return blame(notes.first(), "is written, and another pitch sounds");
        }
    }
    Ok(())
}

/// Splits a chord's frames where its arpeggio moves on.
pub(super) fn turns(frames: &[Frame]) -> impl Iterator<Item = &[Frame]> {
    frames.chunk_by(|a, b| a.increments[Frame::CHORDS] == b.increments[Frame::CHORDS])
}

fn in_tune(recording: &Recording) -> Verdict {
    let allowed = |note: &Note| if note.pitch < MIDDLE_C { 8.0 } else { 4.0 };
    match recording
        .detunings()
        .find(|&(note, cents)| cents > allowed(note))
    {
        Some((note, cents)) => blame(Some(note), &format!("is {cents:.1} cents out")),
        None => Ok(()),
    }
}

/// Takes the worst case: each voice at its highest level, all three waves at their crest, and
/// the loudest hi-hat on top.
fn mix_fits(recording: &Recording) -> Verdict {
    let levels = recording.loudest();
    let crest = recording.highest_duty();
    if crest <= u32::from(u8::MAX) {
        return Ok(());
    }
    let sum = |frame: &Frame| frame.levels.map(u32::from).iter().sum::<u32>();
    let frames = recording.frames.iter().enumerate().rev();
    let fullest = frames
        .max_by_key(|(_, frame)| sum(frame))
        .map_or(0, |(frame, _)| frame);
    let what = format!("levels of {levels:?} can add up to a duty of {crest}");
    fault(Voice::Lead, recording.tick_of(fullest), what)
}
