//! From the analysis to figures: static RAM and each interrupt.

use super::analysis::{Analysis, Facts, Handler, Program, StartUp};
use super::config::{Config, Resolved};
use super::names::Names;
use super::report::Interrupt;
use crate::Binary;
use crate::binary::{DATA_SPACE, EEPROM_SPACE};

/// An address further than this past the other variables may be a fixed one, with nothing before it.
const MAX_NOINIT_BYTES: u32 = 32;

/// A bound, or with a `reason` why there is none, as much as was found.
pub struct Figure {
    pub found: u32,
    pub reason: Option<String>,
}

impl Figure {
    pub fn bound(&self) -> Option<u32> {
        self.reason.is_none().then_some(self.found)
    }
}

/// A program with all that is known of it.
pub struct Subject<'a> {
    pub binary: &'a Binary,
    pub program: Program<'a>,
    pub start_up: Option<StartUp>,
    pub analysis: Analysis,
    pub names: Names<'a>,
    pub config: &'a Config,
    pub resolved: Resolved,
}

impl Subject<'_> {
    /// The bytes from the start of RAM up to this data address.
    fn ram_below(&self, end: u32) -> u32 {
        end.saturating_sub(self.program.device.ram_start.into())
    }

    /// RAM up to and with the highest of an address that each thread gives.
    pub fn ram_through(&self, address: fn(&Facts) -> u16) -> u32 {
        let addresses = self.analysis.threads().map(|thread| address(&thread.facts));
        self.ram_below(u32::from(addresses.max().unwrap_or(0)) + 1)
    }

    /// RAM up to the end of an ELF's last section or segment in it. A gap counts, as the stack
    /// cannot use it.
    pub fn ram_in_sections(&self) -> Option<u32> {
        let elf = self.binary.elf()?;
        let sections = elf.sections.iter().map(|section| &section.addresses);
        let in_ram = sections
            .chain(&elf.segments)
            .filter(|range| !range.is_empty() && (DATA_SPACE..EEPROM_SPACE).contains(&range.start));
        Some(
            self.ram_below(
                in_ram
                    .map(|range| range.end - DATA_SPACE)
                    .max()
                    .unwrap_or(0),
            ),
        )
    }

    pub fn static_ram(&self) -> Figure {
        // Assembly may keep variables at fixed addresses, outside any section. What compiled code
        // puts at one is a message, such as that to the Leonardo's bootloader at the end of RAM.
        let named = self.ram_through(|facts| facts.highest_named);
        if let Some(sections) = self.ram_in_sections() {
            let found = if self.start_up.is_some() {
                sections
            } else {
                sections.max(named)
            };
            return Figure {
                found,
                reason: None,
            };
        }
        let Some(start_up) = &self.start_up else {
            let reason =
                "a HEX does not record it, and the start-up code is not avr-libc's; give the ELF";
            return Figure {
                found: named,
                reason: Some(reason.into()),
            };
        };
        let filled = self.ram_below(start_up.fill_ends.iter().copied().max().unwrap_or(0).into());
        let reached = self.ram_through(|facts| facts.highest_reached);
        let may_reach_further = self
            .analysis
            .threads()
            .any(|thread| thread.facts.may_reach_heap || thread.facts.lost.is_some());
        if reached > filled && (may_reach_further || reached > filled + MAX_NOINIT_BYTES) {
            let reason = "the program has variables past those that start-up sets, as in .noinit, and a HEX \
                          does not record their size; give the ELF";
            return Figure {
                found: filled,
                reason: Some(reason.into()),
            };
        }
        Figure {
            found: filled.max(reached),
            reason: None,
        }
    }

    /// `limit` is that for an interrupt without one of its own.
    pub fn interrupts(&self, limit: Option<u32>) -> Vec<Interrupt> {
        let interrupt = |handler: &Handler| {
            let Handler {
                vector,
                thread,
                cycles,
                ..
            } = handler;
            let unknown = cycles.err().map(|unknown| self.advise(unknown));
            let cycles = Figure {
                found: cycles.unwrap_or(handler.cycles_followed),
                reason: unknown.or_else(|| self.unstated_nesting(handler)),
            };
            let own_limit = self
                .resolved
                .cycle_limits
                .iter()
                .rfind(|(other, _)| other == vector);
            let peak = thread
                .facts
                .deepest
                .filter(|_| thread.stack_obstacle().is_none());
            Interrupt {
                vector: vector.number,
                name: vector.name,
                cycles_bound: cycles.bound(),
                cycles_at_least: cycles.found,
                cycles_bound_reason: cycles.reason,
                cycles_limit: own_limit.map(|&(_, cycles)| cycles).or(limit),
                stack_bound: peak.map(|_| thread.depth(peak)),
                changes: thread.facts.changed,
            }
        };
        let handlers = self.analysis.handlers.iter();
        handlers
            .filter(|handler| !handler.only_restarts())
            .map(interrupt)
            .collect()
    }

    /// Why there may be interrupts that were not found.
    pub fn hidden_handlers(&self) -> Option<String> {
        let reason = self.advise(self.analysis.hidden_handlers?);
        Some(format!(
            "there is no full vector table, and any interrupt may be enabled after {reason}"
        ))
    }

    pub fn slowest(&self, interrupts: &[Interrupt]) -> Figure {
        let unknown = interrupts.iter().find_map(Interrupt::named_reason);
        let cycles = interrupts.iter().map(|interrupt| interrupt.cycles_at_least);
        Figure {
            found: cycles.max().unwrap_or(0),
            reason: unknown.or_else(|| self.hidden_handlers()),
        }
    }
}
