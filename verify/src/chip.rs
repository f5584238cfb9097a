//! The two microcontrollers and their fixed sizes.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// A supported microcontroller.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Chip {
    /// 1 kB of flash and 64 B of RAM. The ATtiny13 has the same core and signature.
    Attiny13a,
    /// 8 kB of flash and 512 B of RAM.
    Attiny85,
}

impl Chip {
    /// Data address of the first byte of RAM on both chips.
    pub const RAM_START: u16 = 0x60;

    /// The name that `--chip` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Attiny13a => "attiny13a",
            Self::Attiny85 => "attiny85",
        }
    }

    /// Size of the flash.
    pub fn flash_bytes(self) -> u32 {
        match self {
            Self::Attiny13a => 1024,
            Self::Attiny85 => 8192,
        }
    }

    /// Size of the RAM, registers and I/O not counted.
    pub fn ram_bytes(self) -> u32 {
        match self {
            Self::Attiny13a => 64,
            Self::Attiny85 => 512,
        }
    }

    /// Frequency of the internal oscillator on factory fuses, with the prescaler at 1.
    pub fn nominal_hz(self) -> u32 {
        match self {
            Self::Attiny13a => 9_600_000,
            Self::Attiny85 => 8_000_000,
        }
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Attiny13a => "ATtiny13A",
            Self::Attiny85 => "ATtiny85",
        })
    }
}

impl FromStr for Chip {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "attiny13a" | "attiny13" => Ok(Self::Attiny13a),
            "attiny85" => Ok(Self::Attiny85),
            _ => Err(Error::bad_input(format!(
                "unknown chip {text:?}: use attiny13a (also attiny13) or attiny85"
            ))),
        }
    }
}
