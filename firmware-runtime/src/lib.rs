//! What the firmware images share: settings, start-up, pacing and the hand-over of frames.
//!
//! The sample interrupt keeps its state in low registers, which the compiler takes last. It cannot
//! be told to leave them alone, so `bluesbox budget` proves from each image that it did.

#![no_std]
#![cfg(target_arch = "avr")]
#![feature(asm_experimental_arch)]

pub mod pacing;
pub mod settings;
pub mod shuffle;

/// The PORTB value that shows a position from 0 to 7 on PB0, PB2 and PB3.
#[inline(always)]
pub const fn leds(position: u8) -> u8 {
    // Adding the top two bits again moves them up, past the audio pin.
    position + (position & 0b110)
}

/// DDRB with the three LEDs and the audio pin, PB1, as outputs.
pub const OUTPUTS: u8 = 0b1111;

/// No path of an image panics; this only satisfies the language.
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        avr_device::asm::sleep();
    }
}
