//! WAV files, written front to back so that a pipe can take them.

use std::f32::consts::PI;
use std::io::{self, Read, Write};
use std::ops::RangeInclusive;

use super::coupling::Coupling;
use super::resample::Resampler;
use super::sine;
use crate::rate::Rate;
use crate::{Error, Result};

const HEADER_BYTES: u64 = 44;
/// Room for the tags after the audio.
const MAX_TAG_BYTES: u64 = 1024;
const MAX_TAG_CHARACTERS: usize = 100;
/// The sizes in a WAV file have 32 bits.
const MAX_FRAMES: u64 = (u32::MAX as u64 - HEADER_BYTES - MAX_TAG_BYTES) / 2;
const FADE_IN_SECONDS: f32 = 0.004;
const FADE_OUT_SECONDS: f32 = 0.02;
const SOURCE_RATES: RangeInclusive<f64> = 1.0..=2e6;
const BLOCK: usize = 4096;

/// A 16-bit mono WAV file whose length is known, and which is yet to be written.
///
/// ```
/// use bluesbox_songs::export::{Rate, Wav};
///
/// let duty: Vec<u8> = (0..37_500).map(|n| if n % 100 < 50 { 0 } else { 255 }).collect();
/// let mut file = Vec::new();
/// Wav::new(duty.len() as u64, 37_500.0, Rate::default())?.write_duty(&duty[..], &mut file)?;
/// assert_eq!(file.len(), 44 + 2 * 44_100);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Wav {
    samples: u64,
    sample_rate: f64,
    rate: Rate,
    frames: u64,
    /// A whole `LIST` chunk, or nothing.
    tags: Vec<u8>,
}

impl Wav {
    /// A file at `rate` that lasts as long as `samples` samples at `sample_rate`, if that fits in 4 GB.
    pub fn new(samples: u64, sample_rate: f64, rate: Rate) -> Result<Self> {
        if !SOURCE_RATES.contains(&sample_rate) {
            let (lowest, highest) = SOURCE_RATES.into_inner();
            return Err(Error::bad_input(format!(
                "cannot make audio of {sample_rate} samples a second, only of {lowest} to {highest}: write .u8 instead"
            )));
        }
        let frames = (samples as f64 * f64::from(rate.hz()) / sample_rate).round() as u64;
        if frames > MAX_FRAMES {
            return Err(Error::bad_input(format!(
                "a WAV file ends at 4 GB, which is {} seconds at {rate} Hz: make it shorter, or write .u8",
                MAX_FRAMES / u64::from(rate.hz())
            )));
        }
        Ok(Self {
            samples,
            sample_rate,
            rate,
            frames,
            tags: Vec::new(),
        })
    }

    /// This file with a title and a comment, of which the first 100 characters each are kept.
    #[must_use]
    pub fn with_tags(self, title: &str, comment: &str) -> Self {
        let mut list = b"INFO".to_vec();
        for (id, text) in [(b"INAM", title), (b"ICMT", comment)] {
            let text: String = text
                .chars()
                .take(MAX_TAG_CHARACTERS)
                .chain(['\0'])
                .collect();
            list.extend(chunk(id, text.as_bytes()));
        }
        Self {
            tags: chunk(b"LIST", &list),
            ..self
        }
    }

    /// The size of the file.
    pub fn bytes(&self) -> u64 {
        HEADER_BYTES + 2 * self.frames + self.tags.len() as u64
    }

    /// Writes the file from PWM duty bytes at the source's rate: band-limited, and without their DC.
    pub fn write_duty(&self, duty: impl Read, out: &mut dyn Write) -> io::Result<()> {
        let mut duty = duty.take(self.samples);
        let mut resampler = Resampler::new(self.sample_rate, self.rate.hz().into());
        self.write(|block| resampler.fill(&mut duty, block), out)
    }

    /// Writes the file from audio that is at the file's rate already, and between -1 and 1,
    /// without its DC.
    pub fn write_audio(
        &self,
        mut fill: impl FnMut(&mut [f32]),
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut coupling = Coupling::new(self.rate.hz().into(), 0.0);
        let fill = |block: &mut [f32]| {
            fill(block);
            for sample in block {
                *sample = coupling.pass((*sample).into()) as f32;
            }
            Ok(())
        };
        self.write(fill, out)
    }

    fn write(
        &self,
        mut fill: impl FnMut(&mut [f32]) -> io::Result<()>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        out.write_all(&self.header())?;
        let mut audio = [0.0; BLOCK];
        let mut bytes = [[0; 2]; BLOCK];
        for start in (0..self.frames).step_by(BLOCK) {
            let count = BLOCK.min((self.frames - start) as usize);
            let audio = &mut audio[..count];
            fill(audio)?;
            self.fade_ends(audio, start);
            for (bytes, sample) in bytes.iter_mut().zip(audio) {
                *bytes = ((*sample * 32_767.0 + 0.5f32.copysign(*sample)) as i16).to_le_bytes();
            }
            out.write_all(bytes[..count].as_flattened())?;
        }
        // After the audio, the tags leave the plain 44-byte header that simple readers count on.
        out.write_all(&self.tags)
    }

    /// `hound`'s writer would seek back to fill in the sizes, so only its header is used.
    fn header(&self) -> Vec<u8> {
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: self.rate.hz(),
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        let mut header = spec.into_header_for_infinite_file();
        header[4..8].copy_from_slice(&(self.bytes() as u32 - 8).to_le_bytes());
        header[40..].copy_from_slice(&(2 * self.frames as u32).to_le_bytes());
        header
    }

    /// Fades what part of `audio`, which begins at frame `start`, lies at either end of the file.
    fn fade_ends(&self, audio: &mut [f32], start: u64) {
        let [rise, fall] = [FADE_IN_SECONDS, FADE_OUT_SECONDS].map(|s| s * self.rate.hz() as f32);
        let frames_after = self.frames - start - audio.len() as u64;
        if start as f32 >= rise && frames_after as f32 >= fall {
            return;
        }
        let ramp = |share: f32| 0.5 - 0.5 * sine::cos(PI * share.min(1.0));
        for (frame, sample) in (start..).zip(audio) {
            *sample *= ramp(frame as f32 / rise) * ramp((self.frames - 1 - frame) as f32 / fall);
        }
    }
}

/// A RIFF chunk, padded to an even length.
fn chunk(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    let size = (content.len() as u32).to_le_bytes();
    [id, &size, content, &[0][..content.len() % 2]].concat()
}
