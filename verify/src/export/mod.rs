//! Songs as files: MIDI, notation, audio, duty bytes, Intel HEX, JSON, a piano roll and the web player.
//!
//! An [`Export`] writes one song to any stream, in memory that does not grow with its length.
//! A [`Batch`] writes many songs and formats to files, all or none.
//!
//! ```
//! use bluesbox::composer::Song;
//! use bluesbox::export::{Export, Format, Settings};
//! use bluesbox::score::Voice;
//! use bluesbox::{Image, SongOptions};
//!
//! let mut settings = Settings::default();
//! settings.muted.push(Voice::Lead);
//! let backing = Export::new(&SongOptions::new(Image::Tiny85).with_song(Song(42)), &settings)?;
//! let mut midi = Vec::new();
//! backing.write(Format::Midi, &mut midi)?;
//! assert!(midi.starts_with(b"MThd"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod output;
mod signals;

pub use batch::{Batch, Songs, Targets};
pub use bluesbox_songs::export::*;
pub use output::Output;
pub use signals::clean_up_on_signals;
#[cfg(unix)]
pub use signals::is_ignored;
