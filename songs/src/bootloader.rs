//! The bootloaders through which a board is flashed over its own USB lead.

/// The bootloader of a board.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bootloader {
    /// Optiboot, or the older one of many Nanos.
    Arduino,
    /// The Digispark's, in version 1 or 2.
    Micronucleus,
}

impl Bootloader {
    /// Its name for `avrdude -c`.
    pub const fn programmer(self) -> &'static str {
        match self {
            Self::Arduino => "arduino",
            Self::Micronucleus => "micronucleus",
        }
    }

    /// The flash that avrdude can write through every version of it.
    pub const fn bytes(self) -> u32 {
        match self {
            Self::Arduino => 30_720,
            // Version 1.6 leaves 6,012 bytes, of which avrdude writes only whole pages of 64.
            Self::Micronucleus => 5_952,
        }
    }

    /// The same for the versions that leave more.
    pub(crate) const fn most_bytes(self) -> u32 {
        match self {
            Self::Arduino => self.bytes(),
            Self::Micronucleus => 6_464,
        }
    }
}
