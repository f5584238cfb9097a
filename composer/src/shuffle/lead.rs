//! The lead: picks a lick for each beat of its plan, and plays the moves on the blues scale.

use super::licks::{self, AGAIN, HOLD, MOVES, UP};
use super::phrasing::{Plan, Role};
use crate::flash_table;

/// The lead's lowest note, in semitones above the bass's tonic.
pub(super) const LOWEST: u8 = 24;
/// Two octaves, from tonic to tonic.
const RANGE: u8 = 25;

flash_table! {
    /// Which note of the blues scale each semitone of the range is, if any.
    pub(super) static SCALE: [u8; RANGE as usize] = {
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
    next_move: u8,
    /// Semitones above [`LOWEST`].
    note: u8,
}

impl Lead {
    /// Starts a line of four bars from the middle tonic.
    #[inline(always)]
    pub(super) fn start_line(&mut self, draw: u8) {
        *self = Self {
            plan: Plan::pick(draw),
            next_move: u8::MAX,
            note: 12,
        };
    }

    /// Picks the beat's lick.
    #[inline(always)]
    pub(super) fn start_beat(&mut self, draw: u8, turnaround: bool) {
        let choice = draw & 15;
        let lick = match self.plan.next_beat() {
            Role::Lick if draw & 0x80 != 0 && self.next_move < 3 * licks::FIRST_QUESTION => return,
            Role::Lick => choice,
            Role::Rest => licks::SILENCE,
            Role::Question => licks::FIRST_QUESTION + (choice & 1),
            Role::Answer if turnaround => licks::FIRST_TURNAROUND + (choice & 1),
            Role::Answer => licks::FIRST_ANSWER + (choice & 1),
        };
        self.next_move = 3 * lick;
    }

    /// The note struck on the next pulse, if any, in semitones above the bass's tonic.
    #[inline(always)]
    pub(super) fn next_pulse(&mut self) -> Option<u8> {
        let wanted = MOVES.byte(self.next_move);
        self.next_move += 1;
        if wanted == HOLD {
            return None;
        }
        if wanted != AGAIN {
            let mut step = if wanted & UP != 0 { 1 } else { u8::MAX };
            loop {
                self.note = self.note.wrapping_add(step);
                if self.note >= RANGE {
                    step = step.wrapping_neg();
                } else if SCALE.byte(self.note) & wanted != 0 {
                    break;
                }
            }
        }
        Some(LOWEST + self.note)
    }
}
