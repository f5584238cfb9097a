//! From ticks to note values. Swung eighths are written as plain ones, and true triplets as triplets.

use crate::score::{Note, TICKS_PER_BEAT};

/// The parts of a quarter note that lengths are counted in.
pub(super) const DIVISIONS: u32 = 24;
const SWUNG_UPBEAT: u32 = 2 * TICKS_PER_BEAT / 3;

/// A note or a rest as it is printed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Value {
    /// The index of the note that it is, or is a part of. `None` is a rest.
    pub note: Option<usize>,
    /// Its start within the bar, and its length, in divisions.
    pub start: u32,
    pub length: u32,
    /// Whether its beat is a triplet.
    pub in_triplet: bool,
}

impl Value {
    /// Its name in MusicXML, and whether it has a dot.
    pub fn look(&self) -> (&'static str, bool) {
        let printed = if self.in_triplet {
            self.length * 3 / 2
        } else {
            self.length
        };
        let plain = printed / 3;
        let name = ["32nd", "16th", "eighth", "quarter", "half", "whole"][plain.ilog2() as usize];
        (name, !plain.is_power_of_two())
    }
}

/// The values of the bar that starts on `tick`, for a line that plays one note at a time.
pub(super) fn bar(notes: &[Note], tick: u32, swung: bool) -> Vec<Value> {
    let mut values: Vec<Value> = Vec::new();
    for number in 0..4 {
        for value in beat(notes, tick + number * TICKS_PER_BEAT, swung) {
            let value = Value {
                start: number * DIVISIONS + value.start,
                ..value
            };
            match values.last_mut() {
                Some(last) if can_join(last, &value) => last.length += value.length,
                _ => values.push(value),
            }
        }
    }
    values
}

/// Whether one value can stand for both, and still show where the beats are.
fn can_join(first: &Value, second: &Value) -> bool {
    let is_plain = first.note == second.note && !first.in_triplet && !second.in_triplet;
    let is_on_beats =
        first.start.is_multiple_of(DIVISIONS) && first.length.is_multiple_of(DIVISIONS);
    let is_strong = first.start.is_multiple_of(2 * DIVISIONS);
    let fits = match second.length {
        DIVISIONS => is_strong || first.note.is_some(),
        half if half == DIVISIONS / 2 => {
            is_strong && first.note.is_some() && first.length == DIVISIONS
        }
        _ => false,
    };
    is_plain && is_on_beats && fits
}

fn beat(notes: &[Note], tick: u32, swung: bool) -> Vec<Value> {
    let onsets = || {
        notes
            .iter()
            .filter_map(|note| note.tick.checked_sub(tick))
            .filter(|&onset| onset < TICKS_PER_BEAT)
    };
    let edges: Vec<u32> = if swung && onsets().all(|onset| onset == 0 || onset == SWUNG_UPBEAT) {
        vec![0, SWUNG_UPBEAT, TICKS_PER_BEAT]
    } else {
        let fits = |slots: &u32| onsets().all(|onset| onset.is_multiple_of(TICKS_PER_BEAT / slots));
        let slots = [2, 3, 4, 6, 8].into_iter().find(fits).unwrap_or(12);
        (0..=slots)
            .map(|slot| slot * TICKS_PER_BEAT / slots)
            .collect()
    };
    // A slot goes to a note that starts in it, or that lasts through most of it.
    let owner = |slot: &[u32]| {
        let last = notes
            .partition_point(|note| note.tick < tick + slot[1])
            .checked_sub(1)?;
        (notes[last].tick >= tick + slot[0] || notes[last].end() > tick + slot[0].midpoint(slot[1]))
            .then_some(last)
    };
    let owners: Vec<_> = edges.windows(2).map(owner).collect();
    let (slot, in_triplet) = (
        DIVISIONS / owners.len() as u32,
        owners.len().is_multiple_of(3),
    );
    let (mut values, mut start) = (Vec::new(), 0);
    for run in owners.chunk_by(|a, b| a == b) {
        let mut left = run.len() as u32;
        // Other lengths take two values, tied.
        while let Some(slots) = [8, 6, 4, 3, 2, 1].into_iter().find(|&slots| slots <= left) {
            values.push(Value {
                note: run[0],
                start,
                length: slots * slot,
                in_triplet,
            });
            start += slots * slot;
            left -= slots;
        }
    }
    values
}
