//! What the rest of the program may do, while the reset code or one handler is followed.

use std::collections::BTreeMap;

use super::Analysis;
use super::device::{Vector, VectorSet};
use super::instruction::Pc;
use super::value::Byte;
use crate::budget::Registers;

/// The registers whose values are known.
pub type KnownRegisters = [Option<u8>; 32];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Surroundings {
    pub enabled: VectorSet,
    /// What an interrupt may change between any two instructions.
    pub volatile: Registers,
    /// For each handler by number, the interrupts that it may enable.
    enabled_by_handlers: BTreeMap<u16, VectorSet>,
    /// Where a handler sets the stack pointer to a constant, and so goes on as the reset code.
    pub takeovers: BTreeMap<Pc, KnownRegisters>,
    /// All values that these bytes of RAM ever hold. Empty until the last pass is done.
    pub variables: BTreeMap<u16, Byte>,
}

impl Surroundings {
    pub fn with_enabled(enabled: VectorSet) -> Self {
        Self {
            enabled,
            ..Self::default()
        }
    }

    /// Takes in what a pass has shown, and tells whether any of it is new.
    pub fn learn(&mut self, analysis: &Analysis) -> bool {
        let before = self.clone();
        self.enabled = self.enabled | analysis.enabled();
        self.volatile = self.volatile | analysis.changed_by_handlers();
        let any_nests = analysis
            .threads()
            .any(|thread| thread.facts.first_open.is_some());
        for handler in &analysis.handlers {
            let facts = &handler.thread.facts;
            if any_nests {
                let enables = self
                    .enabled_by_handlers
                    .entry(handler.vector.number)
                    .or_default();
                *enables = *enables | facts.enables | facts.may_unmask;
            }
            for (pc, registers) in &facts.takeovers {
                let known = self.takeovers.entry(*pc).or_insert(*registers);
                for (ours, theirs) in known.iter_mut().zip(registers) {
                    ours.take_if(|ours| Some(*ours) != *theirs);
                }
            }
        }
        *self != before
    }

    /// Whether some handler has been seen to let interrupts in.
    pub fn has_nesting(&self) -> bool {
        !self.enabled_by_handlers.is_empty()
    }

    /// Tells whether that is new.
    pub fn enable_all(&mut self) -> bool {
        std::mem::replace(&mut self.enabled, VectorSet::ALL) != VectorSet::ALL
    }

    /// The interrupts that may be enabled by a handler which interrupts that of `vector`.
    pub fn enabled_during(&self, vector: &Vector, masked: VectorSet) -> VectorSet {
        let handlers = self.enabled_by_handlers.iter();
        let others =
            handlers.filter(|&(&number, _)| number != vector.number || !masked.contains(vector));
        others.fold(VectorSet::NONE, |all, (_, &enables)| all | enables)
    }

    /// Notes the values of the variables that start-up sets, if every store's address is known.
    /// Tells whether there are any.
    pub fn learn_variables(&mut self, analysis: &Analysis) -> bool {
        if analysis.lost().is_some()
            || analysis
                .threads()
                .any(|thread| thread.facts.stores_anywhere)
        {
            return false;
        }
        for &address in &analysis.reset.facts.initialised {
            let stored = analysis
                .threads()
                .filter_map(|thread| thread.facts.stored.get(&address));
            let values = stored.copied().reduce(Byte::join);
            self.variables
                .extend(values.map(|values| (address, values)));
        }
        !self.variables.is_empty()
    }
}
