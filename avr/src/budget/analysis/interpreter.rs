//! Executes one instruction on what is known of the chip, and notes what that shows.

mod arithmetic;
mod control;
mod indirect;
mod links;
mod memory;
mod stack;
mod summary;

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::alu::Alu;
use super::calls::{Calls, Chain};
use super::device::{InstructionSet, Vector, VectorSet};
use super::facts::{Facts, Peak, Reached, Reason, Unknown};
use super::flags::{I, T};
use super::instruction::{Address, Instruction, Operand, Pc};
use super::pointers::Pointers;
use super::program::Program;
use super::state::{Kept, Location, State};
use super::surroundings::Surroundings;
use super::value::{Bits, Byte};

/// A table index with more values than this counts as unknown.
const MAX_CASES: u32 = 255;

/// The states that can follow an instruction, or why they cannot be known.
type Next = Result<Vec<State>, Reason>;

/// Follows either the reset code or one handler.
pub struct Interpreter<'p, 'a> {
    pub program: &'p Program<'p>,
    pub pointers: &'p mut Pointers<'a>,
    /// `None` for the reset code.
    vector: Option<&'static Vector>,
    surroundings: &'p Surroundings,
    alu: Alu,
    pub calls: Calls,
    pub facts: Facts,
    /// Loops are being followed round by round.
    unrolling: bool,
    /// No branch has depended on anything unknown yet.
    pub is_certain: bool,
    is_first_run: bool,
    walks: FxHashMap<Location, memory::Walk>,
    /// In a survey, the one chain in which the call from each site to each callee is followed.
    first_chains: Option<FxHashMap<(Pc, Pc), Chain>>,
    summaries: FxHashMap<Pc, Option<Rc<summary::Summary>>>,
    /// The function that is followed in place of the handler, for its summary.
    pub summarised: Option<Pc>,
    tables: BTreeMap<Pc, indirect::TableReads>,
}

impl<'p, 'a> Interpreter<'p, 'a> {
    pub fn new(
        program: &'p Program,
        vector: Option<&'static Vector>,
        surroundings: &'p Surroundings,
        pointers: &'p mut Pointers<'a>,
    ) -> Self {
        let reached = vec![Reached::Never; program.instructions().len()];
        Self {
            program,
            vector,
            surroundings,
            alu: Alu::default(),
            calls: Calls::default(),
            facts: Facts {
                reached,
                ..Facts::default()
            },
            unrolling: false,
            is_certain: vector.is_none(),
            is_first_run: vector.is_none(),
            walks: FxHashMap::default(),
            first_chains: None,
            summaries: FxHashMap::default(),
            summarised: None,
            tables: BTreeMap::new(),
            pointers,
        }
    }

    pub fn in_handler(&self) -> bool {
        self.vector.is_some()
    }

    pub fn first_pc(&self) -> Pc {
        let number = self.vector.map_or(0, |vector| vector.number.into());
        self.summarised.unwrap_or(self.program.slot(number))
    }

    pub fn first_state(&self) -> State {
        let device = self.program.device;
        match self.vector {
            None => State::at_reset(self.first_pc(), device.ram_end),
            Some(_) => {
                let mut state = State::at_vector(self.first_pc(), device);
                if self.summarised.is_some() {
                    state.narrow(summary::ZERO, Byte::exact(0));
                }
                state
            }
        }
    }

    /// Gives, the first time, the states in which a handler goes on as the reset code.
    pub fn end_first_run(&mut self) -> Vec<State> {
        if !std::mem::take(&mut self.is_first_run) {
            return Vec::new();
        }
        self.is_certain = false;

        let takeovers = self.surroundings.takeovers.iter();
        let state = |(&pc, registers): (&Pc, &[Option<u8>; 32])| {
            let mut state = State::at_reset(pc, self.program.device.ram_end);
            state.started = true;
            for (register, value) in (0..).zip(registers) {
                state.set(register, value.map_or(Byte::ANY, Byte::exact));
            }
            state
        };
        takeovers.map(state).collect()
    }

    /// Makes this a survey, which follows each call in one chain only, and so gives no bound.
    pub fn start_survey(&mut self) {
        self.first_chains.get_or_insert_default();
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
        if !computes || !self.program.computes_jump(state.pc) {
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
        // A bootloader ends by starting the application, which lies below it.
        let leaves = pc < self.program.entry;
        if leaves || pc == self.program.entry && self.in_handler() {
            self.facts.restarts = true;
            self.facts.longest = self.facts.longest.max(state.cycles);
            self.peak(&state).record(&mut self.facts.deepest);
            return Vec::new();
        }
        let instruction = self.program.at(pc);
        if state.interruptible() {
            self.allow_interrupt(&mut state, instruction);
        }
        self.observe(&state, instruction);
        state.cycles += u64::from(instruction.cycles(self.program.device.instructions));

        let links = self.follow_links(&state, instruction);
        let compared = links::comparison(&state, instruction);
        let mut next = self.execute(state, instruction).unwrap_or_else(|reason| {
            self.facts.lose(reason, pc);
            Vec::new()
        });
        for state in &mut next {
            self.apply_links(state, instruction, links, compared);
            if !self.program.feeds_jump(state.pc) {
                state.table_read = None;
            }
        }
        next
    }

    /// Forgets what an interrupt before this instruction may change.
    fn allow_interrupt(&mut self, state: &mut State, instruction: Instruction) {
        if !self.surroundings.volatile.is_empty() {
            state.forget(self.surroundings.volatile);
        }
        if let Some(vector) = self.vector {
            // The instruction after `sei` runs before any interrupt, so `sei`, `ret` does not nest.
            let follows_sei = matches!(
                self.program.at(self.program.wrap(state.pc.wrapping_sub(1))),
                Instruction::WriteFlag { flag: I, .. } | Instruction::Store(Address::Io(0x3F), _)
            );
            if follows_sei && matches!(instruction, Instruction::Return { .. }) {
                return;
            }
            state.masked = state.masked - self.surroundings.enabled_during(vector, state.masked);
            state.forget_variables();
            self.facts.first_open.get_or_insert(state.pc);
            self.facts.open_to = self.facts.open_to | (VectorSet::ALL - state.masked);
        }
        self.peak(state)
            .record(&mut self.facts.deepest_interruptible);
    }

    fn peak(&self, state: &State) -> Peak {
        Peak {
            sp: state.sp,
            chain: state.chain,
            pc: state.pc,
        }
    }

    fn observe(&mut self, state: &State, instruction: Instruction) {
        let peak = self.peak(state);
        let facts = &mut self.facts;
        let reached = &mut facts.reached[state.pc as usize];
        if *reached == Reached::Never {
            peak.record(&mut facts.deepest_at_first);
        }
        let now = if state.started {
            Reached::Running
        } else {
            Reached::InStartUp
        };
        *reached = now.max(*reached);
        peak.record(&mut facts.deepest);
        let uses_stack = state.interruptible() || state.sp != self.program.device.ram_end;
        facts.needs_reset_sp |= uses_stack && !state.sp_is_set;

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
        // `mul`, `jmp` and `call` are followed even where the chip lacks them, to find what else is wrong.
        let needs_extended = instruction
            .missing_from(InstructionSet::LongJumps)
            .is_some();
        if needs_extended && !self.program.device.is_extended() {
            return Err(Reason::MissingInstruction);
        }
        match instruction {
            Alu(op, left, right) => {
                return go_on(arithmetic::byte(
                    &mut self.alu,
                    state,
                    op,
                    left,
                    right,
                    tested,
                ));
            }
            AluWord(op, low, amount) => {
                return go_on(arithmetic::word(
                    &mut self.alu,
                    state,
                    op,
                    low,
                    amount,
                    tested,
                ));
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
            Store(address, from) if self.takes_over(&state, address, from) => return Ok(Vec::new()),
            Store(address, from) => state = self.store(state, address, from)?,
            LoadFlash { to, increment, far } => state = self.load_flash(state, to, increment, far),
            WriteIoBit { io, bit, set } => self.write_io_bit(&mut state, io, bit, set),
            Push(from) => {
                let preserved = matches!(from, 2..=17 | 28 | 29);
                let (value, link) = (state.get(from), state.link(from, self.pointers));
                self.push(
                    &mut state,
                    value,
                    link,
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
            // A bootloader writes the application, and not itself.
            StoreFlash if self.program.is_bootloader() => {}
            StoreFlash => self.facts.lose(Reason::WritesFlash, state.pc),
            Multiply(name, left, right) => arithmetic::multiply(&mut state, name, left, right),
            Invalid if self.program.is_erased(state.pc) => return Err(Reason::ErasedFlash),
            Foreign(_) | Invalid => return Err(Reason::MissingInstruction),
        }
        go_on(vec![state])
    }
}
