//! The classic composer on three square waves.

#![no_std]
#![no_main]
#![feature(asm_experimental_arch)]

use composer::Frame;
use composer::classic::{BPM, FRAMES_PER_BEAT, LEVELS};
use composer::timing::FrameLength;
use firmware_runtime::word_setting;
use firmware_tiny13::{SAMPLE_RATE, Tiny13};

const FRAME_LENGTH: u16 = FrameLength::new(SAMPLE_RATE, BPM, FRAMES_PER_BEAT)
    .unwrap()
    .to_bits();

const _: () = assert!(
    LEVELS[Frame::LEAD] == 0x80,
    "the interrupt masks the phase with it"
);

core::arch::global_asm!(
    include_str!("../../../firmware-runtime/src/common.s"),
    include_str!("tiny13-classic.s"),
    BASS_LEVEL = const LEVELS[Frame::BASS],
    CHORDS_LEVEL = const LEVELS[Frame::CHORDS],
    LEAD_LEVEL = const LEVELS[Frame::LEAD],
);

// SAFETY: nothing else is named `main`, and start-up code runs on into this section.
#[unsafe(no_mangle)]
#[unsafe(link_section = ".init9")]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
extern "C" fn main() -> ! {
    // SAFETY: called once, after start-up.
    let board = unsafe { Tiny13::new() };
    firmware_runtime::classic::play(&board, || word_setting!("SETTING_FRAME", FRAME_LENGTH))
}
