//! From struck notes to frames: envelopes, the arpeggio, bends and vibrato.

use super::lead::{LOWEST, SCALE};
use super::licks::{FLAT_SEVENTH, FLAT_THIRD};
use super::{Band, FRAMES_PER_PULSE, Tempo, arpeggio};
use crate::{Frame, Key, Lcg, Song, TopOctave};

/// The level at which bass, chords and lead are struck.
pub const STRIKE_LEVELS: [u8; 3] = [84, 32, 124];
/// Above this level a note falls four times as fast, which makes its attack.
const KNEE: u8 = 64;
const FRAMES_PER_ENVELOPE_STEP: u8 = 8;

#[inline(always)]
const fn decayed(level: u8) -> u8 {
    if level > KNEE {
        level - 4
    } else {
        level.saturating_sub(1)
    }
}

/// How many frames a note struck at `level` sounds, unless the next one cuts it short.
pub const fn ring_frames(mut level: u8) -> u16 {
    let mut frames = 0;
    while level > 0 {
        level = decayed(level);
        frames += FRAMES_PER_ENVELOPE_STEP as u16;
    }
    frames
}

/// Whether the lead bends up into `note`, given in semitones above the bass's tonic.
#[inline(always)]
pub fn is_bent(note: u8) -> bool {
    SCALE.byte(note - LOWEST) & (FLAT_THIRD | FLAT_SEVENTH) != 0
}

/// Plays a [`Band`] in a key, frame by frame.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct Player {
    band: Band,
    frame: Frame,
    key: Key,
    lead: u8,
    frame_in_pulse: u8,
}

impl Player {
    /// A player at the start of `song`, in `key` or else the song's own, and the song's tempo.
    pub fn new(song: Song, key: Option<Key>) -> (Self, Tempo) {
        let mut player = Self::default();
        *player.rng() = Lcg::new(song);
        let tempo = player.start(|own| key.unwrap_or(own));
        (player, tempo)
    }

    /// The generator, whose state [`start`](Self::start) takes as the song's number.
    #[inline(always)]
    pub fn rng(&mut self) -> &mut Lcg {
        self.band.rng()
    }

    /// Starts a song in place, whatever else the player held. `choose_key` is given the song's own key.
    #[inline(always)]
    pub fn start(&mut self, choose_key: impl FnOnce(Key) -> Key) -> Tempo {
        self.frame.levels = [0; 3];
        self.frame_in_pulse = 0;
        self.lead = LOWEST;
        let setup = self.band.start();
        self.key = choose_key(setup.key);
        setup.tempo
    }

    /// Computes the next frame.
    #[inline(always)]
    pub fn next_frame(&mut self, tuning: &impl TopOctave) -> &Frame {
        let frame = self.frame_in_pulse;
        self.frame_in_pulse = (frame + 1) % FRAMES_PER_PULSE;
        if frame % FRAMES_PER_ENVELOPE_STEP == 0 {
            for level in &mut self.frame.levels {
                *level = decayed(*level);
            }
            let chord_note = self.key.pitch(arpeggio(self.band.root(), frame));
            self.frame.increments[Frame::CHORDS] = tuning.increment(chord_note);
            if frame == 0 {
                self.strike(tuning);
            }
            self.frame.increments[Frame::LEAD] = tuning.increment(self.key.pitch(self.lead));
        }
        &self.frame
    }

    /// Where the last frame falls in the bass's walk, from 0 to 7. The LEDs show it.
    #[inline(always)]
    pub const fn walk_position(&self) -> u8 {
        self.band.walk_position()
    }

    #[inline(always)]
    fn strike(&mut self, tuning: &impl TopOctave) {
        let pulse = self.band.next_pulse();
        if let Some(note) = pulse.bass {
            self.frame.levels[Frame::BASS] = STRIKE_LEVELS[Frame::BASS];
            self.frame.increments[Frame::BASS] =
                tuning.increment(self.key.pitch(note + Frame::BASS_TUNED_UP));
        }
        if pulse.chord {
            self.frame.levels[Frame::CHORDS] = STRIKE_LEVELS[Frame::CHORDS];
        }
        if let Some(note) = pulse.lead {
            self.frame.levels[Frame::LEAD] = STRIKE_LEVELS[Frame::LEAD];
            self.lead = note;
        }
    }
}
