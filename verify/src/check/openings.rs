//! Judges the first four choruses of each song.

use composer::Song;
use rayon::prelude::*;

use super::failures::Failures;
use super::location::Location;
use super::parts::Parts;
use super::progress::{BATCH, Progress, Stage};
use super::rule::Rule;
use super::song_stats::{Melody, SongStats};
use super::walk::Start;
use super::yardstick::{YARDSTICK_CHORUSES, yardstick};
use crate::score::Arpeggio;

/// The statistics of each song. Faults against the rules for songs go into `failures`.
pub(super) fn survey(
    start: Start,
    songs: &[Song],
    rules: &[Rule],
    failures: &mut Failures,
    progress: &dyn Fn(Progress),
) -> Vec<SongStats> {
    let mut entries = Vec::with_capacity(songs.len());
    for batch in songs.chunks(BATCH) {
        let judged = batch.par_iter().map(|&song| judge(start, song, rules));
        for (entry, faults) in judged.collect::<Vec<_>>() {
            entries.push(entry);
            failures.absorb(faults);
        }
        progress(Stage::Songs.at(entries.len(), songs.len()));
    }
    entries
}

fn judge(start: Start, song: Song, rules: &[Rule]) -> (SongStats, Failures) {
    let mut cursor = start(song);
    let bpm = cursor.bpm();
    let passages = (0..).map(|number| (number, cursor.next_passage(Arpeggio::Held)));
    let choruses = passages.filter(|(_, passage)| passage.section.is_chorus());
    let (numbers, choruses): (Vec<_>, Vec<_>) = choruses.take(YARDSTICK_CHORUSES as usize).unzip();
    let score = yardstick(&choruses);
    let choruses: Vec<_> = choruses.into_iter().map(Parts::new).collect();
    let mut failures = Failures::default();
    failures.judge_song(
        rules,
        Location {
            passage: numbers[0],
            song,
        },
        &choruses,
    );
    let entry = SongStats {
        key: choruses[0].passage.key,
        bpm,
        second_bar: choruses[0].passage.roots.get(1).copied().flatten(),
        melody: Melody::new(&choruses[0]),
        score,
    };
    (entry, failures)
}
