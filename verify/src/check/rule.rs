//! What a rule is, what it is shown, and what it answers.

use composer::Song;

use super::census::Entry;
use super::recording::Recording;
use super::report::Scope;
use super::theory;
use super::totals::Totals;
use crate::score::{Note, Passage, Section, Voice};

/// A statement about the music, and its test.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// Reports and users' scripts know the rule by this name.
    pub(super) name: &'static str,
    pub(super) statement: &'static str,
    pub(super) test: Test,
}

/// A rule's test, by what it has to see.
#[derive(Clone, Copy)]
pub(super) enum Test {
    /// One chorus.
    Chorus(fn(&Parts) -> Verdict),
    /// A count-in or an ending.
    Interlude(Section, fn(&Parts) -> Verdict),
    /// A passage and the one after it. A fault lies in the second.
    Seam(fn(&Parts, &Parts) -> Verdict),
    /// The walk's own premise, which the walk tests.
    States,
    /// A song's first four choruses. A fault is placed in the first of them.
    Song(fn(&[Parts]) -> Verdict),
    /// A passage with the frames that play it.
    Sound(fn(&Recording) -> Verdict),
    /// Counts over every chorus.
    Totals(fn(&Totals) -> Finding),
    /// The openings of all songs, in order of their numbers.
    Census(fn(&[Entry]) -> Finding),
}

impl Test {
    pub(super) const fn scope(self) -> Scope {
        match self {
            Self::Chorus(_) | Self::Interlude(..) | Self::Seam(_) | Self::States => {
                Scope::EveryChorus
            }
            Self::Song(_) => Scope::EverySong,
            Self::Sound(_) => Scope::EveryKindOfNote,
            Self::Totals(_) => Scope::AllChoruses,
            Self::Census(_) => Scope::AllSongs,
        }
    }
}

/// A passage, sorted into its voices.
#[derive(Debug, Clone)]
pub(super) struct Parts {
    pub(super) passage: Passage,
    pub(super) bass: Vec<Note>,
    pub(super) chords: Vec<Note>,
    pub(super) lead: Vec<Note>,
    pub(super) drums: Vec<Note>,
}

impl Parts {
    pub(super) fn new(passage: Passage) -> Self {
        let mut parts = [96, 128, 96, 192].map(Vec::with_capacity);
        for note in &passage.notes {
            parts[note.voice as usize].push(*note);
        }
        let [bass, chords, lead, drums] = parts;
        Self {
            passage,
            bass,
            chords,
            lead,
            drums,
        }
    }

    /// The voices that have pitches, in the order of a frame.
    pub(super) fn pitched(&self) -> [(Voice, &[Note]); 3] {
        [
            (Voice::Bass, &self.bass),
            (Voice::Chords, &self.chords),
            (Voice::Lead, &self.lead),
        ]
    }
}

/// Where in a passage a rule is broken, and how.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Fault {
    pub(super) voice: Voice,
    pub(super) tick: u32,
    pub(super) what: String,
}

pub(super) type Verdict = Result<(), Fault>;

/// A fault in `voice` at `tick`.
pub(super) fn fault(voice: Voice, tick: u32, what: impl Into<String>) -> Verdict {
    Err(Fault {
        voice,
        tick,
        what: what.into(),
    })
}

/// A fault in `culprit`, if there is one. `what` follows the note's name.
pub(super) fn blame(culprit: Option<&Note>, what: &str) -> Verdict {
    culprit.map_or(Ok(()), |note| {
        let name = theory::name(note.pitch);
        fault(note.voice, note.tick, format!("{name} {what}"))
    })
}

/// The result of a statistical rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Finding {
    pub(super) holds: bool,
    pub(super) measured: String,
}

/// A passage of a song, counted from 0. Earlier passages sort first, as they are quicker to hear.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) passage: u32,
    pub(super) song: Song,
}

impl Place {
    pub(super) const fn start_of(song: Song) -> Self {
        Self { passage: 0, song }
    }

    pub(super) const fn next(self) -> Self {
        Self {
            passage: self.passage + 1,
            song: self.song,
        }
    }
}
