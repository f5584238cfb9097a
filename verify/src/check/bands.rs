//! The composers, as the walk sees them: states, and the passage that leads from each to the next.

use std::hash::Hash;

use composer::shuffle::{Form, Setup};
use composer::{Key, Lcg, Song, classic, shuffle};

use super::rule::Place;
use crate::score::{Arpeggio, Passage, Section};
use crate::studio::Cursor;
use crate::transcribe;

/// A composer between two passages.
pub(super) trait Band: Clone + Send + Sync {
    /// All that decides the notes to come, key aside.
    type State: Eq + Hash;

    /// Whether the state decides the tempo too. If not, a song keeps the tempo that it drew.
    const CHANGES_TEMPO: bool = false;

    fn start(song: Song) -> Self;
    fn state(&self) -> Self::State;
    /// The tempo of the last passage, or at the start that of the first.
    fn bpm(&self) -> f64;
    fn next_passage(&mut self) -> Passage;

    /// The place with the same notes as `place` that a player gets to soonest.
    fn shortcut(place: Place) -> Place {
        place
    }
}

#[derive(Debug, Clone)]
pub(super) struct Classic(classic::Band, Key);

impl Band for Classic {
    type State = classic::Band;

    fn start(song: Song) -> Self {
        let (band, key) = classic::Band::new(song);
        Self(band, key)
    }

    fn state(&self) -> Self::State {
        self.0
    }

    fn bpm(&self) -> f64 {
        classic::BPM
    }

    fn next_passage(&mut self) -> Passage {
        transcribe::classic_chorus(&mut self.0, self.1, Arpeggio::Held)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Shuffle(shuffle::Band, Setup);

impl Band for Shuffle {
    type State = (Lcg, Form, bool);

    fn start(song: Song) -> Self {
        let (band, setup) = shuffle::Band::new(song);
        Self(band, setup)
    }

    fn state(&self) -> Self::State {
        self.0.carried()
    }

    fn bpm(&self) -> f64 {
        self.1.tempo.bpm().into()
    }

    fn next_passage(&mut self) -> Passage {
        let section = match self.state() {
            (.., true) => Section::Theme,
            (.., false) => Section::Solo,
        };
        transcribe::shuffle_chorus(&mut self.0, self.1.key, section, Arpeggio::Held)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Studio(Cursor);

impl Band for Studio {
    /// The key is part of it, since the next song avoids it.
    type State = (Song, Key, usize);

    const CHANGES_TEMPO: bool = true;

    fn start(song: Song) -> Self {
        Self(Cursor::new(song))
    }

    fn state(&self) -> Self::State {
        let Cursor { arranger, played } = &self.0;
        (arranger.song(), arranger.key(), *played)
    }

    fn bpm(&self) -> f64 {
        self.0.arranger.tempo().bpm().into()
    }

    fn next_passage(&mut self) -> Passage {
        self.0.advance()
    }

    fn shortcut(Place { passage, song }: Place) -> Place {
        Place {
            passage: passage % Cursor::PASSAGES_PER_SONG,
            song: Song(
                song.0
                    .wrapping_add((passage / Cursor::PASSAGES_PER_SONG) as u16),
            ),
        }
    }
}
