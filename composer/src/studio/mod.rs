//! The studio: the shuffle band with wavetables, envelopes, a filter, drums and controls.
//!
//! The code is grouped by rate. On each pulse an [`Arranger`] says what is struck. For each
//! [`Frame`] of 64 samples a [`Player`] moves the envelopes, and heeds its [`Controls`]. On
//! each sample a [`Synth`] does what the chip's sample interrupt does, bit for bit.
//!
//! A patch reaches the chip as a [`Sound`], a [`Circuit`] and wavetables. `bluesbox` makes all
//! three from a patch file.

mod arithmetic;
mod arrangement;
mod controls;
mod drums;
mod frame;
mod lead;
mod player;
mod synth;
mod voice;

pub use arrangement::{Arranger, Hits, PULSES_PER_BAR, Stage};
pub use controls::{Controls, KEYS, Knob};
pub use drums::Kit;
pub use frame::{Frame, VoiceFrame};
pub use lead::Expression;
#[doc(hidden)]
pub use player::Leader;
pub use player::{FERMATA, GATES, Performer, Played, Player, Rom, Sound};
pub use synth::{Circuit, Synth};
pub use voice::{Fade, Segment, Voice};

/// Samples to a frame, whatever the tempo.
pub const SAMPLES_PER_FRAME: u8 = 64;
/// Steps to a pulse. The arpeggio moves, and notes are released, on steps.
pub const STEPS_PER_PULSE: u8 = 4;
/// Entries in a wavetable. Tables lie in pairs, their entries interleaved.
pub const WAVE_LENGTH: usize = 128;
/// Every how many samples bass, chords and lead are computed.
pub const SAMPLE_DIVIDERS: [u8; 3] = [4, 2, 1];

/// Where in flash the image's own pair of wavetables lies. A patch's others follow the image.
#[doc(hidden)]
pub const WAVES_AT: usize = 0x300;

/// The address in flash of an `entry` of wavetable number `wave`.
pub const fn wave_address(wave: u8, entry: u8) -> usize {
    (wave as usize / 2 * WAVE_LENGTH + entry as usize) * 2 + wave as usize % 2
}
