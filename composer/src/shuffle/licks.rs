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
/// The move that strikes the same note again. It must follow another move of its lick.
pub(super) const AGAIN: u8 = FLAT_FIFTH;

/// The next note of the minor pentatonic.
const STEP: u8 = ROOT | FLAT_THIRD | FOURTH | FIFTH | FLAT_SEVENTH;
/// As `STEP`, but through the flat fifth if that is next. It belongs in the middle of a triplet,
/// before a `STEP` the same way.
const SLIDE: u8 = STEP | FLAT_FIFTH;
/// The notes that lie a whole tone above another of the scale.
const STRONG: u8 = ROOT | FOURTH | FIFTH;
/// The notes that lie a whole tone below another.
const LEANING: u8 = FLAT_THIRD | FOURTH | FLAT_SEVENTH;
const BLUE: u8 = FLAT_THIRD | FLAT_SEVENTH;
const __: u8 = HOLD;

const fn up(notes: u8) -> u8 {
    UP | notes
}

const fn down(notes: u8) -> u8 {
    notes
}

const fn bend(notes: u8) -> u8 {
    UP | BENT | notes
}

type Lick = [u8; 3];

/// Read on, these make a solo of four phrases; the lead may also jump in at any beat.
#[rustfmt::skip]
const RUNS: [Lick; 16] = [
    // A pick-up into a bend, which falls away.
    [__,            __,            up(STEP)],
    [bend(BLUE),    __,            down(STEP)],
    [down(STEP),    __,            AGAIN],
    [down(STEP),    __,            __],
    // Up through the flat fifth to a blue note, and back down through it.
    [down(LEANING), up(SLIDE),     up(STEP)],
    [bend(BLUE),    __,            up(STEP)],
    [down(STEP),    down(SLIDE),   down(STEP)],
    [down(STEP),    __,            __],
    // A pull-off and its echo, then a held note that gives way off the beat.
    [up(STRONG),    down(STEP),    up(STEP)],
    [up(STRONG),    down(STEP),    down(STEP)],
    [up(STEP),      __,            __],
    [__,            __,            down(STEP)],
    // A turn into a held bend, and the long fall to 5, flat 5, 4.
    [__,            down(LEANING), up(STEP)],
    [bend(BLUE),    __,            __],
    [__,            down(STEP),    down(STEP)],
    [down(FIFTH),   down(SLIDE),   down(STEP)],
];

/// How a phrase ends, by the half bar of the line on which it does.
#[rustfmt::skip]
const ENDINGS: [Lick; 7] = [
    // No phrase ends this early, so this one serves as the rest.
    [__,                          __,          __],
    // In the first two bars, a question: left open on a blue note or the fifth.
    [bend(BLUE),                  __,          __],
    [__,                          __,          up(FIFTH | FLAT_SEVENTH)],
    [__,                          __,          up(FIFTH | FLAT_SEVENTH)],
    // The third bar is always on I: an answer, on its root or fifth.
    [down(FOURTH | FLAT_SEVENTH), __,          up(ROOT | FIFTH)],
    [down(STEP & !ROOT),          __,          down(ROOT | FIFTH)],
    // The fifth is at home on I, and is the root of the turnaround's V. It is struck early enough
    // to die away a beat before the next line.
    [down(ROOT | FLAT_SEVENTH),   down(FIFTH), __],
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
