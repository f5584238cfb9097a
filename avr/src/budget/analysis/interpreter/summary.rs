//! Functions that only compute, such as division and floating point, are followed just once.
//!
//! In a large program they are most of the work: they loop, and are called from everywhere.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Interpreter;
use crate::budget::Registers;
use crate::budget::analysis::calls::Call;
use crate::budget::analysis::explore::{MAX_HANDLER_STEPS, explore};
use crate::budget::analysis::facts::{Peak, Reached};
use crate::budget::analysis::flags::I;
use crate::budget::analysis::instruction::{Instruction, Pc};
use crate::budget::analysis::program::Program;
use crate::budget::analysis::state::State;
use crate::budget::analysis::surroundings::Surroundings;

/// A smaller program is quick anyway, and keeps the constants that go through such functions.
const LARGE_BYTES: usize = 8192;
/// The register that compilers keep at 0.
pub const ZERO: u8 = 1;

/// What a function does whatever its arguments are, if [`ZERO`] is 0.
pub struct Summary {
    changed: Registers,
    /// With the return address.
    stack_bytes: i32,
    reached: Vec<Pc>,
}

impl Interpreter<'_, '_> {
    /// Makes the whole call, if the callee has a summary.
    pub(super) fn call_by_summary(&mut self, state: &mut State, call: Call) -> bool {
        let applies = !self.in_handler()
            && self.program.flash.len() > LARGE_BYTES
            && self.surroundings.volatile.is_empty()
            && state.get(ZERO).value() == Some(0);
        let Some(summary) = applies.then(|| self.summary(call.callee)).flatten() else {
            return false;
        };
        let peak = Peak {
            sp: state.sp - summary.stack_bytes,
            chain: self.calls.enter(call),
            pc: call.callee,
        };
        peak.record(&mut self.facts.deepest);
        if state.interruptible() {
            peak.record(&mut self.facts.deepest_interruptible);
        }
        self.facts.needs_reset_sp |= !state.sp_is_set;
        let now = if state.started {
            Reached::Running
        } else {
            Reached::InStartUp
        };
        for &pc in &summary.reached {
            let reached = &mut self.facts.reached[pc as usize];
            *reached = now.max(*reached);
        }
        state.forget(summary.changed);
        state.pc = self.program.after(state.pc);
        true
    }

    fn summary(&mut self, callee: Pc) -> Option<Rc<Summary>> {
        if !self.summaries.contains_key(&callee) {
            let summary = only_computes(self.program, callee).then(|| self.summarise(callee));
            self.summaries
                .insert(callee, summary.flatten().map(Rc::new));
        }
        self.summaries[&callee].clone()
    }

    /// Follows the function as if it were a handler, which tells what it leaves changed.
    fn summarise(&mut self, callee: Pc) -> Option<Summary> {
        let (reader, alone) = (self.pointers.reader, Surroundings::default());
        let any_vector = self.program.device.vectors.first();
        let mut inner = Interpreter::new(self.program, any_vector, &alone, self.pointers);
        inner.summarised = Some(callee);
        explore(&mut inner, &mut { MAX_HANDLER_STEPS });
        let facts = inner.facts;
        self.pointers.reader = reader;
        let reached = (0..)
            .zip(&facts.reached)
            .filter(|&(_, &when)| when != Reached::Never);
        (facts.returns && facts.lost.is_none() && !facts.restarts).then_some(Summary {
            changed: facts.changed,
            stack_bytes: self.program.device.ram_end - facts.deepest?.sp,
            reached: reached.map(|(pc, _)| pc).collect(),
        })
    }
}

/// Whether a function and all that it calls touch no memory but their own pushes, and may loop.
fn only_computes(program: &Program, entry: Pc) -> bool {
    use Instruction::*;
    let (mut seen, mut search) = (BTreeSet::new(), vec![entry]);
    let mut goes_back = false;
    while let Some(pc) = search.pop() {
        if !seen.insert(pc) {
            continue;
        }
        let next = program.after(pc);
        match program.at(pc) {
            Return {
                from_interrupt: false,
            } => {}
            instruction @ (Jump(target) | Call(target)) => {
                let Some(destination) = program.destination(pc, target) else {
                    return false;
                };
                search.push(destination);
                search.extend(matches!(instruction, Call(_)).then_some(next));
            }
            Branch { flag: I, .. } | WriteFlag { flag: I, .. } => return false,
            Branch { offset, .. } => {
                goes_back |= offset < 0;
                search.extend([next, program.relative(pc, offset)]);
            }
            Skip(_) => search.extend([next, program.after(next)]),
            Alu(..)
            | AluWord(..)
            | Move(..)
            | MoveWord(..)
            | Multiply(..)
            | Push(_)
            | Pop(_)
            | WriteFlag { .. }
            | BitToT(..)
            | BitFromT(..)
            | NoEffect(_) => search.push(next),
            _ => return false,
        }
    }
    goes_back
}
