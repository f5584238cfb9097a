//! The music theory that the rules rest on. Nothing here is read from the composers.

use composer::Pitch;

use crate::score::{Note, Passage, TICKS_PER_BAR, TICKS_PER_BEAT};

/// A set of intervals within the octave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Intervals(u16);

impl Intervals {
    pub(super) const fn of(semitones: &[u8]) -> Self {
        match semitones {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first | Self::of(rest).0),
        }
    }

    pub(super) const fn has(self, semitones: u8) -> bool {
        self.0 >> (semitones % 12) & 1 != 0
    }
}

pub(super) const DOMINANT_SEVENTH: Intervals = Intervals::of(&[0, 4, 7, 10]);

/// How far `pitch` lies above the tonic, within the octave.
pub(super) fn degree(passage: &Passage, pitch: Pitch) -> u8 {
    (pitch.0 % 12 + 12 - passage.key.pitch_class()) % 12
}

/// The root of the chord that sounds at `tick`, above the tonic.
pub(super) fn root_at(passage: &Passage, tick: u32) -> Option<u8> {
    *passage.roots.get((tick / TICKS_PER_BAR) as usize)?
}

/// How far `note` lies above the root of the chord that it starts in, within the octave.
pub(super) fn above_root(passage: &Passage, note: &Note) -> Option<u8> {
    Some((degree(passage, note.pitch) + 12 - root_at(passage, note.tick)? % 12) % 12)
}

/// Whether `note` belongs to the dominant seventh chord that it starts in.
pub(super) fn is_chord_tone(passage: &Passage, note: &Note) -> bool {
    above_root(passage, note).is_some_and(|interval| DOMINANT_SEVENTH.has(interval))
}

/// Splits a melody at each silence of a beat or more.
pub(super) fn phrases(melody: &[Note]) -> impl Iterator<Item = &[Note]> + Clone {
    melody.chunk_by(|note, next| next.tick < note.end() + TICKS_PER_BEAT)
}
