//! The musical rules, checked on every song for ever, and the yardstick for the lead.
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

mod bands;
mod census;
mod kinds;
mod ledger;
mod mixer;
mod recording;
mod repeat;
mod report;
mod rig;
mod rule;
mod rules;
#[cfg(test)]
mod tests;
mod text;
mod theory;
mod totals;
mod walk;
mod yardstick;

use composer::Song;

pub use report::{Failure, FeatureSpread, Outcome, Repeat, Report, Scope, Sound, Yardstick};
pub use yardstick::{Feature, Measure, Score, YARDSTICK_CHORUSES, YARDSTICK_CREDIT, yardstick};

use crate::{Image, Result};
use bands::{Band, Classic, Shuffle, Studio};
use census::Entry;
use rule::{Rule, Test};
use walk::Walk;

/// How many states or songs the cores share out between two reports of progress.
const BATCH: usize = 4096;

/// A part of the work, in the order that they are done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Walking from state to state.
    States,
    /// Scoring each song's first choruses.
    Songs,
    /// Playing frames.
    Sound,
}

impl Stage {
    const fn at(self, done: usize, total: usize) -> Progress {
        Progress {
            stage: self,
            done,
            total,
        }
    }
}

/// How far a check has got.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// How much of that is done.
    pub done: usize,
    /// How much there is. It grows as the walk finds new states.
    pub total: usize,
}

/// Checks every rule of `image` on all 65,536 songs, or on one, for as long as they play.
///
/// It uses all cores. A broken rule is no error: see [`Report::ok`].
pub fn check(image: Image, song: Option<Song>, progress: impl Fn(Progress)) -> Result<Report> {
    let songs = song.map_or_else(|| (0..=u16::MAX).map(Song).collect(), |song| vec![song]);
    match image {
        Image::Tiny13Classic => check_with::<Classic>(image, &songs, &progress),
        Image::Tiny13 | Image::Tiny85 => check_with::<Shuffle>(image, &songs, &progress),
        Image::Tiny85Studio => check_with::<Studio>(image, &songs, &progress),
    }
}

fn check_with<B: Band>(
    image: Image,
    songs: &[Song],
    progress: &dyn Fn(Progress),
) -> Result<Report> {
    let rules = rules::rules(image);
    let mut walk = walk::walk::<B>(songs, &rules, progress);
    let entries = census::census::<B>(songs, &rules, &mut walk.ledger, progress);
    let witnesses = walk
        .kinds
        .witnesses()
        .into_iter()
        .map(B::shortcut)
        .collect();
    // One song may take hours to reach its rarest note, which is too long to play twelve times.
    let own_key = songs.len() == 1;
    let sound = recording::listen(
        image,
        &witnesses,
        own_key,
        &rules,
        &mut walk.ledger,
        progress,
    )?;
    let outcomes = rules
        .iter()
        .map(|rule| outcome(image, rule, &walk, &entries));
    let mut outcomes = outcomes.collect::<Result<Vec<_>>>()?;
    outcomes.sort_by_key(|outcome| outcome.scope as u8);
    Ok(Report {
        image: image.name(),
        revision: composer::REVISION,
        ok: outcomes.iter().all(|outcome| outcome.ok != Some(false)),
        song: (songs.len() == 1).then(|| songs[0].0),
        songs: songs.len(),
        states: walk.nodes.len(),
        unique_leads: census::unique_leads(&entries).yes,
        shortest_repeat: shortest_repeat::<B>(songs, &walk, &entries),
        sound: Sound {
            kinds_of_note: walk.kinds.count(),
            ..sound
        },
        rules: outcomes,
        yardstick: Yardstick::new(&entries),
    })
}

fn outcome(image: Image, rule: &Rule, walk: &Walk, entries: &[Entry]) -> Result<Outcome> {
    let breaches = walk.ledger.0.get(rule.name);
    let statistical = |finding: rule::Finding| (Some(finding.holds), Some(finding.measured));
    let (ok, measured) = match rule.test {
        Test::Totals(test) => statistical(test(&walk.totals)),
        Test::Census(_) if entries.len() == 1 => (None, None),
        Test::Census(test) => statistical(test(entries)),
        _ => (Some(breaches.is_none()), None),
    };
    Ok(Outcome {
        name: rule.name,
        statement: rule.statement,
        scope: rule.test.scope(),
        ok,
        measured,
        failures: breaches.map_or(0, |breaches| breaches.count),
        first_failure: breaches
            .map(|first| Failure::new(image, first))
            .transpose()?,
    })
}

fn shortest_repeat<B: Band>(songs: &[Song], walk: &Walk, entries: &[Entry]) -> Repeat {
    let stretches = repeat::before_repeating(&walk.nodes, &walk.starts);
    let repeats = songs
        .iter()
        .zip(entries)
        .zip(stretches)
        .map(|((song, entry), stretch)| Repeat {
            song: song.0,
            choruses: stretch.choruses,
            seconds: 60.0 * stretch.length / if B::CHANGES_TEMPO { 1.0 } else { entry.bpm },
        });
    let shortest = repeats.min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    shortest.expect("at least one song is checked")
}
