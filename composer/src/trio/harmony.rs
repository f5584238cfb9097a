//! The form, and what each note is to each chord.

use super::position::{Bar, Position};
use crate::Chord::{self, I, IV, V};
use crate::compact::stepwise;
use crate::{flash_table, read};

/// In the minor pentatonic, bent to the chord.
pub(super) const MINOR: u8 = 1 << 0;
/// In the major pentatonic, bent to the chord.
pub(super) const MAJOR: u8 = 1 << 1;
/// The flat fifth, which only passes.
pub(super) const PASSING: u8 = 1 << 2;
/// A place to rest, also if the chord changes under it.
pub(super) const HOME: u8 = 1 << 3;
/// One of the four notes of the chord.
pub(super) const TONE: u8 = 1 << 4;
/// A note to bend up into: a blue note, or the note above one.
pub(super) const BLUE: u8 = 1 << 6;
/// Every role.
pub(super) const ROLES: u8 = MINOR | MAJOR | PASSING | HOME | TONE | BLUE;

/// Beside the roles that a search is for: it goes up.
pub(super) const UP: u8 = 1 << 5;

/// The lead's lowest note, a fifth, in semitones above the bass's tonic.
pub(super) const LOWEST: u8 = 31;
/// The lead's highest note, a fourth.
const HIGHEST: u8 = 53;

const BOTH: u8 = MINOR | MAJOR;
const __: u8 = 0;

/// The roles of the key's twelve notes. Over IV each scale keeps its shape, with ♭3 for 3 and 6 for
/// ♭7, so that a call is still the same call there.
#[rustfmt::skip]
const OVER: [[u8; 3]; 12] = [
    //       Over I                     over IV                    over V
    /*  1 */ [BOTH | TONE | HOME,        BOTH | TONE | HOME,        MINOR],
    /* ♭2 */ [__,                        __,                        __],
    /*  2 */ [MAJOR,                     MAJOR,                     BOTH | TONE | HOME],
    /* ♭3 */ [MINOR | BLUE,              BOTH | TONE | BLUE,        __],
    /*  3 */ [MAJOR | TONE,              __,                        MAJOR],
    /*  4 */ [MINOR,                     MINOR | TONE,              MINOR | TONE],
    /* ♭5 */ [PASSING,                   PASSING,                   PASSING],
    /*  5 */ [BOTH | TONE | HOME | BLUE, BOTH | HOME | BLUE,        BOTH | TONE | HOME | BLUE],
    /* ♭6 */ [__,                        __,                        __],
    /*  6 */ [MAJOR,                     BOTH | TONE | BLUE,        MAJOR],
    /* ♭7 */ [MINOR | TONE | BLUE,       __,                        MINOR | BLUE],
    /*  7 */ [__,                        __,                        MAJOR | TONE],
];

const _: () = {
    let (mut tones, mut roles, mut at) = ([0; 3], [0; 3], 0);
    while at < 3 * OVER.len() {
        tones[at % 3] += (OVER[at / 3][at % 3] & TONE != 0) as u8;
        roles[at % 3] |= OVER[at / 3][at % 3];
        at += 1;
    }
    assert!(
        matches!(tones, [4, 4, 4]),
        "a chord's four notes count the pulse"
    );
    assert!(
        matches!(roles, [ROLES, ROLES, ROLES]),
        "each search must find a note"
    );
};

const CHORDS: [Chord; 3] = [I, IV, V];
/// A chord's roles from the lead's lowest note up, and then its root.
const ROW: usize = 13;

flash_table! {
    static HARMONIES: [u8; ROW * CHORDS.len()] = {
        let (mut bytes, mut at) = ([0; ROW * CHORDS.len()], 0);
        while at < bytes.len() {
            bytes[at] = match at % ROW {
                12 => CHORDS[at / ROW] as u8,
                note => OVER[(LOWEST as usize + note) % 12][at / ROW],
            };
            at += 1;
        }
        bytes
    };
}

flash_table! {
    /// Each bar's row of [`HARMONIES`].
    static FORM: [u8; 12] = {
        let form = [I, I, I, I, IV, IV, I, I, V, IV, I, V];
        let (mut rows, mut bar) = ([0; 12], 0);
        while bar < 12 {
            while CHORDS[rows[bar] as usize / ROW] as u8 != form[bar] as u8 {
                rows[bar] += ROW as u8;
            }
            bar += 1;
        }
        rows
    };
}

/// The chord that sounds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Harmony(u8);

impl Harmony {
    /// The chord at `position`.
    #[inline(always)]
    pub(super) fn at(position: Position, quick_change: impl Fn() -> bool) -> Self {
        let mut bar = position.bar();
        if bar == Bar::numbered(2) {
            // Bar 4 is on I, and the one after it on IV.
            bar = Bar::numbered(4 + u8::from(quick_change()));
        }
        Self(read!(FORM[bar.index()]))
    }

    /// In semitones above the tonic.
    #[inline(always)]
    pub(super) fn root(self) -> u8 {
        read!(HARMONIES[self.0 + 12])
    }

    /// The nearest note past `note` that has one of the roles in `wanted`: upwards if that has
    /// [`UP`]. The search turns round at either end of the lead's range.
    #[inline(always)]
    pub(super) fn run(self, mut note: u8, wanted: u8) -> u8 {
        let mut step = if wanted & UP == 0 { u8::MAX } else { 1 };
        loop {
            note = note.wrapping_add(step);
            if note > HIGHEST - LOWEST {
                step = step.wrapping_neg();
                // Not onto the end itself, which is most often the note that it comes from.
                note = note.wrapping_add(step);
                continue;
            }
            let mut within_octave = note;
            if note >= 12 {
                stepwise();
                within_octave -= 12;
            }
            if read!(HARMONIES[within_octave + self.0]) & wanted != 0 {
                return note;
            }
        }
    }

    /// Whether `note`, in the octave below the lead's lowest, is in the chord.
    #[inline(always)]
    pub(super) fn has(self, note: u8) -> bool {
        read!(HARMONIES[note.wrapping_add(self.0).wrapping_add(12)]) & TONE != 0
    }
}
