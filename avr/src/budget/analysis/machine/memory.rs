//! Loads and stores: registers by address, I/O, variables, the stack and the flash.

use super::Machine;
use super::arithmetic::step_pointer;
use crate::Chip;
use crate::budget::analysis::alu::Op;
use crate::budget::analysis::device::{EECR, EEPROM_STALLS, IO_START, SPH, SPL, SREG};
use crate::budget::analysis::facts::{Peak, Reason, Unknown};
use crate::budget::analysis::instruction::{Address, Register, Z_POINTER};
use crate::budget::analysis::state::{Kept, Place, State};
use crate::budget::analysis::value::{Bits, Byte, Half, Origin};

/// How far past the end of the RAM a stack is followed, so that an overflow gets its figure.
const MAX_OVERFLOW: i32 = 1024;

/// Where a load or store can go.
enum Reach {
    Exactly(Place),
    /// One of these registers or I/O registers.
    Among(Vec<u16>),
    /// Taken to be a variable: no register, no I/O, nothing that was pushed.
    AnyVariable,
}

/// Where one store instruction has written so far.
pub struct Walk {
    first: Place,
    overran: bool,
}

impl Machine<'_> {
    pub(super) fn load(&mut self, state: State, to: Register, address: Address) -> State {
        let mut state = self.before_access(state, address);
        let value = match self.access(&state, address) {
            Reach::Exactly(Place::Data(address)) => self.read(&state, address),
            Reach::Exactly(Place::Stack(position)) => self.read_stack(&state, position),
            Reach::Among(_) | Reach::AnyVariable => Byte::ANY,
        };
        state = self.after_access(state, address);
        state.set(to, value);
        state
    }

    pub(super) fn store(
        &mut self,
        state: State,
        address: Address,
        from: Register,
    ) -> Result<State, Reason> {
        let mut state = self.before_access(state, address);
        let value = if self.in_handler() {
            state.copy(from)
        } else {
            state.get(from)
        };
        match self.access(&state, address) {
            Reach::Exactly(place) if self.has_strayed(&state, place) => {}
            Reach::Exactly(Place::Data(address)) => self.write(&mut state, address, value)?,
            Reach::Exactly(place @ Place::Stack(position)) => {
                // An interrupt can change the variables of the reset code, but none of a handler.
                if self.in_handler() && position > state.sp {
                    state.remember(place, value, Kept::Stored);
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
                    state.include(&written, Byte::join);
                }
            }
            Reach::AnyVariable => state.forget_variables(),
        }
        Ok(self.after_access(state, address))
    }

    /// Whether a store that began in RAM has walked on to where a loop only gets by being followed
    /// further than it ever runs: something pushed, and after that registers and I/O.
    fn has_strayed(&mut self, state: &State, place: Place) -> bool {
        let walk = self.walks.entry(state.location()).or_insert(Walk {
            first: place,
            overran: false,
        });
        let in_ram = |place| !matches!(place, Place::Data(..Chip::RAM_START));
        if walk.first == place || !in_ram(walk.first) {
            return false;
        }
        let pushed = state
            .cell(place)
            .is_some_and(|cell| cell.kept != Kept::Stored);
        walk.overran |= pushed;
        pushed || !in_ram(place) && (walk.overran || self.unrolling)
    }

    pub(super) fn load_flash(&self, mut state: State, to: Register, increment: bool) -> State {
        let (low, high) = (state.get(Z_POINTER), state.get(Z_POINTER + 1));
        let byte_at = |low, high| {
            let address = usize::from(u16::from_le_bytes([low, high]));
            self.program
                .flash
                .get(address)
                .map_or(Byte::ANY, |&byte| Byte::exact(byte))
        };
        let value = high.value().and_then(|high| {
            low.values()
                .map(|low| byte_at(low, high))
                .reduce(Byte::join)
        });
        if increment {
            state = step_pointer(state, Op::Add, Z_POINTER);
        }
        state.set(to, value.unwrap_or(Byte::ANY));
        state
    }

    fn before_access(&self, state: State, address: Address) -> State {
        match address {
            Address::PreDecrement(low) => self.step_data_pointer(state, Op::Sub, low),
            _ => state,
        }
    }

    fn after_access(&self, state: State, address: Address) -> State {
        match address {
            Address::PostIncrement(low) => self.step_data_pointer(state, Op::Add, low),
            _ => state,
        }
    }

    fn step_data_pointer(&self, state: State, op: Op, low: Register) -> State {
        let high = state.get(low + 1);
        let mut state = step_pointer(state, op, low);
        // The manual has small chips leave the high byte alone; simulators carry into it. Cover both.
        if self.program.device.narrow {
            state.set(low + 1, high.join(state.get(low + 1)));
        }
        state
    }

    fn access(&mut self, state: &State, address: Address) -> Reach {
        let reach = self.reach(state, address);
        if let Reach::Exactly(Place::Data(address)) = &reach
            && !self.unrolling
        {
            self.facts.highest_reached = self.facts.highest_reached.max(*address);
        }
        reach
    }

    fn reach(&self, state: &State, address: Address) -> Reach {
        let device = self.program.device;
        let Some(pointer) = address.pointer() else {
            let place = |address| match address {
                ..Chip::RAM_START => Place::Data(address),
                _ => self.place(state, address),
            };
            return address
                .fixed()
                .map_or(Reach::AnyVariable, |at| Reach::Exactly(place(at)));
        };
        let offset = match address {
            Address::Offset(_, offset) => u16::from(offset),
            _ => 0,
        };
        let plus_offset = |low, high| u16::from_le_bytes([low, high]).wrapping_add(offset);
        let (low, high) = (state.get(pointer), state.get(pointer + 1));
        let on_stack = |low, high| Place::Stack(device.stack_position(plus_offset(low, high)));
        match (low.origin, high.origin) {
            (Origin::Stack(Half::Low, low), _) if device.narrow => {
                return Reach::Exactly(on_stack(low, 0));
            }
            (Origin::Stack(Half::Low, low), Origin::Stack(Half::High, high)) => {
                return Reach::Exactly(on_stack(low, high));
            }
            _ => {}
        }
        let high = if device.narrow { Some(0) } else { high.value() };
        match (low.value(), high) {
            (Some(low), Some(high)) => Reach::Exactly(self.place(state, plus_offset(low, high))),
            (None, Some(0)) if plus_offset(low.max, 0) < Chip::RAM_START => {
                Reach::Among(low.values().map(|low| plus_offset(low, 0)).collect())
            }
            _ => Reach::AnyVariable,
        }
    }

    /// The byte at a known address. Only the reset code knows where its stack lies.
    fn place(&self, state: &State, address: u16) -> Place {
        let device = self.program.device;
        let position = device.stack_position(address);
        if !self.in_handler() && position > state.sp {
            Place::Stack(position)
        } else {
            Place::Data(if device.narrow {
                address & 0xFF
            } else {
                address
            })
        }
    }

    fn read_stack(&self, state: &State, position: i32) -> Byte {
        let own_frame = self
            .calls
            .of(state.chain)
            .next()
            .is_none_or(|call| position <= call.sp);
        let cell = state.cell(Place::Stack(position));
        cell.filter(|cell| cell.kept == Kept::Stored || cell.kept == Kept::Saved && own_frame)
            .map_or(Byte::ANY, |cell| cell.value)
    }

    /// A half of a handler's stack pointer, which is `nominal` if the interrupt found the stack empty.
    fn stack_address(&self, half: Half, nominal: u8) -> Byte {
        let device = self.program.device;
        let mut address = Byte::ANY.with_origin(Origin::Stack(half, nominal));
        // This range settles the carry into a pointer's high byte, which small chips set to 0.
        if device.narrow && i32::from(nominal) <= device.ram_end {
            let ram_bytes = (device.ram_end + 1) as u8 - Chip::RAM_START as u8;
            (address.min, address.max) = (nominal.saturating_sub(ram_bytes), nominal);
        }
        address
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
            _ => state.cell(Place::Data(address)).map_or_else(
                || {
                    // An enable bit that nothing sets reads 0, so `TIMSK |= x` enables only x.
                    let zeros = self
                        .program
                        .device
                        .enabled_by(address)
                        .filter(|vector| !self.surroundings.enabled.contains(vector))
                        .fold(0, |zeros, vector| zeros | vector.enable_bits[0].1);
                    Byte::from_bits(Bits { zeros, ones: 0 })
                },
                |cell| cell.value,
            ),
        }
    }

    fn write(&mut self, state: &mut State, address: u16, value: Byte) -> Result<(), Reason> {
        let device = self.program.device;
        match address {
            ..IO_START => state.set(address as u8, value),
            SPL => self.write_sp(state, Half::Low, value)?,
            SPH if !device.narrow => self.write_sp(state, Half::High, value)?,
            SREG => {
                state.write_flags(0xFF, value.bits);
                if let Origin::Status(entry_flags) = value.origin {
                    state.entry_flags = entry_flags;
                }
            }
            _ => {
                self.set_bits(state, address, !value.bits.zeros);
                // Handlers in assembly also save registers in variables and spare I/O registers.
                let saves = matches!(value.origin, Origin::Entry(_) | Origin::Status(1..));
                if saves && (address >= Chip::RAM_START || device.spare_io.contains(&address)) {
                    state.remember(Place::Data(address), value, Kept::Stored);
                }
            }
        }
        Ok(())
    }

    pub(super) fn write_io_bit(&mut self, state: &mut State, io: u8, bit: u8, set: bool) {
        self.set_bits(state, IO_START + u16::from(io), if set { bit } else { 0 });
    }

    /// Notes a write to a variable or an ordinary I/O register that may set the bits in `mask`.
    fn set_bits(&mut self, state: &mut State, address: u16, mask: u8) {
        state.forget_cell(Place::Data(address));
        for vector in self.program.device.enabled_by(address) {
            if mask & vector.enable_bits[0].1 != 0 {
                self.facts.enables.insert(vector);
            }
        }
        if address == EECR {
            let stalls = EEPROM_STALLS.iter().filter(|(bit, _)| mask & bit != 0);
            state.cycles += stalls.map(|(_, cycles)| cycles).sum::<u32>();
        }
    }

    fn write_sp(&mut self, state: &mut State, half: Half, value: Byte) -> Result<(), Reason> {
        let device = self.program.device;
        let value = match value.origin {
            Origin::Stack(from, value) if from == half => Some(value),
            _ => value.value().filter(|_| !self.in_handler()),
        };
        let value = value.ok_or(Reason::UnknownStackPointer)?;
        let first_half = state.sp_half.take();
        let mut bytes = (state.sp as u16).to_le_bytes();
        for (half, value) in first_half.into_iter().chain([(half, value)]) {
            bytes[half as usize] = value;
        }
        let sp = device.stack_position(u16::from_le_bytes(bytes));

        let other = if half == Half::Low { SPH } else { SPL };
        let is_last = device.narrow || first_half.is_some();
        if !is_last && self.program.is_about_to_write(state.pc, other) {
            // Between the two writes only an interrupt could use the stack.
            if state.interruptible() {
                Peak {
                    sp,
                    ..self.peak(state)
                }
                .record(&mut self.facts.deepest_interruptible);
            }
            state.sp_half = Some((half, value));
            return Ok(());
        }
        if sp > device.ram_end {
            let unknown = Unknown {
                reason: Reason::StackOutsideRam,
                pc: state.pc,
            };
            self.facts.stack_obstacle.get_or_insert(unknown);
        }
        state.sp_is_set |= is_last;
        self.move_sp(state, sp)
    }

    fn move_sp(&self, state: &mut State, sp: i32) -> Result<(), Reason> {
        state.move_sp(sp);
        state.chain = self.calls.unwind(state.chain, sp);
        self.check_depth(state)
    }

    fn check_depth(&self, state: &State) -> Result<(), Reason> {
        let device = self.program.device;
        let lowest = if device.narrow {
            device.ram_end - 255
        } else {
            -MAX_OVERFLOW
        };
        if state.sp < lowest {
            Err(Reason::StackKeepsGrowing)
        } else {
            Ok(())
        }
    }

    pub(super) fn push(&self, state: &mut State, value: Byte, kept: Kept) -> Result<(), Reason> {
        state.push(value, kept);
        self.check_depth(state)
    }

    pub(super) fn pop(&self, state: &mut State) -> Result<Byte, Reason> {
        if state.sp == self.program.device.ram_end {
            return Err(Reason::StackUnderflow);
        }
        let top = state.cell(Place::Stack(state.sp + 1));
        self.move_sp(state, state.sp + 1)?;
        Ok(top.map_or(Byte::ANY, |cell| cell.value))
    }
}
