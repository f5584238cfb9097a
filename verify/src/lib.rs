//! The host side of bluesbox.

mod chip;
mod error;
mod input;

pub use chip::Chip;
pub use error::{Error, Result};
