//! The twelve-bar forms.

use crate::Chord::{self, I, IV, V};
use crate::flash_table;

flash_table! {
    /// A chord a bar, for each form in turn.
    static FORMS: [u8; 24] = Chord::roots([
        I, I,  I, I,   IV, IV, I, I,   V, IV, I, V, // long tonic
        I, IV, I, I,   IV, IV, I, I,   V, IV, I, V, // quick change
    ]);
}

/// A song's chord changes. Both forms have V–IV in bars 9 and 10, and turn around on V in bar 12.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Form {
    first_bar: u8,
}

impl Form {
    /// Four bars on I.
    pub const LONG_TONIC: Self = Self { first_bar: 0 };
    /// IV in bar 2.
    pub const QUICK_CHANGE: Self = Self { first_bar: 12 };

    /// The root of the chord in `bar` (0 to 11), in semitones above the tonic.
    #[inline(always)]
    pub(super) fn root(self, bar: u8) -> u8 {
        FORMS.byte(self.first_bar + bar)
    }
}
