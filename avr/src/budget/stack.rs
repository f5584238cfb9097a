//! The deepest stack: the reset code's call chain, with interrupts on top.

use super::analysis::{Activation, Handler, Peak, Reason, Thread, Unknown};
use super::bounds::{Figure, Subject};
use super::names;
use super::report::Frame;

impl Subject<'_> {
    /// The bound, and the frames that add up to it, or to what was found short of an unknown.
    pub fn deepest_stack(&self) -> (Figure, Vec<Frame>) {
        let (reset, reason) = (&self.analysis.reset, self.stack_obstacle());
        // Past an unknown any interrupt may come, but what was found holds only those that are seen to.
        let is_seen = |handler: &&Handler| {
            reset.facts.deepest_interruptible.is_some()
                && (!handler.only_restarts() || self.analysis.enables(handler.vector))
        };
        let handlers = self.analysis.handlers.iter();
        let handlers: Vec<_> = handlers
            .filter(|handler| reason.is_none() || is_seen(handler))
            .collect();
        let mut below = self.frames(reset, interruptible_peak(reset), None);
        // Handlers that let others in can all be under way at once, and any one can be on top.
        let nesting = || {
            handlers
                .iter()
                .filter(|handler| self.analysis.nesting_in(handler).is_some())
        };
        let top = handlers
            .iter()
            .rev()
            .max_by_key(|Handler { thread, vector, .. }| {
                let nests = nesting().any(|handler| handler.vector == *vector);
                let counted = if nests {
                    thread.depth(interruptible_peak(thread))
                } else {
                    0
                };
                thread.depth(peak(thread)).saturating_sub(counted)
            });
        for Handler { vector, thread, .. } in nesting() {
            let stated = self
                .program
                .statements
                .nesting_of(vector)
                .filter(|_| thread.facts.open_to.contains(vector));
            let is_top = top.is_some_and(|top| top.vector == *vector);
            for _ in u32::from(is_top)..stated.map_or(1, |(depth, _)| depth) {
                below.extend(self.frames(thread, interruptible_peak(thread), Some(vector.name)));
            }
        }
        let with_handlers = top.map(|Handler { vector, thread, .. }| {
            below.extend(self.frames(thread, peak(thread), Some(vector.name)));
            below
        });
        let alone = self.frames(reset, peak(reset), None);
        let deepest = with_handlers
            .into_iter()
            .chain([alone])
            .max_by_key(|frames| total(frames));
        let frames = deepest.unwrap_or_default();
        (
            Figure {
                found: total(&frames),
                reason,
            },
            frames,
        )
    }

    fn stack_obstacle(&self) -> Option<String> {
        let mut handlers = self.analysis.handlers.iter();
        let restart = handlers
            .clone()
            .find(|handler| handler.thread.facts.restarts);
        let leak = restart
            .filter(|_| self.analysis.reset.facts.needs_reset_sp)
            .map(|handler| Unknown {
                reason: Reason::RestartKeepsStack,
                pc: self.program.slot(handler.vector.number.into()),
            });
        let obstacle = self
            .analysis
            .threads()
            .find_map(Thread::stack_obstacle)
            .or(leak);
        obstacle.map(|unknown| self.advise(unknown)).or_else(|| {
            handlers.find_map(|handler| {
                let interrupts_itself = handler.thread.facts.open_to.contains(handler.vector);
                self.unstated_nesting(handler).filter(|_| interrupts_itself)
            })
        })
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
                    .filter(|name| Some(name) != self.names.function(self.program.entry).as_ref())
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
}

fn peak(thread: &Thread) -> Option<Peak> {
    match thread.facts.stack_keeps_growing {
        true => thread.facts.deepest_at_first,
        false => thread.facts.deepest,
    }
}

/// The deepest place at which an interrupt can come. If there is none, the deepest of all.
fn interruptible_peak(thread: &Thread) -> Option<Peak> {
    let interruptible = thread.facts.deepest_interruptible;
    interruptible
        .filter(|_| !thread.facts.stack_keeps_growing)
        .or(peak(thread))
}

fn total(frames: &[Frame]) -> u32 {
    frames.iter().map(|frame| frame.bytes).sum()
}
