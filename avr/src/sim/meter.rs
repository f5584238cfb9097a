//! Turns the events of a run into figures.

use super::simavr::Period;

/// What a program has needed so far. These are observations, not bounds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// The longest interrupt, to the end of its `reti`, with 4 cycles of entry and, if it woke the
    /// chip, 4 of wake-up (5 each on the ATmega2560). 0 if none has returned.
    pub worst_interrupt_cycles: u64,
    /// The most bytes between the end of RAM and the stack pointer.
    pub deepest_stack: u16,
    /// Whole periods of the sample timer without a duty byte, from the first sample on. Where an interrupt
    /// writes the duty bytes, those written before its first are set-up, not samples.
    pub missed_samples: u64,
    /// The longest time from waking to the next `sleep`, or to now, interrupts included. `None`
    /// until the first `sleep`, so that start-up does not count.
    pub longest_awake_cycles: Option<u64>,
}

/// An interrupt that has not returned yet.
struct Handler {
    entered: u64,
    stack: u16,
}

#[derive(Default)]
pub(super) struct Meter {
    figures: Figures,
    handlers: Vec<Handler>,
    woke: Option<u64>,
    /// The period of the sample timer that got the last duty byte.
    served: Option<Period>,
    /// Missed since the last reset, up to `served`.
    missed: u64,
    interrupt_has_written: bool,
}

impl Meter {
    #[inline]
    pub fn stack(&mut self, depth: u16) {
        self.figures.deepest_stack = self.figures.deepest_stack.max(depth);
    }

    /// `stack` is the depth with the return address pushed.
    pub fn interrupt(&mut self, entered: u64, stack: u16) {
        // A handler whose return address is gone was left without `reti`.
        self.handlers.retain(|outer| outer.stack < stack);
        self.handlers.push(Handler { entered, stack });
    }

    pub fn reti(&mut self, now: u64) {
        if let Some(handler) = self.handlers.pop() {
            let worst = &mut self.figures.worst_interrupt_cycles;
            *worst = (*worst).max(now - handler.entered);
        }
    }

    pub fn wake(&mut self, now: u64) {
        self.woke = Some(now);
    }

    pub fn sleep(&mut self, now: u64) {
        self.figures.longest_awake_cycles = self.longest_awake(now).or(Some(0));
        self.woke = None;
    }

    /// `period` is the sample timer's present one, if it runs.
    pub fn duty_written(&mut self, now: u64, period: Option<Period>) {
        if !self.interrupt_has_written && !self.handlers.is_empty() {
            self.interrupt_has_written = true;
            self.missed = 0;
        } else {
            self.missed = self.missed_until(now);
        }
        self.served = period;
    }

    pub fn reset(&mut self, now: u64) {
        *self = Self {
            figures: self.figures(now),
            ..Self::default()
        };
    }

    pub fn figures(&self, now: u64) -> Figures {
        Figures {
            missed_samples: self.figures.missed_samples + self.missed_until(now),
            longest_awake_cycles: self.longest_awake(now),
            ..self.figures
        }
    }

    /// Counts on the grid of the last sample, so that a timer that was stopped misses samples too.
    fn missed_until(&self, now: u64) -> u64 {
        let since_served = |served: Period| now.saturating_sub(served.start) / served.cycles;
        self.missed + self.served.map_or(0, since_served).saturating_sub(1)
    }

    fn longest_awake(&self, now: u64) -> Option<u64> {
        let stretch = self.woke.map(|woke| now - woke);
        self.figures.longest_awake_cycles.max(stretch)
    }
}
