//! Follows every path of a program without running it.
//!
//! This is abstract interpretation: [`interpreter`] executes instructions on what is known of each
//! byte, [`explore`] repeats that until nothing new appears, and [`timing`] finds a handler's longest
//! path. A frame is whatever the code does to the stack pointer, and a return goes to whatever
//! address lies on the stack. [`pointers`] tells where indirect calls go.

mod alu;
mod calls;
mod decode;
mod device;
mod explore;
mod facts;
mod flags;
mod instruction;
mod interpreter;
mod layout;
mod order;
mod pointers;
mod program;
mod start_up;
mod state;
mod statements;
mod surroundings;
mod thread;
mod timing;
mod value;

use device::VectorSet;
use interpreter::Interpreter;
use layout::Layout;
use pointers::Pointers;
use surroundings::Surroundings;

use super::Registers;
use crate::binary::Elf;

pub(crate) use device::Vector;
pub use facts::{Assumption, Facts, Peak, Reached, Reason, Unknown};
pub use instruction::{Instruction, Pc};
pub use program::Program;
pub use start_up::StartUp;
pub use statements::{Statement, Statements};
pub use thread::{Activation, Handler, Thread};

/// Real programs settle in a handful of passes.
const MAX_PASSES: u32 = 40;
/// A program larger than this is first surveyed.
const LARGE_BYTES: usize = 4096;

pub struct Analysis {
    pub reset: Thread,
    /// The interrupts that can fire, or that have a handler of their own in a full vector table.
    pub handlers: Vec<Handler>,
    /// Why there may be more handlers than these.
    pub hidden_handlers: Option<Unknown>,
    pub has_symbols: bool,
}

/// What stays the same from pass to pass, or only grows.
struct Passes<'a> {
    program: &'a Program<'a>,
    /// With a full vector table, the interrupts that have their own handler.
    table: Option<VectorSet>,
    pointers: Pointers<'a>,
    surroundings: Surroundings,
    /// The reset code's share of the limit on time.
    steps_left: u32,
}

impl Analysis {
    /// What handlers change affects the reset code, which decides which handlers run, and both
    /// store pointers for the other. So they are followed in turn until neither shows anything new.
    pub fn of(program: &Program, elf: Option<&Elf>, start_up: Option<&StartUp>) -> Self {
        let layout = Layout::of(program, elf, start_up);
        let table = start_up::own_handlers(program);
        let mut passes = Passes {
            program,
            table,
            pointers: Pointers::new(&layout, program),
            surroundings: Surroundings::with_enabled(table.unwrap_or_default()),
            steps_left: explore::MAX_RESET_STEPS,
        };
        // A survey is quick and finds most of what a pass would, which often saves one.
        if program.flash.len() > LARGE_BYTES {
            let survey = passes.next(true);
            passes.surroundings.learn(&survey);
            passes.pointers.needs_another_pass();
        }
        let mut analysis = passes.next(false);
        for _ in 0..MAX_PASSES {
            if passes.is_final(&mut analysis) {
                passes.time_with_known_variables(&mut analysis);
                return analysis;
            }
            analysis = passes.next(false);
        }
        passes.time(&mut analysis);
        analysis.give_up(program.entry);
        analysis
    }

    fn give_up(&mut self, pc: Pc) {
        let unknown = Unknown {
            reason: Reason::TooComplex,
            pc,
        };
        self.reset.facts.lose(unknown.reason, pc);
        for handler in &mut self.handlers {
            handler.cycles = handler.cycles.and(Err(unknown));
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

    /// The interrupts whose enable bit the code that was followed may set.
    fn enabled(&self) -> VectorSet {
        self.threads()
            .fold(VectorSet::NONE, |all, thread| all | thread.facts.enables)
    }

    pub fn enables(&self, vector: &Vector) -> bool {
        self.enabled().contains(vector)
    }

    pub fn changed_by_handlers(&self) -> Registers {
        self.threads()
            .fold(Registers::NONE, |all, thread| all | thread.facts.changed)
    }

    /// Where a handler first lets another interrupt in, if one can come then.
    pub fn nesting_in(&self, handler: &Handler) -> Option<Pc> {
        let facts = &handler.thread.facts;
        let can_come = |other: &Handler| facts.open_to.contains(other.vector);
        facts
            .first_open
            .filter(|_| self.handlers.iter().any(can_come))
    }
}

impl Passes<'_> {
    fn next(&mut self, is_survey: bool) -> Analysis {
        let mut interpreter =
            Interpreter::new(self.program, None, &self.surroundings, &mut self.pointers);
        if is_survey {
            interpreter.start_survey();
        }
        explore::explore(&mut interpreter, &mut self.steps_left);
        let mut analysis = Analysis {
            reset: Thread::from(interpreter),
            handlers: Vec::new(),
            hidden_handlers: None,
            has_symbols: self.pointers.layout.has_symbols,
        };
        self.pointers.end_thread();
        let interruptible = analysis.reset.facts.deepest_interruptible.is_some();
        // A handler can enable further interrupts.
        loop {
            let lost = analysis.lost();
            let wanted = match (self.table, lost) {
                (Some(_), Some(_)) => VectorSet::ALL,
                _ if interruptible => analysis.enabled() | self.table.unwrap_or_default(),
                _ => self.table.unwrap_or_default(),
            };
            let done = |vector| {
                analysis
                    .handlers
                    .iter()
                    .any(|handler| handler.vector == vector)
            };
            let mut vectors = self.program.device.vectors.iter();
            let Some(vector) = vectors.find(|&vector| wanted.contains(vector) && !done(vector))
            else {
                analysis.hidden_handlers = lost.filter(|_| self.table.is_none());
                analysis
                    .handlers
                    .sort_by_key(|handler| handler.vector.number);
                return analysis;
            };
            analysis.handlers.push(self.handler(vector, false));
        }
    }

    fn handler(&mut self, vector: &'static Vector, timed: bool) -> Handler {
        let interpreter = Interpreter::new(
            self.program,
            Some(vector),
            &self.surroundings,
            &mut self.pointers,
        );
        let handler = Handler::of(interpreter, vector, timed);
        self.pointers.end_thread();
        handler
    }

    fn time(&mut self, analysis: &mut Analysis) {
        for handler in &mut analysis.handlers {
            *handler = self.handler(handler.vector, true);
        }
    }

    /// Whether another pass would show nothing new. If so, the handlers have been timed.
    fn is_final(&mut self, analysis: &mut Analysis) -> bool {
        let has_learnt = self.surroundings.learn(analysis) | self.pointers.needs_another_pass();
        if self.steps_left == 0 {
            self.time(analysis);
            if has_learnt {
                analysis.give_up(self.program.entry);
            }
            return true;
        }
        // Until the pointers have settled, a call that cannot be followed may only be early.
        if has_learnt || analysis.lost().is_some() && self.surroundings.enable_all() {
            return false;
        }
        self.time(analysis);
        !self.surroundings.learn(analysis)
    }

    /// A handler that shifts by a variable is as slow as the variable's range allows.
    fn time_with_known_variables(&mut self, analysis: &mut Analysis) {
        if self.program.is_patched || !self.surroundings.learn_variables(analysis) {
            return;
        }
        for handler in &mut analysis.handlers {
            let again = self.handler(handler.vector, true);
            if let Ok(cycles) = again.cycles {
                handler.cycles = Ok(handler.cycles.unwrap_or(cycles).min(cycles));
                handler
                    .thread
                    .facts
                    .assumed
                    .extend(again.thread.facts.assumed);
            }
        }
    }
}
