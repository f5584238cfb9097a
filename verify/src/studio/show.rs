//! The studio's songs, one after another: as notes, and as duty bytes.

use std::sync::Arc;

use composer::shuffle;
use composer::studio::{Arranger, Frame, Player, Rom, SAMPLES_PER_FRAME, Synth};
use composer::{Key, Song};

use super::build::{Built, STEPS_PER_BEAT};
use super::scribe;
use crate::score::{Arpeggio, Passage, Section, Timeline, Voice};
use crate::{Duty, Result, SongOptions, transcribe};

const CHORUSES_PER_SONG: u64 = 4;
/// The sections of a song, and their bars.
pub(super) const SONG: [(Section, u32); 6] = [
    (Section::CountIn, 1),
    (Section::Theme, 12),
    (Section::Solo, 12),
    (Section::Solo, 12),
    (Section::Theme, 12),
    (Section::Ending, 3),
];

/// A first song and a patch, with every option settled.
#[derive(Debug, Clone)]
pub(crate) struct Show {
    song: Song,
    key: Key,
    bpm: f64,
    pub(super) built: Arc<Built>,
}

impl Show {
    pub fn new(options: &SongOptions, song: Song, key: Key) -> Result<Self> {
        let built = Built::of(options)?;
        Ok(Self {
            song,
            key,
            bpm: built.sample_rate * 60.0 * 256.0 / beat(&built, song) as f64,
            built,
        })
    }

    /// The first song's exact tempo.
    pub const fn bpm(&self) -> f64 {
        self.bpm
    }

    /// How many samples `choruses` choruses take, with the count-ins before and the endings after.
    pub fn samples(&self, choruses: u32) -> u64 {
        let (songs, choruses) = (
            u64::from(choruses) / CHORUSES_PER_SONG,
            u64::from(choruses) % CHORUSES_PER_SONG,
        );
        let beat = |after: u64| {
            u128::from(beat(
                &self.built,
                Song(self.song.0.wrapping_add(after as u16)),
            ))
        };
        // The songs come round again after 65,536.
        let times_played = |after: u64| u128::from((songs - after).div_ceil(1 << 16));
        let whole: u128 = (0..songs.min(1 << 16))
            .map(|n| beat(n) * times_played(n))
            .sum();
        let beats = |sections: usize| {
            SONG[..sections]
                .iter()
                .map(|&(_, bars)| 4 * u128::from(bars))
                .sum::<u128>()
        };
        let begun = if choruses == 0 {
            0
        } else {
            beats(1 + choruses as usize)
        };
        ((whole * beats(SONG.len()) + beat(songs) * begun) / 256) as u64
    }

    pub fn passages(
        &self,
        choruses: u32,
        arpeggio: Arpeggio,
    ) -> impl Iterator<Item = Passage> + use<> {
        let show = self.clone();
        let mut arranger = Arranger::default();
        arranger.start(self.song, |_| self.key);
        let (mut left, mut start) = (choruses, 0);
        SONG.into_iter().cycle().map_while(move |(section, bars)| {
            if left == 0 && section != Section::Ending {
                return None;
            }
            left -= u32::from(section.is_chorus());
            let mut passage = scribe::passage(&mut arranger, section, bars);
            if arpeggio == Arpeggio::Literal {
                transcribe::spell_out_chords(&mut passage);
            }
            let beat = beat(&show.built, arranger.song());
            passage.timeline = Timeline { start, beat };
            start = passage.timeline.after(passage.ticks()).start;
            Some(passage)
        })
    }

    pub fn duty(&self, muted: &[Voice]) -> Duty {
        let built = Arc::clone(&self.built);
        let is_muted = Voice::ALL.map(|voice| muted.contains(&voice));
        let mut player = self.player();
        let mut synth = Synth::new(built.circuit, built.waves.clone());
        let (mut frame, mut samples_left) = (Frame::default(), 0);
        Duty::new(move || {
            if samples_left == 0 {
                frame = *player.next_frame(&*built);
                mute(&mut frame, is_muted);
                samples_left = SAMPLES_PER_FRAME;
            }
            samples_left -= 1;
            synth.sample(&frame)
        })
    }

    pub(super) fn player(&self) -> Player {
        Player::new(self.built.sound, self.song, Some(self.key))
    }
}

/// The length of a beat of `song`, in 256ths of a sample.
fn beat(built: &Built, song: Song) -> u64 {
    let step = built.step_length(shuffle::Band::new(song).1.tempo);
    u64::from(step) * u64::from(SAMPLES_PER_FRAME) * u64::from(STEPS_PER_BEAT)
}

fn mute(frame: &mut Frame, is_muted: [bool; 4]) {
    for (voice, is_muted) in frame.voices.iter_mut().zip(is_muted) {
        voice.level = if is_muted { 0 } else { voice.level };
    }
    if is_muted[Voice::Drums as usize] {
        (frame.skin_slope, frame.noise) = (0, [0; 2]);
    }
}
