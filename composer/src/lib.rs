//! Endless 12-bar blues for the smallest microcontrollers: `no_std`, no allocation, no multiply.
//!
//! A [`Song`] number decides everything. A composer ([`shuffle`] or [`classic`]) turns it into
//! notes, a player turns those into control [`Frame`]s, and [`voices`] turn frames into PWM duty
//! bytes. This plays the first bar of song 42:
//!
//! ```
//! use composer::shuffle::{FRAMES_PER_BEAT, Player};
//! use composer::timing::FrameLength;
//! use composer::voices::{Squares, Voices};
//! use composer::{Song, Tuning};
//!
//! const SAMPLE_RATE: f64 = 37_500.0;
//! const TUNING: Tuning = Tuning::new(SAMPLE_RATE);
//!
//! let (mut player, tempo) = Player::new(Song(42), None);
//! let length = FrameLength::new(SAMPLE_RATE, tempo.bpm().into(), FRAMES_PER_BEAT).unwrap();
//! let mut voices = Squares::default();
//! let mut duty = Vec::new();
//! for index in 0..4 * u64::from(FRAMES_PER_BEAT) {
//!     let frame = player.next_frame(&TUNING);
//!     for _ in length.start_of(index)..length.start_of(index + 1) {
//!         // In firmware, this is the sample interrupt's write to the PWM register.
//!         duty.push(voices.sample(frame));
//!     }
//! }
//! assert!(duty.iter().any(|&byte| byte > 0));
//! ```
//!
//! On AVR the tables stay in flash, which needs a nightly compiler, as the target itself does.

#![no_std]
#![cfg_attr(target_arch = "avr", feature(asm_experimental_arch))]

pub mod classic;
mod compact;
#[cfg(not(target_arch = "avr"))]
pub mod ending;
mod frame;
mod pitch;
pub mod quartet;
mod rng;
pub mod shuffle;
pub mod studio;
#[doc(hidden)]
pub mod table;
pub mod timing;
pub mod trio;
mod tuning;
pub mod voices;

pub use frame::Frame;
pub use pitch::{Chord, Key, Pitch};
pub use rng::{Lcg, Song};
pub use tuning::{Bend, TopOctave, Tuning};

/// The revision of [`classic`], [`shuffle`] and [`studio`]. Their notes never change: other music
/// takes another module, and a new revision.
pub const REVISION: u8 = 1;
