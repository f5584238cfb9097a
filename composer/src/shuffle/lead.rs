//! The lead: picks a lick for each beat of its plan, and plays the moves on the blues scale.

use super::licks::{self, AGAIN, HOLD, LICK_COUNT, MOVES, REST, RUN_COUNT, UP};
use super::listener::Listener;
use super::phrasing::Plan;
use super::position::Position;
use crate::{flash_table, read};

/// The lead's lowest note, in semitones above the bass's tonic.
pub(super) const LOWEST: u8 = 24;
/// Two octaves, from tonic to tonic.
const RANGE: u8 = 25;

flash_table! {
    /// Which note of the blues scale each semitone of the range is, if any.
    static SCALE: [u8; RANGE as usize] = {
        let mut scale = [0; RANGE as usize];
        let mut semitone = 0;
        while semitone < scale.len() {
            scale[semitone] = match semitone % 12 {
                0 => licks::ROOT,
                3 => licks::FLAT_THIRD,
                5 => licks::FOURTH,
                6 => licks::FLAT_FIFTH,
                7 => licks::FIFTH,
                10 => licks::FLAT_SEVENTH,
                _ => 0,
            };
            semitone += 1;
        }
        scale
    };
}

/// The lead's place in its line.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Lead {
    plan: Plan,
    /// The lick's number, plus `LICK_COUNT` for each pulse that is left of the beat.
    cursor: u8,
    /// Semitones above [`LOWEST`].
    note: u8,
}

impl Lead {
    /// Drops the rest of the lick. A new line sets everything else.
    #[inline(always)]
    pub(super) fn fall_silent(&mut self) {
        self.cursor = Self::default().cursor;
    }

    /// Starts a line of four bars from somewhere in the middle of the range.
    #[inline(always)]
    pub(super) fn start_line(&mut self, choice: u8) {
        self.plan = Plan::pick(choice);
        self.note = 6 + (choice & 0b1110);
    }

    #[inline(always)]
    pub(super) const fn pulses_left(&self) -> u8 {
        // A division would call the library.
        if self.cursor < LICK_COUNT {
            0
        } else if self.cursor < 2 * LICK_COUNT {
            1
        } else {
            2
        }
    }

    #[inline(always)]
    pub(super) const fn beat_is_over(&self) -> bool {
        self.cursor < LICK_COUNT
    }

    /// Picks the beat's lick. Within a phrase, it is an even chance to read on or to jump.
    #[inline(always)]
    pub(super) fn start_beat(&mut self, draw: u8, position: Position) {
        let last = self.cursor;
        let lick = if self.plan.next_beat() {
            let read_on = last.wrapping_sub(1);
            (if draw < 128 { draw } else { read_on }) % RUN_COUNT
        } else if last < RUN_COUNT {
            REST + position.half_bar_in_line()
        } else {
            REST
        };
        self.cursor = lick + 3 * LICK_COUNT;
    }

    /// Plays the lick's next move.
    #[inline(always)]
    pub(super) fn play_pulse(&mut self, listener: &mut impl Listener) {
        self.cursor -= LICK_COUNT;
        let wanted = read!(MOVES[self.cursor]);
        if wanted == HOLD {
            return;
        }
        if wanted != AGAIN {
            self.run_to(wanted);
        }
        listener.lead(wanted);
    }

    /// Runs along the scale to the nearest wanted note, and turns round at either end of the range.
    #[inline(always)]
    fn run_to(&mut self, wanted: u8) {
        let mut step = if wanted & UP != 0 { 1 } else { u8::MAX };
        let mut note = self.note;
        loop {
            note = note.wrapping_add(step);
            if note >= RANGE {
                step = step.wrapping_neg();
            } else if read!(SCALE[note]) & wanted != 0 {
                break;
            }
        }
        self.note = note;
    }

    #[inline(always)]
    pub(super) const fn note(&self) -> u8 {
        LOWEST + self.note
    }
}
