//! The host side of bluesbox: exports songs, flashes chips, and verifies music and budgets.
//!
//! ```
//! use bluesbox::composer::Song;
//! use bluesbox::score::{Arpeggio, Voice};
//! use bluesbox::{Image, SongOptions};
//!
//! let options = SongOptions::new(Image::Tiny13).with_song(Song(42));
//! let theme = options.perform()?.passages(1, Arpeggio::Held).next().unwrap();
//! assert_eq!(theme.part(Voice::Bass).count(), 48);
//! assert!(options.firmware()?.flash().len() < 1024);
//! # Ok::<(), bluesbox::Error>(())
//! ```

pub mod budget;
pub mod check;
pub mod export;
pub mod flash;
mod image;
mod options;
mod patching;
mod performance;
pub mod score;
#[cfg(feature = "sim")]
pub mod sim;
mod studio;
mod transcribe;
pub mod tune;
mod values;

use bluesbox_avr::input;
pub use bluesbox_avr::{Binary, Chip, Error, Result};
pub use composer;
pub use image::Image;
pub use options::SongOptions;
pub use performance::{Duty, Performance};
pub use studio::{Hifi, Patch};
pub use values::{Clock, Tempo, key_name, parse_key, parse_song};
