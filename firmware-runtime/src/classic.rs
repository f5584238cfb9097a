//! The main loop of the classic image.

use core::mem::MaybeUninit;
use core::ops::Range;

use composer::Song;
use composer::classic::Player;

use crate::pacing::Deadline;
use crate::{Board, settings, state};

/// The data address of r10 to r15, where the sample interrupt reads its increments.
const LIVE_INCREMENTS: Range<u8> = 10..16;

#[repr(C)]
struct State {
    player: Player,
    deadline: Deadline,
}

/// Plays the song whose number is the temperature reading, for ever. `frame_length` gives 256ths
/// of a sample.
#[inline(always)]
pub fn play(board: &impl Board, frame_length: impl Fn() -> u16) -> ! {
    let mut memory = MaybeUninit::uninit();
    // SAFETY: a player and a deadline consist of integers.
    let state = unsafe { state::clear::<State, 0>(&mut memory) };
    state.player.start(
        settings::song(Song(board.read_temperature())),
        settings::key,
    );
    board.prepare();
    loop {
        let increments = &raw const state.player.next_frame(board).increments;
        state.deadline.wait(frame_length());
        board.output(crate::leds(state.player.walk_position()));
        // SAFETY: the increments are still in `state`.
        unsafe { hand_over(increments) };
    }
}

/// Copies increments into the sample interrupt's registers.
///
/// # Safety
/// `increments` must be readable.
#[inline(always)]
unsafe fn hand_over(increments: *const [u16; 3]) {
    let mut from = increments.cast::<u8>();
    let mut to = core::ptr::without_provenance_mut::<u8>(LIVE_INCREMENTS.start.into());
    loop {
        // SAFETY: six bytes go to six registers, which no code but the interrupt names.
        unsafe { to.write_volatile(from.read()) };
        (from, to) = (from.wrapping_add(1), to.wrapping_add(1));
        if to.addr() as u8 == LIVE_INCREMENTS.end {
            break;
        }
    }
}
