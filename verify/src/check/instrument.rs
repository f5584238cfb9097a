//! An image's means of making sound: its tuning table, its player and its voices.

use bluesbox_songs::engine::{FlashTuning, Probe};
use composer::{Pitch, TopOctave};

use super::theory::{OCTAVE, cents, hertz};
use crate::score::Voice;
use crate::{Binary, BundledImage, Error, Result, SongOptions};

fn tuning_in(binary: &Binary) -> Option<FlashTuning> {
    let table = binary.flash().get(binary.symbol("TUNING")? as usize..)?;
    let words: &[[u8; 2]; 12] = table.as_chunks().0.first_chunk()?;
    Some(FlashTuning(words.map(u16::from_le_bytes)))
}

#[derive(Clone)]
pub(super) struct Instrument {
    pub(super) bundled: &'static BundledImage,
    pub(super) tuning: FlashTuning,
    pub(super) probe: Probe,
}

impl Instrument {
    pub(super) fn new(bundled: &'static BundledImage) -> Result<Self> {
        let tuning = tuning_in(bundled.binary()).ok_or_else(|| {
            Error::failed(format!(
                "{bundled} has no TUNING table: rebuild the images with `cargo xtask firmware`"
            ))
        })?;
        let (_, request) = SongOptions::of(bundled).request()?;
        Ok(Self {
            bundled,
            tuning,
            probe: bundled.engine().probe(&request, tuning),
        })
    }

    /// Samples a second, at the nominal clock.
    pub(super) fn sample_rate(&self) -> f64 {
        let image = self.bundled.image();
        f64::from(image.clock_hz()) / f64::from(image.cycles_per_sample())
    }

    /// The increment that the table gives `voice` for `pitch`.
    pub(super) fn increment(&self, voice: Voice, pitch: Pitch) -> u16 {
        self.tuning.increment(self.as_tuned(voice, pitch))
    }

    /// How far from equal temperament `voice` plays `pitch`, in cents either way.
    pub(super) fn detuning(&self, voice: Voice, pitch: Pitch) -> f64 {
        let played = f64::from(self.increment(voice, pitch)) * self.sample_rate() / 65_536.0;
        cents(played / hertz(self.as_tuned(voice, pitch))).abs()
    }

    fn as_tuned(&self, voice: Voice, pitch: Pitch) -> Pitch {
        Pitch(pitch.0 + OCTAVE * self.probe.octaves_up[voice as usize])
    }
}
