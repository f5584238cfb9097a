//! What a program may use.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::Registers;
use crate::Image;

const IMAGE_LIMITS: &str = include_str!("../../images/limits.toml");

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
    /// The limits that a carried image is held to.
    pub fn of(image: Image) -> Self {
        let tables: HashMap<String, Self> =
            toml::from_str(IMAGE_LIMITS).expect("the tests read images/limits.toml");
        *tables
            .get(image.name())
            .expect("images/limits.toml has a table for each image")
    }
}
