//! Follows every path of a program without running it.
//!
//! This is abstract interpretation: [`machine`] executes instructions on what is known of each
//! byte, [`explore`] repeats that until nothing new appears, and [`timing`] finds a handler's longest
//! path. No compiler's habits are built in. A frame is whatever the code does to the stack pointer,
//! and a return goes to whatever address lies on the stack.

mod alu;
mod calls;
mod decode;
mod device;
mod explore;
mod facts;
mod flags;
mod instruction;
mod machine;
mod order;
mod program;
mod state;
mod timing;
mod value;

use calls::Calls;
use device::VectorSet;
use machine::{Machine, Surroundings};

use super::Registers;

pub use alu::Op;
pub(crate) use device::{SREG, Vector};
pub use facts::{Facts, Peak, Reached, Reason, Unknown};
pub use instruction::{Address, Instruction, Operand, Target};
pub use program::Program;

/// A jump target that this many slots share is the default for interrupts that have no handler.
const DEFAULT_HANDLER_SLOTS: usize = 3;

/// The reset code, or a handler, and all that it calls.
pub struct Thread {
    pub facts: Facts,
    calls: Calls,
    ram_end: i32,
    entry: u16,
}

/// One function's share of the stack.
pub struct Activation {
    /// Where the function was entered, and where it stands. They differ after a tail call.
    pub entry: u16,
    pub pc: u16,
    /// With its return address.
    pub bytes: u32,
}

pub struct Handler {
    pub vector: &'static Vector,
    pub thread: Thread,
    pub cycles: Result<u32, Unknown>,
}

pub struct Analysis {
    pub reset: Thread,
    /// The interrupts that can fire, or that have a handler of their own in a full vector table.
    pub handlers: Vec<Handler>,
    /// Why there may be more handlers than these.
    pub hidden_handlers: Option<Unknown>,
    /// The interrupts that the code followed may enable.
    enabled: VectorSet,
}

impl Analysis {
    /// What handlers change affects the reset code, which decides which handlers run, so the two
    /// are followed in turn until neither shows anything new.
    pub fn of(program: &Program) -> Self {
        let table = vector_table(program);
        let mut surroundings = Surroundings::default();
        loop {
            let analysis = Self::within(program, table, surroundings);
            let learnt = Surroundings {
                enabled: surroundings.enabled.union(analysis.possibly_enabled()),
                volatile: surroundings.volatile | analysis.changed_by_handlers(),
            };
            if learnt == surroundings {
                return analysis;
            }
            surroundings = learnt;
        }
    }

    fn within(program: &Program, table: Option<VectorSet>, surroundings: Surroundings) -> Self {
        let mut machine = Machine::new(program, None, surroundings);
        explore::explore(&mut machine);
        let reset = Thread::from(machine);
        let mut analysis = Self {
            enabled: reset.facts.enables,
            reset,
            handlers: Vec::new(),
            hidden_handlers: None,
        };
        let interruptible = analysis.reset.facts.deepest_interruptible.is_some();
        // A handler can enable further interrupts.
        loop {
            let lost = analysis.lost();
            let wanted = match (table, lost) {
                (Some(_), Some(_)) => VectorSet::ALL,
                _ if interruptible => analysis.enabled.union(table.unwrap_or_default()),
                _ => table.unwrap_or_default(),
            };
            let done = |vector: &Vector| {
                analysis
                    .handlers
                    .iter()
                    .any(|h| h.vector.number == vector.number)
            };
            let mut vectors = program.device.vectors.iter();
            let Some(vector) = vectors.find(|vector| wanted.contains(vector) && !done(vector))
            else {
                analysis.hidden_handlers = lost.filter(|_| table.is_none());
                analysis
                    .handlers
                    .sort_by_key(|handler| handler.vector.number);
                return analysis;
            };
            let handler = Handler::of(program, vector, surroundings);
            analysis.enabled = analysis.enabled.union(handler.thread.facts.enables);
            analysis.handlers.push(handler);
        }
    }

    pub fn threads(&self) -> impl Iterator<Item = &Thread> {
        let handlers = self.handlers.iter().map(|handler| &handler.thread);
        [&self.reset].into_iter().chain(handlers)
    }

    /// The first place past which the code could not be followed.
    pub fn lost(&self) -> Option<Unknown> {
        self.threads().find_map(|thread| thread.facts.lost)
    }

    /// Whether the code that was followed may set the interrupt's enable bit.
    pub fn enables(&self, vector: &Vector) -> bool {
        self.enabled.contains(vector)
    }

    fn possibly_enabled(&self) -> VectorSet {
        if self.lost().is_some() {
            VectorSet::ALL
        } else {
            self.enabled
        }
    }

    pub fn changed_by_handlers(&self) -> Registers {
        self.threads()
            .fold(Registers::NONE, |all, thread| all | thread.facts.changed)
    }
}

impl Handler {
    fn of(program: &Program, vector: &'static Vector, surroundings: Surroundings) -> Self {
        let mut machine = Machine::new(program, Some(vector), surroundings);
        let graph = explore::explore(&mut machine);
        let cycles = timing::longest_path(&mut machine, graph);
        Self {
            vector,
            cycles,
            thread: Thread::from(machine),
        }
    }

    /// Whether it only jumps to the reset vector, as avr-libc's `__bad_interrupt` does.
    pub fn only_restarts(&self) -> bool {
        self.thread.facts.restarts && !self.thread.facts.returns && self.cycles.is_ok()
    }
}

impl From<Machine<'_>> for Thread {
    fn from(machine: Machine) -> Self {
        Self {
            entry: machine.first_state().pc,
            ram_end: machine.program.device.ram_end,
            facts: machine.facts,
            calls: machine.calls,
        }
    }
}

impl Thread {
    pub fn stack_obstacle(&self) -> Option<Unknown> {
        self.facts.stack_obstacle.or(self.facts.lost)
    }

    pub fn depth(&self, peak: Peak) -> u32 {
        (self.ram_end - peak.sp).max(0) as u32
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

/// If the program has a full vector table, the interrupts with a handler of their own. These count
/// even where no code is seen to enable them.
fn vector_table(program: &Program) -> Option<VectorSet> {
    let vectors = program.device.vectors;
    let target = |slot: u16| match program.at(slot) {
        Instruction::Jump(Target::Relative(offset)) => Some(program.relative(slot, offset)),
        _ => None,
    };
    let is_entry =
        |slot| target(slot).is_some() || matches!(program.at(slot), Instruction::Return { .. });
    let slots = 0..=vectors.len() as u16;
    if slots.contains(&target(0)?) || !slots.clone().all(is_entry) {
        return None;
    }
    let mut own = VectorSet::default();
    for vector in vectors {
        let Some(handler) = target(vector.number) else {
            continue;
        };
        let sharing = slots.clone().filter(|&slot| target(slot) == Some(handler));
        if sharing.count() < DEFAULT_HANDLER_SLOTS {
            own.insert(vector);
        }
    }
    Some(own)
}
