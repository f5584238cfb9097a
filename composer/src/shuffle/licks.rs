//! The lead's vocabulary.
//!
//! A lick is a beat of three moves. A move names a direction and the notes that it may land on,
//! and the lead runs along the scale to the nearest of them. So a lick fits wherever the line has
//! got to, and still aims at the notes that make it blues.

use crate::flash_table;

pub(super) const ROOT: u8 = 1 << 0;
pub(super) const FLAT_THIRD: u8 = 1 << 1;
pub(super) const FOURTH: u8 = 1 << 2;
pub(super) const FLAT_FIFTH: u8 = 1 << 3;
pub(super) const FIFTH: u8 = 1 << 4;
pub(super) const FLAT_SEVENTH: u8 = 1 << 5;
/// Set in a move that strikes the same note again.
pub(super) const AGAIN: u8 = 1 << 6;
/// Set in a move that goes up.
pub(super) const UP: u8 = 1 << 7;
/// The move that lets the last note ring.
pub(super) const HOLD: u8 = 0;

/// The next note of the minor pentatonic.
const STEP: u8 = ROOT | FLAT_THIRD | FOURTH | FIFTH | FLAT_SEVENTH;
/// As `STEP`, but through the flat fifth if that is next. A `STEP` the same way must follow at once.
const SLIDE: u8 = STEP | FLAT_FIFTH;
/// The notes at rest over I.
const HOME: u8 = ROOT | FIFTH;
const BLUE: u8 = FLAT_THIRD | FLAT_SEVENTH;
const __: u8 = HOLD;

const fn up(notes: u8) -> u8 {
    UP | notes
}

const fn down(notes: u8) -> u8 {
    notes
}

type Lick = [u8; 3];

/// Read on, these make a solo; the lead may also jump in at any beat. The theme jumps to the
/// plainer first half only.
#[rustfmt::skip]
const RUNS: [Lick; 16] = [
    [up(STEP),    __,          up(STEP)],
    [up(BLUE),    __,          down(STEP)],
    [down(STEP),  down(SLIDE), down(STEP)],
    [__,          __,          up(STEP)],
    [AGAIN,       __,          down(STEP)],
    [down(STEP),  __,          up(STEP)],
    [up(SLIDE),   up(STEP),    up(HOME)],
    [down(STEP),  __,          down(STEP)],
    [up(HOME),    down(SLIDE), down(STEP)],
    [down(SLIDE), down(STEP),  down(STEP)],
    [up(STEP),    __,          __],
    [__,          up(SLIDE),   up(STEP)],
    [down(STEP),  up(STEP),    down(STEP)],
    [up(FLAT_THIRD), __,       down(STEP)],
    [down(SLIDE), down(STEP),  up(STEP)],
    [__,          down(SLIDE), down(STEP)],
];

/// Endings that leave the phrase open.
#[rustfmt::skip]
const QUESTIONS: [Lick; 2] = [
    [up(BLUE),    __, __],
    [down(STEP),  __, up(STEP & !ROOT)],
];

/// Endings on the root or the fifth of I.
#[rustfmt::skip]
const ANSWERS: [Lick; 2] = [
    [down(HOME),  __, __],
    [down(BLUE | FOURTH), __, down(HOME)],
];

/// Endings in bar 12, on the root of V. They fall on the beat, to die away before the next chorus.
#[rustfmt::skip]
const TURNAROUNDS: [Lick; 2] = [
    [down(FIFTH), __, __],
    [up(FIFTH),   __, __],
];

const REST: [Lick; 1] = [[__, __, __]];

pub(super) const FIRST_QUESTION: u8 = RUNS.len() as u8;
pub(super) const FIRST_ANSWER: u8 = FIRST_QUESTION + QUESTIONS.len() as u8;
pub(super) const FIRST_TURNAROUND: u8 = FIRST_ANSWER + ANSWERS.len() as u8;
pub(super) const SILENCE: u8 = FIRST_TURNAROUND + TURNAROUNDS.len() as u8;

flash_table! {
    /// Every lick's moves, end to end.
    pub(super) static MOVES: [u8; 3 * (SILENCE as usize + 1)] =
        join([&RUNS, &QUESTIONS, &ANSWERS, &TURNAROUNDS, &REST]);
}

const fn join<const BYTES: usize>(groups: [&[Lick]; 5]) -> [u8; BYTES] {
    let mut bytes = [0; BYTES];
    let (mut group, mut at) = (0, 0);
    while group < groups.len() {
        let moves = groups[group].as_flattened();
        bytes
            .split_at_mut(at)
            .1
            .split_at_mut(moves.len())
            .0
            .copy_from_slice(moves);
        at += moves.len();
        group += 1;
    }
    bytes
}
