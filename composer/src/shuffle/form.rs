//! The twelve-bar forms.

use crate::Chord::{self, I, IV, V};
use crate::{flash_table, read};

const LONG_TONIC: [Chord; 12] = [I, I, I, I, IV, IV, I, I, V, IV, I, V];
const QUICK_CHANGE: [Chord; 12] = [I, IV, I, I, IV, IV, I, I, V, IV, I, V];

flash_table! {
    /// Each bar's root in both forms, one in each half of the byte.
    static ROOTS: [u8; 12] = {
        let mut roots = Chord::roots(LONG_TONIC);
        let mut bar = 0;
        while bar < 12 {
            roots[bar] |= (QUICK_CHANGE[bar] as u8) << 4;
            bar += 1;
        }
        roots
    };
}

/// A song's chord changes. Both forms have V–IV in bars 9 and 10, and turn around on V in bar 12.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Form {
    pub(super) shift: u8,
}

impl Form {
    /// Four bars on I.
    pub const LONG_TONIC: Self = Self { shift: 0 };
    /// IV in bar 2.
    pub const QUICK_CHANGE: Self = Self { shift: 4 };

    /// The root of the chord in `bar` (0 to 11), in semitones above the tonic.
    #[inline(always)]
    pub(super) fn root(self, bar: u8) -> u8 {
        let both = read!(ROOTS[bar]);
        both >> self.shift & 7
    }
}
