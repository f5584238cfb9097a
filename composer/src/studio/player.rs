//! From an arrangement's strikes to frames.

use super::controls::Panel;
use super::{Arranger, Controls, Expression, Frame, Hits, Kit, STEPS_PER_PULSE, Stage, Voice};
use crate::shuffle::{self, FRAMES_PER_ARPEGGIO_NOTE, Tempo};
use crate::{Key, Pitch, Song};

const BASS: usize = crate::Frame::BASS;
const CHORDS: usize = crate::Frame::CHORDS;
const LEAD: usize = crate::Frame::LEAD;

/// After how many steps bass, chords and lead are released, unless they are struck again first.
pub const GATES: [u8; 3] = [10, 8, 16];
/// How many steps longer the last notes of a song are held.
pub const FERMATA: u8 = 6 * STEPS_PER_PULSE;

/// What a [`Player`] reads from flash.
pub trait Rom {
    /// What a 16-bit phase gains in a sample at `pitch`.
    fn increment(&self, pitch: Pitch) -> u16;
    /// The length of a step at `tempo`, in 256ths of a frame.
    fn step_length(&self, tempo: Tempo) -> u16;
    /// An entry of the drums' skins, as [`Kit`] lays them out.
    fn skin(&self, entry: u8) -> i8;
}

/// A patch's settings for the control rate. Start-up code copies these bytes from flash to RAM.
#[derive(Debug, Clone, Copy, Default)]
#[repr(C, packed)]
pub struct Sound {
    /// Bass, chords and lead.
    pub voices: [Voice; 3],
    /// The lead's bends, vibrato and filter.
    pub expression: Expression,
    /// The drums.
    pub kit: Kit,
    /// The knobs and the button.
    pub controls: Controls,
}

impl Sound {
    /// The bytes that the chip starts from.
    #[cfg(target_endian = "little")]
    #[doc(hidden)]
    pub const fn to_bytes(self) -> [u8; size_of::<Self>()] {
        // SAFETY: all parts are packed integers and booleans, so there is no padding.
        unsafe { core::mem::transmute(self) }
    }
}

/// Plays an [`Arranger`]'s songs with a [`Sound`], frame by frame.
pub type Player = Performer<Arranger>;

/// What the controls ask of whoever leads a [`Performer`].
pub trait Leader {
    /// Starts the next song with the next step.
    fn skip_song(&mut self);
    /// In jam mode the lead rests, and the solos do not end.
    fn toggle_jam(&mut self);
    /// Whether it is in jam mode.
    fn is_jamming(&self) -> bool;
    /// The lead's next note is played by hand.
    fn yield_lead(&mut self) {}
}

/// The studio's musicians and controls, under the leader of either revision.
///
/// It starts with its sound, and is otherwise zeros by default: start-up code counts on both.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub struct Performer<L> {
    pub(crate) musicians: Musicians,
    pub(crate) leader: L,
    pub(crate) panel: Panel,
    /// By how much the next frame starts after the next step is due, in 256ths of a frame.
    pub(crate) lateness: i16,
}

/// What the leader's strikes act on.
#[derive(Debug, Clone, Default)]
#[repr(C)]
pub(crate) struct Musicians {
    pub(crate) sound: Sound,
    /// The lead's increment before bend and vibrato. Revision 2's start-up copies it with the sound.
    pub(crate) true_lead: u16,
    /// Counts the steps that have begun.
    pub(crate) step: u8,
    pub(crate) key: Key,
    pub(crate) frame: Frame,
    /// What the chip has no use for, and `--hifi` needs.
    #[cfg(not(target_arch = "avr"))]
    played: Played,
}

/// The notes behind a frame.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Played {
    /// The pitches of bass, chords and lead.
    pub pitches: [Pitch; 3],
    /// The drums that are struck in it.
    pub hits: Hits,
    /// By how many 1,024ths bend and vibrato raise the lead.
    pub pull: i8,
    /// The second note of a held chord.
    pub second_note: Option<Pitch>,
    /// How hard bass, chords and lead were struck, from 0 to 1.
    pub loudness: [f32; 3],
}

impl Default for Played {
    fn default() -> Self {
        Self {
            pitches: Default::default(),
            hits: Hits::default(),
            pull: 0,
            second_note: None,
            loudness: [1.0; 3],
        }
    }
}

impl<L> Performer<L> {
    /// Where the leader's state lies.
    #[doc(hidden)]
    pub const LEADER_AT: usize = core::mem::offset_of!(Self, leader);

    /// The sound, with its envelopes as the last frame left them.
    pub const fn sound(&self) -> &Sound {
        &self.musicians.sound
    }

    /// Gives the lead this increment until its first note, as the tuning tone needs.
    #[doc(hidden)]
    pub const fn preset_lead(&mut self, increment: u16) {
        self.musicians.true_lead = increment;
    }

    /// The notes behind the last frame.
    #[cfg(not(target_arch = "avr"))]
    pub const fn played(&self) -> Played {
        self.musicians.played
    }
}

impl Player {
    /// A player at the count-in of `song`, in `key` or else the song's own.
    pub fn new(sound: Sound, song: Song, key: Option<Key>) -> Self {
        let mut player = Self::default();
        player.musicians.sound = sound;
        player.start(song, |own| key.unwrap_or(own));
        player
    }

    /// Starts a player that has not played yet. `choose_key` is given the song's own key.
    #[doc(hidden)]
    #[inline(always)]
    pub fn start(&mut self, song: Song, choose_key: impl FnOnce(Key) -> Key) {
        self.leader.start(song, choose_key);
    }

    /// Computes the next frame. A step takes effect with the first that starts at or after its time.
    #[inline(always)]
    pub fn next_frame(&mut self, rom: &impl Rom) -> &Frame {
        self.musicians.note(|played| played.hits = Hits::default());
        if self.lateness >= 0 {
            self.next_step(rom);
        }
        self.lateness += 256;
        self.musicians.next_frame(rom);
        &self.musicians.frame
    }

    #[inline(always)]
    fn next_step(&mut self, rom: &impl Rom) {
        if self.musicians.step.is_multiple_of(STEPS_PER_PULSE) {
            self.leader.next_pulse(&mut (&mut self.musicians, rom));
        }
        let step = self.musicians.step;
        self.musicians.step = step.wrapping_add(1);
        let turn = step % STEPS_PER_PULSE * FRAMES_PER_ARPEGGIO_NOTE;
        self.musicians.key = self.leader.key();
        let note = shuffle::arpeggio(self.leader.root(), turn);
        self.musicians.frame.voices[CHORDS].increment = self.musicians.tune(rom, CHORDS, note);
        let length = match self.panel.step_length {
            0 => rom.step_length(self.leader.tempo()),
            length => length,
        };
        self.lateness -= length as i16;
    }
}

impl Musicians {
    #[inline(always)]
    pub(crate) fn next_frame(&mut self, rom: &impl Rom) {
        let ([bass, chords, lead], frames) = (&mut self.sound.voices, &mut self.frame.voices);
        bass.next_frame(self.step, &mut frames[BASS]);
        chords.next_frame(self.step, &mut frames[CHORDS]);
        lead.next_frame(self.step, &mut frames[LEAD]);
        let pull = self.sound.expression.next_pull();
        self.note(|played| played.pull = pull);
        let pulled = self.sound.expression.pulled_by(pull);
        self.frame.voices[LEAD].increment = self.true_lead.wrapping_add_signed(pulled);
        self.frame.cutoff = self.sound.expression.next_cutoff();
        self.sound.kit.next_frame(rom, &mut self.frame);
    }

    #[cfg_attr(target_arch = "avr", inline(never))]
    pub(crate) fn play_lead(&mut self, rom: &impl Rom, note: u8, bent: bool, steps: u8) {
        self.hold(LEAD, steps);
        self.sound.expression.strike(bent);
        self.true_lead = self.tune(rom, LEAD, note);
        self.sound.expression.tune(self.true_lead);
    }

    #[cfg_attr(target_arch = "avr", inline(never))]
    pub(crate) fn play_bass(&mut self, rom: &impl Rom, note: u8) {
        self.strike(BASS);
        self.frame.voices[BASS].increment = self.tune(rom, BASS, note);
    }

    #[cfg_attr(target_arch = "avr", inline(never))]
    fn play_chord(&mut self) {
        self.strike(CHORDS);
    }

    #[inline(always)]
    fn strike(&mut self, voice: usize) {
        self.hold(voice, GATES[voice]);
    }

    /// Strikes a voice, to be released after this many `steps`.
    #[inline(always)]
    pub(crate) fn hold(&mut self, voice: usize, steps: u8) {
        self.sound.voices[voice].strike(self.step.wrapping_add(steps + 1));
    }

    #[inline(always)]
    pub(crate) fn tune(&mut self, rom: &impl Rom, voice: usize, note: u8) -> u16 {
        let pitch = self.key.pitch(note);
        self.note(|played| played.pitches[voice] = pitch);
        // A voice that is computed half as often is tuned an octave up.
        let octaves = super::SAMPLE_DIVIDERS[voice].ilog2() as u8;
        self.increment(rom, note + 12 * octaves)
    }

    #[cfg_attr(target_arch = "avr", inline(never))]
    fn increment(&self, rom: &impl Rom, note: u8) -> u16 {
        rom.increment(self.key.pitch(note))
    }

    #[inline(always)]
    pub(crate) fn note(&mut self, _write: impl FnOnce(&mut Played)) {
        #[cfg(not(target_arch = "avr"))]
        _write(&mut self.played);
    }
}

impl<R: Rom> Stage for (&mut Musicians, &R) {
    #[inline(always)]
    fn bass(&mut self, note: u8) {
        self.0.play_bass(self.1, note);
    }

    #[inline(always)]
    fn chord(&mut self) {
        self.0.play_chord();
    }

    #[inline(always)]
    fn lead(&mut self, note: u8, bent: bool) {
        self.0.play_lead(self.1, note, bent, GATES[LEAD]);
    }

    #[inline(always)]
    fn drums(&mut self, hits: Hits) {
        self.0.note(|played| played.hits = hits);
        self.0.sound.kit.strike(hits);
    }

    #[inline(always)]
    fn fermata(&mut self) {
        self.0.step = self.0.step.wrapping_sub(FERMATA);
    }
}
