//! Songs as files: MIDI, WAV, duty bytes, Intel HEX, JSON, a piano roll and a page.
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
mod coupling;
mod format;
mod json;
mod midi;
mod names;
mod output;
mod page;
mod progress;
mod resample;
mod roll;
mod settings;
mod signals;
mod song;
mod wav;

pub use batch::{Batch, Songs, Targets};
pub use format::Format;
pub use output::Output;
pub use settings::{Choruses, Settings};
pub use signals::clean_up_on_signals;
pub use song::Export;
pub use wav::{Rate, Wav};
