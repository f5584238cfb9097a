//! Three choruses as the listening yardstick sees them: on a grid of triplets, and key aside.

use std::collections::BTreeMap;

use crate::check::theory::{Intervals, chord_in, height};
use crate::score::{Passage, TICKS_PER_BEAT, Voice};

pub(super) const PULSES_PER_BAR: u32 = 12;
pub(super) const PULSES_PER_CHORUS: u32 = 12 * PULSES_PER_BAR;

/// A note on the grid.
#[derive(Debug, Clone, Copy)]
pub(super) struct Onset {
    pub pulse: u32,
    pub beats: f64,
    /// Above the bass's tonic.
    pub height: u8,
}

impl Onset {
    pub const fn degree(&self) -> u8 {
        self.height % 12
    }
}

/// Four notes of a phrase: their degrees, and the pulses between them.
pub(super) type Run = ([u8; 4], [u32; 3]);

/// How often a chorus's lead takes each degree, each step and each gap.
pub(super) type Habits = [[f64; 12]; 3];

pub(super) struct Opening {
    pub lead: Vec<Onset>,
    pub bass: Vec<Onset>,
    /// Each bar's root, and the degrees of its chord.
    pub chords: Vec<(u8, Intervals)>,
    pub runs: Vec<Run>,
    pub habits: [Habits; 3],
}

impl Opening {
    pub fn new(choruses: &[Passage]) -> Self {
        let lead = on_grid(choruses, Voice::Lead);
        let chords = choruses.iter().flat_map(|chorus| {
            let roots = chorus.roots.iter().enumerate();
            roots.map(|(bar, root)| {
                root.zip(chord_in(chorus, bar))
                    .unwrap_or((0, Intervals::of(&[])))
            })
        });
        let runs = lead.array_windows().map(|run: &[Onset; 4]| {
            let gaps = [1, 2, 3].map(|note| run[note].pulse - run[note - 1].pulse);
            (run.each_ref().map(Onset::degree), gaps)
        });
        Self {
            bass: on_grid(choruses, Voice::Bass),
            chords: chords.collect(),
            runs: runs
                .filter(|(_, gaps)| gaps.iter().all(|&gap| gap <= 6))
                .collect(),
            habits: [0, 1, 2].map(|chorus| habits(in_chorus(&lead, chorus))),
            lead,
        }
    }

    /// A note on a beat's last pulse belongs to the next beat's chord, as players push it.
    pub fn chord_under(&self, note: &Onset) -> (u8, Intervals) {
        self.chords[(((note.pulse + 1) / PULSES_PER_BAR) as usize).min(self.chords.len() - 1)]
    }

    /// For each bar, its lead as pulses of the bar and heights.
    pub fn bars(&self) -> Vec<Vec<(u32, u8)>> {
        let mut bars = vec![Vec::new(); self.chords.len()];
        for note in &self.lead {
            bars[(note.pulse / PULSES_PER_BAR) as usize]
                .push((note.pulse % PULSES_PER_BAR, note.height));
        }
        bars
    }
}

pub(super) fn in_chorus(lead: &[Onset], chorus: u32) -> &[Onset] {
    let start = |chorus| lead.partition_point(|note| note.pulse < chorus * PULSES_PER_CHORUS);
    &lead[start(chorus)..start(chorus + 1)]
}

/// A straight off-beat goes to the third pulse. Of notes that share a pulse, the longest stays.
fn on_grid(choruses: &[Passage], voice: Voice) -> Vec<Onset> {
    let mut longest = BTreeMap::<u32, Onset>::new();
    for (start, chorus) in (0..).step_by(PULSES_PER_CHORUS as usize).zip(choruses) {
        for note in chorus.part(voice) {
            let onset = Onset {
                pulse: start + (3 * note.tick + TICKS_PER_BEAT / 2) / TICKS_PER_BEAT,
                beats: f64::from(note.ticks) / f64::from(TICKS_PER_BEAT),
                height: height(chorus, note.pitch),
            };
            let kept = longest.entry(onset.pulse).or_insert(onset);
            if onset.beats > kept.beats {
                *kept = onset;
            }
        }
    }
    let end = choruses.len() as u32 * PULSES_PER_CHORUS;
    longest
        .into_values()
        .filter(|note| note.pulse < end)
        .collect()
}

fn habits(line: &[Onset]) -> Habits {
    let mut shares = Habits::default();
    for [note, next] in line.array_windows() {
        let step = note.height.abs_diff(next.height).min(8);
        let gap = (next.pulse - note.pulse).min(6) as u8;
        for (shares, kind) in shares.iter_mut().zip([next.degree(), step, gap]) {
            shares[usize::from(kind)] += 1.0 / line.len() as f64;
        }
    }
    shares
}
