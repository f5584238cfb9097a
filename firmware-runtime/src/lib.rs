//! What the firmware images share: start-up, settings, pacing and the main loops.
//!
//! The sample interrupt keeps its state in low registers, which the compiler takes last. It cannot
//! be told to leave them alone, so `bluesbox budget` proves from each image that it did.

#![no_std]
#![cfg(target_arch = "avr")]
#![feature(asm_experimental_arch)]

pub mod classic;
mod pacing;
pub mod settings;
pub mod shuffle;
mod state;
pub mod studio;
pub mod trio;

use composer::{Lcg, TopOctave};

/// DDRB with the three LEDs and the audio pin, PB1, as outputs.
pub const OUTPUTS: u8 = 0b1111;

/// How many readings draw a song. Each brings about a bit of noise, and a song has sixteen.
const READINGS: u8 = 63;

/// A chip that is set up to play, with its tuning table.
pub trait Board: TopOctave {
    /// One 10-bit reading, noise and all.
    fn read_temperature(&self) -> u16;

    /// Finishes the set-up. It is called once, after the readings, which take milliseconds.
    fn prepare(&self) {}

    /// Writes PORTB and lets the sample timer run. It is called just before each frame is handed
    /// over: starting the timer again is cheaper than a path for the first frame.
    fn output(&self, port: u8);
}

/// Draws a song by stirring temperature readings into `rng`. If that still holds what it had before
/// a reset, even a constant reading draws anew.
#[inline(always)]
pub fn stir(mut rng: Lcg, board: &impl Board) -> Lcg {
    let mut left = READINGS;
    loop {
        rng.jump(board.read_temperature());
        rng.draw();
        left -= 1;
        if left == 0 {
            return rng;
        }
    }
}

/// The PORTB value that shows a position from 0 to 7 on PB0, PB2 and PB3.
#[inline(always)]
const fn leds(position: u8) -> u8 {
    // Adding the top two bits again moves them up, past the audio pin.
    position + (position & 0b110)
}

/// No path of an image panics; this only satisfies the language.
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {
        avr_device::asm::sleep();
    }
}
