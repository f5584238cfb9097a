//! How a struck note sounds over time: its level, and its pull on the pitch.

use super::licks::{BENT, UP};
use crate::Bend;

/// The level at which bass, chords and lead are struck, at their loudest.
pub const STRIKE_LEVELS: [u8; 3] = [63, 32, 119];
/// The level of a lead note that is not accented.
const SOFT_LEAD: u8 = 103;
/// Above this level a note falls four times as fast, which makes the lead's attack. It lets an
/// accented note ring for exactly five pulses.
const KNEE: u8 = 67;
/// Levels change sixteen times a pulse.
pub(super) const FRAMES_PER_STEP: u8 = 8;

/// The level at which the lead is struck. Like a horn player, it leans on the notes that go up.
#[inline(always)]
pub(super) const fn lead_level(lick_move: u8) -> u8 {
    if lick_move & UP != 0 {
        STRIKE_LEVELS[crate::Frame::LEAD]
    } else {
        SOFT_LEAD
    }
}

/// The level one step later.
#[cfg_attr(target_arch = "avr", inline(never))]
pub(super) const fn decayed(level: u8) -> u8 {
    let fallen = level.wrapping_sub(if level > KNEE { 4 } else { 1 });
    if fallen > 127 { 0 } else { fallen }
}

/// How many frames a note struck at `level` sounds, unless the next one cuts it short.
pub const fn ring_frames(mut level: u8) -> u16 {
    let mut frames = 0;
    while level > 0 {
        level = decayed(level);
        frames += FRAMES_PER_STEP as u16;
    }
    frames
}

/// A bent note rises to its pitch during its attack, from up to a semitone below. All else wavers
/// around its pitch once a pulse. `clock` runs from 0 to 255 in a pulse.
#[inline(always)]
pub(super) const fn bend(level: u8, lick_move: u8, clock: u8) -> Bend {
    // The flag is also the bit of the level that is set during the attack.
    if level & lick_move & BENT != 0 {
        Bend(level << 2)
    } else {
        Bend(if clock < 128 { clock } else { !clock } >> 1)
    }
}
