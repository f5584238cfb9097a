//! The host side of `tiny85-studio`: patches, their cost, and their sound without the grit.

mod build;
mod cost;
mod drums;
mod fft;
mod filter;
mod flash;
mod hifi;
mod packed;
mod patch;
mod patch_file;
mod player;
mod recordings;
mod sections;
mod settings;
mod tables;
mod wave;
mod wave_file;
mod wave_frames;

pub use hifi::Hifi;
pub use patch::Patch;

pub(crate) use build::{Built, STEPS_PER_BEAT, step_length};
pub(crate) use flash::write_patch;
pub(crate) use player::AnyPlayer;
