//! Two bars that close a blues, for the composers that would play for ever. No chip plays them.
//!
//! The band stops on the tonic chord. Then the bass climbs and the lead falls, until they meet on it
//! again.

use crate::{Frame, Key, TopOctave};

/// Its length.
pub const BARS: u32 = 2;
/// Time is counted in this many parts of a beat.
pub const PARTS_PER_BEAT: u32 = 96;
/// The arpeggio takes twelve notes a beat.
const PARTS_PER_TURN: u32 = PARTS_PER_BEAT / 12;

const SEVENTH_CHORD: &[u8] = &[12, 16, 19, 22];

/// For bass, chords and lead: the eighth note on which each strike falls, how many it lasts, and its
/// notes in semitones above the bass's tonic.
#[rustfmt::skip]
const LINES: [&[(u32, u32, &[u8])]; 3] = [
    &[(0, 2, &[0]), (2, 1, &[4]), (3, 1, &[5]), (4, 1, &[6]), (5, 1, &[7]), (6, 1, &[9]), (7, 1, &[11]), (8, 7, &[12])],
    &[(0, 2, SEVENTH_CHORD), (8, 7, SEVENTH_CHORD)],
    &[(0, 2, &[36]), (2, 1, &[34]), (3, 1, &[33]), (4, 1, &[32]), (5, 1, &[31]), (6, 1, &[29]), (7, 1, &[26]), (8, 7, &[24])],
];

/// A note or a chord.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strike {
    /// The voice's index in a [`Frame`].
    pub voice: usize,
    /// Semitones above the bass's tonic.
    pub notes: &'static [u8],
    /// When it starts, in parts of a beat.
    pub start: u32,
    /// When it has died away.
    pub end: u32,
}

/// All that is struck, voice by voice, in straight or `swung` eighths.
pub fn strikes(swung: bool) -> impl Iterator<Item = Strike> {
    let upbeat = PARTS_PER_BEAT * if swung { 4 } else { 3 } / 6;
    let time = move |eighth: u32| eighth / 2 * PARTS_PER_BEAT + eighth % 2 * upbeat;
    (LINES.iter().enumerate()).flat_map(move |(voice, line)| {
        line.iter().map(move |&(eighth, eighths, notes)| Strike {
            voice,
            notes,
            start: time(eighth),
            end: time(eighth + eighths),
        })
    })
}

/// How a band plays it.
#[derive(Debug, Clone, Copy)]
#[doc(hidden)]
pub struct Manner {
    pub key: Key,
    pub swung: bool,
    /// The level at which each voice is struck.
    pub levels: [u8; 3],
    /// A voice that advances on every second sample is tuned an octave up.
    pub octaves_up: [u8; 3],
}

impl Manner {
    /// What sounds `now` parts of a beat after the start.
    pub fn frame(&self, now: u32, tuning: &impl TopOctave) -> Frame {
        let mut frame = Frame::default();
        for strike in strikes(self.swung).filter(|strike| (strike.start..strike.end).contains(&now))
        {
            let (voice, age, life) = (strike.voice, now - strike.start, strike.end - strike.start);
            let note = strike.notes[(age / PARTS_PER_TURN) as usize % strike.notes.len()];
            let pitch = self.key.pitch(note + 12 * self.octaves_up[voice]);
            frame.increments[voice] = tuning.increment(pitch);
            // A note holds at first, and then falls ever faster.
            let level = u32::from(self.levels[voice]) * (life * life - age * age) / (life * life);
            frame.levels[voice] = level as u8;
        }
        frame
    }
}
