//! An image's means of making sound: its tuning table, its player and its voices.

use std::sync::Arc;

use composer::voices::{Shapes, Squares};
use composer::{Frame, Key, Pitch, Song, TopOctave, classic, shuffle};

use super::mixer::{Mixer, ThreeWaves, Wavetables};
use super::theory::{OCTAVE, cents, hertz};
use crate::score::{TICKS_PER_BEAT, Voice};
use crate::studio::Probe;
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
    pub(super) mixer: Arc<dyn Mixer>,
    pub(super) frames_per_beat: u32,
    /// Ticks that a note may take to reach its level.
    pub(super) attack: u32,
    /// Ticks that it may sound after its written end.
    pub(super) release: u32,
    /// A voice that advances on every second or fourth sample is tuned one or two octaves up.
    octaves_up: [u8; 3],
    image: Image,
    sample_rate: f64,
}

impl Rig {
    pub(super) fn new(image: Image) -> Result<Self> {
        let tuning = FlashTuning::read(image).ok_or_else(|| {
            Error::failed(format!(
                "{image} has no TUNING table: rebuild the images with `cargo xtask firmware`"
            ))
        })?;
        let tiny13 = Self {
            tuning,
            mixer: Arc::new(ThreeWaves::of::<Squares>()),
            frames_per_beat: shuffle::FRAMES_PER_BEAT.into(),
            attack: 0,
            release: 0,
            octaves_up: [1, 0, 0],
            image,
            sample_rate: SongOptions::new(image).sample_rate()?,
        };
        Ok(match image {
            Image::Tiny13 => tiny13,
            Image::Tiny13Classic => Self {
                frames_per_beat: classic::FRAMES_PER_BEAT.into(),
                ..tiny13
            },
            Image::Tiny85 => Self {
                mixer: Arc::new(ThreeWaves::of::<Shapes>()),
                ..tiny13
            },
            Image::Tiny85Studio => Self {
                mixer: Arc::new(Wavetables::new(Probe::new(tuning)?)),
                frames_per_beat: Probe::<FlashTuning>::FRAMES_PER_BEAT.into(),
                attack: TICKS_PER_BEAT / 12,
                release: TICKS_PER_BEAT / 2,
                octaves_up: [2, 1, 0],
                ..tiny13
            },
        })
    }

    /// The endless frames of `song`; of the studio's, only the pitches and levels.
    pub(super) fn play(&self, song: Song, key: Key) -> Result<Box<dyn Iterator<Item = Frame>>> {
        use std::iter::repeat_with;
        let tuning = self.tuning;
        Ok(match self.image {
            Image::Tiny13Classic => {
                let mut player = classic::Player::new(song, Some(key));
                Box::new(repeat_with(move || *player.next_frame(&tuning)))
            }
            Image::Tiny13 => {
                let mut player = shuffle::Player::new(song, Some(key)).0;
                Box::new(repeat_with(move || *player.next_frame_with_hi_hat(&tuning)))
            }
            Image::Tiny85 => {
                let mut player = shuffle::Player::new(song, Some(key)).0;
                Box::new(repeat_with(move || *player.next_frame(&tuning)))
            }
            Image::Tiny85Studio => {
                Box::new(Probe::new(tuning)?.frames(song, key).map(|frame| Frame {
                    increments: frame.voices.map(|voice| voice.increment),
                    levels: frame.voices.map(|voice| voice.level),
                    hi_hat: 0,
                }))
            }
        })
    }

    /// The increment that the table gives `voice` for `pitch`.
    pub(super) fn increment(&self, voice: Voice, pitch: Pitch) -> u16 {
        self.tuning.increment(self.as_tuned(voice, pitch))
    }

    /// How far from equal temperament `voice` plays `pitch`, in cents either way.
    pub(super) fn detuning(&self, voice: Voice, pitch: Pitch) -> f64 {
        let played = f64::from(self.increment(voice, pitch)) * self.sample_rate / 65_536.0;
        cents(played / hertz(self.as_tuned(voice, pitch))).abs()
    }

    fn as_tuned(&self, voice: Voice, pitch: Pitch) -> Pitch {
        Pitch(pitch.0 + OCTAVE * self.octaves_up[voice as usize])
    }
}
