//! The forms, their chords, and what each note is to each chord.

use super::cells::{cell, halves, pack};
use super::place::{LAST_BAR, Part, Place};
use super::style::Style;
use super::tune::{Intro, Tune};
use crate::flash_table;

/// In the minor pentatonic, bent to the chord.
pub(super) const MINOR: u8 = 1 << 0;
/// In the major pentatonic, bent to the chord. A minor blues has its darker scale here.
pub(super) const MAJOR: u8 = 1 << 1;
/// One of the four notes of the chord.
pub(super) const TONE: u8 = 1 << 2;
/// Its root or its fifth.
pub(super) const HOME: u8 = 1 << 3;
/// A note to bend up into.
pub(super) const BLUE: u8 = 1 << 4;
/// Every note has this role.
pub(super) const ANY: u8 = 1 << 5;

/// The lead's range, in semitones above the bass's tonic.
pub(super) const LOWEST: u8 = 24;
pub(super) const HIGHEST: u8 = 48;
/// The bass stays below this, and the chords within the octave from it.
pub(super) const LOWEST_IN_CHORD: u8 = 18;

/// A chord's mark in [`FORMS`], its root, its third, and its minor, major and blue notes. All but
/// the third count from the tonic.
type Written = (u8, u8, u8, [&'static [u8]; 3]);

#[rustfmt::skip]
const CHORDS: [Written; 9] = [
    (b'1', 0, 4, [&[0, 3, 5, 7, 10], &[0, 2, 4, 7, 9],  &[3, 7, 10]]),
    (b'4', 5, 4, [&[0, 3, 5, 7, 10], &[0, 2, 3, 7, 9],  &[3, 7, 10]]),
    (b'5', 7, 4, [&[0, 2, 5, 7, 10], &[2, 4, 7, 9, 11], &[0, 7, 10]]),
    (b'6', 9, 4, [&[0, 2, 4, 7, 9],  &[1, 4, 7, 9, 11], &[4, 7]]),
    (b'2', 2, 3, [&[0, 2, 5, 7, 9],  &[0, 2, 4, 5, 9],  &[5, 9]]),
    // The minor blues: i, iv, ♭VI and V.
    (b'i', 0, 3, [&[0, 3, 5, 7, 10], &[0, 2, 3, 7, 10], &[3, 7, 10]]),
    (b'f', 5, 3, [&[0, 3, 5, 7, 10], &[0, 3, 5, 7, 8],  &[3, 7]]),
    (b'b', 8, 4, [&[0, 3, 6, 8, 10], &[0, 3, 5, 6, 8],  &[3, 6]]),
    (b'v', 7, 4, [&[0, 3, 5, 7, 10], &[2, 5, 7, 8, 11], &[0, 7, 10]]),
];

flash_table! {
    /// A chorus in each style. The quick change takes bar 5's chord in bar 2.
    static FORMS: [u8; 6 * Style::ALL.len()] = pack(b"14562ifbv", &[
        "1111 4411 5415",
        "1111 4411 5415",
        "1111 4411 5515",
        "iiii ffii bviv",
        "1111 4416 2515",
    ]);
}

/// A chord's roles from the tonic up, and then its root and its third.
const ROW: usize = 16;
const ROOT_AT: u8 = 12;
const THIRD_AT: u8 = 13;

flash_table! {
    static HARMONIES: [u8; ROW * CHORDS.len()] = {
        let (mut bytes, mut chord) = ([ANY; ROW * CHORDS.len()], 0);
        while chord < CHORDS.len() {
            let (mark, root, third, [minor, major, blue]) = CHORDS[chord];
            assert!(mark == b"14562ifbv"[chord], "the chords are in the order of their marks");
            let row = bytes.split_at_mut(ROW * chord).1;
            give(row, MINOR, 0, minor);
            give(row, MAJOR, 0, major);
            give(row, BLUE, 0, blue);
            give(row, TONE, root, &[0, third, 7, 10]);
            give(row, HOME, root, &[0, 7]);
            (row[ROOT_AT as usize], row[THIRD_AT as usize]) = (root, third);
            chord += 1;
        }
        bytes
    };
}

const fn give(row: &mut [u8], role: u8, from: u8, notes: &[u8]) {
    assert!(!notes.is_empty(), "each search must find a note");
    let mut at = 0;
    while at < notes.len() {
        row[((from + notes[at]) % 12) as usize] |= role;
        at += 1;
    }
}

/// A chord.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Harmony(u8);

impl Harmony {
    /// The chord in `bar`, which may be the one after the last, of the part at `place`.
    #[cfg_attr(target_arch = "avr", inline(never))]
    pub(super) fn in_bar(mut bar: u8, place: &Place, tune: &Tune) -> Self {
        let vamps = place.part == Part::Intro && tune.intro() == Intro::Vamp;
        if bar > LAST_BAR || place.part == Part::Ending || vamps {
            bar = 0;
        } else if bar == 1 && tune.has_quick_change() {
            bar = 4;
        }
        let form = halves(2 * tune.style as u8);
        Self(cell(FORMS.bytes(), form, bar) * ROW as u8)
    }

    /// In semitones above the tonic.
    #[inline(always)]
    pub(super) fn root(self) -> u8 {
        self.entry(ROOT_AT)
    }

    /// In semitones above the root.
    #[inline(always)]
    pub(super) fn third(self) -> u8 {
        self.entry(THIRD_AT)
    }

    /// The note this far above the root, in the chords' octave.
    #[cfg_attr(target_arch = "avr", inline(never))]
    pub(super) fn voiced(self, interval: u8) -> u8 {
        let mut note = self.root() + interval;
        while note < LOWEST_IN_CHORD {
            note += 12;
        }
        note
    }

    /// The nearest note past `note` that has one of `roles`, in the direction of `step`, which is
    /// 1 or −1. Where the lead's range has none, it is the nearest the other way.
    #[cfg_attr(target_arch = "avr", inline(never))]
    pub(super) fn run(self, from: u8, mut step: u8, roles: u8) -> u8 {
        let mut note = from;
        loop {
            note = note.wrapping_add(step);
            let mut degree = note.wrapping_sub(LOWEST);
            if degree > HIGHEST - LOWEST {
                (note, step) = (from, step.wrapping_neg());
                continue;
            }
            while degree >= 12 {
                degree -= 12;
            }
            if HARMONIES.byte(self.0 + degree) & roles != 0 {
                return note;
            }
        }
    }

    #[cfg_attr(target_arch = "avr", inline(never))]
    fn entry(self, at: u8) -> u8 {
        HARMONIES.byte(self.0 + at)
    }
}
