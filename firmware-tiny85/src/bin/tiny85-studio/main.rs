//! The studio in revision 1: the shuffle band with wavetables, drums and controls.

#![no_std]
#![no_main]
#![feature(asm_experimental_arch)]

mod frames;
mod panel;
mod studio;

use composer::studio::{Frame, Player};
use firmware_runtime::settings;

use studio::Studio;

/// Bytes from one frame to the next.
const FRAME_SPACING: u8 = 32;

studio::assembly!(1, "patch.s", Player, Frame);

// SAFETY: nothing else is named `main`, and start-up code runs on into this section.
#[unsafe(no_mangle)]
#[unsafe(link_section = ".init9")]
extern "C" fn main() -> ! {
    // SAFETY: called once, after start-up, which has made a player of this type.
    let (studio, player, song) = unsafe { Studio::start::<Player>() };
    player.start(song, settings::key);
    studio.play(player, |player, turn| {
        frames::hand_over(player.next_frame(&studio), turn);
    })
}
