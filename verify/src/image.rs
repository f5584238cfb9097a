//! The firmware images that the tool carries, so that users need no AVR compiler.

use std::fmt;
use std::str::FromStr;

use crate::{Binary, Chip, Error, Result};

/// A carried firmware image.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Image {
    /// The classic composer on the ATtiny13A.
    Tiny13Classic,
    /// The shuffle composer on the ATtiny13A.
    #[default]
    Tiny13,
    /// The shuffle composer on the ATtiny85.
    Tiny85,
    /// The arranged shuffle on the ATtiny85, with wavetables, drums, controls and patches.
    Tiny85Studio,
}

struct Carried {
    name: &'static str,
    summary: &'static str,
    chip: Chip,
    cycles_per_sample: u32,
    elf: &'static [u8],
}

macro_rules! carried {
    ($name:literal, $chip:ident, $cycles_per_sample:expr, $summary:literal) => {
        Carried {
            name: $name,
            summary: $summary,
            chip: Chip::$chip,
            cycles_per_sample: $cycles_per_sample,
            elf: include_bytes!(concat!("../images/", $name, ".elf")),
        }
    };
}

impl Image {
    /// Every carried image.
    pub const ALL: &[Self] = &[
        Self::Tiny13Classic,
        Self::Tiny13,
        Self::Tiny85,
        Self::Tiny85Studio,
    ];

    const fn carried(self) -> Carried {
        match self {
            Self::Tiny13Classic => carried!(
                "tiny13-classic",
                Attiny13a,
                256,
                "classic composer, three squares"
            ),
            Self::Tiny13 => carried!(
                "tiny13",
                Attiny13a,
                256,
                "shuffle composer, three squares with envelopes, hi-hat"
            ),
            Self::Tiny85 => carried!(
                "tiny85",
                Attiny85,
                256,
                "shuffle composer, triangle, square and saw"
            ),
            Self::Tiny85Studio => carried!(
                "tiny85-studio",
                Attiny85,
                256,
                "arranged shuffle, wavetables, drums, knobs and patches"
            ),
        }
    }

    /// The name that `--image` takes.
    pub const fn name(self) -> &'static str {
        self.carried().name
    }

    /// A few words on what it plays.
    pub const fn summary(self) -> &'static str {
        self.carried().summary
    }

    /// The chip that it runs on.
    pub const fn chip(self) -> Chip {
        self.carried().chip
    }

    /// Clock cycles from one sample to the next.
    pub const fn cycles_per_sample(self) -> u32 {
        self.carried().cycles_per_sample
    }

    /// The image as it was built, with no song options patched in.
    pub fn binary(self) -> Binary {
        Binary::from_bytes(self.name(), self.carried().elf)
            .expect("the tests load every carried image")
    }
}

impl fmt::Display for Image {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Image {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::ALL
            .iter()
            .find(|image| image.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|image| image.name()).collect();
            Error::bad_input(format!(
                "unknown image {text:?}: use one of {}",
                names.join(", ")
            ))
        })
    }
}
