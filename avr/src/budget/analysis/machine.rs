//! Executes one instruction on what is known of the chip, and notes what that shows.

mod arithmetic;
mod control;
mod memory;

use std::collections::HashMap;

use super::calls::Calls;
use super::device::{Vector, VectorSet};
use super::facts::{Facts, Peak, Reached, Reason, Unknown};
use super::flags::T;
use super::instruction::{Address, Instruction, Operand};
use super::program::Program;
use super::state::{Kept, Location, State};
use super::value::{Bits, Byte};
use crate::budget::Registers;

/// A table index with more values than this counts as unknown.
const MAX_CASES: u32 = 255;

/// What the rest of the program may do, as far as it is known yet.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Surroundings {
    pub enabled: VectorSet,
    /// What an interrupt may change between any two instructions.
    pub volatile: Registers,
}

/// The states that can follow an instruction, or why they cannot be known.
type Next = Result<Vec<State>, Reason>;

/// Follows either the reset code or one handler.
pub struct Machine<'a> {
    pub program: &'a Program<'a>,
    /// `None` for the reset code.
    vector: Option<&'static Vector>,
    surroundings: Surroundings,
    pub calls: Calls,
    pub facts: Facts,
    /// Loops are being followed round by round.
    unrolling: bool,
    walks: HashMap<Location, memory::Walk>,
}

impl<'a> Machine<'a> {
    pub fn new(
        program: &'a Program,
        vector: Option<&'static Vector>,
        surroundings: Surroundings,
    ) -> Self {
        let reached = vec![Reached::Never; program.instructions().len()];
        Self {
            program,
            vector,
            surroundings,
            calls: Calls::default(),
            facts: Facts {
                reached,
                ..Facts::default()
            },
            unrolling: false,
            walks: HashMap::new(),
        }
    }

    pub fn in_handler(&self) -> bool {
        self.vector.is_some()
    }

    pub fn first_state(&self) -> State {
        let ram_end = self.program.device.ram_end;
        match self.vector {
            None => State::at_reset(ram_end),
            Some(vector) => State::at_vector(vector.number, ram_end),
        }
    }

    /// Prepares for following loops round by round, and for counting cycles afresh.
    pub fn start_unrolling(&mut self) {
        self.unrolling = true;
        self.facts.longest = 0;
    }

    /// If the instruction works on an index into a jump table, one state for each index.
    pub fn cases(&self, state: &State) -> Option<Vec<State>> {
        let instruction = self.program.at(state.pc);
        let computes = matches!(
            instruction,
            Instruction::Alu(..) | Instruction::AluWord(..) | Instruction::LoadFlash { .. }
        );
        if !computes || !self.program.feeds_jump(state.pc) {
            return None;
        }
        let mut operands = instruction.operands().0.numbers();
        let index = operands.find(|&n| (2..=MAX_CASES).contains(&state.get(n).spread()))?;
        let case = |value| {
            let mut case = state.clone();
            case.narrow(index, Byte::exact(value));
            case
        };
        Some(state.get(index).values().map(case).collect())
    }

    /// The states that can follow. There are none where a handler ends or the trail is lost.
    pub fn step(&mut self, mut state: State) -> Vec<State> {
        let pc = state.pc;
        if pc == 0 && self.in_handler() {
            self.facts.restarts = true;
            self.facts.longest = self.facts.longest.max(state.cycles);
            self.peak(&state).record(&mut self.facts.deepest);
            return Vec::new();
        }
        let instruction = self.program.at(pc);
        self.observe(&state, instruction);
        if state.interruptible() {
            state.forget(self.surroundings.volatile);
        }
        state.cycles += instruction.cycles();
        self.execute(state, instruction).unwrap_or_else(|reason| {
            self.facts.lose(reason, pc);
            Vec::new()
        })
    }

    fn peak(&self, state: &State) -> Peak {
        Peak {
            sp: state.sp,
            chain: state.chain,
            pc: state.pc,
        }
    }

    fn note_nesting(&mut self, pc: u16) {
        let unknown = Unknown {
            reason: Reason::NestedInterrupts,
            pc,
        };
        self.facts.stack_obstacle.get_or_insert(unknown);
        self.facts.time_obstacle.get_or_insert(unknown);
    }

    fn observe(&mut self, state: &State, instruction: Instruction) {
        // The instruction after `sei` runs before any interrupt, so `sei`, `ret` does not nest.
        let returns = matches!(instruction, Instruction::Return { .. });
        if self.in_handler() && state.interruptible() && !returns {
            self.note_nesting(state.pc);
        }
        let peak = self.peak(state);
        let facts = &mut self.facts;
        let reached = &mut facts.reached[usize::from(state.pc)];
        let now = if state.started {
            Reached::Running
        } else {
            Reached::InStartUp
        };
        *reached = now.max(*reached);
        peak.record(&mut facts.deepest);
        let uses_stack = state.interruptible() || state.sp != self.program.device.ram_end;
        facts.needs_reset_sp |= uses_stack && !state.sp_is_set;

        if state.interruptible() {
            peak.record(&mut facts.deepest_interruptible);
        }
        match instruction {
            Instruction::Sleep => {
                let unknown = Unknown {
                    reason: Reason::SleepInHandler,
                    pc: state.pc,
                };
                facts.time_obstacle.get_or_insert(unknown);
            }
            Instruction::Load(_, Address::Direct(address))
            | Instruction::Store(Address::Direct(address), _)
                if i32::from(address) <= self.program.device.ram_end =>
            {
                facts.highest_named = facts.highest_named.max(address);
            }
            _ => {}
        }
    }

    fn execute(&mut self, mut state: State, instruction: Instruction) -> Next {
        use Instruction::*;
        let after = self.program.after(state.pc);
        let go_on = |mut states: Vec<State>| {
            states.iter_mut().for_each(|state| state.pc = after);
            Ok(states)
        };
        let tested = self.program.tested_flags(after);
        match instruction {
            Alu(op, left, right) => return go_on(arithmetic::byte(state, op, left, right, tested)),
            AluWord(op, low, amount) => {
                return go_on(arithmetic::word(state, op, low, amount, tested));
            }
            Jump(target) => return self.jump(state, target),
            Call(target) => return self.call(state, target),
            Return { from_interrupt } => return self.return_from(state, from_interrupt),
            Branch { flag, set, offset } => return Ok(self.branch(state, flag, set, offset)),
            Skip(condition) => return Ok(self.skip(state, condition)),
            Move(to, _) if self.program.settings.contains(&state.pc) => state.set(to, Byte::ANY),
            Move(to, Operand::Constant(value)) => state.set(to, Byte::exact(value)),
            Move(to, Operand::Register(from)) => {
                let value = state.copy(from);
                state.set(to, value);
            }
            MoveWord(to, from) => {
                for half in 0..2 {
                    let value = state.copy(from + half);
                    state.set(to + half, value);
                }
            }
            Load(to, address) => state = self.load(state, to, address),
            Store(address, from) => state = self.store(state, address, from)?,
            LoadFlash { to, increment } => state = self.load_flash(state, to, increment),
            WriteIoBit { io, bit, set } => self.write_io_bit(&mut state, io, bit, set),
            Push(from) => {
                let preserved = matches!(from, 2..=17 | 28 | 29);
                let value = state.get(from);
                self.push(
                    &mut state,
                    value,
                    if preserved { Kept::Saved } else { Kept::Pushed },
                )?;
            }
            Pop(to) => {
                let value = self.pop(&mut state)?;
                state.set(to, value);
            }
            WriteFlag { flag, set } => state.write_flags(flag, Bits::all(Some(set))),
            BitToT(from, bit) => state.write_flags(T, Bits::all(state.get(from).bits.get(bit))),
            BitFromT(to, bit) => {
                let bits = state.get(to).bits.with(bit, Bits::all(state.flags.get(T)));
                state.set(to, Byte::from_bits(bits));
            }
            Sleep | NoEffect(_) => {}
            StoreFlash => self.facts.lose(Reason::WritesFlash, state.pc),
            Multiply(_) => state.forget(instruction.operands().1),
            Invalid if self.program.is_erased(state.pc) => return Err(Reason::ErasedFlash),
            Foreign(_) | Invalid => return Err(Reason::MissingInstruction),
        }
        go_on(vec![state])
    }
}
