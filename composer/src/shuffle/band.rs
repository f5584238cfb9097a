//! The trio, pulse by pulse: theme first, then solos for ever.

use super::groove::{self, Comping};
use super::lead::Lead;
use super::{BEATS_PER_CHORUS, Form, Setup};
use crate::{Lcg, Song};

const BEATS_PER_LINE: u8 = 16;
const THEME: u8 = 0b1111_0111;
const SOLO: u8 = 0b1111_1111;
/// How far the seed moves from line to line. It is odd, so all 65,536 seeds come before any
/// returns, and 1 mod 8 in eighths, so the groove, which is read from the seed, keeps changing.
const SEED_STRIDE: u16 = 0x9E09;

/// What is struck on one pulse. Notes are in semitones above the bass's tonic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pulse {
    /// The bass's note, on the first pulse of each beat.
    pub bass: Option<u8>,
    /// Whether the chord on [`Band::root`] is struck.
    pub chord: bool,
    /// The lead's note.
    pub lead: Option<u8>,
}

/// The musical state. Each line of four bars is composed from its seed alone.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Band {
    rng: Lcg,
    seed: Lcg,
    form: Form,
    /// Masks each draw. In the theme it clears a bit, which keeps to the plainer licks and plans.
    vocabulary: u8,
    beat: u8,
    root: u8,
    comping: Comping,
    lead: Lead,
}

impl Band {
    /// The band at the start of `song`, and what the song drew.
    pub fn new(song: Song) -> (Self, Setup) {
        let mut band = Self::default();
        band.rng = Lcg::new(song);
        let setup = band.start();
        (band, setup)
    }

    /// The generator, whose state [`start`](Self::start) takes as the song's number.
    #[inline(always)]
    pub fn rng(&mut self) -> &mut Lcg {
        &mut self.rng
    }

    /// Starts a song in place, whatever else the band held.
    #[inline(always)]
    pub fn start(&mut self) -> Setup {
        // The first draws of neighbouring songs are still close together.
        self.rng.draw();
        self.seed = self.rng;
        let setup = Setup::draw(&mut self.rng);
        self.form = setup.form;
        self.vocabulary = THEME;
        self.beat = u8::MAX;
        self.comping = Comping::BEAT_OVER;
        setup
    }

    /// Composes the next pulse.
    #[inline(always)]
    pub fn next_pulse(&mut self) -> Pulse {
        let bass = (self.comping == Comping::BEAT_OVER).then(|| self.start_beat());
        Pulse {
            bass,
            chord: self.comping.next_pulse(),
            lead: self.lead.next_pulse(),
        }
    }

    /// The root of the sounding chord, in semitones above the tonic.
    #[inline(always)]
    pub const fn root(&self) -> u8 {
        self.root
    }

    /// Where the last pulse falls in the bass's two-bar walk, from 0 to 7. The LEDs show it.
    #[inline(always)]
    pub const fn walk_position(&self) -> u8 {
        self.beat % 8
    }

    /// Between two choruses, all that decides every note to come: the seed, the form, and whether
    /// the theme is still to be played. Bands that agree in it play alike for ever.
    pub const fn carried(&self) -> (Lcg, Form, bool) {
        (self.seed, self.form, self.beat == u8::MAX)
    }

    #[inline(always)]
    fn start_beat(&mut self) -> u8 {
        self.beat = self.beat.wrapping_add(1);
        if self.beat == BEATS_PER_CHORUS {
            self.beat = 0;
            self.vocabulary = SOLO;
        }
        if self.beat % BEATS_PER_LINE == 0 {
            // The theme's second line keeps the first one's seed, and so repeats the call.
            if self.beat != BEATS_PER_LINE || self.vocabulary != THEME {
                self.seed.jump(SEED_STRIDE);
            }
            self.rng = self.seed;
            let draw = self.draw();
            self.lead.start_line(draw);
        }
        let draw = self.draw();
        self.lead
            .start_beat(draw, self.beat >= BEATS_PER_CHORUS - 4);
        self.root = self.form.root(self.beat / 4);
        let (bass, comping) = groove::beat(self.seed.song().0 as u8, self.beat);
        self.comping = comping;
        self.root + bass
    }

    #[inline(always)]
    fn draw(&mut self) -> u8 {
        self.rng.draw() & self.vocabulary
    }
}
