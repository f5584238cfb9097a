//! The first four choruses of each song.

use std::collections::HashMap;

use composer::{Key, Song};
use rayon::prelude::*;

use super::bands::Band;
use super::ledger::Ledger;
use super::rule::{Parts, Place, Rule};
use super::theory::height;
use super::totals::Tally;
use super::yardstick::{Score, YARDSTICK_CHORUSES, yardstick};
use super::{BATCH, Progress, Stage};
use crate::score::TICKS_PER_BEAT;

/// Sixths of a beat in a chorus: a grid that holds both eighths and triplets.
const SLOTS: usize = 6 * 48;

/// A chorus's lead, key aside: for each slot the height of the note struck there, or 0.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Melody(pub(super) [u8; SLOTS]);

impl Melody {
    fn new(chorus: &Parts) -> Self {
        let mut slots = [0; SLOTS];
        for note in &chorus.lead {
            if let Some(slot) = slots.get_mut((6 * note.tick / TICKS_PER_BEAT) as usize) {
                *slot = height(&chorus.passage, note.pitch);
            }
        }
        Self(slots)
    }

    /// How many notes both melodies play at the same moment.
    pub(super) fn notes_shared_with(&self, other: &Self) -> usize {
        let slots = self.0.iter().zip(&other.0);
        slots.filter(|&(&a, &b)| a == b && a != 0).count()
    }
}

/// What one song drew, and how it opens.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub(super) key: Key,
    pub(super) bpm: f64,
    /// The root of the second bar, which tells the forms apart.
    pub(super) second_bar: Option<u8>,
    /// The lead of the first chorus.
    pub(super) melody: Melody,
    pub(super) score: Score,
}

/// The songs whose first lead no other song has.
pub(super) fn unique_leads(entries: &[Entry]) -> Tally {
    let mut songs = HashMap::<_, u32>::with_capacity(entries.len());
    for entry in entries {
        *songs.entry(&entry.melody).or_default() += 1;
    }
    Tally {
        yes: songs.values().filter(|&&count| count == 1).count() as u64,
        all: entries.len() as u64,
    }
}

/// An entry for each song. Faults against the rules for songs go into `ledger`.
pub(super) fn census<B: Band>(
    songs: &[Song],
    rules: &[Rule],
    ledger: &mut Ledger,
    progress: &dyn Fn(Progress),
) -> Vec<Entry> {
    let mut entries = Vec::with_capacity(songs.len());
    for batch in songs.chunks(BATCH) {
        let judged = batch.par_iter().map(|&song| survey::<B>(song, rules));
        for (entry, faults) in judged.collect::<Vec<_>>() {
            entries.push(entry);
            ledger.absorb(faults);
        }
        progress(Stage::Songs.at(entries.len(), songs.len()));
    }
    entries
}

fn survey<B: Band>(song: Song, rules: &[Rule]) -> (Entry, Ledger) {
    let mut band = B::start(song);
    let bpm = band.bpm();
    let passages = (0..).map(|number| (number, band.next_passage()));
    let choruses = passages.filter(|(_, passage)| passage.section.is_chorus());
    let (numbers, choruses): (Vec<_>, Vec<_>) = choruses.take(YARDSTICK_CHORUSES as usize).unzip();
    let score = yardstick(&choruses);
    let choruses: Vec<_> = choruses.into_iter().map(Parts::new).collect();
    let mut ledger = Ledger::default();
    ledger.judge_song(
        rules,
        Place {
            passage: numbers[0],
            song,
        },
        &choruses,
    );
    let entry = Entry {
        key: choruses[0].passage.key,
        bpm,
        second_bar: choruses[0].passage.roots.get(1).copied().flatten(),
        melody: Melody::new(&choruses[0]),
        score,
    };
    (entry, ledger)
}
