//! Jumps, calls, returns, branches and skips.

use super::{Machine, Next};
use crate::budget::Registers;
use crate::budget::analysis::calls::Call;
use crate::budget::analysis::device::IO_START;
use crate::budget::analysis::facts::Reason;
use crate::budget::analysis::flags::{ALL_BUT_I, I};
use crate::budget::analysis::instruction::{Condition, Register, Target, Z_POINTER};
use crate::budget::analysis::state::{Kept, State};
use crate::budget::analysis::value::{Bits, Byte, Half, Origin};

impl Machine<'_> {
    fn code_address(&self, low: Byte, high: Byte) -> Option<u16> {
        Some(
            self.program
                .wrap(u16::from_le_bytes([low.value()?, high.value()?])),
        )
    }

    fn destination(&self, state: &State, target: Target) -> Option<u16> {
        let indirect = || self.code_address(state.get(Z_POINTER), state.get(Z_POINTER + 1));
        self.program.destination(state.pc, target).or_else(indirect)
    }

    pub(super) fn jump(&self, mut state: State, target: Target) -> Next {
        state.pc = self
            .destination(&state, target)
            .ok_or(Reason::IndirectJump)?;
        Ok(vec![state])
    }

    pub(super) fn call(&mut self, mut state: State, target: Target) -> Next {
        let after = self.program.after(state.pc);
        let Some(callee) = self.destination(&state, target) else {
            return self.step_over(state, Reason::IndirectCall);
        };
        // `rcall .+0` is how avr-gcc makes room for two bytes of a frame.
        if callee != after {
            let call = Call {
                caller: state.chain,
                site: state.pc,
                callee,
                sp: state.sp,
            };
            match self.calls.enter(call) {
                Some(chain) => state.chain = chain,
                None => return self.step_over(state, Reason::Recursion),
            }
        }
        for half in after.to_le_bytes() {
            self.push(&mut state, Byte::exact(half), Kept::Pushed)?;
        }
        state.pc = callee;
        Ok(vec![state])
    }

    /// Goes on after a call that cannot be followed, as if it kept to the C calling convention.
    /// That yields no bound, but the other checks get to see the rest of the program.
    fn step_over(&mut self, mut state: State, reason: Reason) -> Next {
        self.facts.lose(reason, state.pc);
        let scratch = [18, 20, 22, 24, 26, 30].map(Registers::pair);
        state.forget(Registers::one(0) | Registers::flags(ALL_BUT_I));
        scratch.into_iter().for_each(|pair| state.forget(pair));
        state.forget_variables();
        state.pc = self.program.after(state.pc);
        Ok(vec![state])
    }

    pub(super) fn return_from(&mut self, mut state: State, from_interrupt: bool) -> Next {
        let (high, low) = (self.pop(&mut state)?, self.pop(&mut state)?);
        let resumes = [low.origin, high.origin] == [Half::Low, Half::High].map(Origin::Resume);
        if resumes && state.sp == self.program.device.ram_end {
            self.facts.returns = true;
            self.facts.changed = self.facts.changed | state.changed();
            self.facts.longest = self.facts.longest.max(state.cycles);
            return Ok(Vec::new());
        }
        if from_interrupt {
            state.write_flags(I, Bits::ANY);
        }
        if self.in_handler() && state.interruptible() {
            self.note_nesting(state.pc);
        }
        state.pc = self.code_address(low, high).ok_or(Reason::UnknownReturn)?;
        Ok(vec![state])
    }

    pub(super) fn branch(&self, state: State, flag: u8, when: bool, offset: i16) -> Vec<State> {
        let sides = state.flags.states(flag);
        let mut states = vec![state; sides.len()];
        for (state, &set) in states.iter_mut().zip(sides) {
            state.flags = state.flags.with(flag & ALL_BUT_I, Bits::all(Some(set)));
            state.cycles += u32::from(set == when);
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
                state.cycles += u32::from(self.program.at(next).words());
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
