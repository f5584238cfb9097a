//! Orders a handler's instructions so that each loop is finished before what follows it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::state::Location;

/// Which instruction can follow which. Node 0 is the first.
pub struct Graph {
    nodes: FxHashMap<Location, usize>,
    successors: Vec<BTreeSet<usize>>,
}

/// A place in the order for each instruction, and a second one, after its loop, for a loop's head.
pub struct Order {
    nodes: FxHashMap<Location, usize>,
    first_visit: Vec<usize>,
    next_round: Vec<usize>,
}

/// When a state should be stepped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    rank: usize,
    pub repeats_loop: bool,
}

impl Turn {
    pub const FIRST: Self = Self {
        rank: 0,
        repeats_loop: false,
    };
}

impl Graph {
    pub fn starting_at(first: Location) -> Self {
        Self {
            nodes: FxHashMap::from_iter([(first, 0)]),
            successors: vec![BTreeSet::new()],
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn connect(&mut self, from: Location, to: Location) {
        let [from, to] = [from, to].map(|location| {
            let count = self.nodes.len();
            *self.nodes.entry(location).or_insert(count)
        });
        self.successors.resize_with(self.nodes.len(), BTreeSet::new);
        self.successors[from].insert(to);
    }

    fn reverse_postorder(&self) -> Vec<usize> {
        let mut seen = vec![false; self.len()];
        seen[0] = true;
        let mut finished = Vec::new();
        let mut path = vec![(0, self.successors[0].iter())];
        while let Some((node, successors)) = path.last_mut() {
            if let Some(&next) = successors.find(|&&next| !seen[next]) {
                seen[next] = true;
                path.push((next, self.successors[next].iter()));
            } else {
                finished.push(*node);
                path.pop();
            }
        }
        finished.reverse();
        finished
    }

    /// Takes nodes in reverse postorder. The nodes not yet placed that lead back to one are the
    /// body of its loop, and are placed next, in the same way (a weak topological order).
    pub fn into_order(self) -> Order {
        enum Task {
            Place(usize),
            CloseLoop(usize),
        }
        let mut predecessors = vec![Vec::new(); self.len()];
        for (from, successors) in self.successors.iter().enumerate() {
            successors
                .iter()
                .for_each(|&to| predecessors[to].push(from));
        }
        let sorted = self.reverse_postorder();
        let mut position = vec![0; self.len()];
        sorted
            .iter()
            .enumerate()
            .for_each(|(index, &node)| position[node] = index);

        let mut first_visit = vec![None; self.len()];
        let mut next_round = vec![0; self.len()];
        let mut tasks: Vec<Task> = sorted.iter().rev().map(|&node| Task::Place(node)).collect();
        for rank in 0.. {
            match tasks.pop() {
                None => break,
                Some(Task::CloseLoop(head)) => next_round[head] = rank,
                Some(Task::Place(head)) if first_visit[head].is_none() => {
                    first_visit[head] = Some(rank);
                    let mut body = BTreeSet::new();
                    let mut search = predecessors[head].clone();
                    while let Some(node) = search.pop() {
                        if first_visit[node].is_none() && body.insert(position[node]) {
                            search.extend(&predecessors[node]);
                        }
                    }
                    tasks.push(Task::CloseLoop(head));
                    tasks.extend(body.iter().rev().map(|&index| Task::Place(sorted[index])));
                }
                Some(Task::Place(_)) => {}
            }
        }
        Order {
            nodes: self.nodes,
            first_visit: first_visit
                .into_iter()
                .map(Option::unwrap_or_default)
                .collect(),
            next_round,
        }
    }
}

impl Order {
    /// The turn of a state that has gone from one instruction to another, if it can get there.
    pub fn turn(&self, from: Location, to: Location) -> Option<Turn> {
        let (from, to) = (*self.nodes.get(&from)?, *self.nodes.get(&to)?);
        let repeats_loop = self.first_visit[to] <= self.first_visit[from];
        let ranks = if repeats_loop {
            &self.next_round
        } else {
            &self.first_visit
        };
        Some(Turn {
            rank: ranks[to],
            repeats_loop,
        })
    }
}
