//! Where the lead plays and where it breathes, in a line of four bars.

use crate::table::bytes_of;
use crate::{flash_table, read};

const PLAN_COUNT: usize = 8;

flash_table! {
    /// A character a beat: `x` plays runs, `!` ends the phrase, `.` rests. A line's last `!` falls
    /// in its third bar or early in its fourth, so that it resolves and dies away within the line.
    static PLANS: [u8; 2 * PLAN_COUNT] = plans([
        b"xxxx !.xx xx!. ....",
        b".xxx x!.. xxxx !...",
        b"xxx! ..xx xxx! ....",
        b"xxxx xx!. ..xx x!..",
        b".xxx xxxx xxx! ....",
        b"..xx x!.. xxxx x!..",
        b"xx!. .xxx xxx! ....",
        b"xxxx xxxx !... ....",
    ]);
}

/// The rest of a line's plan: a clear bit for each beat of runs, from the top.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Plan(u16);

impl Plan {
    /// The plan that `choice` picks.
    #[inline(always)]
    pub(super) fn pick(choice: u8) -> Self {
        Self(read!(word PLANS[choice & 0b1110]))
    }

    /// Whether the phrase runs on through the next beat.
    #[inline(always)]
    pub(super) fn next_beat(&mut self) -> bool {
        let runs_on = self.0 & 0x8000 == 0;
        self.0 <<= 1;
        runs_on
    }
}

const fn plans<const BYTES: usize>(written: [&[u8; 19]; PLAN_COUNT]) -> [u8; BYTES] {
    let mut words = [u16::MAX; PLAN_COUNT];
    let mut index = 0;
    while index < PLAN_COUNT {
        let (mut beat, mut was_playing) = (0, false);
        while beat < 16 {
            let mark = written[index][beat + beat / 4];
            assert!(
                (mark == b'!') == (was_playing && mark != b'x'),
                "`!` follows each run of `x`"
            );
            assert!(mark == b'.' || beat < 14, "a line ends by beat 14");
            was_playing = mark == b'x';
            if was_playing {
                words[index] ^= 0x8000 >> beat;
            }
            beat += 1;
        }
        index += 1;
    }
    bytes_of(&words)
}
