//! Fifteen features of a lead line, against their spread in transcribed human blues solos.

use std::cmp::Reverse;
use std::fmt;
use std::ops::RangeInclusive;

use serde::Serialize;

use super::tally::Tally;
use super::theory::{endings, is_chord_tone, pairs, phrases};
use crate::score::{Note, Passage, TICKS_PER_BAR, TICKS_PER_BEAT, Voice};

/// How many choruses a song is scored on. The bands were measured on windows of this length.
pub const YARDSTICK_CHORUSES: u32 = 4;

/// Where the bands come from, and on what terms. Show it wherever they are shown.
pub const YARDSTICK_CREDIT: &str = "Contains information from the Weimar Jazz Database (ODbL 1.0), \
Jazzomat Research Project, Hochschule für Musik Franz Liszt Weimar, https://jazzomat.hfm-weimar.de/";

/// One feature of a lead line, and its spread among human solos.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Feature {
    /// Its name in reports.
    pub name: &'static str,
    /// The 10th percentile of human solos.
    pub p10: f64,
    /// Their median.
    pub p50: f64,
    /// Their 90th percentile.
    pub p90: f64,
}

const fn feature(name: &'static str, p10: f64, p50: f64, p90: f64) -> Feature {
    Feature {
        name,
        p10,
        p50,
        p90,
    }
}

impl Feature {
    /// The judged features. The figures are those of 64 windows of four choruses, cut from 82 solos
    /// over 12-bar blues in the Weimar Jazz Database: see [`YARDSTICK_CREDIT`] and `docs/rules.md`.
    pub const ALL: &[Self] = &[
        feature("long_rest_share", 0.1356, 0.237, 0.3592),
        feature("notes_per_bar", 4.1375, 5.7052, 8.5188),
        feature("phrase_notes", 5.65, 12.0, 26.4),
        feature("phrase_beats", 3.732, 6.4403, 12.9078),
        feature("int_repeat", 0.0154, 0.0501, 0.1512),
        feature("int_1_2", 0.4531, 0.5388, 0.6012),
        feature("int_3_4", 0.2038, 0.2687, 0.3262),
        feature("int_5_7", 0.063, 0.0975, 0.1514),
        feature("int_8_up", 0.016, 0.0303, 0.0501),
        feature("direction_change", 0.3938, 0.4582, 0.5214),
        feature("pitch_range", 21.0, 28.0, 35.4),
        feature("offbeat_share", 0.5462, 0.6578, 0.7788),
        feature("ioi_distinct", 16.0, 19.0, 24.0),
        feature("ioi_entropy_bits", 2.0676, 2.5313, 3.0259),
        feature("phrase_end_chord_tone", 0.2856, 0.6099, 0.8),
    ];

    /// Whether `value` lies in the band from the 10th to the 90th percentile.
    pub fn admits(&self, value: f64) -> bool {
        (self.p10..=self.p90).contains(&value)
    }
}

const FEATURES: usize = Feature::ALL.len();

/// One feature of one song.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Measure {
    /// What was measured.
    pub feature: &'static Feature,
    /// Its value, to four decimals as the bands are. `None` if the lead has too few notes for one.
    pub value: Option<f64>,
    /// Whether the value lies in the feature's band.
    pub in_band: bool,
}

/// How one song's lead measures up. It prints as a table.
#[derive(Debug, Clone, PartialEq)]
pub struct Score(pub(super) [f64; FEATURES]);

impl Score {
    /// Each feature's value, in the order of [`Feature::ALL`].
    pub fn measures(&self) -> impl Iterator<Item = Measure> {
        (0..FEATURES).map(|index| self.measure(index))
    }

    pub(super) fn measure(&self, index: usize) -> Measure {
        let (feature, value) = (&Feature::ALL[index], self.0[index]);
        Measure {
            feature,
            value: value.is_finite().then_some(value),
            in_band: feature.admits(value),
        }
    }

    /// How many features lie in their band.
    pub fn points(&self) -> u8 {
        self.measures().filter(|measure| measure.in_band).count() as u8
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (Feature { name, p10, p90, .. }, value) in Feature::ALL.iter().zip(self.0) {
            writeln!(f, "{name:22}{value:8.3}  band {p10:.3} to {p90:.3}")?;
        }
        write!(f, "{} of {FEATURES} in band", self.points())
    }
}

/// Scores the lead of the first four choruses among `passages`.
///
/// ```
/// use bluesbox::check::{YARDSTICK_CHORUSES, yardstick};
/// use bluesbox::composer::Song;
/// use bluesbox::score::Arpeggio;
/// use bluesbox::{Image, SongOptions};
///
/// let song = SongOptions::new(Image::Tiny13).with_song(Song(42)).perform()?;
/// let passages: Vec<_> = song.passages(YARDSTICK_CHORUSES, Arpeggio::Held).collect();
/// let score = yardstick(&passages);
/// for measure in score.measures().filter(|measure| !measure.in_band) {
///     println!("{} is {:?}", measure.feature.name, measure.value);
/// }
/// assert!(score.points() > 7);
/// # Ok::<(), bluesbox::Error>(())
/// ```
pub fn yardstick(passages: &[Passage]) -> Score {
    let choruses: Vec<_> = passages
        .iter()
        .filter(|passage| passage.section.is_chorus())
        .take(YARDSTICK_CHORUSES as usize)
        .collect();
    let line = lead_line(&choruses);
    let (Some(first), Some(last)) = (line.first(), line.last()) else {
        return Score([f64::NAN; FEATURES]);
    };
    let start = first.tick - first.tick % TICKS_PER_BAR;
    let end = last
        .end()
        .max(last.tick + 1)
        .next_multiple_of(TICKS_PER_BAR);
    let span = f64::from(end - start);
    let pairs = pairs(&line);

    let silences = pairs.clone().map(|(note, next)| next.tick - note.end());
    let long_rests: u32 = silences
        .chain([first.tick - start, end - last.end()])
        .filter(|&silence| silence >= TICKS_PER_BEAT)
        .sum();
    let moves = pairs
        .clone()
        .map(|(note, next)| i16::from(next.pitch.0) - i16::from(note.pitch.0));
    let moves_of =
        |sizes: RangeInclusive<i16>| share(moves.clone().map(|by| sizes.contains(&by.abs())));
    let rises: Vec<_> = moves
        .clone()
        .filter(|&by| by != 0)
        .map(|by| by > 0)
        .collect();
    let pitches = line.iter().map(|note| note.pitch.0);
    let (distinct_gaps, gap_entropy) = spread(pairs.map(|(note, next)| next.tick - note.tick));
    let phrases = phrases(&line);
    let beats = |phrase: &[Note]| {
        f64::from(phrase[phrase.len() - 1].end() - phrase[0].tick) / f64::from(TICKS_PER_BEAT)
    };

    let values = [
        f64::from(long_rests) / span,
        line.len() as f64 * f64::from(TICKS_PER_BAR) / span,
        median(phrases.clone().map(|phrase| phrase.len() as f64).collect()),
        median(phrases.map(beats).collect()),
        moves_of(0..=0),
        moves_of(1..=2),
        moves_of(3..=4),
        moves_of(5..=7),
        moves_of(8..=i16::MAX),
        share(rises.windows(2).map(|pair| pair[0] != pair[1])),
        f64::from(pitches.clone().max().unwrap_or(0) - pitches.min().unwrap_or(0)),
        share(line.iter().map(is_off_the_beat)),
        distinct_gaps,
        gap_entropy,
        share(endings(&line).map(|&note| ends_on_chord_tone(&choruses, note))),
    ];
    Score(values.map(|value| (value * 1e4).round_ties_even() / 1e4))
}

/// The choruses' lead on one timeline, one note at a time: of notes struck together the highest
/// is kept, and each is cut short by the next.
fn lead_line(choruses: &[&Passage]) -> Vec<Note> {
    let mut line = Vec::with_capacity(400);
    let mut start = 0;
    for chorus in choruses {
        line.extend(chorus.part(Voice::Lead).copied().map(|mut note| {
            note.tick += start;
            note
        }));
        start += chorus.ticks();
    }
    line.sort_by_key(|note| (note.tick, Reverse(note.pitch)));
    line.dedup_by(|next, note| {
        if next.tick != note.tick {
            note.ticks = note.ticks.min(next.tick - note.tick);
        }
        next.tick == note.tick
    });
    line
}

fn ends_on_chord_tone(choruses: &[&Passage], mut note: Note) -> bool {
    for chorus in choruses {
        if note.tick < chorus.ticks() {
            return is_chord_tone(chorus, &note);
        }
        note.tick -= chorus.ticks();
    }
    false
}

fn is_off_the_beat(note: &Note) -> bool {
    let after = note.tick % TICKS_PER_BEAT;
    after.min(TICKS_PER_BEAT - after) > TICKS_PER_BEAT / 12
}

/// How many different times lie between onsets, to the nearest sixth of a beat, and their entropy.
fn spread(gaps: impl Iterator<Item = u32>) -> (f64, f64) {
    const SIXTH: u32 = TICKS_PER_BEAT / 6;
    let mut counts = vec![0u32; 64];
    for gap in gaps {
        let sixths = ((gap + SIXTH / 2) / SIXTH).max(1) as usize;
        counts.resize(counts.len().max(sixths + 1), 0);
        counts[sixths] += 1;
    }
    counts.retain(|&count| count > 0);
    let total = f64::from(counts.iter().sum::<u32>());
    let shares = counts.iter().map(|&count| f64::from(count) / total);
    let bits = shares.fold(0.0, |bits, share| bits - share * share.log2());
    (counts.len() as f64, bits)
}

/// The share of `flags` that are set; not a number if there are none.
fn share(flags: impl Iterator<Item = bool>) -> f64 {
    Tally::of(flags).share()
}

/// The median of `values`; not a number if there are none.
pub(super) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    match values.len() {
        0 => f64::NAN,
        count => f64::midpoint(values[(count - 1) / 2], values[count / 2]),
    }
}
