//! The classic composer: a walking bass, a root-and-fifth arpeggio and a wandering lead, in even
//! eighth notes. The algorithm is that of "Blues Generator" (hackaday.io project 19236).

mod lead;

use crate::Chord::{self, I, IV, V};
use crate::compact::stepwise;
use crate::tuning::{below_top, compact_increment};
use crate::{Bend, Frame, Key, Lcg, Song, TopOctave, flash_table, read};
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
pub const LEVELS: [u8; 3] = [80, 47, 128];

const FIFTH: u8 = 7;

/// Steps are numbered from here to 255, so that one comparison starts both a song and a new chorus.
const FIRST_STEP: u8 = 0u8.wrapping_sub(12 * STEPS_PER_BAR);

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
    12 + root + if is_on_fifth(frame) { FIFTH } else { 0 }
}

#[inline(always)]
const fn is_on_fifth(frame: u8) -> bool {
    frame & FRAMES_PER_ARPEGGIO_NOTE != 0
}

/// The musical state: all that is kept from one step to the next.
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

    /// Composes the next eighth note.
    #[inline(always)]
    pub fn next_step(&mut self) -> Step {
        let lead = self.next_lead();
        let (root, walk) = self.next_bass();
        Step {
            root,
            bass: root + walk,
            lead,
        }
    }

    /// Where the last step falls in the bass's walk, from 0 to 7. The LEDs show it.
    #[inline(always)]
    pub const fn walk_position(&self) -> u8 {
        self.step % STEPS_PER_BAR
    }

    #[inline(always)]
    fn start(&mut self, song: Song) -> Key {
        self.rng = Lcg::new(song);
        self.lead = Lead::START;
        // The first draws of neighbouring songs are still close together.
        self.rng.draw();
        // Redraws would merge some songs into others, so the key is drawn from a copy.
        Key::draw(&mut { self.rng }).0
    }

    #[inline(always)]
    fn next_lead(&mut self) -> Option<u8> {
        self.lead.wander(self.rng.draw())
    }

    /// The chord's root, and the bass's note above it.
    #[inline(always)]
    fn next_bass(&mut self) -> (u8, u8) {
        self.step = self.step.wrapping_add(1).max(FIRST_STEP);
        let root = read!(FORM[self.step / STEPS_PER_BAR - FIRST_STEP / STEPS_PER_BAR]);
        (root, read!(BASS[self.walk_position()]))
    }
}

/// Plays a [`Band`] in a key, frame by frame.
///
/// It holds integers only and its default is all zero bytes: firmware may make one by clearing RAM.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct Player {
    frame: Frame,
    band: Band,
    key: Key,
    root: u8,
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

    /// Starts `song` on a player that has not played yet. The frame's levels, which never change,
    /// are left alone. `choose_key` is given the song's own key.
    #[doc(hidden)]
    #[inline(always)]
    pub fn start(&mut self, song: Song, choose_key: impl FnOnce(Key) -> Key) {
        self.key = choose_key(self.band.start(song));
    }

    /// Computes the next frame.
    #[inline(always)]
    pub fn next_frame(&mut self, tuning: &impl TopOctave) -> &Frame {
        let [bass, chords, lead] = &mut self.frame.increments;
        if self.frame_in_step == 0 {
            *lead = match self.band.next_lead() {
                Some(note) => in_a(self.key.above_a() + note, tuning),
                // A phase that stands still is silent.
                None => 0,
            };
            stepwise();
            let (root, walk) = self.band.next_bass();
            self.root = self.key.above_a() + root;
            *bass = in_a(self.root + walk + Frame::BASS_TUNED_UP, tuning);
        }
        stepwise();
        let (mut note, frame) = (arpeggio(self.root, 0), self.frame_in_step);
        if is_on_fifth(frame) {
            stepwise();
            note += FIFTH;
        }
        self.frame_in_step = frame.wrapping_add(1);
        *chords = in_a(note, tuning);
        &self.frame
    }

    /// Where the last frame falls in the bass's walk, from 0 to 7. The LEDs show it.
    #[inline(always)]
    pub const fn walk_position(&self) -> u8 {
        self.band.walk_position()
    }
}

/// Tunes a note of the lowest key. Adding the key to the root is smaller than passing it along.
#[inline(always)]
fn in_a(note: u8, tuning: &impl TopOctave) -> u16 {
    #[cfg_attr(target_arch = "avr", inline(never))]
    // SAFETY: an ordinary code section. Its name lets the linker mark the routine for patching.
    #[cfg_attr(target_arch = "avr", unsafe(link_section = ".text.composer_tune"))]
    fn above_octave(note: u8, tuning: &impl TopOctave) -> u16 {
        let pitch = Key::default().pitch(note.wrapping_add(12));
        compact_increment(tuning, below_top(pitch), Bend::NONE)
    }
    tuning
        .steady()
        .unwrap_or_else(|| above_octave(note.wrapping_sub(12), tuning))
}
