//! Arithmetic on registers, with addresses in a handler's stack among the operands.

use crate::budget::analysis::alu::{Op, Operation};
use crate::budget::analysis::flags::{C, H, Z};
use crate::budget::analysis::instruction::{Operand, Register};
use crate::budget::analysis::state::State;
use crate::budget::analysis::value::{Bits, Byte, Half, Origin};

/// One state for each way in which the `tested` flags can come out.
pub fn byte(mut state: State, op: Op, left: Register, right: Operand, tested: u8) -> Vec<State> {
    let (right_register, right_value) = match right {
        Operand::Register(register) => (Some(register), state.get(register)),
        Operand::Constant(value) => (None, Byte::exact(value)),
    };
    if on_stack_address(&mut state, op, left, right_value).is_some() {
        return vec![state];
    }
    let same = right_register == Some(left) || right_value.is_copy_of(state.get(left));
    let operation = Operation {
        op,
        left: state.get(left),
        right: (!same).then_some(right_value),
        flags: state.flags,
    };
    let outcomes = operation.outcomes(tested & op.flags_written());
    let mut states = vec![state; outcomes.len()];
    for (state, outcome) in states.iter_mut().zip(outcomes) {
        state.narrow(left, outcome.left);
        if let Some(register) = right_register {
            state.narrow(register, outcome.right);
        }
        if !op.is_comparison() && !outcome.unchanged {
            state.set(left, outcome.result);
        }
        state.write_flags(op.flags_written(), outcome.flags);
    }
    states
}

/// `adiw` or `sbiw`, as two operations on bytes.
pub fn word(state: State, op: Op, low: Register, amount: u8, tested: u8) -> Vec<State> {
    let (flags, entry_flags) = (state.flags, state.entry_flags);
    let upper_op = if op.adds() { Op::AdcUpper } else { Op::Sbc };
    let between = if tested == 0 { 0 } else { C | Z };
    let mut states: Vec<State> = byte(state, op, low, Operand::Constant(amount), between)
        .into_iter()
        .flat_map(|state| byte(state, upper_op, low + 1, Operand::Constant(0), tested))
        .collect();
    for state in &mut states {
        state.flags = state.flags.with(H, flags);
        state.entry_flags |= entry_flags & H;
    }
    states
}

/// Steps a pointer up with [`Op::Add`] or down with [`Op::Sub`], leaving the flags as they are.
pub fn step_pointer(state: State, op: Op, low: Register) -> State {
    let status = (state.flags, state.entry_flags, state.stack_carry);
    let mut state = word(state, op, low, 1, 0)
        .pop()
        .expect("with no flag tested there is one outcome");
    (state.flags, state.entry_flags, state.stack_carry) = status;
    state
}

/// Does what gives the same answer wherever the stack lies: moving an address in it by a constant,
/// and asking whether two such addresses are equal. Returns `None` for anything else.
fn on_stack_address(state: &mut State, op: Op, to: Register, right: Byte) -> Option<()> {
    let left = state.get(to);
    let (half, a, b) = match (left.origin, right.origin) {
        (Origin::Stack(half, a), Origin::Stack(other, b)) if half == other => {
            let equal = match (op, half) {
                (Op::Cp, Half::Low) => a == b,
                (Op::Cpc, Half::High) => state.flags.get(Z)? && a == b,
                _ => return None,
            };
            state.write_flags(op.flags_written(), Bits::all(Some(equal)).only(Z));
            return Some(());
        }
        (Origin::Stack(half, a), _) if op.adds() || op.subtracts() => (half, a, right.value()?),
        (_, Origin::Stack(half, b)) if op.adds() => (half, left.value()?, b),
        _ => return None,
    };
    let carry = match (op.flags_read(), half) {
        (0, _) => false,
        (_, Half::Low) => state.flags.get(C)?,
        (_, Half::High) => state.stack_carry.or(state.flags.get(C))?,
    };
    let (result, flags) = op.apply(a, b, carry);
    state.set(to, Byte::ANY.with_origin(Origin::Stack(half, result)));
    state.write_flags(op.flags_written(), Bits::ANY);
    state.stack_carry = (half == Half::Low).then_some(flags & C != 0);
    Some(())
}
