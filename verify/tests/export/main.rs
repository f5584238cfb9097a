//! `bluesbox export`, `images` and `completions`, tried as a user would, and the writers behind them.

mod audio;
mod resampling;
