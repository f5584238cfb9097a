//! Writes down what the studio's arranger plays.

use std::ops::Range;

use composer::Pitch;
use composer::shuffle::{self, FRAMES_PER_ARPEGGIO_NOTE};
use composer::studio::{Arranger, FERMATA, GATES, Hits, STEPS_PER_PULSE, Stage};

use super::build::STEPS_PER_BEAT;
use super::{BASS, CHORDS, LEAD};
use crate::score::{Note, Passage, Section, TICKS_PER_BAR, TICKS_PER_BEAT, Voice};

const STEP_TICKS: u32 = TICKS_PER_BEAT / STEPS_PER_BEAT as u32;
const PULSE_TICKS: u32 = STEP_TICKS * STEPS_PER_PULSE as u32;
const VELOCITIES: [u8; 3] = [96, 64, 108];
/// Each drum's General MIDI key, and its velocities when loud and when soft.
const DRUMS: [(Hits, u8, [u8; 2]); 4] = [
    (Hits::KICK, 36, [100, 71]),
    (Hits::SNARE, 38, [92, 65]),
    (Hits::HAT, 42, [80, 57]),
    (Hits::OPEN_HAT, 46, [80, 57]),
];

/// What is struck on one pulse.
#[derive(Default)]
struct Strikes {
    bass: Option<u8>,
    chord: bool,
    lead: Option<u8>,
    hits: Hits,
    extra_steps: u8,
}

impl Stage for Strikes {
    fn bass(&mut self, note: u8) {
        self.bass = Some(note);
    }

    fn chord(&mut self) {
        self.chord = true;
    }

    fn lead(&mut self, note: u8, _bent: bool) {
        self.lead = Some(note);
    }

    fn drums(&mut self, hits: Hits) {
        self.hits = hits;
    }

    fn fermata(&mut self) {
        self.extra_steps = FERMATA;
    }
}

/// The arranger's next `bars` bars. A note lasts until it is released or cut short.
pub(super) fn passage(arranger: &mut Arranger, section: Section, bars: u32) -> Passage {
    let mut passage = Passage::new(section, arranger.key());
    let mut sounding: [Range<usize>; 3] = Default::default();
    let end = bars * TICKS_PER_BAR;
    for tick in (0..end).step_by(PULSE_TICKS as usize) {
        let mut strikes = Strikes::default();
        arranger.next_pulse(&mut strikes);
        if tick % TICKS_PER_BAR == 0 {
            passage.key = arranger.key();
            passage
                .roots
                .push(arranger.has_chord().then(|| arranger.root()));
        }
        let chord = strikes.chord.then(|| chord(arranger));
        let parts = [
            (BASS, strikes.bass.as_slice()),
            (CHORDS, chord.as_slice().as_flattened()),
            (LEAD, strikes.lead.as_slice()),
        ];
        let notes = &mut passage.notes;
        for (voice, struck) in parts.into_iter().filter(|(_, struck)| !struck.is_empty()) {
            for note in &mut notes[sounding[voice].clone()] {
                note.ticks = note.ticks.min(tick - note.tick);
            }
            sounding[voice] = notes.len()..notes.len() + struck.len();
            let ticks =
                (u32::from(GATES[voice] + strikes.extra_steps) * STEP_TICKS).min(end - tick);
            let note = |&note| {
                Note::new(
                    Voice::ALL[voice],
                    passage.key.pitch(note),
                    VELOCITIES[voice],
                    tick,
                    ticks,
                )
            };
            notes.extend(struck.iter().map(note));
        }
        notes.extend(drum_notes(strikes.hits, tick));
    }
    passage
}

/// The sounding chord, in the order that the arpeggio takes its notes.
fn chord(arranger: &Arranger) -> [u8; STEPS_PER_PULSE as usize] {
    std::array::from_fn(|step| {
        shuffle::arpeggio(arranger.root(), step as u8 * FRAMES_PER_ARPEGGIO_NOTE)
    })
}

fn drum_notes(hits: Hits, tick: u32) -> impl Iterator<Item = Note> {
    let struck = DRUMS.into_iter().filter(move |&(hit, ..)| hits.has(hit));
    struck.map(move |(_, key, velocities)| {
        let velocity = velocities[usize::from(hits.has(Hits::SOFT))];
        Note::new(Voice::Drums, Pitch(key), velocity, tick, PULSE_TICKS / 2)
    })
}
