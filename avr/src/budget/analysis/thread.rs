//! The reset code or one handler, once it has been followed.

use super::calls::Calls;
use super::device::Vector;
use super::facts::{Facts, Peak, Reason, Unknown};
use super::instruction::Pc;
use super::interpreter::Interpreter;
use super::{explore, timing};

/// The reset code, or a handler, and all that it calls.
pub struct Thread {
    pub facts: Facts,
    calls: Calls,
    ram_end: i32,
    entry: Pc,
}

/// One function's share of the stack.
pub struct Activation {
    /// Where the function was entered, and where it stands. They differ after a tail call.
    pub entry: Pc,
    pub pc: Pc,
    /// With its return address.
    pub bytes: u32,
}

pub struct Handler {
    pub vector: &'static Vector,
    pub thread: Thread,
    /// Without the handlers that interrupt it.
    pub cycles: Result<u32, Unknown>,
    /// Where `cycles` is unknown, those of the longest path that was followed.
    pub cycles_followed: u32,
}

impl Handler {
    pub(super) fn of(mut interpreter: Interpreter, vector: &'static Vector, timed: bool) -> Self {
        let mut steps_left = explore::MAX_HANDLER_STEPS;
        let graph = explore::explore(&mut interpreter, &mut steps_left);
        let untimed = Unknown {
            reason: Reason::TooComplex,
            pc: interpreter.first_pc(),
        };
        let (cycles, cycles_followed) = match timed {
            true => timing::longest_path(&mut interpreter, graph),
            false => (Err(untimed), 0),
        };
        Self {
            vector,
            cycles,
            cycles_followed,
            thread: Thread::from(interpreter),
        }
    }

    /// Whether it only jumps to the reset vector, as avr-libc's `__bad_interrupt` does.
    pub fn only_restarts(&self) -> bool {
        self.thread.facts.restarts && !self.thread.facts.returns && self.cycles.is_ok()
    }
}

impl From<Interpreter<'_, '_>> for Thread {
    fn from(interpreter: Interpreter) -> Self {
        Self {
            entry: interpreter.first_pc(),
            ram_end: interpreter.program.device.ram_end,
            facts: interpreter.facts,
            calls: interpreter.calls,
        }
    }
}

impl Thread {
    pub fn stack_obstacle(&self) -> Option<Unknown> {
        self.facts.stack_obstacle.or(self.facts.lost)
    }

    pub fn depth(&self, peak: Option<Peak>) -> u32 {
        peak.map_or(0, |peak| (self.ram_end - peak.sp).max(0) as u32)
    }

    /// The functions that are under way at a peak, outermost first.
    pub fn activations(&self, peak: Peak) -> Vec<Activation> {
        let (mut pc, mut sp) = (peak.pc, peak.sp);
        let mut activations = Vec::new();
        let calls = self
            .calls
            .of(peak.chain)
            .map(|call| (call.callee, call.sp, call.site));
        for (entry, top, site) in calls.chain([(self.entry, self.ram_end, 0)]) {
            activations.push(Activation {
                entry,
                pc,
                bytes: (top - sp).max(0) as u32,
            });
            (pc, sp) = (site, top);
        }
        activations.reverse();
        activations
    }
}
