//! The classic lead: a random walk on the minor pentatonic.

use crate::compact::{fresh, stepwise};
use crate::{flash_table, read};

flash_table! {
    /// Three octaves of the minor pentatonic, from fifth to fifth, above the tonic
    /// that lies an octave above the bass's.
    static SCALE: [u8; DEGREES as usize] = {
        const PENTATONIC: [u8; 5] = [0, 3, 5, 7, 10];
        let mut notes = [0; DEGREES as usize];
        let mut degree = 0;
        while degree < notes.len() {
            // The fourth note of the scale is the fifth.
            let above_tonic = degree + 3;
            notes[degree] = 12 * (above_tonic / 5) as u8 + PENTATONIC[above_tonic % 5];
            degree += 1;
        }
        notes
    };
}

const DEGREES: u8 = 16;

const EIGHTH: u8 = 32;

/// The lead's place on the scale.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Lead {
    degree: u8,
}

impl Lead {
    /// The tonic in the middle of the range.
    pub(super) const START: Self = Self { degree: 7 };

    /// The next note, in semitones above the bass's tonic. Of eight equal chances, three go down,
    /// three go up, one stays and one rests. At either end, a step outwards goes inwards instead.
    #[inline(always)]
    pub(super) fn wander(&mut self, draw: u8) -> Option<u8> {
        if draw >= 7 * EIGHTH {
            return None;
        }
        if draw < 6 * EIGHTH {
            let step = if draw < 3 * EIGHTH { u8::MAX } else { 1 };
            let mut degree = self.degree.wrapping_add(step);
            if degree >= DEGREES {
                stepwise();
                degree = degree.wrapping_sub(step).wrapping_sub(step);
            }
            self.degree = degree;
        }
        Some(12 + read!(SCALE[fresh(&self.degree)]))
    }
}
