//! Which loads and stores can move an address.
//!
//! An address has two bytes. Without this, each character that is put in an object's buffer would
//! seem to be every pointer that the object it came from holds.

use crate::budget::analysis::alu::Op;
use crate::budget::analysis::instruction::{Address, Instruction, Operand, Pc, Register};
use crate::budget::analysis::program::Program;

/// How many instructions may lie between the two halves of a word, and between the load and the
/// store of a copy.
const WORD_REACH: usize = 6;
const COPY_REACH: usize = 16;
/// How far past its store a copy loop may end.
const LOOP_REACH: usize = 32;

/// For each word address, whether its load or store is a half of a word or part of a plain copy
/// of several bytes.
pub fn moves_words(program: &Program) -> Vec<bool> {
    use Instruction::{Load, LoadFlash, Store};
    let mut found = vec![false; program.instructions().len()];
    for pc in program.entry..program.end() {
        let first = program.at(pc);
        if !matches!(first, Load(..) | LoadFlash { .. } | Store(..)) {
            continue;
        }
        let mut later = following(program, pc).take(WORD_REACH);
        let other_half = later.find(|&other| are_halves(first, program.at(other)));
        let copy = match first {
            Load(to, _) | LoadFlash { to, .. } => store_of(program, pc, to),
            _ => None,
        };
        let has_more_bytes = found[pc as usize] || other_half.is_some();
        let copy = copy.filter(|&store| has_more_bytes || is_in_loop(program, store));
        for other in other_half.into_iter().chain(copy) {
            found[pc as usize] = true;
            found[other as usize] = true;
        }
    }
    found
}

/// The instructions after `pc`, up to a jump, a call or a return.
fn following(program: &Program, pc: Pc) -> impl Iterator<Item = Pc> {
    use Instruction::{Call, Jump, Return};
    let all = std::iter::successors(Some(program.after(pc)), |&pc| Some(program.after(pc)));
    all.take_while(|&pc| !matches!(program.at(pc), Jump(_) | Call(_) | Return { .. }))
}

/// Whether a branch or jump shortly after `pc` leads back over it.
fn is_in_loop(program: &Program, pc: Pc) -> bool {
    let later = std::iter::successors(Some(pc), |&pc| Some(program.after(pc)));
    let mut own = later
        .take(LOOP_REACH)
        .take_while(|&at| !matches!(program.at(at), Instruction::Return { .. }));
    own.any(|at| {
        let target = match program.at(at) {
            Instruction::Branch { offset, .. } => Some(program.relative(at, offset)),
            _ => program.jump_target(at),
        };
        target.is_some_and(|target| target <= pc)
    })
}

fn are_halves(first: Instruction, second: Instruction) -> bool {
    use Instruction::{Load, LoadFlash, Store};
    let adjoin = |a: Address, b: Address| match (a, b) {
        (Address::Direct(a), Address::Direct(b)) => a.abs_diff(b) == 1,
        // X has no offsets, and is moved between the two.
        (Address::Offset(p, a), Address::Offset(q, b)) => p == q && a.abs_diff(b) <= 1,
        _ => a.pointer().is_some() && b.pointer().is_some(),
    };
    match (first, second) {
        (Load(_, a), Load(_, b)) => adjoin(a, b),
        (LoadFlash { .. }, LoadFlash { .. }) => true,
        (Store(a, one), Store(b, other)) => {
            one ^ other == 1 && a.pointer().is_some() && b.pointer().is_some()
                || one != other && adjoin(a, b)
        }
        _ => false,
    }
}

/// Where the byte that was loaded at `pc` is stored as it is, unless that copies a string.
fn store_of(program: &Program, pc: Pc, register: Register) -> Option<Pc> {
    let is_written = |pc| {
        program
            .at(pc)
            .operands()
            .1
            .numbers()
            .any(|written| written == register)
    };
    let mut intact = following(program, pc)
        .take(COPY_REACH)
        .take_while(|&pc| !is_written(pc));
    let store = intact
        .find(|&pc| matches!(program.at(pc), Instruction::Store(_, from) if from == register))?;
    let tests_for_end = Instruction::Alu(Op::And, register, Operand::Register(register));
    (program.at(program.after(store)) != tests_for_end).then_some(store)
}
