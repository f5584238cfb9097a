//! What following the reset code, or one handler, has shown.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use super::calls::Chain;
use super::device::VectorSet;
use super::instruction::Pc;
use super::surroundings::KnownRegisters;
use super::value::Byte;
use crate::budget::Registers;

/// Why a bound cannot be given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Recursion {
        callee: Pc,
    },
    IndirectCall,
    IndirectJump,
    /// `table` is a byte address in it.
    BadTableEntry {
        table: u32,
    },
    UnknownReturn,
    UnknownStackPointer,
    StackOutsideRam,
    StackKeepsGrowing,
    StackUnderflow,
    NestedInterrupts,
    RestartKeepsStack,
    UnboundedLoop,
    SleepInHandler,
    HandlerSetsStack,
    WritesFlash,
    WritesEind,
    ErasedFlash,
    MissingInstruction,
    TooComplex,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Recursion { .. } => "recursion",
            Self::IndirectCall => "an indirect call to an address computed at run time",
            Self::IndirectJump => "an indirect jump to an address computed at run time",
            Self::BadTableEntry { .. } => {
                "an indirect call or jump through a word that is no address of code"
            }
            Self::HandlerSetsStack => {
                "a handler that sets the stack pointer, and so does not return"
            }
            Self::WritesEind => "a write to EIND, which moves the targets of indirect calls",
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
    pub pc: Pc,
}

/// Something that a bound rests on and that the code does not prove.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Assumption {
    /// A line of the config file.
    Stated(usize),
    /// A pointer holds only the functions that are seen to get there.
    Pointers,
    /// An index that could reach past the table at this byte address does not.
    IndexInTable { site: Pc, table: u32 },
}

/// A place at which the stack is deepest.
#[derive(Debug, Clone, Copy)]
pub struct Peak {
    pub sp: i32,
    pub chain: Chain,
    pub pc: Pc,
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
    /// The deepest when each instruction was first reached, which no loop of pushes adds to.
    pub deepest_at_first: Option<Peak>,
    pub stack_keeps_growing: bool,
    pub has_recursion: bool,
    /// Where a handler first lets interrupts in, and those that it has not masked at such places.
    pub first_open: Option<Pc>,
    pub open_to: VectorSet,
    /// The interrupts that a handler's stores to unknown addresses may enable.
    pub may_unmask: VectorSet,
    /// The interrupts whose enable bit may get set.
    pub enables: VectorSet,
    /// The highest address that `lds` or `sts` names.
    pub highest_named: u16,
    /// The highest address outside the stack that is reached by name or through a constant pointer.
    pub highest_reached: u16,
    /// A pointer of unknown value may reach the RAM past the variables that start-up sets.
    pub may_reach_heap: bool,
    /// Some store's address is unknown.
    pub stores_anywhere: bool,
    /// What is stored at each known address in RAM, and which are set before any branch or interrupt.
    pub stored: BTreeMap<u16, Byte>,
    pub initialised: BTreeSet<u16>,
    /// Where a handler sets the stack pointer to a constant.
    pub takeovers: Vec<(Pc, KnownRegisters)>,
    pub assumed: BTreeSet<Assumption>,
    /// The indirect calls and jumps through a table that holds something else.
    pub bad_tables: Vec<Unknown>,
    /// The stack is used before the program has set the stack pointer.
    pub needs_reset_sp: bool,
    /// What a handler may leave changed.
    pub changed: Registers,
    /// A handler can return.
    pub returns: bool,
    /// A handler can jump to the reset vector.
    pub restarts: bool,
    /// The most cycles to either end of a handler, on the paths followed.
    pub longest: u64,
    /// The first place past which the code could not be followed.
    pub lost: Option<Unknown>,
    /// The first other obstacle to a bound on the stack.
    pub stack_obstacle: Option<Unknown>,
    /// The first other obstacle to a bound on the cycles.
    pub time_obstacle: Option<Unknown>,
}

impl Facts {
    pub fn lose(&mut self, reason: Reason, pc: Pc) {
        self.has_recursion |= matches!(reason, Reason::Recursion { .. });
        self.stack_keeps_growing |= reason == Reason::StackKeepsGrowing;
        self.lost.get_or_insert(Unknown { reason, pc });
    }
}
