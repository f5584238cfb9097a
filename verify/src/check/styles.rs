//! Judges the songs in the styles that are not their own, as `--style` plays them.

use bluesbox_songs::engine::Cursor;
use composer::Song;
use composer::quartet::Style;
use rayon::prelude::*;

use super::failures::Failures;
use super::location::Location;
use super::progress::{BATCH, Progress, Stage};
use super::rule::Rule;
use super::sample::whole_song;
use crate::{BundledImage, SongOptions};

/// Gives the composer at the start of a song. The image must have styles, if one is given.
pub(super) fn start(
    bundled: &BundledImage,
    style: Option<Style>,
) -> impl Fn(Song) -> Box<dyn Cursor> + Sync {
    let mut options = SongOptions::of(bundled);
    options.style = style;
    let (bundled, request) = options.request().expect("the image takes these options");
    move |song| bundled.engine().cursor_for(&request, song)
}

/// The faults against the rules for choruses and songs. A song owes nothing to the one before, so
/// each is played once, alone.
pub(super) fn judge(
    bundled: &BundledImage,
    songs: &[Song],
    rules: &[Rule],
    progress: &dyn Fn(Progress),
) -> Failures {
    let (mut failures, mut done) = (Failures::default(), 0);
    for style in Style::ALL {
        let start = start(bundled, Some(style));
        for batch in songs.chunks(BATCH) {
            let is_new =
                |song: &&Song| bundled.engine().cursor(**song, None).style() != Some(style);
            let judged = batch
                .par_iter()
                .filter(is_new)
                .map(|&song| judge_song(&mut *start(song), song, rules));
            for mut faults in judged.collect::<Vec<_>>() {
                faults
                    .0
                    .values_mut()
                    .for_each(|faults| faults.style = Some(style));
                failures.absorb(faults);
            }
            done += batch.len();
            progress(Stage::Songs.at(done, Style::ALL.len() * songs.len()));
        }
    }
    failures
}

fn judge_song(cursor: &mut dyn Cursor, song: Song, rules: &[Rule]) -> Failures {
    let (mut failures, passages) = (Failures::default(), whole_song(cursor));
    // Some intro follows the ending, and for the seam any will do.
    let next = passages.iter().cycle().skip(1);
    for (passage, (this, next)) in (0..).zip(passages.iter().zip(next)) {
        failures.judge_passage(rules, Location { passage, song }, this, next);
    }
    failures.judge_song(
        rules,
        Location { passage: 1, song },
        &passages[1..passages.len() - 1],
    );
    failures
}
