//! The listening yardstick: twelve things that a listener notices, against human blues solos.
//! docs/rules.md defines each, and credits the source of the bands.

mod figures;
mod opening;

use serde::Serialize;

use super::yardstick::median;
use crate::score::Passage;
use opening::Opening;

/// How a sample of songs measures up.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Listening {
    /// How many songs were measured, each on its first three choruses.
    pub songs: usize,
    /// How many figures lie in their band.
    pub passed: usize,
    /// Each figure.
    pub figures: Vec<ListeningFigure>,
}

/// One figure over the songs.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ListeningFigure {
    /// Its name.
    pub name: &'static str,
    /// `median` or `mean`: what `value` is. Figures that are weak or rare in one solo take the mean.
    pub judged_by: &'static str,
    /// Its value over the songs.
    pub value: f64,
    /// The low end of its band.
    pub low: f64,
    /// The high end of its band.
    pub high: f64,
    /// Whether the value lies in the band.
    pub ok: bool,
}

/// A song's figure, if it has one, given the other songs to compare it with.
type Measure = fn(&Opening, &[&Opening]) -> Option<f64>;

/// The humans' 10th and 90th percentile.
const fn by_median(low: f64, high: f64) -> (&'static str, f64, f64) {
    ("median", low, high)
}

/// From half of the humans' mean to `most` times that, counted from what `chance` would give.
const fn by_mean(mean: f64, chance: f64, most: f64) -> (&'static str, f64, f64) {
    (
        "mean",
        chance + (mean - chance) / 2.0,
        chance + (mean - chance) * most,
    )
}

#[rustfmt::skip]
const FIGURES: [(&str, Measure, (&str, f64, f64)); 12] = [
    ("changes",       |song, _| figures::changes(song),       by_mean(0.054, 0.0, 3.0)),
    ("third_switch",  |song, _| figures::third_switch(song),  by_mean(0.395, 0.0, 2.0)),
    ("sweet_notes",   |song, _| figures::sweet_notes(song),   by_median(0.236, 0.365)),
    ("sour_landings", |song, _| figures::sour_landings(song), by_median(0.054, 0.249)),
    ("longest_note",  |song, _| figures::longest_note(song),  by_median(1.677, 4.865)),
    ("pickups",       |song, _| figures::pickups(song),       by_median(0.538, 1.0)),
    ("riffs",         |song, _| figures::riffs(song),         by_mean(0.017, 0.0, 2.0)),
    ("build",         |song, _| figures::build(song),         by_mean(0.3, 0.0, 2.0)),
    ("bar_rhythms",   |song, _| figures::bar_rhythms(song),   by_median(27.0, 34.0)),
    ("bass_approach", |song, _| figures::bass_approach(song), by_median(0.252, 0.607)),
    ("heard_before",  figures::heard_before,                  by_median(0.016, 0.092)),
    ("own_voice",     figures::own_voice,                     by_mean(0.737, 0.5, 2.0)),
];

impl Listening {
    /// Measures songs, each given as its first three choruses.
    pub(super) fn of(songs: &[Vec<Passage>]) -> Self {
        const COMPARED_WITH: usize = 60;
        let songs: Vec<_> = songs
            .iter()
            .map(|choruses| Opening::new(choruses))
            .collect();
        let judge = |&(name, measure, (judged_by, low, high)): &(_, Measure, _)| {
            let values = songs.iter().enumerate().filter_map(|(index, song)| {
                let others = songs[index + 1..].iter().chain(&songs[..index]);
                measure(song, &Vec::from_iter(others.take(COMPARED_WITH)))
            });
            let values: Vec<f64> = values.collect();
            let value = match judged_by {
                _ if values.is_empty() => 0.0,
                "median" => median(values),
                _ => values.iter().sum::<f64>() / values.len() as f64,
            };
            let value = (value * 1e3).round() / 1e3;
            ListeningFigure {
                name,
                judged_by,
                value,
                low,
                high,
                ok: (low..=high).contains(&value),
            }
        };
        let figures: Vec<_> = FIGURES.iter().map(judge).collect();
        Self {
            songs: songs.len(),
            passed: figures.iter().filter(|figure| figure.ok).count(),
            figures,
        }
    }

    pub(super) fn figure(&self, name: &str) -> &ListeningFigure {
        let found = self.figures.iter().find(|figure| figure.name == name);
        found.expect("the rules name only figures that there are")
    }
}
