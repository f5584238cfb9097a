//! The kinds of note that the walk meets, and a passage to hear each one in.
//!
//! All frames of all states are too many to play. But a player shapes a note knowing only the note
//! and the strike that ends it, so a few dozen passages hold all that it ever has to do.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::location::Location;
use super::parts::Parts;
use super::theory::{height, strikes};
use crate::score::Voice;

/// A note, key aside. A chord goes by its first note.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Kind {
    voice: Voice,
    height: u8,
    velocity: u8,
    ticks: u32,
    /// If the voice strikes again at once: how hard, and whether on the same pitch.
    cut_by: Option<(u8, bool)>,
}

/// The earliest place of each kind.
#[derive(Debug, Default)]
pub(super) struct Kinds(FxHashMap<Kind, Location>);

impl Kinds {
    /// Notes the kinds in the passage at `place`.
    pub(super) fn witness(&mut self, place: Location, parts: &Parts) {
        for (voice, part) in parts.pitched() {
            let mut notes = strikes(part).map(|notes| notes[0]).peekable();
            while let Some(note) = notes.next() {
                let next = notes.peek().filter(|next| next.tick == note.end());
                let kind = Kind {
                    voice,
                    height: height(&parts.passage, note.pitch),
                    velocity: note.velocity,
                    ticks: note.ticks,
                    cut_by: next.map(|next| (next.velocity, next.pitch == note.pitch)),
                };
                if parts.passage.style.is_none() {
                    self.add(kind, place);
                } else {
                    // The quartet has too many of those. Its envelopes know nothing of pitch.
                    self.add(Kind { height: 0, ..kind }, place);
                    self.add(
                        Kind {
                            ticks: 0,
                            cut_by: None,
                            ..kind
                        },
                        place,
                    );
                }
            }
        }
    }

    pub(super) fn absorb(&mut self, other: Self) {
        for (kind, place) in other.0 {
            self.add(kind, place);
        }
    }

    /// How many kinds there are.
    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// Passages that between them hold every kind.
    pub(super) fn witnesses(&self) -> BTreeSet<Location> {
        self.0.values().copied().collect()
    }

    fn add(&mut self, kind: Kind, place: Location) {
        let earliest = self.0.entry(kind).or_insert(place);
        *earliest = place.min(*earliest);
    }
}
