//! Follows every path until no new state appears.
//!
//! Code whose course is certain is simply run, so start-up loops and shared prologues stay exact.
//! States are joined only where the course depends on something unknown.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap, HashSet};

use super::facts::Reason;
use super::machine::Machine;
use super::order::Graph;
use super::state::{Location, Point, State};
use super::value::Byte;

/// Limits on time and memory. Past them the bounds are unknown.
const MAX_RESET_STEPS: u32 = 16_000_000;
const MAX_HANDLER_STEPS: u32 = 1_000_000;
const MAX_CHAINS: usize = 50_000;
const MAX_JOINS: usize = 200_000;
/// Steps of one certain run: enough to clear and fill the RAM, too few for a long delay.
const MAX_RUN: u32 = 8192;
/// How often a state may grow before its ranges are widened.
const PATIENCE: u32 = 2;

struct Join {
    state: State,
    growths: u32,
}

struct Explorer<'m, 'a> {
    machine: &'m mut Machine<'a>,
    joins: Vec<Join>,
    indices: HashMap<Point, usize>,
    /// The joins that have grown since they were last followed.
    pending: BTreeSet<usize>,
    /// Loops that ran too long to be run again.
    long_loops: HashSet<Location>,
    graph: Graph,
    steps: u32,
}

/// Fills in the machine's facts. Returns, for a handler, which instruction can follow which.
pub fn explore(machine: &mut Machine) -> Graph {
    let first = machine.first_state();
    let mut explorer = Explorer {
        machine,
        joins: Vec::new(),
        indices: HashMap::new(),
        pending: BTreeSet::new(),
        long_loops: HashSet::new(),
        graph: Graph::starting_at(first.location()),
        steps: 0,
    };
    explorer.join(first);
    while let Some(index) = explorer.pending.pop_first() {
        explorer.run(explorer.joins[index].state.clone());
    }
    explorer.graph
}

impl Explorer<'_, '_> {
    fn is_spent(&self) -> bool {
        let most = if self.machine.in_handler() {
            MAX_HANDLER_STEPS
        } else {
            MAX_RESET_STEPS
        };
        self.steps > most || self.joins.len() > MAX_JOINS || self.machine.calls.count() > MAX_CHAINS
    }

    /// Follows a state for as long as its course is certain.
    fn run(&mut self, state: State) {
        let mut running = vec![state];
        let too_long = self.steps + MAX_RUN;
        while let Some(state) = running.pop() {
            self.steps += 1;
            if self.is_spent() {
                self.machine.facts.lose(Reason::TooComplex, state.pc);
                return self.pending.clear();
            }
            if let Some(cases) = self.machine.cases(&state) {
                running.extend(cases);
                continue;
            }
            let (chain, pc) = state.location();
            let next = self.machine.step(state);
            let certain = next.len() == 1;
            for state in next {
                if self.machine.in_handler() {
                    self.graph.connect((chain, pc), state.location());
                }
                let loops = state.chain == chain && state.pc <= pc;
                if loops && self.steps > too_long {
                    self.long_loops.insert(state.location());
                }
                if certain && !(loops && self.long_loops.contains(&state.location())) {
                    running.push(state);
                } else {
                    self.join(state);
                }
            }
        }
    }

    fn join(&mut self, mut state: State) {
        let program = self.machine.program;
        state.cycles = 0;
        match self
            .indices
            .entry(state.point(program.tested_flags(state.pc)))
        {
            Entry::Vacant(vacant) => {
                self.pending.insert(*vacant.insert(self.joins.len()));
                self.joins.push(Join { state, growths: 0 });
            }
            Entry::Occupied(index) => {
                let join = &mut self.joins[*index.get()];
                // Widening would undo the range check before a jump table.
                let patient = join.growths < PATIENCE || program.guards_jump(state.pc);
                let before = join.state.clone();
                join.state
                    .include(&state, if patient { Byte::join } else { Byte::widen });
                if join.state != before {
                    join.growths += 1;
                    self.pending.insert(*index.get());
                }
            }
        }
    }
}
