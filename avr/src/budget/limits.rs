//! What a program may use.

use serde::{Deserialize, Serialize};

use super::Registers;

/// Limits beyond the chip's own sizes, which always apply. A limit fails if its figure is unknown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of flash.
    pub flash: Option<u32>,
    /// Bytes of static RAM and stack together.
    pub ram: Option<u32>,
    /// Cycles of the slowest interrupt.
    pub isr_cycles: Option<u32>,
    /// What handlers may leave changed, and other code therefore must not name.
    #[serde(default)]
    pub reserved: Registers,
}

impl Limits {
    /// The limits of something that has its own, such as a bundled image.
    pub fn of(program: impl Into<Self>) -> Self {
        program.into()
    }
}
