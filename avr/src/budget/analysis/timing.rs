//! The longest path through a handler.
//!
//! All paths advance together, and those that meet are joined, keeping the higher count of cycles.
//! Loops are run round by round, so one is bounded if what is known of its counter ends it.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashMap};

use super::device::INTERRUPT_ENTRY_CYCLES;
use super::facts::{Reason, Unknown};
use super::machine::Machine;
use super::order::{Graph, Turn};
use super::state::{Location, Point, State};
use super::value::Byte;

/// Limits on time and memory. Past them the bound is unknown.
const MAX_STEPS: u32 = 500_000;
const MAX_INSTRUCTIONS: usize = 50_000;
const MAX_WAITING: usize = 20_000;

/// The rounds of one loop since it was last entered.
#[derive(Default)]
struct Rounds {
    count: u32,
    /// The state at the start of the last one.
    last: Option<State>,
}

/// The most cycles that a handler takes, entry and wake-up included. `graph` is from exploring it.
pub fn longest_path(machine: &mut Machine, graph: Graph) -> Result<u32, Unknown> {
    if let Some(unknown) = machine.facts.lost.or(machine.facts.time_obstacle) {
        return Err(unknown);
    }
    let program = machine.program;
    let first = machine.first_state();
    let too_complex = Unknown {
        reason: Reason::TooComplex,
        pc: first.pc,
    };
    if graph.len() > MAX_INSTRUCTIONS {
        return Err(too_complex);
    }
    let order = graph.into_order();
    machine.start_unrolling();

    let mut waiting: BTreeMap<(Turn, Point, u32), State> = BTreeMap::new();
    waiting.insert((Turn::FIRST, first.point(0), 0), first);
    let mut loops: HashMap<Location, Rounds> = HashMap::new();
    let mut steps = 0;
    while let Some(((turn, ..), state)) = waiting.pop_first() {
        let from = state.location();
        if turn.repeats_loop {
            let rounds = loops.entry(from).or_default();
            let mut now = state.clone();
            now.cycles = 0;
            rounds.count += 1;
            if rounds.last.as_ref() == Some(&now) {
                return Err(Unknown {
                    reason: Reason::UnboundedLoop,
                    pc: state.pc,
                });
            }
            rounds.last = Some(now);
        } else if let Some(rounds) = loops.get_mut(&from) {
            *rounds = Rounds::default();
        }

        let mut running = vec![state];
        while let Some(state) = running.pop() {
            steps += 1;
            if steps > MAX_STEPS || waiting.len() > MAX_WAITING {
                let busiest = loops
                    .iter()
                    .max_by_key(|&(head, rounds)| (rounds.count, head));
                let in_loop = |(&(_, pc), _)| Unknown {
                    reason: Reason::UnboundedLoop,
                    pc,
                };
                return Err(busiest.map_or(too_complex, in_loop));
            }
            if let Some(cases) = machine.cases(&state) {
                running.extend(cases);
                continue;
            }
            for next in machine.step(state) {
                // Exploring has covered every real path, so what it never reached cannot happen.
                let Some(turn) = order.turn(from, next.location()) else {
                    continue;
                };
                // The cases of a jump table stay apart until each has jumped.
                let case = if program.feeds_jump(next.pc) {
                    steps
                } else {
                    0
                };
                match waiting.entry((turn, next.point(program.tested_flags(next.pc)), case)) {
                    Entry::Occupied(mut met) => met.get_mut().include(&next, Byte::join),
                    Entry::Vacant(vacant) => {
                        vacant.insert(next);
                    }
                }
            }
        }
    }
    match machine.facts.lost.or(machine.facts.time_obstacle) {
        Some(unknown) => Err(unknown),
        None => Ok(INTERRUPT_ENTRY_CYCLES + machine.facts.longest),
    }
}
