//! How a struck note sounds over time. A level runs from 255 down, in 32 steps a pulse.

use super::harmony::{BLUE, UP};
use super::licks::PLUCKED;
use crate::Bend;
use crate::compact::{stepwise, then};

pub(super) const STEPS_PER_PULSE: u8 = 32;
pub(super) const BASS_LEVEL: u8 = 7 * (STEPS_PER_PULSE / 2);
/// A chord dies away in a beat.
pub(super) const CHORDS_LEVEL: u8 = 3 * STEPS_PER_PULSE + 1;
/// Above this a note falls three times as fast, and a plucked one does so to its end.
const KNEE: u8 = 191;

/// The level at which the lead is struck. Like a horn player, it leans on the notes that go up.
/// From either level, steps of three end on 0 or 1.
#[inline(always)]
pub(super) const fn lead_level(lick_move: u8) -> u8 {
    lick_move | !UP
}

/// The pull on a note's pitch. A bend rises during the attack, from up
/// to a semitone below. A long note wavers around its pitch once a pulse. Bass and chords make no
/// moves, and so do neither.
#[inline(always)]
pub(super) fn bend(level: u8, lick_move: u8) -> Bend {
    let mut bend = level << 2;
    if level <= KNEE || then(lick_move & BLUE == 0) {
        if bend & 0x40 != 0 {
            stepwise();
            bend = !bend;
        }
        bend &= 0x3F;
        if !(1..PLUCKED).contains(&lick_move) {
            stepwise();
            bend = Bend::NONE.0;
        }
    }
    Bend(bend)
}

/// A note's level one step later.
#[inline(always)]
pub(super) fn decayed(mut level: u8, lick_move: u8) -> u8 {
    if level >= 2 {
        if level > KNEE || then(lick_move & PLUCKED != 0) {
            stepwise();
            level -= 2;
        }
        level -= 1;
    }
    level
}

/// For how many steps a note is heard that is struck at `level`.
pub(super) const fn ring_steps(level: u8, lick_move: u8) -> u8 {
    let fast = if lick_move & PLUCKED != 0 {
        level / 3
    } else {
        level.saturating_sub(KNEE).div_ceil(3)
    };
    // The step that reaches a level under 2 is silent already.
    fast + (level - 3 * fast).saturating_sub(1) - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_note_is_heard_for_as_long_as_it_is_written() {
        let leads = (1..=u8::MAX).map(|lick_move| (lead_level(lick_move), lick_move));
        for (struck, lick_move) in leads.chain([(BASS_LEVEL, 0), (CHORDS_LEVEL, 0)]) {
            let levels =
                core::iter::successors(Some(struck), |&level| Some(decayed(level, lick_move)));
            let heard = levels.skip(1).take_while(|&level| level / 2 > 0).count();
            assert_eq!(heard, ring_steps(struck, lick_move).into(), "{lick_move}");
        }
    }
}
