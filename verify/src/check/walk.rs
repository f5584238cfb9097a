//! Follows songs from passage to passage until no new state appears, and judges each passage.

use composer::Song;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bands::Band;
use super::kinds::Kinds;
use super::ledger::Ledger;
use super::repeat::{Node, fingerprint};
use super::rule::{Parts, Place, Rule, Test, fault};
use super::totals::Totals;
use super::{BATCH, Progress, Stage};
use crate::score::{TICKS_PER_BEAT, Voice};

/// A passage is judged once for each state. That is enough only if no more than the state decides it.
pub(super) const STATES: Rule = Rule {
    name: "states",
    statement: "a state plays the same notes however it is reached",
    test: Test::States,
};

/// What the walk found.
pub(super) struct Walk {
    /// One for each state.
    pub(super) nodes: Vec<Node>,
    /// The node that each song starts in.
    pub(super) starts: Vec<u32>,
    pub(super) ledger: Ledger,
    pub(super) totals: Totals,
    pub(super) kinds: Kinds,
}

/// The states seen so far, numbered as they were found.
struct Frontier<B: Band> {
    numbers: FxHashMap<B::State, u32>,
    /// The states not yet judged, each with the earliest place that reaches it.
    waiting: Vec<(B, Place)>,
}

impl<B: Band> Frontier<B> {
    fn number(&mut self, band: B, place: Place) -> u32 {
        let next_number = self.numbers.len() as u32;
        *self.numbers.entry(band.state()).or_insert_with(|| {
            self.waiting.push((band, place));
            next_number
        })
    }
}

/// Walks breadth first, so that a failure is named in the earliest chorus that shows it.
pub(super) fn walk<B: Band>(songs: &[Song], rules: &[Rule], progress: &dyn Fn(Progress)) -> Walk {
    let mut frontier = Frontier::<B> {
        numbers: FxHashMap::default(),
        waiting: Vec::new(),
    };
    let mut walk = Walk {
        nodes: Vec::new(),
        starts: songs
            .iter()
            .map(|&song| frontier.number(B::start(song), Place::start_of(song)))
            .collect(),
        ledger: Ledger::default(),
        totals: Totals::default(),
        kinds: Kinds::default(),
    };
    let mut arrivals = Vec::new();
    while !frontier.waiting.is_empty() {
        for batch in std::mem::take(&mut frontier.waiting).chunks(BATCH) {
            let shares: Vec<_> = batch
                .par_chunks(BATCH / 64)
                .map(|states| visit(states, rules))
                .collect();
            for share in shares {
                walk.ledger.absorb(share.ledger);
                walk.totals.absorb(&share.totals);
                walk.kinds.absorb(share.kinds);
                for step in share.steps {
                    let next = frontier.number(step.band, step.place);
                    walk.nodes.push(Node { next, ..step.node });
                    arrivals.push((next as usize, step.place, step.notes));
                }
            }
            progress(Stage::States.at(walk.nodes.len(), frontier.numbers.len()));
        }
    }
    for (node, place, notes) in arrivals {
        if walk.nodes[node].notes != notes {
            let what =
                "another song plays other notes from the same state, so the walk is incomplete";
            walk.ledger
                .enter(&STATES, place, None, fault(Voice::Lead, 0, what));
        }
    }
    walk
}

/// A state's node, not yet linked, and what comes after its passage.
struct Step<B> {
    node: Node,
    band: B,
    place: Place,
    /// The fingerprint of the passage that `band` plays next.
    notes: u64,
}

/// One thread's findings.
struct Share<B> {
    steps: Vec<Step<B>>,
    ledger: Ledger,
    totals: Totals,
    kinds: Kinds,
}

fn visit<B: Band>(states: &[(B, Place)], rules: &[Rule]) -> Share<B> {
    let (mut ledger, mut totals) = (Ledger::default(), Totals::default());
    let mut kinds = Kinds::default();
    let step = |(band, place): &(B, Place)| {
        let mut band = band.clone();
        let this = Parts::new(band.next_passage());
        let next = Parts::new(band.clone().next_passage());
        ledger.judge_passage(rules, *place, &this, &next);
        totals.count(&this);
        kinds.witness(*place, &this);
        let beats = f64::from(this.passage.ticks() / TICKS_PER_BEAT);
        let node = Node {
            next: 0,
            notes: fingerprint(&this.passage),
            is_chorus: this.passage.section.is_chorus(),
            length: if B::CHANGES_TEMPO {
                beats / band.bpm()
            } else {
                beats
            },
        };
        Step {
            node,
            band,
            place: place.next(),
            notes: fingerprint(&next.passage),
        }
    };
    Share {
        steps: states.iter().map(step).collect(),
        ledger,
        totals,
        kinds,
    }
}
