//! From pitches to the increments of 16-bit phase accumulators.

use crate::compact::stepwise;
use crate::table::{Table, bytes_of};
use crate::{Key, Pitch};

/// The highest pitch that can be tuned: G♯7.
const TOP: u8 = 104;
const TOP_HZ: f64 = 3_322.437_580_639_561;
/// The twelfth root of two.
const SEMITONE: f64 = 1.059_463_094_359_295_3;

/// The top octave's increments at one sample rate, from which all lower notes are halved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Tuning {
    entries: [u16; 12],
    steady: Option<u16>,
}

impl Tuning {
    /// Equal temperament with A at 440 Hz, for a sample rate of 7 kHz or more.
    pub const fn new(sample_rate: f64) -> Self {
        let mut entries = [0; 12];
        let mut hz = TOP_HZ;
        let mut below_top = 0;
        while below_top < 12 {
            // Twice the increment, rounded down: the extra bit lets every octave round to nearest.
            entries[below_top] = (2.0 * 65_536.0 * hz / sample_rate) as u16;
            hz /= SEMITONE;
            below_top += 1;
        }
        Self {
            entries,
            steady: None,
        }
    }

    /// The tuning in which the players sound every note as a plain A, for a tuner to listen to:
    /// 440 Hz, and 220 Hz in the bass.
    pub fn only_a(self) -> Self {
        Self {
            steady: Some(self.increment(Pitch(69))),
            ..self
        }
    }

    /// The bytes of this tuning as a table in flash.
    #[doc(hidden)]
    pub const fn to_bytes(self) -> [u8; 24] {
        bytes_of(&self.entries)
    }
}

/// A [`Tuning`], in memory or as a table in flash.
pub trait TopOctave {
    /// The entry for the note this many semitones, 0 to 11, below the top.
    fn entry(&self, below_top: u8) -> u16;

    /// The one increment that stands in for every note of a player, if there is one.
    #[inline(always)]
    fn steady(&self) -> Option<u16> {
        None
    }

    /// The increment for `pitch`, which is at most G♯7 (104).
    #[inline(always)]
    fn increment(&self, pitch: Pitch) -> u16 {
        self.bent_increment(pitch, Bend::NONE)
    }

    /// The increment for `pitch`, pulled off its true tuning by `bend`.
    #[inline(always)]
    fn bent_increment(&self, pitch: Pitch, bend: Bend) -> u16 {
        // Dividing by repeated subtraction takes the least code.
        let (mut below_top, mut octaves) = (TOP - pitch.0, 0u8);
        while below_top >= 12 {
            below_top -= 12;
            octaves += 1;
        }
        let doubled = self.entry(below_top) + 2 * u16::from(Bend::NONE.0) - 2 * u16::from(bend.0);
        ((doubled >> octaves) + 1) >> 1
    }
}

/// How far a note is pulled flat, in steps of a quarter to half a cent, depending on the note.
/// Values below [`NONE`](Self::NONE) pull it sharp.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bend(pub u8);

impl Bend {
    /// True pitch.
    pub const NONE: Self = Self(31);
}

impl TopOctave for Tuning {
    #[inline]
    fn entry(&self, below_top: u8) -> u16 {
        self.entries[usize::from(below_top)]
    }

    #[inline]
    fn steady(&self) -> Option<u16> {
        self.steady
    }
}

impl TopOctave for Table<24> {
    #[inline(always)]
    fn entry(&self, below_top: u8) -> u16 {
        self.word(2 * below_top)
    }
}

/// The increment for a note given in semitones above the bass's tonic.
///
/// On the chip this is one shared routine that adds `BASE` for free. A composer picks the `BASE`
/// that most of its notes would otherwise have to add first.
#[inline(always)]
pub(crate) fn tune<const BASE: u8>(note: u8, key: Key, bend: Bend, tuning: &impl TopOctave) -> u16 {
    #[cfg_attr(target_arch = "avr", inline(never))]
    // SAFETY: an ordinary code section. Its name lets the linker mark the routine for patching.
    #[cfg_attr(target_arch = "avr", unsafe(link_section = ".text.composer_tune"))]
    fn above<const BASE: u8>(note: u8, key: Key, bend: Bend, tuning: &impl TopOctave) -> u16 {
        tuning.bent_increment(key.pitch(note.wrapping_add(BASE)), bend)
    }
    if let Some(increment) = tuning.steady() {
        return increment;
    }
    above::<BASE>(note.wrapping_sub(BASE), key, bend, tuning)
}

/// How many semitones `pitch` lies below the highest that can be tuned.
pub(crate) const fn below_top(pitch: Pitch) -> u8 {
    TOP - pitch.0
}

/// [`TopOctave::bent_increment`] in the least code, for a pitch that is [`below_top`] by this much.
#[inline(always)]
pub(crate) fn compact_increment(tuning: &impl TopOctave, mut below_top: u8, bend: Bend) -> u16 {
    let mut halvings = 0u8;
    loop {
        halvings += 1;
        let is_within_octave = below_top < 12;
        below_top = below_top.wrapping_sub(12);
        if is_within_octave {
            break;
        }
    }
    let entry = tuning.entry(below_top.wrapping_add(12));
    let mut doubled = entry + 2 * u16::from(Bend::NONE.0) - 2 * u16::from(bend.0);
    loop {
        halvings -= 1;
        if halvings == 0 {
            stepwise();
            doubled += 1;
        }
        doubled >>= 1;
        if halvings == 0 {
            return doubled;
        }
    }
}
