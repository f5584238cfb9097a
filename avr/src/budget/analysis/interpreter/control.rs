//! Jumps, calls, returns, branches and skips.

use super::indirect::Targets;
use super::summary::ZERO;
use super::{Interpreter, Next};
use crate::budget::Registers;
use crate::budget::analysis::calls::Call;
use crate::budget::analysis::device::IO_START;
use crate::budget::analysis::facts::{Assumption, Reason};
use crate::budget::analysis::flags::{ALL_BUT_I, I};
use crate::budget::analysis::instruction::{Condition, Pc, RESULT, Register, Target};
use crate::budget::analysis::pointers::Link;
use crate::budget::analysis::state::{Kept, State};
use crate::budget::analysis::value::{Bits, Byte, Origin};

impl Interpreter<'_, '_> {
    pub(super) fn jump(&mut self, mut state: State, target: Target) -> Next {
        if let Some(destination) = self.program.destination(state.pc, target) {
            state.pc = destination;
            return Ok(vec![state]);
        }
        let Targets { known, obstacle } = self.indirect_targets(&state, false);
        if let Some(reason) = obstacle {
            self.facts.lose(reason, state.pc);
        }
        state.table_read = None;
        let mut next = vec![state; known.len()];
        next.iter_mut()
            .zip(known)
            .for_each(|(state, pc)| state.pc = pc);
        Ok(next)
    }

    pub(super) fn call(&mut self, mut state: State, target: Target) -> Next {
        if let Some(callee) = self.program.destination(state.pc, target) {
            return Ok(vec![self.enter(state, callee)?]);
        }
        let Targets { known, obstacle } = self.indirect_targets(&state, true);
        state.table_read = None;
        let entered = known
            .iter()
            .map(|&callee| self.enter(state.clone(), callee));
        let mut next = entered.collect::<Result<Vec<_>, _>>()?;
        if let Some(reason) = obstacle {
            self.facts.lose(reason, state.pc);
            next.push(self.step_over(state));
        } else if next.is_empty() {
            // A call through a null pointer restarts the program, with its return address pushed.
            let mut called = state.clone();
            self.push_return_address(&mut called)?;
            self.peak(&called).record(&mut self.facts.deepest);
            state.pc = self.program.after(state.pc);
            next.push(state);
        }
        Ok(next)
    }

    fn enter(&mut self, mut state: State, callee: Pc) -> Result<State, Reason> {
        // `rcall .+0` is how avr-gcc makes room in a frame.
        if callee != self.program.after(state.pc) {
            let call = Call {
                caller: state.chain,
                site: state.pc,
                callee,
                sp: state.sp,
            };
            if self.call_by_summary(&mut state, call) {
                return Ok(state);
            }
            if !self.may_follow(call) {
                return Ok(self.step_over(state));
            }
            state.chain = self.calls.enter(call);
        }
        self.push_return_address(&mut state)?;
        state.pc = callee;
        Ok(state)
    }

    /// A call that is already under way is followed again only as deep as the user has stated.
    fn may_follow(&mut self, call: Call) -> bool {
        if let Some(followed) = &mut self.first_chains
            && *followed
                .entry((call.site, call.callee))
                .or_insert(call.caller)
                != call.caller
        {
            return false;
        }
        let statements = &self.program.statements;
        let outer = || self.calls.of(call.caller);
        if let Some(stated) = statements.recursion_of(call.callee) {
            let depth = outer().filter(|outer| outer.callee == call.callee).count();
            if depth >= stated.value as usize {
                self.facts.assumed.insert(Assumption::Stated(stated.line));
            }
            return depth < stated.value as usize;
        }
        let mut unbounded =
            outer().take_while(|outer| statements.recursion_of(outer.callee).is_none());
        let repeats = unbounded.any(|outer| (outer.site, outer.callee) == (call.site, call.callee));
        if repeats {
            self.facts.lose(
                Reason::Recursion {
                    callee: call.callee,
                },
                call.site,
            );
        }
        !repeats
    }

    fn push_return_address(&self, state: &mut State) -> Result<(), Reason> {
        let bytes = self.program.after(state.pc).to_le_bytes();
        let count = self.program.device.instructions.return_address_bytes() as usize;
        bytes[..count]
            .iter()
            .try_for_each(|&byte| self.push(state, Byte::exact(byte), Link::EMPTY, Kept::Pushed))
    }

    /// Goes on after a call that is not followed, as if it kept to the C calling convention, so
    /// that the rest of the program is seen.
    fn step_over(&mut self, mut state: State) -> State {
        let scratch = [18, 20, 22, 24, 26, 30].map(Registers::pair);
        let scratch = scratch
            .into_iter()
            .fold(Registers::one(0), |all, pair| all | pair);
        state.forget(scratch | Registers::flags(ALL_BUT_I));
        // The call may yet be followed in a later pass, which must not find memory spoilt.
        scratch
            .numbers()
            .for_each(|register| state.set_link(register, Link::EMPTY));
        state.forget_variables();
        state.pc = self.program.after(state.pc);
        state
    }

    pub(super) fn return_from(&mut self, mut state: State, from_interrupt: bool) -> Next {
        let device = self.program.device;
        let (mut resumes, mut address) = (true, Some(0));
        for index in (0..device.instructions.return_address_bytes() as u8).rev() {
            let byte = self.pop(&mut state)?;
            resumes &= byte.origin == Origin::Resume(index);
            address = address
                .zip(byte.value())
                .map(|(high, low)| high << 8 | Pc::from(low));
        }
        if resumes && state.sp == device.ram_end {
            self.facts.returns = true;
            let is_zero_again = self.summarised.is_some() && state.get(ZERO).value() == Some(0);
            let restored = if is_zero_again {
                Registers::one(ZERO)
            } else {
                Registers::NONE
            };
            self.facts.changed = self.facts.changed | (state.changed() - restored);
            self.facts.longest = self.facts.longest.max(state.cycles);
            return Ok(Vec::new());
        }
        // Followed on its own, the null of a full heap would have a constructor write the registers.
        if self.pointers.layout.malloc.contains(&state.pc) {
            state.forget(Registers::pair(RESULT));
        }
        if from_interrupt {
            state.write_flags(I, Bits::ANY);
        }
        state.pc = self.program.wrap(address.ok_or(Reason::UnknownReturn)?);
        Ok(vec![state])
    }

    pub(super) fn branch(&self, state: State, flag: u8, when: bool, offset: i16) -> Vec<State> {
        let sides = state.flags.states(flag);
        let mut states = vec![state; sides.len()];
        for (state, &set) in states.iter_mut().zip(sides) {
            state.flags = state.flags.with(flag & ALL_BUT_I, Bits::all(Some(set)));
            state.cycles += u64::from(set == when);
            state.pc = self
                .program
                .relative(state.pc, if set == when { offset } else { 0 });
        }
        states
    }

    pub(super) fn skip(&self, state: State, condition: Condition) -> Vec<State> {
        let next = self.program.after(state.pc);
        let side = |skips: bool| {
            let mut state = self.given(state.clone(), condition, skips)?;
            state.pc = next;
            if skips {
                state.pc = self.program.after(next);
                state.cycles += u64::from(self.program.at(next).words());
            }
            Some(state)
        };
        [false, true].into_iter().filter_map(side).collect()
    }

    /// The state in which the condition holds or fails, if there is one.
    fn given(&self, mut state: State, condition: Condition, holds: bool) -> Option<State> {
        match condition {
            Condition::IoBit(io, bit, set) => {
                let value = self.read(&state, IO_START + u16::from(io));
                value
                    .bits
                    .states(bit)
                    .contains(&(set == holds))
                    .then_some(())?;
            }
            Condition::RegisterBit(register, bit, set) => {
                keep(&mut state, register, |value| {
                    (value & bit != 0) == (set == holds)
                })?;
            }
            Condition::Equal(left, right) if left == right => holds.then_some(())?,
            Condition::Equal(left, right) => {
                for (register, other) in [(left, right), (right, left)] {
                    if let Some(other) = state.get(other).value() {
                        keep(&mut state, register, |value| (value == other) == holds)?;
                    }
                }
            }
        }
        Some(state)
    }
}

/// Narrows a register to the values that pass a test, if any do.
fn keep(state: &mut State, register: Register, test: impl Fn(u8) -> bool) -> Option<()> {
    let values = Byte::covering(state.get(register).values().filter(|&value| test(value)))?;
    state.narrow(register, values);
    Some(())
}
