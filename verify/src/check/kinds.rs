//! The kinds of note that the walk meets, and a passage to hear each one in.
//!
//! All frames of all states are too many to play. But a player shapes a note knowing only its voice
//! and pitch and when the next one comes, so a few dozen passages hold all that it ever has to do.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use composer::Song;

use super::rule::{Parts, Place};
use super::theory::height;
use crate::score::TICKS_PER_BEAT;

const HEIGHTS: usize = 128;
/// Lengths are told apart to a twelfth of a beat, up to a bar.
const LENGTHS: usize = 49;
const UNSEEN: u64 = u64::MAX;

/// The earliest place for each voice, pitch and length, followed by the same pitch or by another.
pub(super) struct Kinds(Vec<AtomicU64>);

impl Kinds {
    pub(super) fn new() -> Self {
        let unseen = std::iter::repeat_with(|| AtomicU64::new(UNSEEN));
        Self(unseen.take(3 * HEIGHTS * LENGTHS * 2).collect())
    }

    /// Notes the kinds in the passage at `place`.
    pub(super) fn witness(&self, place: Place, parts: &Parts) {
        let packed = (u64::from(place.passage) << 16) + u64::from(place.song.0);
        for (voice, part) in parts.pitched() {
            for (index, note) in part.iter().enumerate() {
                let height = usize::from(height(&parts.passage, note.pitch)) % HEIGHTS;
                let length = ((note.ticks * 12 / TICKS_PER_BEAT) as usize).min(LENGTHS - 1);
                let again = part
                    .get(index + 1)
                    .is_some_and(|next| next.pitch == note.pitch);
                let kind = (voice as usize * HEIGHTS + height) * LENGTHS + length;
                let earliest = &self.0[2 * kind + usize::from(again)];
                // Reading first spares the cores a fight over the cache line.
                if packed < earliest.load(Relaxed) {
                    earliest.fetch_min(packed, Relaxed);
                }
            }
        }
    }

    /// How many kinds there are.
    pub(super) fn count(&self) -> usize {
        self.places().count()
    }

    /// Passages that between them hold every kind.
    pub(super) fn witnesses(&self) -> BTreeSet<Place> {
        self.places().collect()
    }

    fn places(&self) -> impl Iterator<Item = Place> {
        let packed = self.0.iter().map(|earliest| earliest.load(Relaxed));
        packed
            .filter(|&packed| packed != UNSEEN)
            .map(|packed| Place {
                passage: (packed >> 16) as u32,
                song: Song(packed as u16),
            })
    }
}
