//! The file formats, and how a file's name picks one.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::{Error, Result};

/// What an export writes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A Standard MIDI File of format 1, with a track for each voice.
    Midi,
    /// 16-bit mono audio.
    Wav,
    /// The duty bytes themselves, at the chip's sample rate.
    U8,
    /// The firmware image in Intel HEX, with the song options patched in.
    Hex,
    /// The notes, timed in samples.
    Json,
    /// A piano roll.
    Svg,
    /// One self-contained page, to hear and see the song.
    Html,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Midi,
        Self::Wav,
        Self::U8,
        Self::Hex,
        Self::Json,
        Self::Svg,
        Self::Html,
    ];

    /// The usual extension, without a dot.
    pub const fn extension(self) -> &'static str {
        match self {
            Self::Midi => "mid",
            Self::Wav => "wav",
            Self::U8 => "u8",
            Self::Hex => "hex",
            Self::Json => "json",
            Self::Svg => "svg",
            Self::Html => "html",
        }
    }

    /// The format that the extension of `path` stands for, in any letter case.
    pub fn of_path(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }

    /// Whether it would garble a terminal.
    #[doc(hidden)]
    pub const fn is_binary(self) -> bool {
        matches!(self, Self::Midi | Self::Wav | Self::U8)
    }

    /// The extensions, for a message.
    #[doc(hidden)]
    pub fn list() -> String {
        let extensions: Vec<_> = Self::ALL.iter().map(|format| format.extension()).collect();
        extensions.join(", ")
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().trim_start_matches('.').to_ascii_lowercase();
        let found = match name.as_str() {
            "midi" => Some(&Self::Midi),
            "htm" => Some(&Self::Html),
            name => Self::ALL.iter().find(|format| format.extension() == name),
        };
        found.copied().ok_or_else(|| {
            Error::bad_input(format!(
                "unknown format {text:?}: use one of {}",
                Self::list()
            ))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.extension())
    }
}
