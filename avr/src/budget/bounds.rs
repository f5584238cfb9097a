//! From the analysis to figures: static RAM, the stack and each interrupt.

use super::analysis::{
    Activation, Analysis, Facts, Handler, Peak, Program, Reason, Thread, Unknown,
};
use super::names::{self, Names};
use super::report::{Frame, Interrupt};
use super::statics;
use crate::Binary;

/// A figure, or why it cannot be known.
pub type Figure<T = u32> = Result<T, String>;

/// A program with all that is known of it.
pub struct Subject<'a> {
    pub binary: &'a Binary,
    pub program: Program<'a>,
    pub analysis: Analysis,
    pub names: Names<'a>,
}

impl Subject<'_> {
    /// RAM up to and with the highest of an address that each thread gives.
    pub fn ram_through(&self, address: fn(&Facts) -> u16) -> u32 {
        let addresses = self.analysis.threads().map(|thread| address(&thread.facts));
        statics::bytes_below(u32::from(addresses.max().unwrap_or(0)) + 1)
    }

    pub fn static_ram(&self) -> Figure {
        if let Some(elf) = self.binary.elf() {
            // Assembly may keep variables at fixed addresses, outside any section.
            return Ok(statics::of_elf(elf).max(self.ram_through(|facts| facts.highest_named)));
        }
        match statics::of_start_up(&self.program) {
            Some(filled) if filled >= self.ram_through(|facts| facts.highest_reached) => Ok(filled),
            Some(_) => Err(
                "the program has variables past those that start-up sets, as in .noinit, \
                            and a HEX does not record their size; give the ELF"
                    .into(),
            ),
            None => Err(
                "a HEX does not record it, and the start-up code is not avr-libc's; give the ELF"
                    .into(),
            ),
        }
    }

    /// The frames of the deepest stack: the deepest call chain, or the deepest that can be
    /// interrupted with the deepest handler on top.
    pub fn deepest_stack(&self) -> Figure<Vec<Frame>> {
        let Analysis {
            reset, handlers, ..
        } = &self.analysis;
        let restart = handlers
            .iter()
            .find(|handler| handler.thread.facts.restarts);
        let leak = restart
            .filter(|_| reset.facts.needs_reset_sp)
            .map(|handler| Unknown {
                reason: Reason::RestartKeepsStack,
                pc: handler.vector.number,
            });
        if let Some(unknown) = self
            .analysis
            .threads()
            .find_map(Thread::stack_obstacle)
            .or(leak)
        {
            return Err(self.names.explain(unknown));
        }

        let alone = self.frames(reset, reset.facts.deepest, None);
        let interrupted = reset.facts.deepest_interruptible.or(reset.facts.deepest);
        let with_handler = handlers.iter().map(|Handler { vector, thread, .. }| {
            let mut frames = self.frames(reset, interrupted, None);
            frames.extend(self.frames(thread, thread.facts.deepest, Some(vector.name)));
            frames
        });
        let deepest = with_handler
            .rev()
            .chain([alone])
            .max_by_key(|frames| total(frames));
        Ok(deepest.unwrap_or_default())
    }

    fn frames(
        &self,
        thread: &Thread,
        peak: Option<Peak>,
        interrupt: Option<&'static str>,
    ) -> Vec<Frame> {
        let activations = peak
            .map(|peak| thread.activations(peak))
            .unwrap_or_default();
        let frame = |(level, Activation { entry, pc, bytes })| {
            // The shared prologue of `-mcall-prologues` builds the frame of the function before it.
            let current = self
                .names
                .function(pc)
                .filter(|name| name != "__prologue_saves__");
            let function = match (level, interrupt) {
                (0, None) => current.filter(|_| bytes > 0).unwrap_or("start-up".into()),
                // A handler with no label of its own would get the name of the code at address 0.
                (0, Some(_)) => current
                    .filter(|name| Some(name) != self.names.function(0).as_ref())
                    .unwrap_or("handler".into()),
                _ => match (self.names.function(entry), current) {
                    (Some(first), Some(current)) if first != current => {
                        format!("{first} -> {current}")
                    }
                    (first, _) => first.unwrap_or_else(|| names::address(entry)),
                },
            };
            Frame {
                function,
                bytes,
                interrupt,
            }
        };
        activations.into_iter().enumerate().map(frame).collect()
    }

    pub fn interrupts(&self) -> Vec<Interrupt> {
        let handlers = self
            .analysis
            .handlers
            .iter()
            .filter(|handler| !handler.only_restarts());
        let interrupt = |Handler {
                             vector,
                             thread,
                             cycles,
                         }: &Handler| {
            let peak = thread
                .facts
                .deepest
                .filter(|_| thread.stack_obstacle().is_none());
            Interrupt {
                vector: vector.number,
                name: vector.name,
                cycles_bound: cycles.ok(),
                cycles_bound_reason: cycles.err().map(|unknown| self.names.explain(unknown)),
                stack_bound: peak.map(|peak| thread.depth(peak)),
                changes: thread.facts.changed,
            }
        };
        handlers.map(interrupt).collect()
    }

    pub fn slowest(&self, interrupts: &[Interrupt]) -> Figure {
        let slowest = interrupts.iter().try_fold(0, |most, interrupt| {
            match &interrupt.cycles_bound_reason {
                Some(reason) => Err(format!("{}: {reason}", interrupt.name)),
                None => Ok(interrupt.cycles_bound.unwrap_or(0).max(most)),
            }
        })?;
        match self.analysis.hidden_handlers {
            None => Ok(slowest),
            Some(unknown) => Err(format!(
                "there is no full vector table, and any interrupt may be enabled after {}",
                self.names.explain(unknown)
            )),
        }
    }
}

pub fn total(frames: &[Frame]) -> u32 {
    frames.iter().map(|frame| frame.bytes).sum()
}
