//! The lead's vocabulary.
//!
//! A lick is a beat of three moves. A move names a direction and a role, and the lead runs to the
//! nearest note that has that role over the sounding chord. So `up(MINOR), up(TONE)` from the tonic
//! is ♭3 and 3 over I, ♭3 and 4 over IV, and 2 and 4 over V.

use super::harmony::{BLUE, HOME, MAJOR, MINOR, PASSING, ROLES, TONE, UP};
use crate::compact::stepwise;
use crate::flash_table;
use crate::table::mask;

/// Set in a move whose note is gone within a beat. The others ring on.
pub(super) const PLUCKED: u8 = 1 << 7;
/// The move that strikes nothing.
pub(super) const HOLD: u8 = 0;
/// The move that strikes the same note again.
pub(super) const AGAIN: u8 = PLUCKED | UP;
/// Bends up into the next blue note.
const BEND: u8 = up(BLUE);
/// As `MINOR`, but through the flat fifth if that is next.
const SLIDE: u8 = MINOR | PASSING;
const __: u8 = HOLD;

const fn up(roles: u8) -> u8 {
    UP | down(roles)
}

const fn down(roles: u8) -> u8 {
    assert!(roles != 0 && roles & !ROLES == 0, "a move names roles");
    PLUCKED | roles
}

const fn long(to: u8) -> u8 {
    assert!(
        to & ROLES != 0 && to & (MINOR | MAJOR | PASSING) == 0,
        "a long note must fit the chord: aim it at `HOME`, `TONE` or `BLUE`"
    );
    to & !PLUCKED
}

type Lick = [u8; 3];

/// A theme takes the eight in the middle. A solo takes those, and the eight before or the eight after,
/// as its song chooses.
#[rustfmt::skip]
const RUNS: [Lick; 24] = [
    // Delta and Chicago: triplets on the blues scale.
    [up(HOME),     down(MINOR),  down(MINOR)],
    [BEND,         up(HOME),     down(MINOR)],
    [down(HOME),   down(SLIDE),  down(MINOR)],
    [up(MAJOR),    up(MINOR),    up(MINOR)],
    [up(MINOR),    up(SLIDE),    up(MINOR)],
    [up(HOME),     AGAIN,        AGAIN],
    [down(MINOR),  down(SLIDE),  down(MINOR)],
    [__,           down(MAJOR),  up(MAJOR)],
    // What one could sing.
    [__,           __,           down(MINOR)],
    [long(BEND),   __,           __],
    [down(MINOR),  __,           down(MAJOR)],
    [up(MINOR),    __,           up(TONE)],
    [up(HOME),     __,           AGAIN],
    [down(MINOR),  __,           __],
    [__,           __,           up(MAJOR)],
    [BEND,         __,           down(MAJOR)],
    // Memphis and jump blues: swung eighths, with the sixth and the ninth.
    [up(MINOR),    up(TONE),     up(MAJOR)],
    [down(MAJOR),  __,           down(MINOR)],
    [up(HOME),     __,           down(MAJOR)],
    [up(MAJOR),    down(MAJOR),  down(MAJOR)],
    [up(MAJOR),    __,           up(MAJOR)],
    [BEND,         __,           down(MAJOR)],
    [up(MAJOR),    __,           up(HOME)],
    [down(MAJOR),  down(MAJOR),  down(MAJOR)],
];
const SINGABLE: u8 = 8;

/// How a phrase ends. A long note that starts late may ring into the next bar, so it is `HOME`.
#[rustfmt::skip]
const ENDINGS: [Lick; 4] = [
    [long(BEND),  __,          __],
    [up(MINOR),   __,          up(TONE)],
    [down(MINOR), down(MAJOR), long(down(HOME))],
    [__,          __,          long(up(HOME))],
];

/// This run and the next start off the beat, and so also serve to open a phrase.
const FIRST_PICK_UP: u8 = 7;
const FIRST_ENDING: u8 = RUNS.len() as u8;
const REST: u8 = FIRST_ENDING + ENDINGS.len() as u8;
pub(super) const LICK_COUNT: u8 = REST + 1;

/// The lick for a beat, by whether the lead played on the one before and plays on this.
/// `choice` is from 0 to 15.
#[inline(always)]
pub(super) fn pick(
    choice: u8,
    plays: impl Fn() -> [bool; 2],
    is_theme: bool,
    leans_to_major: bool,
) -> u8 {
    // It counts from the first singable lick, and wraps round.
    let mut lick = choice;
    if is_theme {
        stepwise();
        lick /= 2;
    } else if !leans_to_major {
        stepwise();
        lick = lick.wrapping_sub(SINGABLE);
    }
    let [played, plays] = plays();
    if !played {
        stepwise();
        lick = (FIRST_PICK_UP + lick % 2).wrapping_sub(SINGABLE);
        if !plays {
            stepwise();
            lick = REST - SINGABLE;
        }
    } else if !plays {
        stepwise();
        lick = FIRST_ENDING - SINGABLE + (lick & const { mask(ENDINGS.len(), 1) });
    }
    lick.wrapping_add(SINGABLE)
}

flash_table! {
    /// Every lick's last move, then every lick's middle move, then every lick's first. Stored so,
    /// they are found by subtraction alone.
    pub(super) static MOVES: [u8; 3 * LICK_COUNT as usize] = {
        let (mut moves, mut at) = ([0; 3 * LICK_COUNT as usize], 0);
        while at < moves.len() {
            let lick = match at as u8 % LICK_COUNT {
                run @ ..FIRST_ENDING => RUNS[run as usize],
                number @ FIRST_ENDING..REST => ENDINGS[(number - FIRST_ENDING) as usize],
                _ => [HOLD; 3],
            };
            moves[at] = playable(lick)[2 - at / LICK_COUNT as usize];
            at += 1;
        }
        moves
    };
}

/// The lick, if its moves may follow each other.
const fn playable(lick @ [first, middle, last]: Lick) -> Lick {
    assert!(
        first != AGAIN && (first != HOLD || middle != AGAIN && (middle != HOLD || last != AGAIN)),
        "`AGAIN` follows another move of its lick"
    );
    assert!(
        (first | last) & PASSING == 0 && (middle & PASSING == 0 || last == middle & !PASSING),
        "`SLIDE` goes in the middle of a triplet, before a `MINOR` the same way"
    );
    lick
}
