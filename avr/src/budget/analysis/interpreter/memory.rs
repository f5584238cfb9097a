//! Loads and stores: registers by address, I/O, variables, the stack and the flash.

use super::Interpreter;
use super::arithmetic::step_pointer;

use crate::budget::analysis::alu::Op;
use crate::budget::analysis::device::{
    EEPROM_STALLS, EIND, IO_START, RAMPZ, SPH, SPL, SREG, VectorSet,
};
use crate::budget::analysis::facts::Reason;
use crate::budget::analysis::instruction::{Address, Register, Z_POINTER};
use crate::budget::analysis::layout::ObjectKind;
use crate::budget::analysis::pointers::{COMPUTED, Link, MIXED, NUMBER};
use crate::budget::analysis::state::{Kept, State, Storage};
use crate::budget::analysis::value::{Bits, Byte, Half, Origin};

/// Where a load or store can go.
pub enum Reach {
    Exactly(Storage),
    /// One of these registers or I/O registers.
    Among(Vec<u16>),
    /// Taken to be a variable: no register, no I/O, nothing that was pushed.
    AnyVariable,
}

/// Where one store instruction has written so far.
pub struct Walk {
    first: Storage,
    overran: bool,
}

impl Interpreter<'_, '_> {
    pub(super) fn load(&mut self, state: State, to: Register, address: Address) -> State {
        let mut state = self.before_access(state, address);
        let value = match self.access(&state, address) {
            Reach::Exactly(Storage::Data(address)) => self.read(&state, address),
            Reach::Exactly(Storage::Stack(position)) => self.read_stack(&state, position),
            Reach::Among(_) | Reach::AnyVariable => Byte::ANY,
        };
        state = self.after_access(state, address);
        state.set(to, value);
        state
    }

    pub(super) fn store(
        &mut self,
        mut state: State,
        address: Address,
        from: Register,
    ) -> Result<State, Reason> {
        if self.in_handler() && address.pointer().is_some() {
            self.unmask_through(&mut state, address);
        }
        let mut state = self.before_access(state, address);
        let value = if self.in_handler() {
            state.copy(from)
        } else {
            state.get(from)
        };
        match self.access(&state, address) {
            Reach::Exactly(place) if self.has_strayed(&state, place) => {
                self.facts.stores_anywhere = true
            }
            Reach::Exactly(Storage::Data(address)) => self.write(&mut state, address, value)?,
            Reach::Exactly(place @ Storage::Stack(position)) => {
                // An interrupt can change the variables of the reset code, but none of a handler.
                if self.in_handler() && position > state.sp {
                    state.remember(place, value, Link::EMPTY, Kept::Stored);
                } else {
                    state.forget_cell(place);
                }
            }
            Reach::Among(addresses) => {
                let before = state.clone();
                // Unless loops are unrolled, a pointer that walks over some registers seems to reach all.
                let first = if self.unrolling { 0 } else { IO_START };
                for address in addresses.into_iter().filter(|&address| address >= first) {
                    if matches!(address, SPL | SPH) {
                        return Err(Reason::UnknownStackPointer);
                    }
                    let mut written = before.clone();
                    self.write(&mut written, address, value)?;
                    state.include(&written, Byte::join, self.pointers);
                }
            }
            Reach::AnyVariable => {
                self.facts.stores_anywhere = true;
                state.forget_variables();
            }
        }
        Ok(self.after_access(state, address))
    }

    /// Libraries reach I/O registers through pointers, so a handler's mask on an interrupt is
    /// trusted only past stores that are seen to go to RAM.
    fn unmask_through(&mut self, state: &mut State, address: Address) {
        if !matches!(self.reach(state, address), Reach::AnyVariable) {
            return;
        }
        let (through, _) = self.through(state, address);
        // Only where a handler nests does anything depend on it.
        let matters = state.masked != VectorSet::NONE || self.surroundings.has_nesting();
        if !matters {
            return;
        }
        let addresses = self.pointers.consult(through);
        if addresses.has(NUMBER | COMPUTED)
            || !addresses.functions.is_empty()
            || addresses.has(MIXED) && addresses.data.is_empty()
        {
            state.masked = VectorSet::NONE;
            self.facts.may_unmask = VectorSet::ALL;
        }
    }

    /// Whether a store that began in RAM has walked on to where a loop only gets by being followed
    /// further than it ever runs: something pushed, and after that registers and I/O.
    fn has_strayed(&mut self, state: &State, place: Storage) -> bool {
        let walk = self.walks.entry(state.location()).or_insert(Walk {
            first: place,
            overran: false,
        });
        let ram_start = self.program.device.ram_start;
        let in_ram = |place| !matches!(place, Storage::Data(address) if address < ram_start);
        if walk.first == place || !in_ram(walk.first) {
            return false;
        }
        let pushed = state
            .cell(place)
            .is_some_and(|cell| cell.kept != Kept::Stored);
        walk.overran |= pushed;
        pushed || !in_ram(place) && (walk.overran || self.unrolling)
    }

    /// The byte address that `lpm` or `elpm` reads, if it is known.
    pub(super) fn flash_address(&self, state: &State, far: bool) -> Option<u32> {
        let page = if far { state.rampz? } else { 0 };
        Some(u32::from(page) << 16 | u32::from(state.word(Z_POINTER)?))
    }

    pub(super) fn load_flash(
        &mut self,
        mut state: State,
        to: Register,
        increment: bool,
        far: bool,
    ) -> State {
        let (low, high) = (state.get(Z_POINTER), state.get(Z_POINTER + 1));
        let page = if far { state.rampz } else { Some(0) };
        let value = high.value().zip(page).and_then(|(high, page)| {
            let byte_at = |low| {
                let address = u32::from_le_bytes([low, high, page, 0]);
                // What lies below a bootloader is the application, whatever that is.
                let byte = self
                    .program
                    .flash
                    .get(address as usize)
                    .filter(|_| address >= 2 * self.program.entry);
                byte.map_or(Byte::ANY, |&byte| Byte::exact(byte))
            };
            low.values().map(byte_at).reduce(Byte::join)
        });
        if self.program.computes_jump(state.pc) {
            state.table_read = state.table_read.or(self.flash_address(&state, far));
        }
        if increment {
            state
                .rampz
                .take_if(|_| far && (low.max, high.max) == (0xFF, 0xFF));
            state = step_pointer(&mut self.alu, state, Op::Add, Z_POINTER);
        }
        state.set(to, value.unwrap_or(Byte::ANY));
        state
    }

    fn before_access(&mut self, state: State, address: Address) -> State {
        match address {
            Address::PreDecrement(low) => self.step_data_pointer(state, Op::Sub, low),
            _ => state,
        }
    }

    fn after_access(&mut self, state: State, address: Address) -> State {
        match address {
            Address::PostIncrement(low) => self.step_data_pointer(state, Op::Add, low),
            _ => state,
        }
    }

    fn step_data_pointer(&mut self, state: State, op: Op, low: Register) -> State {
        let high = state.get(low + 1);
        let mut state = step_pointer(&mut self.alu, state, op, low);
        // With a data space this small, the chip leaves the high byte alone.
        if self.program.device.narrow {
            state.set(low + 1, high);
        }
        state
    }

    fn access(&mut self, state: &State, address: Address) -> Reach {
        let reach = self.reach(state, address);
        match (&reach, address.pointer()) {
            _ if self.unrolling => {}
            // A pointer that was joined with others is exact only on a path that need not exist.
            (&Reach::Exactly(Storage::Data(at)), pointer)
                if pointer.is_none_or(|low| state.raw_link(low) == Link::BY_VALUE) =>
            {
                let in_ram = if i32::from(at) <= self.program.device.ram_end {
                    at
                } else {
                    0
                };
                self.facts.highest_reached = self.facts.highest_reached.max(in_ram);
            }
            (Reach::Exactly(Storage::Data(_)) | Reach::AnyVariable, Some(low)) => {
                let link = state.link(low, self.pointers);
                let (addresses, layout) = (self.pointers.get(link), self.pointers.layout);
                let mut objects = addresses
                    .data
                    .iter()
                    .filter_map(|pointer| pointer.area.object(layout));
                self.facts.may_reach_heap |= addresses.data.is_empty()
                    || objects.any(|object| object.kind == ObjectKind::Heap);
            }
            _ => {}
        }
        reach
    }

    pub(super) fn reach(&self, state: &State, address: Address) -> Reach {
        let device = self.program.device;
        let Some(pointer) = address.pointer() else {
            let place = |address| match address {
                _ if address < device.ram_start => Storage::Data(address),
                _ => self.place(state, address),
            };
            return address
                .fixed()
                .map_or(Reach::AnyVariable, |at| Reach::Exactly(place(at)));
        };
        // Its pointers are told apart by tests that the ranges cannot follow, and all go to the heap.
        if self.pointers.layout.is_in_allocator(state.pc) {
            return Reach::AnyVariable;
        }
        let offset = match address {
            Address::Offset(_, offset) => u16::from(offset),
            _ => 0,
        };
        let plus_offset = |low, high| u16::from_le_bytes([low, high]).wrapping_add(offset);
        let (low, high) = (state.get(pointer), state.get(pointer + 1));
        let on_stack = |low, high| Storage::Stack(device.stack_position(plus_offset(low, high)));
        match (low.origin, high.origin) {
            (Origin::Stack(Half::Low, low), _) if device.narrow => {
                return Reach::Exactly(on_stack(low, 0));
            }
            (Origin::Stack(Half::Low, low), Origin::Stack(Half::High, high)) => {
                return Reach::Exactly(on_stack(low, high));
            }
            _ => {}
        }
        // A range across the end of the CPU's own registers is what is left of a null pointer.
        let is_io = |first, last| last <= SREG || first > SREG && last < device.ram_start;
        let high = if device.narrow { Some(0) } else { high.value() };
        match (low.value(), high) {
            (_, Some(0))
                if low.min == 0
                    && !device.narrow
                    && self.pointers.layout.has_null
                    && offset < IO_START =>
            {
                Reach::AnyVariable
            }
            (Some(low), Some(high)) => Reach::Exactly(self.place(state, plus_offset(low, high))),
            (None, Some(0)) if is_io(plus_offset(low.min, 0), plus_offset(low.max, 0)) => {
                Reach::Among(low.values().map(|low| plus_offset(low, 0)).collect())
            }
            _ => Reach::AnyVariable,
        }
    }

    /// The byte at a known address. Only the reset code knows where its stack lies.
    fn place(&self, state: &State, address: u16) -> Storage {
        let device = self.program.device;
        let position = device.stack_position(address);
        if !self.in_handler() && position > state.sp {
            Storage::Stack(position)
        } else {
            Storage::Data(if device.narrow {
                address & 0xFF
            } else {
                address
            })
        }
    }

    pub(super) fn read(&self, state: &State, address: u16) -> Byte {
        let sp_half = |half, value| match self.in_handler() {
            true => self.stack_address(half, value),
            false => Byte::exact(value),
        };
        let [low, high] = (state.sp as u16).to_le_bytes();
        match address {
            ..IO_START => state.get(address as u8),
            SPL => sp_half(Half::Low, low),
            SPH if !self.program.device.narrow => sp_half(Half::High, high),
            SREG => Byte::from_bits(state.flags).with_origin(Origin::Status(state.entry_flags)),
            _ => match state.cell(Storage::Data(address)) {
                Some(cell) => cell.value,
                None => self
                    .surroundings
                    .variables
                    .get(&address)
                    .copied()
                    .unwrap_or_else(|| {
                        // An enable bit that nothing sets reads 0, so `TIMSK |= x` enables only x.
                        let enabled = self.surroundings.enabled - state.masked;
                        let bits = self.program.device.enabled_by(address);
                        let off = bits.filter(|(vector, _)| !enabled.contains(vector));
                        let zeros = off.fold(0, |zeros, (_, mask)| zeros | mask);
                        Byte::from_bits(Bits { zeros, ones: 0 })
                    }),
            },
        }
    }

    fn write(&mut self, state: &mut State, address: u16, value: Byte) -> Result<(), Reason> {
        let device = self.program.device;
        match address {
            ..IO_START => {
                state.set(address as u8, value);
                state.set_link(address as u8, Link::BY_VALUE);
            }
            RAMPZ if device.is_extended() => state.rampz = value.value(),
            EIND if device.is_extended()
                && value.value() != Some((self.program.entry >> 16) as u8) =>
            {
                return Err(Reason::WritesEind);
            }
            SPL => self.write_sp(state, Half::Low, value)?,
            SPH if !device.narrow => self.write_sp(state, Half::High, value)?,
            SREG => {
                state.write_flags(0xFF, value.bits);
                if let Origin::Status(entry_flags) = value.origin {
                    state.entry_flags = entry_flags;
                }
            }
            _ => {
                self.set_bits(state, address, !value.bits.zeros, value.bits.zeros);
                if address >= device.ram_start && !self.unrolling {
                    self.note_variable(state, address, value);
                }
                // Handlers in assembly also save registers in variables and spare I/O registers.
                let saves = matches!(value.origin, Origin::Entry(_) | Origin::Status(1..));
                if saves && (address >= device.ram_start || device.spare_io.contains(&address)) {
                    state.remember(Storage::Data(address), value, Link::EMPTY, Kept::Stored);
                }
            }
        }
        Ok(())
    }

    fn note_variable(&mut self, state: &State, address: u16, value: Byte) {
        let value = value.with_origin(Origin::Unknown);
        let stored = self.facts.stored.entry(address).or_insert(value);
        *stored = stored.join(value);
        if self.is_certain && !state.started {
            self.facts.initialised.insert(address);
        }
    }

    pub(super) fn write_io_bit(&mut self, state: &mut State, io: u8, bit: u8, set: bool) {
        let (ones, zeros) = if set { (bit, 0) } else { (0, bit) };
        self.set_bits(state, IO_START + u16::from(io), ones, zeros);
    }

    /// Notes a write to a variable or an ordinary I/O register that may set the bits in `ones`, and
    /// surely clears those in `zeros`.
    fn set_bits(&mut self, state: &mut State, address: u16, ones: u8, zeros: u8) {
        state.forget_cell(Storage::Data(address));
        for (vector, mask) in self.program.device.enabled_by(address) {
            let one = VectorSet::one(vector);
            if ones & mask != 0 {
                self.facts.enables = self.facts.enables | one;
                state.masked = state.masked - one;
            } else if self.in_handler()
                && zeros & mask != 0
                && mask.is_power_of_two()
                && vector.enable_bits.len() == 1
            {
                state.masked = state.masked | one;
            }
        }
        if address == self.program.device.eeprom_control {
            let stalls = EEPROM_STALLS.iter().filter(|(bit, _)| ones & bit != 0);
            state.cycles += stalls.map(|(_, cycles)| cycles).sum::<u64>();
        }
    }
}
