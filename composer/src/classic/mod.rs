//! The classic composer: a walking bass, a root-and-fifth arpeggio and a wandering lead, in even
//! eighth notes. The algorithm is that of "Blues Generator" (hackaday.io project 19236).

mod lead;

use crate::Chord::{self, I, IV, V};
use crate::{Frame, Key, Lcg, Pitch, Song, TopOctave, flash_table};
use lead::Lead;

/// Eighth notes to a bar.
pub const STEPS_PER_BAR: u8 = 8;
/// Frames to a quarter note. A step is 256 frames; a tick is four of them.
pub const FRAMES_PER_BEAT: u16 = 512;
/// The arpeggio changes every four ticks.
pub const FRAMES_PER_ARPEGGIO_NOTE: u8 = 16;
/// The tempo at which a tick is 256 samples at 37.5 kHz.
pub const BPM: f64 = 37_500.0 * 60.0 / (128.0 * 256.0);
/// The levels of bass, chords and lead.
pub const LEVELS: [u8; 3] = [84, 48, 112];

const STEPS_PER_CHORUS: u8 = 12 * STEPS_PER_BAR;

flash_table! {
    /// A chord a bar.
    static FORM: [u8; 12] = Chord::roots([I, I, I, I, IV, IV, I, I, V, V, I, I]);
}

flash_table! {
    /// Up the chord to its flat seventh and back, in semitones above the root.
    static BASS: [u8; 8] = [0, 4, 7, 9, 10, 9, 7, 4];
}

/// What sounds during one step. Notes are in semitones above the bass's tonic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    /// The chord's root.
    pub root: u8,
    /// The bass's note.
    pub bass: u8,
    /// The lead's note, unless it rests.
    pub lead: Option<u8>,
}

/// The arpeggio's note over `root` in this frame of a step: root and fifth, an octave up.
#[inline(always)]
pub const fn arpeggio(root: u8, frame: u8) -> u8 {
    root + if frame & FRAMES_PER_ARPEGGIO_NOTE == 0 {
        12
    } else {
        19
    }
}

/// The musical state: all that is carried from one step to the next.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Band {
    rng: Lcg,
    lead: Lead,
    step: u8,
}

impl Band {
    /// The band at the start of `song`, and the song's key.
    pub fn new(song: Song) -> (Self, Key) {
        let mut band = Self::default();
        let key = band.start(song);
        (band, key)
    }

    #[inline(always)]
    fn start(&mut self, song: Song) -> Key {
        *self = Self {
            rng: Lcg::new(song),
            lead: Lead::START,
            step: 0,
        };
        // The first draws of neighbouring songs are still close together.
        self.rng.draw();
        Key::draw(&mut self.rng).0
    }

    /// Composes the next eighth note.
    #[inline(always)]
    pub fn next_step(&mut self) -> Step {
        let lead = self.lead.wander(self.rng.draw());
        let step = self.step;
        self.step = if step + 1 == STEPS_PER_CHORUS {
            0
        } else {
            step + 1
        };
        let root = FORM.byte(step / STEPS_PER_BAR);
        Step {
            root,
            bass: root + BASS.byte(step % STEPS_PER_BAR),
            lead,
        }
    }

    /// Where the next step falls in the bass's walk, from 0 to 7. The LEDs show it.
    #[inline(always)]
    pub const fn walk_position(&self) -> u8 {
        self.step % STEPS_PER_BAR
    }
}

/// Plays a [`Band`] in a key, frame by frame.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct Player {
    band: Band,
    frame: Frame,
    key: Key,
    root: Pitch,
    walk_position: u8,
    frame_in_step: u8,
}

impl Player {
    /// A player at the start of `song`, in `key` or else the song's own.
    pub fn new(song: Song, key: Option<Key>) -> Self {
        let mut player = Self::default();
        player.start(song, |own| key.unwrap_or(own));
        player.frame.levels = LEVELS;
        player
    }

    /// Starts `song` in place, whatever the player held; the frame's levels, which never change,
    /// are left alone. `choose_key` is given the song's own key.
    #[inline(always)]
    pub fn start(&mut self, song: Song, choose_key: impl FnOnce(Key) -> Key) {
        self.frame_in_step = 0;
        self.key = choose_key(self.band.start(song));
    }

    /// Computes the next frame.
    #[inline(always)]
    pub fn next_frame(&mut self, tuning: &impl TopOctave) -> &Frame {
        if self.frame_in_step == 0 {
            self.walk_position = self.band.walk_position();
            let step = self.band.next_step();
            self.root = self.key.pitch(step.root);
            let bass = self.key.pitch(step.bass + Frame::BASS_TUNED_UP);
            self.frame.increments[Frame::BASS] = tuning.increment(bass);
            // A phase that stands still is silent.
            self.frame.increments[Frame::LEAD] = step
                .lead
                .map_or(0, |note| tuning.increment(self.key.pitch(note)));
        }
        let chord_note = Pitch(arpeggio(self.root.0, self.frame_in_step));
        self.frame.increments[Frame::CHORDS] = tuning.increment(chord_note);
        self.frame_in_step = self.frame_in_step.wrapping_add(1);
        &self.frame
    }

    /// Where the last frame falls in the bass's walk, from 0 to 7. The LEDs show it.
    #[inline(always)]
    pub const fn walk_position(&self) -> u8 {
        self.walk_position
    }
}
