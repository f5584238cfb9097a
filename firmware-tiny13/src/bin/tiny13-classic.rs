//! The classic composer on three square waves.

#![no_std]
#![no_main]
#![feature(asm_experimental_arch)]

use composer::classic::{BPM, FRAMES_PER_BEAT, LEVELS, Player};
use composer::timing::FrameLength;
use composer::{Frame, Song};
use firmware_runtime::pacing::{Deadline, hand_over};
use firmware_runtime::{setting, settings};
use firmware_tiny13::{Board, SAMPLE_RATE, TUNING};

/// Everything in RAM but the stack. It holds integers only, so whatever bytes power-up left there
/// are a valid value.
#[repr(C)]
struct State {
    player: Player,
    deadline: Deadline,
}

/// The data address of r10 to r15, where the sample interrupt reads its increments.
const LIVE_INCREMENTS: *mut u8 = 10 as *mut u8;

core::arch::global_asm!(
    include_str!("tiny13-classic.s"),
    STATE_BYTES = const size_of::<State>(),
    BASS_LEVEL = const LEVELS[Frame::BASS],
    CHORDS_LEVEL = const LEVELS[Frame::CHORDS],
    LEAD_LEVEL = const LEVELS[Frame::LEAD],
);

/// Patched by `--tempo` and `--clock`.
#[inline(always)]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
fn frame_length() -> u16 {
    const LENGTH: u16 = FrameLength::new(SAMPLE_RATE, BPM, FRAMES_PER_BEAT)
        .unwrap()
        .to_bits();
    u16::from_le_bytes([
        setting!("SETTING_FRAME_LOW", LENGTH as u8),
        setting!("SETTING_FRAME_HIGH", LENGTH >> 8),
    ])
}

// SAFETY: start-up code runs on into this section, with the state's address as the argument.
#[unsafe(no_mangle)]
#[unsafe(link_section = ".init9")]
extern "C" fn main(state: &mut State) -> ! {
    // SAFETY: called once, after start-up.
    let board = unsafe { Board::new() };
    let drawn = Song(board.read_temperature());
    state
        .player
        .start(settings::song().unwrap_or(drawn), settings::key);
    state.deadline = Deadline::AT_ONCE;
    loop {
        let increments = state.player.next_frame(&TUNING).increments.as_ptr();
        state.deadline.wait(frame_length());
        // SAFETY: six bytes of increments go to six registers that only the interrupt names.
        unsafe { hand_over::<6>(increments.cast(), LIVE_INCREMENTS) };
        board.output(firmware_runtime::leds(state.player.walk_position()));
    }
}
