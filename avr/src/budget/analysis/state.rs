//! What is known of the whole chip at one point of the program.

use super::calls::Chain;
use super::flags::{ALL_BUT_I, C, I};
use super::instruction::Register;
use super::value::{Bits, Byte, Half, Origin};
use crate::budget::Registers;

/// A byte of memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Stack(i32),
    Data(u16),
}

/// How a byte got into memory, which decides how far it is trusted to stay there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kept {
    /// Pushed from a register that functions must preserve. `-mcall-prologues` reloads it with `ldd`.
    Saved,
    /// Any other push. It may only make room for a variable, so it is trusted for `pop` alone.
    Pushed,
    /// A variable, which any store through an unknown pointer may change.
    Stored,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    pub place: Place,
    pub value: Byte,
    pub kept: Kept,
}

/// An instruction in one chain of calls.
pub type Location = (Chain, u16);

/// States are joined only if these agree.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    location: Location,
    sp: i32,
    sp_half: Option<(Half, u8)>,
    tested_flags: Bits,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct State {
    /// In words.
    pub pc: u16,
    pub chain: Chain,
    pub sp: i32,
    /// A half of the stack pointer that was just written, while the other is about to be.
    pub sp_half: Option<(Half, u8)>,
    /// The program has set the stack pointer itself.
    pub sp_is_set: bool,
    /// Interrupts may have been enabled at some time.
    pub started: bool,
    /// The most cycles that it takes to get here.
    pub cycles: u32,
    /// The carry out of arithmetic on the low half of an [`Origin::Stack`] address.
    pub stack_carry: Option<bool>,
    pub flags: Bits,
    /// The flags that are as they were when the interrupt began.
    pub entry_flags: u8,
    registers: [Byte; 32],
    /// The bytes of memory of which something is known, in order of place.
    cells: Vec<Cell>,
}

impl State {
    /// The chip after a reset: registers and RAM hold anything.
    pub fn at_reset(ram_end: i32) -> Self {
        Self {
            pc: 0,
            chain: Chain::ROOT,
            sp: ram_end,
            sp_half: None,
            sp_is_set: false,
            started: false,
            cycles: 0,
            stack_carry: None,
            flags: Bits::exact(0).only(I),
            entry_flags: 0,
            registers: [Byte::ANY; 32],
            cells: Vec::new(),
        }
    }

    /// The chip as it arrives at an interrupt's slot, from anywhere.
    pub fn at_vector(slot: u16, ram_end: i32) -> Self {
        let mut state = Self {
            pc: slot,
            entry_flags: ALL_BUT_I,
            registers: std::array::from_fn(|n| Byte::ANY.with_origin(Origin::Entry(n as u8))),
            ..Self::at_reset(ram_end)
        };
        for half in [Half::Low, Half::High] {
            state.push(Byte::ANY.with_origin(Origin::Resume(half)), Kept::Pushed);
        }
        state
    }

    pub fn location(&self) -> Location {
        (self.chain, self.pc)
    }

    pub fn point(&self, tested_flags: u8) -> Point {
        Point {
            location: self.location(),
            sp: self.sp,
            sp_half: self.sp_half,
            tested_flags: self.flags.only(tested_flags),
        }
    }

    pub fn interruptible(&self) -> bool {
        self.flags.get(I) != Some(false)
    }

    pub fn get(&self, register: Register) -> Byte {
        self.registers[usize::from(register)]
    }

    pub fn set(&mut self, register: Register, value: Byte) {
        self.registers[usize::from(register)] = value;
    }

    fn bytes_mut(&mut self) -> impl Iterator<Item = &mut Byte> {
        let cells = self.cells.iter_mut().map(|cell| &mut cell.value);
        self.registers.iter_mut().chain(cells)
    }

    /// The value of a register that is being copied. Both copies get a label made from the address
    /// of the instruction, so that what a test shows of one is known of the other.
    pub fn copy(&mut self, register: Register) -> Byte {
        let value = self.get(register);
        if value.origin == Origin::Unknown && value.value().is_none() {
            let label = Origin::Copy(self.pc << 1 | u16::from(register & 1));
            for earlier in self.bytes_mut().filter(|byte| byte.origin == label) {
                earlier.origin = Origin::Unknown;
            }
            self.set(register, value.with_origin(label));
        }
        self.get(register)
    }

    /// Records that a register, and so each copy of it, is among `values`.
    pub fn narrow(&mut self, register: Register, values: Byte) {
        let old = self.get(register);
        let new = values.with_origin(old.origin);
        if new != old {
            for copy in self.bytes_mut().filter(|byte| byte.is_copy_of(old)) {
                *copy = new;
            }
            self.set(register, new);
        }
    }

    pub fn write_flags(&mut self, mask: u8, flags: Bits) {
        self.flags = self.flags.with(mask, flags);
        self.entry_flags &= !mask;
        if mask & C != 0 {
            self.stack_carry = None;
        }
        // A set I counts as unknown, as a handler that ends in `ret` clears it at any time.
        self.flags.ones &= !I;
        self.started |= self.interruptible();
    }

    pub fn forget(&mut self, registers: Registers) {
        for register in registers.numbers() {
            self.set(register, Byte::ANY);
        }
        self.write_flags(registers.flag_mask(), Bits::ANY);
    }

    /// The registers and flags that may differ from what they were when the interrupt began.
    pub fn changed(&self) -> Registers {
        (0..32)
            .filter(|&register| self.get(register).origin != Origin::Entry(register))
            .fold(Registers::flags(!self.entry_flags), |all, register| {
                all | Registers::one(register)
            })
    }

    fn find(&self, place: Place) -> Result<usize, usize> {
        self.cells.binary_search_by_key(&place, |cell| cell.place)
    }

    pub fn cell(&self, place: Place) -> Option<Cell> {
        self.find(place).ok().map(|index| self.cells[index])
    }

    pub fn remember(&mut self, place: Place, value: Byte, kept: Kept) {
        let cell = Cell { place, value, kept };
        match self.find(place) {
            Ok(index) => self.cells[index] = cell,
            Err(index) => self.cells.insert(index, cell),
        }
    }

    pub fn forget_cell(&mut self, place: Place) {
        self.cells.retain(|cell| cell.place != place);
    }

    pub fn forget_variables(&mut self) {
        self.cells.retain(|cell| cell.kept != Kept::Stored);
    }

    pub fn push(&mut self, value: Byte, kept: Kept) {
        self.remember(Place::Stack(self.sp), value, kept);
        self.sp -= 1;
    }

    /// Moves the stack pointer. What lies below it is lost to the next interrupt.
    pub fn move_sp(&mut self, sp: i32) {
        self.sp = sp;
        self.cells.retain(|cell| cell.place > Place::Stack(sp));
    }

    /// Makes this state cover `other`, which is at the same [`Point`], combining bytes with `join`.
    pub fn include(&mut self, other: &Self, join: fn(Byte, Byte) -> Byte) {
        for (ours, &theirs) in self.registers.iter_mut().zip(&other.registers) {
            *ours = join(*ours, theirs);
        }
        self.cells.retain_mut(|ours| {
            let theirs = other.cell(ours.place).filter(|cell| cell.kept == ours.kept);
            theirs
                .map(|theirs| ours.value = join(ours.value, theirs.value))
                .is_some()
        });
        self.flags = self.flags.join(other.flags);
        self.entry_flags &= other.entry_flags;
        self.stack_carry = self
            .stack_carry
            .filter(|_| self.stack_carry == other.stack_carry);
        self.sp_is_set &= other.sp_is_set;
        self.started |= other.started;
        self.cycles = self.cycles.max(other.cycles);
    }
}
