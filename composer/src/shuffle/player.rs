//! From struck notes to frames: envelopes, the arpeggio, bends and vibrato.

use super::band::Stage;
use super::lead::{LOWEST, SCALE};
use super::licks::{BENT, FLAT_SEVENTH, FLAT_THIRD};
use super::{Band, Tempo, arpeggio};
use crate::{Bend, Frame, Key, Lcg, Song, TopOctave, read};

/// The level at which bass, chords and lead are struck.
pub const STRIKE_LEVELS: [u8; 3] = [84, 32, 124];
/// Above this level a note falls four times as fast, which makes its attack.
const KNEE: u8 = 64;
const FRAMES_PER_ENVELOPE_STEP: u8 = 8;

#[cfg_attr(target_arch = "avr", inline(never))]
const fn decayed(level: u8) -> u8 {
    let fallen = level.wrapping_sub(if level > KNEE { 4 } else { 1 });
    if fallen > 127 { 0 } else { fallen }
}

/// A bent note rises to its pitch during its attack. All else wavers around its pitch once a pulse.
#[inline(always)]
const fn expression(level: u8, lick_move: u8, clock: u8) -> Bend {
    // The flag is also the level's bit that is set from the knee up.
    if level & lick_move & BENT != 0 {
        Bend(level << 2)
    } else {
        Bend(if clock < 128 { clock } else { !clock } >> 1)
    }
}

#[cfg_attr(target_arch = "avr", inline(never))]
fn tune(note: u8, key: Key, bend: Bend, tuning: &impl TopOctave) -> u16 {
    tuning.bent_increment(key.pitch(note), bend)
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
    read!(SCALE[note - LOWEST]) & (FLAT_THIRD | FLAT_SEVENTH) != 0
}

/// Plays a [`Band`] in a key, frame by frame.
///
/// It holds integers only, starts with its generator, and its default is all zero bytes: firmware
/// may make one by clearing RAM, and spare the generator to keep what it held before a reset.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct Player {
    band: Band,
    sound: Sound,
    key: Key,
    /// Twice the frame of the pulse, so that it wraps by itself.
    clock: u8,
}

#[derive(Debug, Clone, Default)]
#[repr(C)]
struct Sound {
    frame: Frame,
    bass_note: u8,
    lick_move: u8,
}

impl Stage for Sound {
    #[inline(always)]
    fn bass(&mut self, note: u8) {
        self.bass_note = note + Frame::BASS_TUNED_UP;
        self.frame.levels[Frame::BASS] = STRIKE_LEVELS[Frame::BASS];
    }

    #[inline(always)]
    fn chord(&mut self) {
        self.frame.levels[Frame::CHORDS] = STRIKE_LEVELS[Frame::CHORDS];
    }

    #[inline(always)]
    fn lead(&mut self, lick_move: u8) {
        self.lick_move = lick_move;
        self.frame.levels[Frame::LEAD] = STRIKE_LEVELS[Frame::LEAD];
    }
}

impl Player {
    /// Where in a player the last frame lies, in bytes.
    pub const FRAME_OFFSET: usize = core::mem::offset_of!(Self, sound.frame);

    /// A player at the start of `song`, in `key` or else the song's own, and the song's tempo.
    pub fn new(song: Song, key: Option<Key>) -> (Self, Tempo) {
        let mut player = Self::default();
        player.start(Lcg::new(song), |own| key.unwrap_or(own));
        let tempo = player.tempo();
        (player, tempo)
    }

    /// The generator as it stands.
    #[inline(always)]
    pub fn rng(&mut self) -> Lcg {
        *self.band.rng()
    }

    /// Starts the song that `rng` composes, on a player that has not played yet. `choose_key` is
    /// given the song's own key.
    #[inline(always)]
    pub fn start(&mut self, rng: Lcg, choose_key: impl FnOnce(Key) -> Key) {
        self.key = choose_key(self.band.draw_song(rng));
    }

    /// The song's own tempo.
    #[inline(always)]
    pub const fn tempo(&self) -> Tempo {
        self.band.tempo()
    }

    /// Computes the next frame.
    #[inline(always)]
    pub fn next_frame(&mut self, tuning: &impl TopOctave) -> &Frame {
        let clock = self.clock;
        self.clock = clock.wrapping_add(2);
        if clock % (2 * FRAMES_PER_ENVELOPE_STEP) == 0 {
            let [bass, chords, lead] = &mut self.sound.frame.levels;
            *bass = decayed(*bass);
            *chords = decayed(*chords);
            *lead = decayed(*lead);
            if clock == 0 {
                self.band.play_pulse(&mut self.sound);
            }
            let Sound {
                frame,
                bass_note,
                lick_move,
            } = &mut self.sound;
            let [bass, chords, lead] = &mut frame.increments;
            let key = self.key;
            *chords = tune(
                arpeggio(self.band.root(), clock / 2),
                key,
                Bend::NONE,
                tuning,
            );
            *bass = tune(*bass_note, key, Bend::NONE, tuning);
            *lead = tune(
                self.band.lead_note(),
                key,
                expression(frame.levels[Frame::LEAD], *lick_move, clock),
                tuning,
            );
        }
        &self.sound.frame
    }

    /// Where the last frame falls in the bass's walk, from 0 to 7. The LEDs show it.
    #[inline(always)]
    pub const fn walk_position(&self) -> u8 {
        self.band.walk_position()
    }
}
