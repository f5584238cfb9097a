//! What the vector table and avr-libc's start-up code tell of a program, even in a HEX.

use super::alu::Op;
use super::device::{SPH, SREG, VectorSet};
use super::instruction::{Address, Instruction, Operand, Pc, Target};
use super::program::Program;

/// A jump target that this many slots share is the default for interrupts that have no handler.
const DEFAULT_HANDLER_SLOTS: usize = 3;
const X: u8 = 26;

/// avr-libc's start-up code, which C, C++ and Rust programs have.
pub struct StartUp {
    /// Where it begins. Constants in flash lie between the vectors and here.
    pub pc: Pc,
    /// What it sets the stack pointer to.
    pub stack: u16,
    /// The addresses at which its loops stop copying and clearing RAM.
    pub fill_ends: Vec<u16>,
}

pub struct VectorTable {
    pub jumps: u32,
    /// The slots up to the last one that leads to avr-libc's default handler.
    pub through_default: u32,
    /// Nothing lies between the last jump and the start-up code.
    pub meets_start_up: bool,
}

impl StartUp {
    pub fn of(program: &Program) -> Option<Self> {
        use Instruction::{Alu, Move, Store};
        use Operand::{Constant, Register};
        let pc = program.jump_target(program.entry)?;
        let code = program
            .instructions()
            .get(pc as usize..program.end() as usize)?;
        let [
            Alu(Op::Eor, 1, Register(1)),
            Store(status, 1),
            Move(28, Constant(low)),
            rest @ ..,
        ] = code
        else {
            return None;
        };
        let high = match rest {
            [Move(29, Constant(high)), Store(to, 29), ..] if to.fixed() == Some(SPH) => *high,
            _ => 0,
        };
        (status.fixed() == Some(SREG)).then(|| Self {
            pc,
            stack: u16::from_le_bytes([*low, high]),
            fill_ends: (0..code.len())
                .filter_map(|start| end_of_fill_loop(&code[start..]))
                .collect(),
        })
    }

    /// The jumps at the program's start, read as slots of `width` words.
    pub fn vector_table(&self, program: &Program, width: Pc) -> VectorTable {
        let slots = (program.entry..self.pc).step_by(width as usize);
        let targets: Vec<Pc> = slots.map_while(|slot| program.jump_target(slot)).collect();
        let default = targets
            .iter()
            .find(|&&target| program.jump_target(target) == Some(program.entry));
        let last_default = targets.iter().rposition(|target| Some(target) == default);
        let jumps = targets.len() as u32;
        VectorTable {
            jumps,
            through_default: last_default.map_or(0, |index| index as u32 + 1),
            meets_start_up: program.entry + jumps * width == self.pc,
        }
    }
}

/// The address at which `__do_copy_data` or `__do_clear_bss` stops, if `code` starts with either.
fn end_of_fill_loop(code: &[Instruction]) -> Option<u16> {
    use Instruction::{Alu, Branch, Jump, LoadFlash, Move, Store};
    use Operand::{Constant, Register};
    use Target::Relative;
    let [
        Move(holder, Constant(high)),
        Move(X, _),
        Move(27, _),
        rest @ ..,
    ] = code
    else {
        return None;
    };
    let ([
        Move(30, _),
        Move(31, _),
        Jump(Relative(2)),
        LoadFlash { .. },
        body @ ..,
    ]
    | [
        Move(30, _),
        Move(31, _),
        Move(..),
        Store(..),
        Jump(Relative(2)),
        LoadFlash { .. },
        body @ ..,
    ]
    | [Jump(Relative(1)), body @ ..]) = rest
    else {
        return None;
    };
    match body {
        [
            Store(Address::PostIncrement(X), 0 | 1),
            Alu(Op::Cp, X, Constant(low)),
            Alu(Op::Cpc, 27, Register(compared)),
            Branch { .. },
            ..,
        ] if compared == holder => Some(u16::from_le_bytes([*low, *high])),
        _ => None,
    }
}

/// If the program has a full vector table, the interrupts with a handler of their own. These count
/// even where no code is seen to enable them.
pub fn own_handlers(program: &Program) -> Option<VectorSet> {
    let slots = || (0..program.device.slots).map(|number| program.slot(number));
    let is_entry = |slot| {
        program.jump_target(slot).is_some()
            || matches!(program.at(slot), Instruction::Return { .. })
    };
    let table = program.entry..program.slot(program.device.slots);
    if table.contains(&program.jump_target(program.entry)?) || !slots().all(is_entry) {
        return None;
    }
    let own = program.device.vectors.iter().filter(|vector| {
        let handler = program.jump_target(program.slot(vector.number.into()));
        let sharing = slots().filter(|&slot| program.jump_target(slot) == handler);
        handler.is_some() && sharing.count() < DEFAULT_HANDLER_SLOTS
    });
    Some(own.fold(VectorSet::NONE, |all, vector| all | VectorSet::one(vector)))
}
