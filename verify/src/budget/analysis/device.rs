//! The I/O registers and interrupt vectors that the analysis has to know.

use crate::Chip;

// Data addresses, the same on both chips.
pub const IO_START: u16 = 0x20;
const ADCSRA: u16 = 0x26;
const ACSR: u16 = 0x28;
const USICR: u16 = 0x2D;
pub const EECR: u16 = 0x3C;
const WDTCR: u16 = 0x41;
const TIMSK: u16 = 0x59;
const GIMSK: u16 = 0x5B;
pub const SPL: u16 = 0x5D;
pub const SPH: u16 = 0x5E;
pub const SREG: u16 = 0x5F;

/// Four cycles to enter an interrupt, and four more if it wakes the chip.
pub const INTERRUPT_ENTRY_CYCLES: u32 = 8;
/// The bits of EECR that halt the CPU, and for how many cycles: EERE, then EEPE.
pub const EEPROM_STALLS: [(u8, u32); 2] = [(1 << 0, 4), (1 << 1, 2)];

/// An interrupt and the bit that enables it.
#[derive(Debug)]
pub struct Vector {
    /// Also the word address of its slot.
    pub number: u16,
    pub name: &'static str,
    pub enable_register: u16,
    pub enable_mask: u8,
}

const fn vector(number: u16, name: &'static str, enable_register: u16, bit: u8) -> Vector {
    Vector {
        number,
        name,
        enable_register,
        enable_mask: 1 << bit,
    }
}

const TINY13_VECTORS: &[Vector] = &[
    vector(1, "INT0", GIMSK, 6),
    vector(2, "PCINT0", GIMSK, 5),
    vector(3, "TIM0_OVF", TIMSK, 1),
    vector(4, "EE_RDY", EECR, 3),
    vector(5, "ANA_COMP", ACSR, 3),
    vector(6, "TIM0_COMPA", TIMSK, 2),
    vector(7, "TIM0_COMPB", TIMSK, 3),
    vector(8, "WDT", WDTCR, 6),
    vector(9, "ADC", ADCSRA, 3),
];

const TINY85_VECTORS: &[Vector] = &[
    vector(1, "INT0", GIMSK, 6),
    vector(2, "PCINT0", GIMSK, 5),
    vector(3, "TIM1_COMPA", TIMSK, 6),
    vector(4, "TIM1_OVF", TIMSK, 2),
    vector(5, "TIM0_OVF", TIMSK, 1),
    vector(6, "EE_RDY", EECR, 3),
    vector(7, "ANA_COMP", ACSR, 3),
    vector(8, "ADC", ADCSRA, 3),
    vector(9, "TIM1_COMPB", TIMSK, 5),
    vector(10, "TIM0_COMPA", TIMSK, 4),
    vector(11, "TIM0_COMPB", TIMSK, 3),
    vector(12, "WDT", WDTCR, 6),
    vector(13, "USI_START", USICR, 7),
    vector(14, "USI_OVF", USICR, 6),
];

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
        let (vectors, spare_io): (_, &[u16]) = match chip {
            Chip::Attiny13a => (TINY13_VECTORS, &[]),
            Chip::Attiny85 => (TINY85_VECTORS, &[0x31, 0x32, 0x33]),
        };
        let ram_end = i32::from(Chip::RAM_START) + chip.ram_bytes() as i32 - 1;
        Self {
            vectors,
            ram_end,
            narrow: ram_end < 256,
            spare_io,
        }
    }

    /// The interrupts that are enabled by bits of the register at `address`.
    pub fn enabled_by(self, address: u16) -> impl Iterator<Item = &'static Vector> {
        self.vectors
            .iter()
            .filter(move |vector| vector.enable_register == address)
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
