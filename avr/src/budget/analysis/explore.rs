//! Follows every path until no new state appears.
//!
//! Code whose course is certain is simply run, so start-up loops and shared prologues stay exact.
//! States are joined only where the course depends on something unknown.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::Reason;
use super::interpreter::Interpreter;
use super::order::Graph;
use super::state::{Location, Point, State};
use super::value::Byte;

/// Limits on time and memory. Past them the bounds are unknown.
pub const MAX_RESET_STEPS: u32 = 24_000_000;
pub const MAX_HANDLER_STEPS: u32 = 1_000_000;
const MAX_STEPS_IN_RECURSION: u32 = 100_000;
const MAX_CHAINS: usize = 50_000;
const MAX_JOINS: usize = 400_000;
/// Steps of one certain run: too few for a long delay. Start-up gets enough to fill the RAM.
const MAX_RUN: u32 = 8192;
/// The rest of the reset code needs only enough to copy a struct, and has far more runs.
const MAX_LATER_RUN: u32 = 1024;
const START_UP_STEPS_PER_BYTE: u32 = 8;
/// How often a state may grow before its ranges are widened.
const PATIENCE: u32 = 2;

struct Join {
    state: State,
    growths: u32,
}

struct Explorer<'e, 'p, 'a> {
    interpreter: &'e mut Interpreter<'p, 'a>,
    joins: Vec<Join>,
    indices: FxHashMap<Point, usize>,
    /// The joins that have grown since they were last followed.
    pending: BTreeSet<usize>,
    /// Loops that ran too long to be run again.
    long_loops: FxHashSet<Location>,
    graph: Graph,
    steps: u32,
    max_steps: u32,
}

/// Fills in the interpreter's facts. Returns, for a handler, which instruction can follow which.
pub fn explore(interpreter: &mut Interpreter, steps_left: &mut u32) -> Graph {
    let first = interpreter.first_state();
    let mut explorer = Explorer {
        interpreter,
        joins: Vec::new(),
        indices: FxHashMap::default(),
        pending: BTreeSet::new(),
        long_loops: FxHashSet::default(),
        graph: Graph::starting_at(first.location()),
        steps: 0,
        max_steps: *steps_left,
    };
    explorer.follow_all(first);

    explorer.interpreter.settle_tables();
    *steps_left = if explorer.is_spent() {
        0
    } else {
        *steps_left - explorer.steps
    };
    explorer.graph
}

impl Explorer<'_, '_, '_> {
    fn follow_all(&mut self, first: State) {
        let start_up_steps =
            MAX_RUN + START_UP_STEPS_PER_BYTE * self.interpreter.program.device.ram_end as u32;
        let later_steps = if self.interpreter.in_handler() {
            MAX_RUN
        } else {
            MAX_LATER_RUN
        };
        self.join(first);
        while let Some(index) = self.pending.pop_first() {
            // Functions that call one another in many ways have more chains than are worth following.
            if self.steps > MAX_STEPS_IN_RECURSION && self.interpreter.facts.has_recursion {
                self.interpreter.start_survey();
            }
            self.interpreter.pointers.reader = index;
            let state = self.joins[index].state.clone();
            let most_steps = if state.is_in_start_up() && !self.interpreter.in_handler() {
                start_up_steps
            } else {
                later_steps
            };
            self.run(state, most_steps);
            for state in self.interpreter.end_first_run() {
                self.join(state);
            }
            // A place that was lost stays so, and only another pass can do better there.
            let may_improve =
                self.interpreter.facts.lost.is_none() && self.interpreter.summarised.is_none();
            if self.pending.is_empty() && may_improve {
                self.pending = self.interpreter.pointers.outdated_readers();
            }
        }
    }

    fn is_spent(&self) -> bool {
        self.steps > self.max_steps
            || self.joins.len() > MAX_JOINS
            || self.interpreter.calls.count() > MAX_CHAINS
    }

    /// Follows a state for as long as its course is certain.
    fn run(&mut self, state: State, most_steps: u32) {
        let mut running = vec![state];
        let too_long = self.steps + most_steps;
        while let Some(state) = running.pop() {
            self.steps += 1;
            if self.is_spent() {
                self.interpreter.facts.lose(Reason::TooComplex, state.pc);
                return self.pending.clear();
            }
            if let Some(cases) = self.interpreter.cases(&state) {
                self.interpreter.is_certain = false;
                running.extend(cases);
                continue;
            }
            let (chain, pc) = state.location();

            let next = self.interpreter.step(state);
            let certain = next.len() == 1;
            for state in next {
                if self.interpreter.in_handler() {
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
        let (program, in_handler) = (self.interpreter.program, self.interpreter.in_handler());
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
                let pointers = &mut *self.interpreter.pointers;
                let growth = match join.growths {
                    _ if patient => join.state.include(&state, Byte::join, pointers),
                    // Bits fall one in each round, and each round follows all that the loop calls.
                    growths if growths > PATIENCE && !in_handler => {
                        join.state.include(&state, Byte::give_up, pointers)
                    }
                    _ => join.state.include(&state, Byte::widen, pointers),
                };
                join.growths += u32::from(growth.values);
                if growth.any() {
                    self.pending.insert(*index.get());
                }
            }
        }
    }
}
