//! What is known of the whole chip at one point of the program.

use super::calls::Chain;
use super::device::{Device, VectorSet};
use super::flags::{ALL_BUT_I, C, I};
use super::instruction::{Pc, Register};
use super::pointers::{Link, Pointers};
use super::value::{Bits, Byte, Half, Origin};
use crate::budget::Registers;

/// A byte of memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Storage {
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
    pub place: Storage,
    pub value: Byte,
    pub link: Link,
    pub kept: Kept,
}

/// An instruction in one chain of calls.
pub type Location = (Chain, Pc);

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
    pub pc: Pc,
    pub chain: Chain,
    pub sp: i32,
    /// A half of the stack pointer that was just written, while the other is about to be.
    pub sp_half: Option<(Half, u8)>,
    /// The program has set the stack pointer itself.
    pub sp_is_set: bool,
    /// Interrupts may have been enabled at some time.
    pub started: bool,
    /// The most cycles that it takes to get here.
    pub cycles: u64,
    /// The carry out of arithmetic on the low half of an [`Origin::Stack`] address.
    pub stack_carry: Option<bool>,
    pub flags: Bits,
    /// The flags that are as they were when the interrupt began.
    pub entry_flags: u8,
    /// The interrupts that a handler has surely disabled.
    pub masked: VectorSet,
    pub rampz: Option<u8>,
    /// The byte address in flash from which the target of the coming jump was read.
    pub table_read: Option<u32>,
    /// Boxed, as a state is moved several times in each step.
    registers: Box<[Byte; 32]>,
    links: Box<[Link; 32]>,
    /// The bytes of memory of which something is known, in order of place.
    cells: Vec<Cell>,
}

/// What has changed in a state that took in another.
#[derive(Clone, Copy)]
pub struct Growth {
    pub values: bool,
    pub links: bool,
}

impl Growth {
    pub fn any(self) -> bool {
        self.values || self.links
    }
}

impl State {
    /// The chip after a reset: registers and RAM hold anything.
    pub fn at_reset(pc: Pc, ram_end: i32) -> Self {
        Self {
            pc,
            chain: Chain::ROOT,
            sp: ram_end,
            sp_half: None,
            sp_is_set: false,
            started: false,
            cycles: 0,
            stack_carry: None,
            flags: Bits::exact(0).only(I),
            entry_flags: 0,
            masked: VectorSet::NONE,
            rampz: None,
            table_read: None,
            registers: Box::new([Byte::ANY; 32]),
            links: Box::new([Link::BY_VALUE; 32]),
            cells: Vec::new(),
        }
    }

    /// The chip as it arrives at an interrupt's slot, from anywhere.
    pub fn at_vector(slot: Pc, device: Device) -> Self {
        let mut state = Self {
            entry_flags: ALL_BUT_I,
            registers: Box::new(std::array::from_fn(|n| {
                Byte::ANY.with_origin(Origin::Entry(n as u8))
            })),
            ..Self::at_reset(slot, device.ram_end)
        };
        for byte in 0..device.instructions.return_address_bytes() as u8 {
            state.push(
                Byte::ANY.with_origin(Origin::Resume(byte)),
                Link::COMPUTED,
                Kept::Pushed,
            );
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

    /// Whether this is before any call and any interrupt.
    pub fn is_in_start_up(&self) -> bool {
        self.chain == Chain::ROOT && !self.started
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

    /// The value of a pair of registers.
    pub fn word(&self, low: Register) -> Option<u16> {
        let high = self.registers.get(usize::from(low) + 1)?;
        Some(u16::from_le_bytes([self.get(low).value()?, high.value()?]))
    }

    /// This may be [`Link::BY_VALUE`].
    pub fn raw_link(&self, register: Register) -> Link {
        self.links[usize::from(register)]
    }

    pub fn set_link(&mut self, register: Register, link: Link) {
        self.links[usize::from(register)] = link;
    }

    /// The addresses of which a register may be the low half.
    pub fn link(&self, register: Register, pointers: &mut Pointers) -> Link {
        let word = self.word(register).filter(|_| register.is_multiple_of(2));
        match (self.raw_link(register), word, self.get(register).value()) {
            (Link::BY_VALUE, Some(word), _) => pointers.constant(word),
            (Link::BY_VALUE, _, Some(0)) => Link::NULL,
            (Link::BY_VALUE, _, Some(_)) => Link::NUMBER,
            (Link::BY_VALUE, ..) => Link::COMPUTED,
            (link, ..) => link,
        }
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
            let label = Origin::Copy(self.pc << 1 | Pc::from(register & 1));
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
            self.set_link(register, Link::BY_VALUE);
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

    fn find(&self, place: Storage) -> Result<usize, usize> {
        self.cells.binary_search_by_key(&place, |cell| cell.place)
    }

    pub fn cell(&self, place: Storage) -> Option<Cell> {
        self.find(place).ok().map(|index| self.cells[index])
    }

    pub fn remember(&mut self, place: Storage, value: Byte, link: Link, kept: Kept) {
        let cell = Cell {
            place,
            value,
            link,
            kept,
        };
        match self.find(place) {
            Ok(index) => self.cells[index] = cell,
            Err(index) => self.cells.insert(index, cell),
        }
    }

    pub fn forget_cell(&mut self, place: Storage) {
        self.cells.retain(|cell| cell.place != place);
    }

    pub fn forget_variables(&mut self) {
        self.cells.retain(|cell| cell.kept != Kept::Stored);
    }

    pub fn push(&mut self, value: Byte, link: Link, kept: Kept) {
        self.remember(Storage::Stack(self.sp), value, link, kept);
        self.sp -= 1;
    }

    /// Moves the stack pointer. What lies below it is lost to the next interrupt.
    pub fn move_sp(&mut self, sp: i32) {
        self.sp = sp;
        self.cells.retain(|cell| cell.place > Storage::Stack(sp));
    }

    /// Whether the two would take the same course, whatever their cycles and links.
    pub fn has_values_of(&self, other: &Self) -> bool {
        let values = |cell: &Cell| (cell.place, cell.value, cell.kept);
        (self.sp, &self.registers, self.status()) == (other.sp, &other.registers, other.status())
            && self
                .cells
                .iter()
                .map(values)
                .eq(other.cells.iter().map(values))
    }

    fn status(&self) -> impl PartialEq + use<> {
        let flags = (self.flags, self.entry_flags, self.stack_carry);
        (
            flags,
            self.sp_is_set,
            self.started,
            self.masked,
            self.rampz,
            self.table_read,
        )
    }

    /// Makes this state cover `other`, which is at the same [`Point`], combining bytes with `join`.
    pub fn include(
        &mut self,
        other: &Self,
        join: impl Fn(Byte, Byte) -> Byte,
        pointers: &mut Pointers,
    ) -> Growth {
        let mut links = self.include_links(other, pointers);
        let mut values = false;
        let mut grow = |ours: &mut Byte, theirs: Byte| {
            if *ours != theirs {
                let joined = join(*ours, theirs);
                values |= std::mem::replace(ours, joined) != joined;
            }
        };
        for (ours, &theirs) in self.registers.iter_mut().zip(other.registers.iter()) {
            grow(ours, theirs);
        }
        let (count, status) = (self.cells.len(), self.status());
        let mut others = other.cells.iter().peekable();
        self.cells.retain_mut(|ours| {
            while others.next_if(|theirs| theirs.place < ours.place).is_some() {}
            let theirs =
                others.next_if(|theirs| (theirs.place, theirs.kept) == (ours.place, ours.kept));
            theirs
                .inspect(|theirs| {
                    grow(&mut ours.value, theirs.value);
                    if ours.link != theirs.link {
                        let link = pointers.union(ours.link, theirs.link);
                        links |= std::mem::replace(&mut ours.link, link) != link;
                    }
                })
                .is_some()
        });
        self.flags = self.flags.join(other.flags);
        self.entry_flags &= other.entry_flags;
        self.stack_carry
            .take_if(|&mut ours| Some(ours) != other.stack_carry);
        self.rampz.take_if(|&mut ours| Some(ours) != other.rampz);
        self.table_read
            .take_if(|&mut ours| Some(ours) != other.table_read);
        self.masked = self.masked & other.masked;
        self.sp_is_set &= other.sp_is_set;
        self.started |= other.started;
        self.cycles = self.cycles.max(other.cycles);
        values |= count != self.cells.len() || status != self.status();
        Growth { values, links }
    }

    /// This comes before the values are joined, which would lose the constants.
    fn include_links(&mut self, other: &Self, pointers: &mut Pointers) -> bool {
        let mut has_grown = false;
        for register in 0..32 {
            let link = self.raw_link(register);
            if link == other.raw_link(register) {
                let constant = |state: &Self| (state.get(register).value(), state.word(register));
                if link != Link::BY_VALUE || register % 2 == 1 || constant(self) == constant(other)
                {
                    continue;
                }
            }
            let (ours, theirs) = (
                self.link(register, pointers),
                other.link(register, pointers),
            );
            let both = pointers.union(ours, theirs);
            has_grown |= both != ours;
            self.set_link(register, both);
        }
        has_grown
    }
}
