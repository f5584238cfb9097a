//! What a check found. It serializes as the JSON of `bluesbox check --json`.

use composer::Key;
use serde::Serialize;

use super::failures::Faults;
use super::listening::Listening;
use super::rule::Scope;
use super::song_stats::{SongStats, median_points};
use super::styles;
use super::tally::Tally;
use super::yardstick::{Feature, YARDSTICK_CHORUSES, YARDSTICK_CREDIT, median};
use crate::score::{Arpeggio, Section, TICKS_PER_BAR, TICKS_PER_BEAT};
use crate::{BundledImage, SongNumber, key_name};

/// The check of one image. It prints as the command's text.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The image's name.
    pub image: &'static str,
    /// The composer's revision.
    pub revision: u8,
    /// Whether every rule that was checked holds.
    pub ok: bool,
    /// The song within its revision, if only one was checked.
    #[serde(skip)]
    pub song: Option<u16>,
    /// That song's whole number.
    #[serde(rename = "song")]
    pub number: Option<SongNumber>,
    /// How many songs were checked.
    pub songs: usize,
    /// How many different states they pass through between passages, however long they play.
    pub states: usize,
    /// How many of them open with a lead that no other has, key aside.
    pub unique_leads: u64,
    /// The song that is the first to repeat itself.
    pub shortest_repeat: Repeat,
    /// What the frames showed.
    pub sound: Sound,
    /// Each rule's result.
    pub rules: Vec<Outcome>,
    /// The lead against human solos.
    pub yardstick: Yardstick,
    /// What a listener notices, against the same solos. `None` if one song was checked.
    pub listening: Option<Listening>,
}

/// How long a song plays before it goes round in a circle.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Repeat {
    /// The song within its revision.
    #[serde(skip)]
    pub song: u16,
    /// The song's whole number.
    #[serde(rename = "song")]
    pub number: SongNumber,
    /// In choruses.
    pub choruses: u64,
    /// In seconds, at its own tempo.
    pub seconds: f64,
}

/// Figures from the frames, with the image's own tuning table at the nominal clock.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sound {
    /// How many combinations of voice, pitch, loudness and length the songs hold.
    pub kinds_of_note: usize,
    /// How many passages were played to hear them all, counted once for each key.
    pub passages_played: usize,
    /// The largest tuning error.
    pub worst_cents: f64,
    /// The largest from middle C up.
    pub worst_cents_from_middle_c: f64,
    /// The highest duty that the voices can add up to. Above 255 the mix would overflow.
    pub highest_duty: u32,
}

/// One rule's result.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The rule's name.
    pub name: &'static str,
    /// What it demands.
    pub statement: &'static str,
    /// What it is checked on.
    pub scope: Scope,
    /// Whether it holds; `None` if it takes all songs and one was checked.
    pub ok: Option<bool>,
    /// The figure of a statistical rule, in words.
    pub measured: Option<String>,
    /// How many passages or songs break it. 0 for a statistical rule.
    pub failures: u64,
    /// The earliest of them.
    pub first_failure: Option<Failure>,
}

/// Where a rule is broken.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The song within its revision.
    #[serde(skip)]
    pub song: u16,
    /// The song's whole number.
    #[serde(rename = "song")]
    pub number: SongNumber,
    /// The chorus, from 1. A count-in goes with the chorus after it, an ending with the one before.
    pub chorus: u32,
    /// `chorus`, `count-in` or `ending`: what the bar is counted in.
    pub section: &'static str,
    /// The bar, from 1.
    pub bar: u32,
    /// The beat, from 1, with its fraction.
    pub beat: f64,
    /// The voice's name.
    pub voice: &'static str,
    /// What is wrong there.
    pub what: String,
    /// The command that exports the song as far as this place.
    pub command: String,
}

impl Failure {
    pub(super) fn new(bundled: &BundledImage, first: &Faults) -> Self {
        let (song, fault) = (first.place.song, &first.fault);
        let (image, number) = (bundled.image(), bundled.revision().song(song));
        let mut cursor = styles::start(bundled, first.style)(song);
        let (mut choruses, mut section) = (0, Section::Solo);
        for _ in 0..=first.place.passage {
            section = cursor.next_passage(Arpeggio::Held).section;
            choruses += u32::from(section.is_chorus());
        }
        let (chorus, section) = match section {
            Section::CountIn => (choruses + 1, "count-in"),
            Section::Ending => (choruses, "ending"),
            _ => (choruses, "chorus"),
        };
        let key = first.key.map_or_else(String::new, key_option);
        let style =
            (first.style).map_or_else(String::new, |style| format!(" --style {}", style.name()));
        Self {
            song: song.0,
            number,
            chorus,
            section,
            bar: fault.tick / TICKS_PER_BAR + 1,
            beat: f64::from(fault.tick % TICKS_PER_BAR * 100 / TICKS_PER_BEAT + 100) / 100.0,
            voice: fault.voice.name(),
            what: fault.what.clone(),
            command: format!(
                "bluesbox export --image {image} --song {number}{key}{style} --choruses {} -o song-{number}.mid -o song-{number}.wav",
                chorus.max(YARDSTICK_CHORUSES),
            ),
        }
    }
}

fn key_option(key: Key) -> String {
    format!(" --key {}", key_name(key))
}

/// The songs' yardstick scores.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Yardstick {
    /// The median score.
    pub median: f64,
    /// The score that 99% of songs reach.
    pub first_percentile: u8,
    /// How many songs have each score, from 0 up.
    pub songs_by_score: Vec<usize>,
    /// Each feature over the songs.
    pub features: Vec<FeatureSpread>,
    /// Where the bands come from.
    pub credit: &'static str,
}

/// One feature over the songs.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FeatureSpread {
    /// The feature and its band.
    #[serde(flatten)]
    pub feature: Feature,
    /// Its median value, if any song has one.
    pub median: Option<f64>,
    /// The share of songs in the band, from 0 to 1.
    pub share_in_band: f64,
}

impl Yardstick {
    pub(super) fn new(songs: &[SongStats]) -> Self {
        let mut points: Vec<_> = songs.iter().map(|song| song.score.points()).collect();
        points.sort_unstable();
        let spread = |(index, feature): (usize, &Feature)| {
            let measures = songs.iter().map(|song| song.score.measure(index));
            let middle = median(
                measures
                    .clone()
                    .filter_map(|measure| measure.value)
                    .collect(),
            );
            FeatureSpread {
                feature: *feature,
                median: middle.is_finite().then_some(middle),
                share_in_band: Tally::of(measures.map(|measure| measure.in_band)).share(),
            }
        };
        let songs_with = |score| {
            points
                .iter()
                .filter(|&&points| usize::from(points) == score)
                .count()
        };
        Self {
            median: median_points(songs),
            first_percentile: points.get(points.len() / 100).copied().unwrap_or(0),
            songs_by_score: (0..=Feature::ALL.len()).map(songs_with).collect(),
            features: Feature::ALL.iter().enumerate().map(spread).collect(),
            credit: YARDSTICK_CREDIT,
        }
    }
}
