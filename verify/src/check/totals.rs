//! Counts of what the lead does, over every chorus that the walk visits.

use super::parts::Parts;
use super::tally::Tally;
use super::theory::{endings, height, is_chord_tone, leaps, pairs};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Totals {
    pub(super) bars: u64,
    pub(super) notes: u64,
    /// The phrases that end on a chord tone.
    pub(super) resolved: Tally,
    /// The moves within phrases that are leaps.
    pub(super) leaps: Tally,
    /// From each height above the bass's tonic, how often the next note is lower, the same, higher.
    pub(super) moves: Vec<[u64; 3]>,
}

impl Totals {
    pub(super) fn count(&mut self, Parts { passage, lead, .. }: &Parts) {
        if !passage.section.is_chorus() {
            return;
        }
        self.bars += passage.roots.len() as u64;
        self.notes += lead.len() as u64;
        let resolved = endings(lead).map(|note| is_chord_tone(passage, note));
        self.resolved.absorb(Tally::of(resolved));
        self.leaps.absorb(Tally::of(leaps(lead)));
        for (note, next) in pairs(lead) {
            let way = next.pitch.cmp(&note.pitch) as isize + 1;
            self.moves_from(height(passage, note.pitch).into())[way as usize] += 1;
        }
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        self.bars += other.bars;
        self.notes += other.notes;
        self.resolved.absorb(other.resolved);
        self.leaps.absorb(other.leaps);
        for (height, counts) in other.moves.iter().enumerate() {
            for (sum, count) in self.moves_from(height).iter_mut().zip(counts) {
                *sum += count;
            }
        }
    }

    /// The lowest and highest heights that the lead moves from.
    pub(super) fn extremes(&self) -> Option<(usize, usize)> {
        let lowest = self.moves.iter().position(|&counts| counts != [0; 3])?;
        Some((lowest, self.moves.len() - 1))
    }

    fn moves_from(&mut self, height: usize) -> &mut [u64; 3] {
        if self.moves.len() <= height {
            self.moves.resize(height + 1, [0; 3]);
        }
        &mut self.moves[height]
    }
}
