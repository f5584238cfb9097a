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
/// Set in a move that bends up into its note. A bend takes a whole pulse, so a hold must follow.
pub(super) const BENT: u8 = 1 << 6;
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
    [up(STEP),       __,          down(STEP)],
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

/// How a phrase ends, by the half bar of the line on which it does.
#[rustfmt::skip]
const ENDINGS: [Lick; 7] = [
    [__, __, __],
    [up(BLUE),    __, __],
    [down(STEP),  __, up(STEP & !ROOT)],
    [up(BLUE),    __, __],
    [down(HOME),  __, __],
    [down(BLUE | FOURTH), __, down(HOME)],
    [down(FIFTH), __, __],
];

pub(super) const REST: u8 = RUN_COUNT;
pub(super) const RUN_COUNT: u8 = RUNS.len() as u8;
pub(super) const LICK_COUNT: u8 = RUN_COUNT + ENDINGS.len() as u8;

flash_table! {
    /// Every lick's last move, then every lick's middle move, then every lick's first. Stored so,
    /// and with the runs backwards, they are found by subtraction alone.
    pub(super) static MOVES: [u8; 3 * LICK_COUNT as usize] = {
        let mut moves = [0; 3 * LICK_COUNT as usize];
        let mut at = 0;
        while at < moves.len() {
            let number = at % LICK_COUNT as usize;
            let lick = if number < RUNS.len() { RUNS[RUNS.len() - 1 - number] } else { ENDINGS[number - RUNS.len()] };
            moves[at] = lick[2 - at / LICK_COUNT as usize];
            at += 1;
        }
        moves
    };
}
