//! What is drawn once for a song: key, tempo and form.

use super::{FRAMES_PER_BEAT, Form};
use crate::table::bytes_of;
use crate::timing::FrameLength;
use crate::{Key, Lcg};

/// One of the tempos that a song can draw.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Tempo {
    offset: u8,
}

impl Tempo {
    /// The tempos, in beats a minute.
    pub const BPM: [u8; 8] = [80, 88, 96, 104, 112, 124, 136, 150];

    #[inline(always)]
    pub(crate) const fn at(offset: u8) -> Self {
        Self { offset }
    }

    /// Beats a minute.
    pub const fn bpm(self) -> u8 {
        Self::BPM[self.offset as usize / 2]
    }

    /// Where this tempo's word lies in a table of one word for each tempo.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn offset(self) -> u8 {
        self.offset
    }

    /// The table of each tempo's [`FrameLength`], if the sample rate allows them all.
    #[doc(hidden)]
    pub const fn frame_lengths(sample_rate: f64) -> Option<[u8; 16]> {
        let mut lengths = [0; 8];
        let mut index = 0;
        while index < lengths.len() {
            match FrameLength::new(sample_rate, Self::BPM[index] as f64, FRAMES_PER_BEAT) {
                Some(length) => lengths[index] = length.to_bits(),
                None => return None,
            }
            index += 1;
        }
        Some(bytes_of(&lengths))
    }
}

/// A song's own key and tempo. Neither alters its notes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setup {
    /// The key.
    pub key: Key,
    /// The tempo.
    pub tempo: Tempo,
    /// The chord changes.
    pub form: Form,
}

/// The one draw that a [`Setup`] is read from: the key in the high half, the tempo in the low. The
/// form shares a bit with the tempo, where it needs no shifting; each form has slow and fast tempos.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Drawn(u8);

impl Drawn {
    #[inline(always)]
    pub(super) fn new(rng: &mut Lcg) -> (Self, Key) {
        let (key, draw) = Key::draw(rng);
        (Self(draw), key)
    }

    #[inline(always)]
    pub(super) const fn tempo(self) -> Tempo {
        Tempo {
            offset: self.0 & 0b1110,
        }
    }

    #[inline(always)]
    pub(super) const fn form(self) -> Form {
        Form { shift: self.0 & 4 }
    }
}
