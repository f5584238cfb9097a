//! Runs a program on a simulated chip and measures it (cargo feature `sim`). There are models of
//! the ATtiny13A, 25, 45 and 85, and of the ATmega48, 88, 168, 328 and 2560.
//!
//! ```
//! use bluesbox_avr::Chip;
//! use bluesbox_avr::sim::Machine;
//!
//! // inc r16; out OCR0B, r16; rjmp back to the start
//! let flash = [0x03, 0x95, 0x09, 0xBD, 0xFD, 0xCF];
//! let mut machine = Machine::new(Chip::Attiny13a, &flash)?;
//! assert_eq!(machine.run_samples(3)?, [1, 2, 3]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! simavr supplies the instructions, timers, pins and interrupt flags. This module adds what simavr
//! lacks or gets wrong: the cycles of interrupt entry and wake-up, the sleep-enable bit, interrupts
//! whose flag was set before they were enabled, the clock prescaler, the PLL's lock bit, and an ADC
//! with the datasheet's timing.
//!
//! Not modelled: Timer1 on the PLL clock, phase-correct modes, Timer0's mode 7, conversions
//! triggered by a timer, power-down sleep, self-programming outside a bootloader, and the waveform
//! on the PWM pins.
//!
//! Addresses of code count bytes, as `avr-objdump` prints them. All others are data addresses:
//! r0 to r31 at 0 to 31, then the I/O registers (see [`io`]), then RAM from [`Chip::ram_start`].
//!
//! [`Chip::ram_start`]: crate::Chip::ram_start

mod adc;
mod audio;
mod clock;
mod coverage;
mod machine;
mod meter;
mod opcode;
mod report;
mod simavr;
mod simulation;
mod stop;
mod warnings;

pub use crate::io;
pub use coverage::{Branch, Coverage};
pub use machine::{IoWrite, Machine, Sample};
pub use meter::Figures;
pub use report::Report;
pub use simulation::Simulation;
pub use stop::Stop;
