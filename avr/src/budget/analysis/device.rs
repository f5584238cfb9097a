//! A chip as the analysis sees it.

use crate::Chip;
pub(crate) use crate::chip::Vector;
pub use crate::io::{EECR, SPL};

// Data addresses, the same on both chips.
pub const IO_START: u16 = 0x20;
pub const SPH: u16 = 0x5E;
pub const SREG: u16 = 0x5F;

/// Four cycles to enter an interrupt, and four more if it wakes the chip.
pub const INTERRUPT_ENTRY_CYCLES: u32 = 8;
/// The bits of EECR that halt the CPU, and for how many cycles: EERE, then EEPE.
pub const EEPROM_STALLS: [(u8, u32); 2] = [(1 << 0, 4), (1 << 1, 2)];

#[derive(Debug, Clone, Copy)]
pub struct Device {
    pub vectors: &'static [Vector],
    /// The last byte of RAM, where the stack pointer starts.
    pub ram_end: i32,
    /// The data space fits in 256 bytes: there is no SPH, and only a pointer's low byte counts.
    pub narrow: bool,
    /// I/O registers that only hold what is written to them: GPIOR0 to GPIOR2.
    pub spare_io: &'static [u16],
}

impl Device {
    pub fn of(chip: Chip) -> Self {
        let ram_end = i32::from(Chip::RAM_START) + chip.ram_bytes() as i32 - 1;
        Self {
            vectors: chip.row().vectors,
            ram_end,
            narrow: ram_end < 256,
            spare_io: chip.row().spare_io,
        }
    }

    /// The interrupts that are enabled by bits of the register at `address`.
    pub fn enabled_by(self, address: u16) -> impl Iterator<Item = &'static Vector> {
        self.vectors
            .iter()
            .filter(move |vector| vector.enable_bits[0].0 == address)
    }

    /// An address as a place on the stack. It is negative where a stack that is far too deep has
    /// wrapped round, so that its depth can still be stated.
    pub fn stack_position(self, address: u16) -> i32 {
        if self.narrow {
            self.ram_end - (self.ram_end - i32::from(address)).rem_euclid(256)
        } else {
            i32::from(address as i16)
        }
    }
}

/// A set of interrupts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct VectorSet(u16);

impl VectorSet {
    pub const ALL: Self = Self(u16::MAX);

    pub fn insert(&mut self, vector: &Vector) {
        self.0 |= 1 << vector.number;
    }

    pub fn contains(self, vector: &Vector) -> bool {
        self.0 >> vector.number & 1 == 1
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
