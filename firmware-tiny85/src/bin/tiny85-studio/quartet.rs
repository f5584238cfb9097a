//! The studio in revision 2: the quartet with wavetables, drums and controls.

#![no_std]
#![no_main]
#![feature(asm_experimental_arch)]

mod frames;
mod panel;
mod studio;

use composer::quartet::Player;
use composer::studio::Frame;
use firmware_runtime::setting;

use studio::Studio;

/// Bytes from one frame to the next.
const FRAME_SPACING: u8 = 64;

// A frame is followed by the increment of a held chord's second note.
studio::assembly!(2, "patch-2.s", Player, (Frame, u16));

// SAFETY: nothing else is named `main`, and start-up code runs on into this section.
#[unsafe(no_mangle)]
#[unsafe(link_section = ".init9")]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
extern "C" fn main() -> ! {
    // SAFETY: called once, after start-up, which has made a player of this type.
    let (studio, player, song) = unsafe { Studio::start::<Player>() };
    // As the default patch has it.
    let quartet = player.prepare(setting!("SETTING_HOLDS", 1) != 0);
    quartet.start(
        song,
        setting!("SETTING_KEY", 0xFF),
        setting!("SETTING_STYLE", 0xFF),
    );
    studio.play(player, |player, turn| {
        let (frame, second_note) = player.next_frames(&studio);
        // SAFETY: the frames of this revision have room for it, after what was just copied.
        unsafe {
            frames::hand_over(frame, turn)
                .cast::<u16>()
                .write_volatile(second_note)
        };
    })
}
