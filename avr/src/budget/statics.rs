//! Static RAM: from an ELF's layout, or from the start-up loops in a HEX.

use super::analysis::{Address, Instruction, Op, Operand, Program, SREG, Target};
use crate::Chip;
use crate::binary::{DATA_SPACE, EEPROM_SPACE, Elf};

const X: u8 = 26;

/// The bytes from the start of RAM up to this data address.
pub fn bytes_below(end: u32) -> u32 {
    end.saturating_sub(Chip::RAM_START.into())
}

/// RAM up to the end of the last section or segment in it. A gap counts, as the stack cannot use it.
pub fn of_elf(elf: &Elf) -> u32 {
    let sections = elf.sections.iter().map(|section| &section.addresses);
    let in_ram = sections
        .chain(&elf.segments)
        .filter(|range| !range.is_empty() && (DATA_SPACE..EEPROM_SPACE).contains(&range.start));
    in_ram
        .map(|range| bytes_below(range.end - DATA_SPACE))
        .max()
        .unwrap_or(0)
}

/// The RAM that avr-libc's start-up code copies and clears, if that is the program's start-up code.
pub fn of_start_up(program: &Program) -> Option<u32> {
    let Instruction::Jump(reset) = program.at(0) else {
        return None;
    };
    let code = &program.instructions()[usize::from(program.destination(0, reset)?)..];
    let [
        Instruction::Alu(Op::Eor, 1, Operand::Register(1)),
        Instruction::Store(status, 1),
        Instruction::Move(28, Operand::Constant(_)),
        ..,
    ] = code
    else {
        return None;
    };
    let ends = (0..code.len()).filter_map(|start| end_of_fill_loop(&code[start..]));
    (status.fixed() == Some(SREG)).then(|| bytes_below(ends.max().unwrap_or(0).into()))
}

/// The address at which `__do_copy_data` or `__do_clear_bss` stops, if `code` starts with either.
fn end_of_fill_loop(code: &[Instruction]) -> Option<u16> {
    use Instruction::{Alu, Branch, Jump, LoadFlash, Move, Store};
    use Operand::{Constant, Register};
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
        Jump(Target::Relative(2)),
        LoadFlash { .. },
        body @ ..,
    ]
    | [Jump(Target::Relative(1)), body @ ..]) = rest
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
