//! The classic lead: a random walk on the minor pentatonic.

use crate::{flash_table, read};

flash_table! {
    /// Three octaves of the minor pentatonic, from fifth to fifth, above the bass's tonic.
    static SCALE: [u8; DEGREES as usize] = {
        const PENTATONIC: [u8; 5] = [0, 3, 5, 7, 10];
        let mut notes = [0; DEGREES as usize];
        let mut degree = 0;
        while degree < notes.len() {
            // The ninth note of the scale is the fifth in its second octave.
            let above_tonic = degree + 8;
            notes[degree] = 12 * (above_tonic / 5) as u8 + PENTATONIC[above_tonic % 5];
            degree += 1;
        }
        notes
    };
}

const DEGREES: u8 = 16;

const EIGHTH: u8 = 32;

/// The lead's place on the scale. It starts on the lowest note.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Lead {
    degree: u8,
    last_draw: u8,
}

impl Lead {
    /// Of eight equal chances: three to go up, three to go down, one to stay and one to rest.
    /// At either end of the range, a step outwards goes inwards instead.
    #[inline(always)]
    pub(super) fn wander(&mut self, draw: u8) {
        self.last_draw = draw;
        if draw < 6 * EIGHTH {
            let down = self.degree == DEGREES - 1 || (draw < 3 * EIGHTH && self.degree != 0);
            self.degree = if down {
                self.degree - 1
            } else {
                self.degree + 1
            };
        }
    }

    /// The note in semitones above the bass's tonic, unless the lead rests.
    #[inline(always)]
    pub(super) fn note(self) -> Option<u8> {
        (self.last_draw < 7 * EIGHTH).then(|| read!(SCALE[self.degree]))
    }
}
