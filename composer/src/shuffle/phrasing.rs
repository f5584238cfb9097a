//! Where the lead plays and where it breathes, in a line of four bars.

use crate::table::{bytes_of, mask};
use crate::{flash_table, read};

/// A character a beat: `x` plays runs, `!` ends the phrase, `.` rests. A line's last `!` falls
/// in its third bar or early in its fourth, so that it resolves and dies away within the line.
const WRITTEN: &[&[u8; 19]] = &[
    b"xxxx !.xx xx!. ....",
    b".xxx x!.. xxxx !...",
    b"xxx! ..xx xxx! ....",
    b"xxxx xx!. ..xx x!..",
    b".xxx xxxx xxx! ....",
    b"..xx x!.. xxxx x!..",
    b"xx!. .xxx xxx! ....",
    b"xxxx xxxx !... ....",
];

flash_table! {
    static PLANS: [u8; 2 * WRITTEN.len()] = {
        let (mut words, mut index) = ([0; WRITTEN.len()], 0);
        while index < words.len() {
            words[index] = plan(WRITTEN[index]);
            index += 1;
        }
        bytes_of(&words)
    };
}

/// The rest of a line's plan: a clear bit for each beat of runs, from the top.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Plan(u16);

impl Plan {
    /// The plan that `choice` picks.
    #[inline(always)]
    pub(super) fn pick(choice: u8) -> Self {
        Self(read!(word PLANS[choice & const { mask(WRITTEN.len(), 2) }]))
    }

    /// Whether the phrase runs on through the next beat.
    #[inline(always)]
    pub(super) fn next_beat(&mut self) -> bool {
        let runs_on = self.0 & 0x8000 == 0;
        self.0 <<= 1;
        runs_on
    }
}

const fn plan(written: &[u8; 19]) -> u16 {
    let (mut word, mut beat, mut was_playing) = (u16::MAX, 0, false);
    while beat < 16 {
        let mark = written[beat + beat / 4];
        assert!(
            matches!(mark, b'x' | b'!' | b'.'),
            "a beat is `x`, `!` or `.`"
        );
        assert!(
            (mark == b'!') == (was_playing && mark != b'x'),
            "`!` follows each run of `x`"
        );
        assert!(mark == b'.' || beat < 14, "a line ends by beat 14");
        was_playing = mark == b'x';
        if was_playing {
            word ^= 0x8000 >> beat;
        }
        beat += 1;
    }
    word
}
