//! The host side of bluesbox.

mod binary;
mod chip;
mod error;
mod input;
#[cfg(feature = "sim")]
pub mod sim;

pub use binary::Binary;
pub use chip::Chip;
pub use error::{Error, Result};
