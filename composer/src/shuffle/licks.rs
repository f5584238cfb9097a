//! The lead's vocabulary.
//!
//! A lick is a beat of three moves. A move names a direction and the notes that it may land on,
//! and the lead runs along the scale to the nearest of them. So a lick fits wherever the line has
//! got to, and still aims at the notes that make it blues.

use crate::flash_table;
use crate::table::mask;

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
    UP | landing_on(notes)
}

const fn down(notes: u8) -> u8 {
    assert!(
        notes != AGAIN,
        "`down(FLAT_FIFTH)` has the bits of `AGAIN`: use `down(SLIDE)` from the fifth"
    );
    landing_on(notes)
}

const fn bend(notes: u8) -> u8 {
    BENT | up(notes)
}

const fn landing_on(notes: u8) -> u8 {
    assert!(
        notes != 0 && notes & !SLIDE == 0,
        "a move names notes of the scale, and nothing else"
    );
    notes
}

/// The lick, if its moves may follow each other.
const fn playable(lick @ [first, middle, last]: Lick) -> Lick {
    assert!(
        (first & BENT == 0 || middle == HOLD)
            && (middle & BENT == 0 || last == HOLD)
            && last & BENT == 0,
        "a hold follows a bend"
    );
    assert!(
        first != AGAIN && (first != HOLD || middle != AGAIN && (middle != HOLD || last != AGAIN)),
        "`AGAIN` follows another move of its lick"
    );
    lick
}

type Lick = [u8; 3];

/// Read on, these make a solo of four phrases; the lead may also jump in at any beat.
#[rustfmt::skip]
const RUNS: &[Lick] = &[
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
pub(super) const RUN_COUNT: u8 = mask(RUNS.len(), 1) + 1;
pub(super) const LICK_COUNT: u8 = RUN_COUNT + ENDINGS.len() as u8;
const _: () = assert!(
    LICK_COUNT < 64,
    "the lead's cursor counts to four times this"
);

flash_table! {
    /// Every lick's last move, then every lick's middle move, then every lick's first. Stored so,
    /// and with the runs backwards, they are found by subtraction alone.
    pub(super) static MOVES: [u8; 3 * LICK_COUNT as usize] = {
        let mut moves = [0; 3 * LICK_COUNT as usize];
        let mut at = 0;
        while at < moves.len() {
            let number = at % LICK_COUNT as usize;
            let lick = if number < RUNS.len() { RUNS[RUNS.len() - 1 - number] } else { ENDINGS[number - RUNS.len()] };
            moves[at] = playable(lick)[2 - at / LICK_COUNT as usize];
            at += 1;
        }
        moves
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic = "the bits of `AGAIN`"]
    fn a_fall_to_the_flat_fifth_alone_is_refused() {
        down(FLAT_FIFTH);
    }

    #[test]
    #[should_panic = "names notes of the scale"]
    fn a_move_with_nowhere_to_land_is_refused() {
        up(HOLD);
    }

    #[test]
    #[should_panic = "a hold follows a bend"]
    fn a_bend_with_no_time_to_arrive_is_refused() {
        playable([bend(BLUE), down(STEP), __]);
    }

    #[test]
    #[should_panic = "follows another move"]
    fn a_repeat_of_nothing_is_refused() {
        playable([__, __, AGAIN]);
    }
}
