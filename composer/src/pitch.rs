//! Keys, pitches and the three chords of a blues.

use crate::Lcg;

/// A MIDI note number: 60 is middle C.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Pitch(pub u8);

/// One of the twelve keys.
///
/// Tonics run from A1 up to G♯2: lower notes would be out of tune, higher ones shrill.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Key {
    above_a: u8,
}

impl Key {
    const LOWEST_TONIC: u8 = 33;

    /// The key with this pitch class, from 0 for C to 11 for B.
    pub const fn from_pitch_class(class: u8) -> Option<Self> {
        if class < 12 {
            Some(Self {
                above_a: (class + 3) % 12,
            })
        } else {
            None
        }
    }

    /// The pitch class, from 0 for C to 11 for B.
    pub const fn pitch_class(self) -> u8 {
        self.pitch(0).0 % 12
    }

    /// The pitch that lies `semitones` above the bass's tonic.
    #[inline(always)]
    pub const fn pitch(self, semitones: u8) -> Pitch {
        Pitch(Self::LOWEST_TONIC + self.above_a + semitones)
    }

    /// Semitones from the lowest key, A, which is the default one.
    #[inline(always)]
    pub(crate) const fn above_a(self) -> u8 {
        self.above_a
    }

    /// The byte that stands for this key in a firmware image.
    #[doc(hidden)]
    pub const fn to_setting(self) -> u8 {
        self.above_a
    }

    /// The key that `setting` stands for, or this one if it stands for none.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn unless_set(self, setting: u8) -> Self {
        if setting < 12 {
            Self { above_a: setting }
        } else {
            self
        }
    }

    /// Draws a key, and gives the whole draw too: its low four bits are still unused.
    #[inline(always)]
    pub(crate) fn draw(rng: &mut Lcg) -> (Self, u8) {
        // Drawing again, where a remainder would favour some keys, keeps all equally likely.
        loop {
            let draw = rng.draw();
            if draw < 12 << 4 {
                return (Self { above_a: draw >> 4 }, draw);
            }
        }
    }
}

/// A chord of the form. Its value is its root, in semitones above the tonic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Chord {
    /// The tonic.
    I = 0,
    /// The subdominant.
    IV = 5,
    /// The dominant.
    V = 7,
}

impl Chord {
    /// The roots of a run of chords, for a table.
    pub(crate) const fn roots<const N: usize>(chords: [Self; N]) -> [u8; N] {
        let mut roots = [0; N];
        let mut bar = 0;
        while bar < N {
            roots[bar] = chords[bar] as u8;
            bar += 1;
        }
        roots
    }
}
