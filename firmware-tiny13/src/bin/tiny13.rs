//! The shuffle composer on three square waves with envelopes.

#![no_std]
#![no_main]
#![feature(asm_experimental_arch)]

use composer::shuffle::Tempo;
use composer::{Frame, flash_table};
use firmware_runtime::shuffle::{self, State};
use firmware_tiny13::{Board, SAMPLE_RATE, TUNING};

flash_table! {
    /// Patched by `--tempo` and `--clock`.
    // SAFETY: no other symbol has this name.
    #[unsafe(no_mangle)]
    static FRAME_LENGTHS: [u8; 16] = Tempo::frame_lengths(SAMPLE_RATE).unwrap();
}

core::arch::global_asm!(
    include_str!("tiny13.s"),
    STATE_BYTES = const size_of::<State>(),
    FRAME_BYTES = const size_of::<Frame>(),
);

// SAFETY: start-up code runs on into this section, with the state's address as the argument.
#[unsafe(no_mangle)]
#[unsafe(link_section = ".init9")]
extern "C" fn main(state: &mut State) -> ! {
    // SAFETY: called once, after start-up.
    let board = unsafe { Board::new() };
    shuffle::play(
        state,
        &TUNING,
        &FRAME_LENGTHS,
        || board.read_temperature(),
        |leds| board.output(leds),
    )
}
