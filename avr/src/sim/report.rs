//! The outcome of a simulation, for people and as JSON.

use std::fmt;

use super::{Figures, Stop};
use crate::{Chip, Error, Result};

/// What a program did in a [`Simulation`](super::Simulation).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The chip.
    pub chip: Chip,
    /// The chip's time that passed.
    pub seconds: f64,
    /// The CPU's clock at the end.
    pub clock_hz: u32,
    /// The rate at which duty bytes usually came. `None` if there were fewer than two.
    pub sample_rate: Option<f64>,
    /// Interrupt time, stack, missed samples and time awake.
    pub figures: Figures,
    /// Why the run ended early, if it did.
    pub stop: Option<Stop>,
    /// Byte address of the instruction that would have come next.
    pub pc: u16,
    /// Reasons why a real chip would differ from these figures or this audio.
    pub warnings: Vec<String>,
    /// Every duty byte, as written.
    pub duty: Vec<u8>,
    /// The duty in force at each tick of `sample_rate`: a missed sample repeats the one before.
    pub audio: Vec<u8>,
}

impl Report {
    /// Fails if the program crashed or made no sound. Missed samples are a figure, not a failure.
    pub fn verdict(&self) -> Result<()> {
        let Self {
            chip, seconds, pc, ..
        } = self;
        if let Some(stop) = self.stop.filter(|stop| stop.is_fault()) {
            return Err(Error::failed(format!(
                "the program crashed after {seconds:.6} s: {stop}; check that it was built for \
                 the {chip}, and look it over with `bluesbox budget`"
            )));
        }
        if self.sample_rate.is_none() {
            return Err(Error::failed(format!(
                "the program made no stream of samples in {seconds:.3} s, and got to {pc:#06x}: if it \
                 starts later, raise --seconds; if it plays through another register, name that with --pwm"
            )));
        }
        Ok(())
    }

    /// The figures as a JSON object. `name` is the program's.
    pub fn to_json(&self, name: &str) -> String {
        let object = serde_json::json!({
            "name": name,
            "chip": self.chip.name(),
            "seconds": self.seconds,
            "clock_hz": self.clock_hz,
            "samples": self.duty.len(),
            "sample_rate": self.sample_rate,
            "missed_samples": self.figures.missed_samples,
            "worst_isr_cycles": self.figures.worst_interrupt_cycles,
            "deepest_stack": self.figures.deepest_stack,
            "longest_awake_cycles": self.figures.longest_awake_cycles,
            "stopped": self.stop.map(|stop| stop.to_string()),
            "warnings": self.warnings,
            "ok": self.verdict().is_ok(),
        });
        format!("{object:#}")
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            chip,
            seconds,
            figures,
            ..
        } = self;
        let megahertz = f64::from(self.clock_hz) / 1e6;
        writeln!(
            f,
            "Simulated        {seconds:.3} s on an {chip} at {megahertz} MHz"
        )?;
        if let Some(stop) = self.stop {
            writeln!(f, "Stopped          {stop}")?;
        }
        let count = self.duty.len();
        match self.sample_rate {
            Some(rate) => writeln!(f, "Samples          {count} at {rate:.0} Hz")?,
            None => writeln!(f, "Samples          {count}")?,
        }
        writeln!(f, "Missed samples   {}", figures.missed_samples)?;
        match figures.worst_interrupt_cycles {
            0 => writeln!(f, "Worst interrupt  none ran to its end")?,
            cycles => writeln!(
                f,
                "Worst interrupt  {cycles} cycles, with entry and wake-up"
            )?,
        }
        writeln!(f, "Deepest stack    {} B", figures.deepest_stack)?;
        match figures.longest_awake_cycles {
            Some(cycles) => write!(f, "Longest awake    {cycles} cycles"),
            None => write!(f, "Longest awake    it never sleeps"),
        }
    }
}
