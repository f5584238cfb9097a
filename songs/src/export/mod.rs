//! Songs as files: MIDI, notation, audio, duty bytes, Intel HEX, JSON, a piano roll and the web player.
//!
//! An [`Export`] writes one song to any stream, in memory that does not grow with its length.
//!
//! ```
//! use composer::Song;
//! use bluesbox_songs::export::{Export, Format, Settings};
//! use bluesbox_songs::score::Voice;
//! use bluesbox_songs::{Image, SongOptions};
//!
//! let mut settings = Settings::default();
//! settings.muted.push(Voice::Lead);
//! let backing = Export::new(&SongOptions::new(Image::Tiny85).with_song(Song(42)), &settings)?;
//! let mut midi = Vec::new();
//! backing.write(Format::Midi, &mut midi)?;
//! assert!(midi.starts_with(b"MThd"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audio;
mod bends;
mod chart;
mod click;
mod coupling;
mod edges;
#[cfg(feature = "all-formats")]
mod flac;
mod format;
mod json;
mod link;
mod midi;
#[cfg(feature = "all-formats")]
mod mp3;
mod musicxml;
mod names;
mod order;
#[cfg(feature = "all-formats")]
mod page;
mod progress;
mod resample;
mod roll;
mod settings;
mod sinc;
mod sine;
mod song;
mod splice;
mod tape;
mod wav;
mod write;

pub use crate::rate::Rate;
pub use format::Format;
pub use settings::{Choruses, Settings};
pub use song::Export;
pub use wav::Wav;
// For the two players of bluesbox, and no promise to other users.
#[doc(hidden)]
pub use {audio::Audio, chart::Chart, chart::Charts, link::Link, order::Extent};
