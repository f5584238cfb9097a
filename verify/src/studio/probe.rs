//! What `bluesbox check` needs of the studio: its place between two passages, and its frames.

use std::sync::Arc;

use composer::shuffle::Tempo;
use composer::studio::{Arranger, Frame, Player, Rom, Synth};
use composer::{Key, Pitch, Song, TopOctave};

use super::build::{Built, STEPS_PER_BEAT};
use super::scribe;
use super::show::SONG;
use crate::score::Passage;
use crate::{Image, Result, SongOptions};

/// The studio between two passages, with its controls untouched.
#[derive(Debug, Clone)]
pub(crate) struct Cursor {
    pub arranger: Arranger,
    /// How many passages of the arranger's song are played.
    pub played: usize,
}

impl Cursor {
    pub const PASSAGES_PER_SONG: u32 = SONG.len() as u32;

    pub fn new(song: Song) -> Self {
        let mut arranger = Arranger::default();
        arranger.start(song, |own| own);
        Self {
            arranger,
            played: 0,
        }
    }

    pub fn advance(&mut self) -> Passage {
        let index = self.played % SONG.len();
        self.played = index + 1;
        let (section, bars) = SONG[index];
        scribe::passage(&mut self.arranger, section, bars)
    }
}

/// The default patch with a given tuning, at a tempo that puts every step on a frame.
#[derive(Debug, Clone)]
pub(crate) struct Probe<T> {
    built: Arc<Built>,
    tuning: T,
}

/// Just over 150 BPM: the fastest that a song draws, where its notes are most crowded.
const FRAMES_PER_STEP: u8 = 16;

impl<T: TopOctave> Probe<T> {
    pub const FRAMES_PER_BEAT: u16 = FRAMES_PER_STEP as u16 * STEPS_PER_BEAT as u16;

    pub fn new(tuning: T) -> Result<Self> {
        let built = Built::of(&SongOptions::new(Image::Tiny85Studio))?;
        Ok(Self { built, tuning })
    }

    pub fn frames(self, song: Song, key: Key) -> impl Iterator<Item = Frame> {
        let mut player = Player::new(self.built.sound, song, Some(key));
        std::iter::repeat_with(move || *player.next_frame(&self))
    }

    pub fn synth(&self) -> Synth<&[u8]> {
        Synth::new(self.built.circuit, &self.built.waves)
    }
}

impl<T: TopOctave> Rom for Probe<T> {
    fn increment(&self, pitch: Pitch) -> u16 {
        self.tuning.increment(pitch)
    }

    fn step_length(&self, _: Tempo) -> u16 {
        256 * u16::from(FRAMES_PER_STEP)
    }

    fn skin(&self, entry: u8) -> i8 {
        self.built.skin(entry)
    }
}
