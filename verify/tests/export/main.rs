//! `bluesbox export`, `images` and `completions`, tried as a user would, and the writers behind them.

mod audio;
mod bad_input;
mod files;
mod folder;
mod formats;
mod listings;
mod midi;
mod midi_reader;
mod resampling;
#[cfg(unix)]
mod unix;
mod wav;
