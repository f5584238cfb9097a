//! Follows songs from passage to passage until no new state appears, and judges each passage.

use bluesbox_songs::engine::Cursor;
use composer::Song;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::failures::Failures;
use super::kinds::Kinds;
use super::location::Location;
use super::parts::Parts;
use super::progress::{BATCH, Progress, Stage};
use super::repeat::{Node, fingerprint};
use super::rule::{Rule, Test, fault};
use super::totals::Totals;
use crate::score::{Arpeggio, TICKS_PER_BEAT, Voice};

/// A passage is judged once for each state. That is enough only if no more than the state decides it.
pub(super) const STATES: Rule = Rule {
    name: "states",
    statement: "a state plays the same notes however it is reached",
    test: Test::States,
};

/// Gives a composer at the start of a song.
pub(super) type Start<'a> = &'a (dyn Fn(Song) -> Box<dyn Cursor> + Sync);

/// What the walk found.
pub(super) struct Walk {
    /// One for each state.
    pub(super) nodes: Vec<Node>,
    /// The node that each song starts in.
    pub(super) starts: Vec<u32>,
    pub(super) failures: Failures,
    pub(super) totals: Totals,
    pub(super) kinds: Kinds,
}

/// The states seen so far, numbered as they were found.
struct Frontier {
    numbers: FxHashMap<u64, u32>,
    /// The states not yet judged, each with the earliest place that reaches it.
    waiting: Vec<(Box<dyn Cursor>, Location)>,
}

impl Frontier {
    fn number(&mut self, cursor: Box<dyn Cursor>, place: Location) -> u32 {
        let next_number = self.numbers.len() as u32;
        *self.numbers.entry(cursor.state()).or_insert_with(|| {
            self.waiting.push((cursor, place));
            next_number
        })
    }
}

/// Walks breadth first, so that a failure is named in the earliest chorus that shows it.
pub(super) fn walk(
    start: Start,
    songs: &[Song],
    rules: &[Rule],
    progress: &dyn Fn(Progress),
) -> Walk {
    let mut frontier = Frontier {
        numbers: FxHashMap::default(),
        waiting: Vec::new(),
    };
    let mut walk = Walk {
        nodes: Vec::new(),
        starts: songs
            .iter()
            .map(|&song| frontier.number(start(song), Location::start_of(song)))
            .collect(),
        failures: Failures::default(),
        totals: Totals::default(),
        kinds: Kinds::default(),
    };
    let mut arrivals = Vec::new();
    while !frontier.waiting.is_empty() {
        for batch in std::mem::take(&mut frontier.waiting).chunks(BATCH) {
            let shares: Vec<_> = batch
                .par_chunks(batch.len().div_ceil(64))
                .map(|states| visit(states, rules))
                .collect();
            for share in shares {
                walk.failures.absorb(share.failures);
                walk.totals.absorb(&share.totals);
                walk.kinds.absorb(share.kinds);
                for step in share.steps {
                    let next = frontier.number(step.cursor, step.place);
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
            walk.failures
                .enter(&STATES, place, None, fault(Voice::Lead, 0, what));
        }
    }
    walk
}

/// A state's node, not yet linked, and what comes after its passage.
struct Step {
    node: Node,
    cursor: Box<dyn Cursor>,
    place: Location,
    /// The fingerprint of the passage that `cursor` plays next.
    notes: u64,
}

/// One thread's findings.
struct Share {
    steps: Vec<Step>,
    failures: Failures,
    totals: Totals,
    kinds: Kinds,
}

fn visit(states: &[(Box<dyn Cursor>, Location)], rules: &[Rule]) -> Share {
    let (mut failures, mut totals) = (Failures::default(), Totals::default());
    let mut kinds = Kinds::default();
    let step = |(cursor, place): &(Box<dyn Cursor>, Location)| {
        let mut cursor = cursor.fork();
        let this = Parts::new(cursor.next_passage(Arpeggio::Held));
        let next = Parts::new(cursor.fork().next_passage(Arpeggio::Held));
        failures.judge_passage(rules, *place, &this, &next);
        totals.count(&this);
        kinds.witness(*place, &this);
        let beats = f64::from(this.passage.ticks() / TICKS_PER_BEAT);
        let node = Node {
            next: 0,
            notes: fingerprint(&this.passage),
            is_chorus: this.passage.section.is_chorus(),
            length: if cursor.changes_tempo() {
                beats / cursor.bpm()
            } else {
                beats
            },
        };
        Step {
            node,
            cursor,
            place: place.next(),
            notes: fingerprint(&next.passage),
        }
    };
    Share {
        steps: states.iter().map(step).collect(),
        failures,
        totals,
        kinds,
    }
}
