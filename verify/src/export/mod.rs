//! Songs as files.

mod output;
mod resample;
mod signals;
mod wav;

pub use output::Output;
pub use signals::clean_up_on_signals;
pub use wav::{Rate, Wav};
