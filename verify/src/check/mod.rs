//! The musical rules, each checked in its [`Scope`], and the yardstick for the lead.
//!
//! ```
//! use bluesbox::Image;
//! use bluesbox::check::check;
//! use bluesbox::composer::Song;
//!
//! let report = check(Image::Tiny13Classic, Some(Song(42)), |_progress| {})?;
//! assert!(report.ok, "{report}");
//! assert!(report.shortest_repeat.seconds > 3600.0);
//! # Ok::<(), bluesbox::Error>(())
//! ```

mod failures;
mod instrument;
mod kinds;
mod listen;
mod location;
mod openings;
mod parts;
mod progress;
mod recording;
mod repeat;
mod report;
mod rule;
mod rules;
mod song_stats;
mod tally;
#[cfg(test)]
mod tests;
mod text;
mod theory;
mod totals;
mod walk;
mod yardstick;

use composer::Song;

pub use progress::{Progress, Stage};
pub use report::{Failure, FeatureSpread, Outcome, Repeat, Report, Sound, Yardstick};
pub use rule::Scope;
pub use yardstick::{Feature, Measure, Score, YARDSTICK_CHORUSES, YARDSTICK_CREDIT, yardstick};

use crate::{BundledImage, Image, Result};
use instrument::Instrument;
use location::Location;
use rule::{Rule, Test};
use song_stats::SongStats;
use walk::{Start, Walk};

/// Checks the oldest revision of `image`, as [`check_bundled`] does.
pub fn check(image: Image, song: Option<Song>, progress: impl Fn(Progress)) -> Result<Report> {
    check_bundled(image.oldest(), song, progress)
}

/// Checks every rule of an image on all 65,536 songs of its revision, or on one. It runs the host's
/// build of the composer, with the tuning table that is in the image.
///
/// It uses all cores. A broken rule is no error: see [`Report::ok`].
pub fn check_bundled(
    bundled: &'static BundledImage,
    song: Option<Song>,
    progress: impl Fn(Progress),
) -> Result<Report> {
    let songs = song.map_or_else(|| (0..=u16::MAX).map(Song).collect(), |song| vec![song]);
    let start = |song| bundled.engine().cursor(song, None);
    check_with(bundled, &start, &songs, &progress)
}

fn check_with(
    bundled: &'static BundledImage,
    start: Start,
    songs: &[Song],
    progress: &dyn Fn(Progress),
) -> Result<Report> {
    let (rules, instrument) = (rules::rules(bundled), Instrument::new(bundled)?);
    let mut walk = walk::walk(start, songs, &rules, progress);
    let entries = openings::survey(start, songs, &rules, &mut walk.failures, progress);
    let witnesses = walk.kinds.witnesses().into_iter().map(|place| {
        let (song, passage) = bundled.engine().shortcut(place.song, place.passage);
        Location { passage, song }
    });
    // One song may take hours to reach its rarest note, which is too long to play twelve times.
    let only_song = (songs.len() == 1).then(|| songs[0]);
    let sound = listen::listen(
        &instrument,
        &witnesses.collect(),
        only_song.is_some(),
        &rules,
        &mut walk.failures,
        progress,
    );
    let outcomes = rules
        .iter()
        .map(|rule| outcome(bundled, rule, &walk, &entries));
    let mut outcomes: Vec<_> = outcomes.collect();
    outcomes.sort_by_key(|outcome| outcome.scope as u8);
    Ok(Report {
        image: bundled.image().name(),
        revision: bundled.revision().number(),
        ok: outcomes.iter().all(|outcome| outcome.ok != Some(false)),
        song: only_song.map(|song| song.0),
        number: only_song.map(|song| bundled.revision().song(song)),
        songs: songs.len(),
        states: walk.nodes.len(),
        unique_leads: song_stats::unique_leads(&entries).yes,
        shortest_repeat: shortest_repeat(bundled, songs, &walk, &entries),
        sound: Sound {
            kinds_of_note: walk.kinds.count(),
            ..sound
        },
        rules: outcomes,
        yardstick: Yardstick::new(&entries),
    })
}

fn outcome(bundled: &BundledImage, rule: &Rule, walk: &Walk, entries: &[SongStats]) -> Outcome {
    let faults = walk.failures.0.get(rule.name);
    let statistical = |finding: rule::Finding| (Some(finding.holds), Some(finding.measured));
    let (ok, measured) = match rule.test {
        Test::Totals(test) => statistical(test(&walk.totals)),
        Test::AllSongs(_) if entries.len() == 1 => (None, None),
        Test::AllSongs(test) => statistical(test(entries)),
        _ => (Some(faults.is_none()), None),
    };
    Outcome {
        name: rule.name,
        statement: rule.statement,
        scope: rule.test.scope(),
        ok,
        measured,
        failures: faults.map_or(0, |faults| faults.count),
        first_failure: faults.map(|first| Failure::new(bundled, first)),
    }
}

fn shortest_repeat(
    bundled: &BundledImage,
    songs: &[Song],
    walk: &Walk,
    entries: &[SongStats],
) -> Repeat {
    let changes_tempo = bundled.engine().cursor(songs[0], None).changes_tempo();
    let stretches = repeat::before_repeating(&walk.nodes, &walk.starts);
    let repeats = songs
        .iter()
        .zip(entries)
        .zip(stretches)
        .map(|((song, entry), stretch)| Repeat {
            song: song.0,
            number: bundled.revision().song(*song),
            choruses: stretch.choruses,
            seconds: 60.0 * stretch.length / if changes_tempo { 1.0 } else { entry.bpm },
        });
    let shortest = repeats.min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    shortest.expect("at least one song is checked")
}
