//! The song options, which decide both what is exported and what is flashed.

use std::hash::{BuildHasher, RandomState};

use composer::timing::FrameLength;
use composer::{Key, Song, Tuning};

use crate::{Binary, Clock, Error, Image, Patch, Performance, Result, Tempo, patching};

/// What to play and on which image. Whatever is `None` is left to the song, or to the chip.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SongOptions {
    /// The firmware image.
    pub image: Image,
    /// The song. Without one, an image draws its own at power-up.
    pub song: Option<Song>,
    /// A key instead of the song's own.
    pub key: Option<Key>,
    /// A tempo instead of the song's own.
    pub tempo: Option<Tempo>,
    /// The chip's measured clock, for which pitch and tempo are corrected.
    pub clock: Option<Clock>,
    /// Sound every note as an A, for a tuner to listen to.
    pub tuning_tone: bool,
    /// The sound of `tiny85-studio`, instead of its default patch.
    pub patch: Option<Patch>,
}

impl SongOptions {
    /// The options that leave everything to `image`.
    pub fn new(image: Image) -> Self {
        Self {
            image,
            ..Self::default()
        }
    }

    /// These options with the song set.
    #[must_use]
    pub fn with_song(self, song: Song) -> Self {
        Self {
            song: Some(song),
            ..self
        }
    }

    /// The image with these options patched in, ready to flash.
    pub fn firmware(&self) -> Result<Binary> {
        self.validate()?;
        patching::patch(self)
    }

    /// What the chip plays with these options. With no song set, one is drawn.
    pub fn perform(&self) -> Result<Performance> {
        self.validate()?;
        let song = self
            .song
            .unwrap_or_else(|| Song(RandomState::new().hash_one(0) as u16));
        Performance::new(self, song)
    }

    /// Refuses an option that the image does not have.
    fn validate(&self) -> Result<()> {
        let is_studio = self.image == Image::Tiny85Studio;
        if self.patch.is_some() && !is_studio {
            return Err(Error::bad_input(format!(
                "{} has one sound and takes no --patch: add --image tiny85-studio",
                self.image
            )));
        }
        if self.tuning_tone && is_studio {
            return Err(Error::bad_input(
                "tiny85-studio has no --tuning-tone: measure the chip with --image tiny85, \
                 and use the same --clock here",
            ));
        }
        Ok(())
    }

    /// Samples a second on the chip that these options describe.
    pub(crate) fn sample_rate(&self) -> Result<f64> {
        let chip = self.image.chip();
        let hz = match self.clock {
            Some(clock) => clock.for_chip(chip)?.hz(),
            None => chip.nominal_hz(),
        };
        Ok(f64::from(hz) / f64::from(self.image.cycles_per_sample()))
    }

    pub(crate) fn tuning(&self) -> Result<Tuning> {
        let tuning = Tuning::new(self.sample_rate()?);
        Ok(if self.tuning_tone {
            tuning.only_a()
        } else {
            tuning
        })
    }

    /// The length of a frame, for a song whose own tempo is `own_bpm`.
    pub(crate) fn frame_length(&self, own_bpm: f64, frames_per_beat: u16) -> Result<FrameLength> {
        let bpm = self.tempo.map_or(own_bpm, Tempo::bpm);
        Ok(FrameLength::new(self.sample_rate()?, bpm, frames_per_beat)
            .expect("the ranges of tempo and clock keep a frame in range"))
    }
}
