//! What following the reset code, or one handler, has shown.

use std::fmt;

use super::calls::Chain;
use super::device::VectorSet;
use crate::budget::Registers;

/// Why a bound cannot be given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Recursion,
    IndirectCall,
    IndirectJump,
    UnknownReturn,
    UnknownStackPointer,
    StackOutsideRam,
    StackKeepsGrowing,
    StackUnderflow,
    NestedInterrupts,
    RestartKeepsStack,
    UnboundedLoop,
    SleepInHandler,
    WritesFlash,
    ErasedFlash,
    MissingInstruction,
    TooComplex,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Recursion => "recursion",
            Self::IndirectCall => "an indirect call to an address computed at run time",
            Self::IndirectJump => "an indirect jump to an address computed at run time",
            Self::UnknownReturn => "a return to an address that no call pushed",
            Self::UnknownStackPointer => {
                "a stack pointer computed at run time, as for a variable-length array or longjmp"
            }
            Self::StackOutsideRam => "a stack pointer past the RAM, as if built for another chip",
            Self::StackKeepsGrowing => "a stack that keeps growing",
            Self::StackUnderflow => "a pop or return with nothing on the stack",
            Self::NestedInterrupts => "nested interrupts, enabled inside the handler",
            Self::RestartKeepsStack => {
                "an interrupt that jumps to start-up code which does not set the stack pointer"
            }
            Self::UnboundedLoop => "a loop with no known bound",
            Self::SleepInHandler => "a sleep inside the handler",
            Self::WritesFlash => "spm, which can rewrite the program",
            Self::ErasedFlash => "a path that runs into erased flash",
            Self::MissingInstruction => "an instruction that the chip lacks",
            Self::TooComplex => "too many paths to follow",
        })
    }
}

/// A reason and the word address at which it arose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Unknown {
    pub reason: Reason,
    pub pc: u16,
}

/// A place at which the stack is deepest.
#[derive(Debug, Clone, Copy)]
pub struct Peak {
    pub sp: i32,
    pub chain: Chain,
    pub pc: u16,
}

impl Peak {
    pub fn record(self, deepest: &mut Option<Self>) {
        if deepest.is_none_or(|deepest| self.sp < deepest.sp) {
            *deepest = Some(self);
        }
    }
}

/// When an instruction can run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reached {
    Never,
    /// Only before interrupts are first enabled.
    InStartUp,
    Running,
}

#[derive(Debug, Default)]
pub struct Facts {
    /// One for each word address.
    pub reached: Vec<Reached>,
    pub deepest: Option<Peak>,
    pub deepest_interruptible: Option<Peak>,
    /// The interrupts whose enable bit may get set.
    pub enables: VectorSet,
    /// The highest address that `lds` or `sts` names.
    pub highest_named: u16,
    /// The highest address outside the stack that is reached by name or through a known pointer.
    pub highest_reached: u16,
    /// The stack is used before the program has set the stack pointer.
    pub needs_reset_sp: bool,
    /// What a handler may leave changed.
    pub changed: Registers,
    /// A handler can return.
    pub returns: bool,
    /// A handler can jump to the reset vector.
    pub restarts: bool,
    /// The most cycles to either end of a handler, on the paths followed.
    pub longest: u32,
    /// The first place past which the code could not be followed.
    pub lost: Option<Unknown>,
    /// The first other obstacle to a bound on the stack.
    pub stack_obstacle: Option<Unknown>,
    /// The first other obstacle to a bound on the cycles.
    pub time_obstacle: Option<Unknown>,
}

impl Facts {
    pub fn lose(&mut self, reason: Reason, pc: u16) {
        self.lost.get_or_insert(Unknown { reason, pc });
    }
}
