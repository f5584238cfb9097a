//! The host side of `tiny85-studio`: patches, their cost, and the songs as notes and as sound.

mod build;
mod cost;
mod drums;
mod filter;
mod flash;
mod hifi;
mod patch;
mod patch_file;
mod probe;
mod scribe;
mod sections;
mod settings;
mod show;
mod tables;
mod wave;
mod wave_file;

pub use hifi::Hifi;
pub use patch::Patch;

pub(crate) use flash::write_patch;
pub(crate) use probe::{Cursor, Probe};
pub(crate) use show::Show;

use composer::Frame;

const BASS: usize = Frame::BASS;
const CHORDS: usize = Frame::CHORDS;
const LEAD: usize = Frame::LEAD;
/// The sections of a patch that set bass, chords and lead.
const VOICE_NAMES: [&str; 3] = ["bass", "chords", "lead"];
