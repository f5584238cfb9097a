//! The key, in the form that tunes a note with one subtraction.

use super::harmony::LOWEST;
use crate::Key;
use crate::tuning::below_top;

const A: Key = Key::from_pitch_class(9).unwrap();
const IN_A: u8 = below_top(A.pitch(LOWEST));

/// How far the lead's lowest note lies below the highest that can be tuned.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Transposition(pub u8);

impl Transposition {
    /// That of `key`.
    pub const fn of(key: Key) -> Self {
        Self(below_top(key.pitch(LOWEST)))
    }

    /// That of the key which a random byte picks.
    #[inline(always)]
    pub(super) const fn drawn(mut byte: u8) -> Self {
        // A remainder would call the library.
        while byte >= 12 {
            byte -= 12;
        }
        Self(byte + (IN_A - 11))
    }

    pub(super) const fn key(self) -> Key {
        A.unless_set(IN_A - self.0)
    }

    /// How far below the top `note` lies, which counts from the lead's lowest and wraps round.
    #[inline(always)]
    pub(super) const fn below_top(self, note: u8) -> u8 {
        self.0.wrapping_sub(note)
    }
}
