//! How long a song plays before it starts to repeat itself for good.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Add;

use super::theory::height;
use crate::score::{Passage, Voice};

/// A state and the passage that it plays.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    /// The node after it.
    pub(super) next: u32,
    /// The passage's [`fingerprint`].
    pub(super) notes: u64,
    pub(super) is_chorus: bool,
    /// The passage's length: in minutes if the state decides the tempo, and else in beats.
    pub(super) length: f64,
}

/// A stretch of music.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Stretch {
    pub(super) choruses: u64,
    pub(super) length: f64,
}

impl Add<&Node> for Stretch {
    type Output = Self;

    fn add(self, node: &Node) -> Self {
        Self {
            choruses: self.choruses + u64::from(node.is_chorus),
            length: self.length + node.length,
        }
    }
}

/// A hash of a passage's notes, key aside.
pub(super) fn fingerprint(passage: &Passage) -> u64 {
    passage.notes.iter().fold(0, |hash, note| {
        let height = match note.voice {
            Voice::Drums => note.pitch.0,
            _ => height(passage, note.pitch),
        };
        let [a, b, c, d] = note.tick.to_le_bytes();
        stir(
            hash,
            u64::from_le_bytes([a, b, c, d, height, note.voice as u8, 0, 1]),
        )
    })
}

/// Adds a word to a hash. It runs for every note of every state, so it is a cheap one.
fn stir(hash: u64, word: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;
    hash.wrapping_mul(GOLDEN_RATIO)
        .rotate_left(29)
        .wrapping_add(word)
}

/// For each start, what is played until the music is at a point from which it has already gone on
/// in just the same way.
pub(super) fn before_repeating(nodes: &[Node], starts: &[u32]) -> Vec<Stretch> {
    let alike = first_alike(nodes);
    let after = |node: usize| alike[nodes[node].next as usize];
    let mut known: Vec<Option<Stretch>> = vec![None; nodes.len()];
    let mut seen = vec![false; nodes.len()];
    let stretch_from = |&start: &u32| {
        let (mut path, mut at) = (Vec::new(), alike[start as usize]);
        while !std::mem::replace(&mut seen[at], true) {
            path.push(at);
            at = after(at);
        }
        // The path has either joined an earlier one, or closed a new cycle.
        let mut stretch = known[at].unwrap_or_else(|| {
            let cycle = path.split_off(path.iter().take_while(|&&node| node != at).count());
            let round = cycle
                .iter()
                .fold(Stretch::default(), |sum, &node| sum + &nodes[node]);
            cycle.iter().for_each(|&node| known[node] = Some(round));
            round
        });
        for &node in path.iter().rev() {
            stretch = stretch + &nodes[node];
            known[node] = Some(stretch);
        }
        stretch
    };
    starts.iter().map(stretch_from).collect()
}

/// For each node, the first that plays the same notes for ever. States that differ only in a bit
/// that nobody hears would otherwise make a song seem longer than it is.
fn first_alike(nodes: &[Node]) -> Vec<usize> {
    // Each round doubles the run of passages that a hash covers, and jumps to the node after it.
    let mut runs: Vec<_> = nodes.iter().map(|node| (node.notes, node.next)).collect();
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    for _ in 0..=nodes.len().max(1).ilog2() {
        let doubled = |&(first, middle): &(u64, u32)| {
            let (second, end) = runs[middle as usize];
            (hasher.hash_one((first, second)), end)
        };
        runs = runs.iter().map(doubled).collect();
    }
    let mut first = HashMap::with_capacity(nodes.len());
    let numbered = runs.iter().enumerate();
    numbered
        .map(|(node, &(hash, _))| *first.entry(hash).or_insert(node))
        .collect()
}
