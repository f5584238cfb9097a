//! The main loop of the classic image.

use core::mem::MaybeUninit;
use core::ops::Range;

use composer::classic::Player;
use composer::{Key, Song};

use crate::pacing::Deadline;
use crate::{Board, settings, state};

/// The data address of r10 to r15, where the sample interrupt reads its increments.
const LIVE_INCREMENTS: Range<u8> = 10..16;

/// The compiler would keep a deadline of its own in r16, where the sample interrupt mixes.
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
    let State { player, deadline } = unsafe { state::clear::<State, 0, 0>(&mut memory) };
    let song = settings::song_in_place(Song(board.read_temperature()));
    player.start(song, |own| {
        let setting = settings::key_in_place(own.to_setting());
        // SAFETY: a key is its setting, and the host patches in only a key's.
        unsafe { core::mem::transmute::<u8, Key>(setting) }
    });
    board.prepare();
    loop {
        let increments = &raw const player.next_frame(board).increments;
        deadline.wait(frame_length());
        // SAFETY: the increments are still in `player`.
        unsafe { hand_over(increments) };
        board.output(crate::leds(player.walk_position()));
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
