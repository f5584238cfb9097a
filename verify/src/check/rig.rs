//! An image's means of making sound: its tuning table, its player and its voices.

use composer::voices::{Shapes, Squares, Voices};
use composer::{Frame, Key, Pitch, Song, TopOctave, classic, shuffle};

use super::theory::{OCTAVE, cents, hertz};
use crate::score::Voice;
use crate::{Error, Image, Result, SongOptions};

/// The tuning table as it lies in an image's flash.
#[derive(Debug, Clone, Copy)]
pub(super) struct FlashTuning(pub(super) [u16; 12]);

impl FlashTuning {
    fn read(image: Image) -> Option<Self> {
        let binary = image.binary();
        let table = binary.flash().get(binary.symbol("TUNING")? as usize..)?;
        let words: &[[u8; 2]; 12] = table.as_chunks().0.first_chunk()?;
        Some(Self(words.map(u16::from_le_bytes)))
    }
}

impl TopOctave for FlashTuning {
    fn entry(&self, below_top: u8) -> u16 {
        self.0[usize::from(below_top)]
    }
}

#[derive(Debug, Clone)]
pub(super) struct Rig {
    pub(super) tuning: FlashTuning,
    image: Image,
    sample_rate: f64,
    /// The duty byte for these levels and the high bytes of these phases.
    duty: fn([u8; 3], [u8; 3]) -> u8,
}

impl Rig {
    pub(super) fn new(image: Image) -> Result<Self> {
        let tuning = FlashTuning::read(image).ok_or_else(|| {
            Error::failed(format!(
                "{image} has no TUNING table: rebuild the images with `cargo xtask firmware`"
            ))
        })?;
        Ok(Self {
            tuning,
            image,
            sample_rate: SongOptions::new(image).sample_rate()?,
            duty: match image {
                Image::Tiny13Classic | Image::Tiny13 => duty::<Squares>,
                Image::Tiny85 | Image::Tiny85Studio => duty::<Shapes>,
            },
        })
    }

    pub(super) fn frames_per_beat(&self) -> u32 {
        u32::from(match self.image {
            Image::Tiny13Classic => classic::FRAMES_PER_BEAT,
            _ => shuffle::FRAMES_PER_BEAT,
        })
    }

    /// The endless frames of `song`.
    pub(super) fn play(&self, song: Song, key: Key) -> Box<dyn Iterator<Item = Frame>> {
        use std::iter::repeat_with;
        let tuning = self.tuning;
        match self.image {
            Image::Tiny13Classic => {
                let mut player = classic::Player::new(song, Some(key));
                Box::new(repeat_with(move || *player.next_frame(&tuning)))
            }
            Image::Tiny13 => {
                let mut player = shuffle::Player::new(song, Some(key)).0;
                Box::new(repeat_with(move || *player.next_frame_with_hi_hat(&tuning)))
            }
            Image::Tiny85 | Image::Tiny85Studio => {
                let mut player = shuffle::Player::new(song, Some(key)).0;
                Box::new(repeat_with(move || *player.next_frame(&tuning)))
            }
        }
    }

    /// The increment that the table gives `voice` for `pitch`.
    pub(super) fn increment(&self, voice: Voice, pitch: Pitch) -> u16 {
        self.tuning.increment(as_tuned(voice, pitch))
    }

    /// How far from equal temperament `voice` plays `pitch`, in cents either way.
    pub(super) fn detuning(&self, voice: Voice, pitch: Pitch) -> f64 {
        let played = f64::from(self.increment(voice, pitch)) * self.sample_rate / 65_536.0;
        cents(played / hertz(as_tuned(voice, pitch))).abs()
    }

    /// One cycle of a voice alone at `level`, as duty bytes.
    pub(super) fn wave(&self, voice: Voice, level: u8) -> [u8; 256] {
        let mut levels = [0; 3];
        levels[voice as usize] = level;
        std::array::from_fn(|phase| (self.duty)(levels, [phase as u8; 3]))
    }

    /// The duty byte when all three waves crest together, as it would be if it could not wrap round.
    pub(super) fn crest(&self, levels: [u8; 3]) -> u32 {
        let crests = [Voice::Bass, Voice::Chords, Voice::Lead].map(|voice| {
            let wave = self.wave(voice, levels[voice as usize]);
            wave.into_iter().zip(0..=u8::MAX).max().unwrap_or_default()
        });
        let apart: u32 = crests.iter().map(|&(duty, _)| u32::from(duty)).sum();
        // Mixed, the voices may round up to a little more than apart, and never to less.
        let together = (self.duty)(levels, crests.map(|(_, phase)| phase));
        apart + u32::from(together.wrapping_sub(apart as u8))
    }
}

/// The bass advances on every second sample only, so its increment is that of the octave above.
fn as_tuned(voice: Voice, pitch: Pitch) -> Pitch {
    match voice {
        Voice::Bass => Pitch(pitch.0 + OCTAVE),
        _ => pitch,
    }
}

fn duty<V: Voices + Default>(levels: [u8; 3], phases: [u8; 3]) -> u8 {
    let mut voices = V::default();
    let increments = phases.map(|phase| u16::from(phase) << 8);
    voices.sample(&Frame {
        increments,
        levels,
        hi_hat: 0,
    });
    // A second sample with the phases standing still, since one model is a sample late.
    let increments = [0; 3];
    voices.sample(&Frame {
        increments,
        levels,
        hi_hat: 0,
    })
}
