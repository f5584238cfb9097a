//! Runs a program for a given time, as the `simulate` command does.

use std::ops::RangeInclusive;

use super::audio::Audio;
use super::{Machine, Report, io, warnings};
use crate::{Binary, Chip, Error, Result};

/// Cycles between looks at the prescaler, and at what the program wrote.
const STRIDE: u64 = 1 << 12;
/// Keeps a program that writes its duty register in a tight loop from filling the memory.
const MAX_DUTY_BYTES: usize = 64 << 20;
const READINGS: RangeInclusive<u16> = 0..=1023;
/// From the watchdog's oscillator divided by 8 to the fastest crystal.
const CLOCKS_HZ: RangeInclusive<u32> = 16_000..=20_000_000;

/// What to simulate.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// The chip.
    pub chip: Chip,
    /// The chip's time to run for, up to [`Self::MAX_SECONDS`].
    pub seconds: f64,
    /// What every ADC channel reads, 0 to 1023.
    pub adc: u16,
    /// The CPU's clock. `None` is what factory fuses and the program's prescaler setting give.
    pub clock_hz: Option<u32>,
    /// Data address of the register that carries the audio.
    pub duty_register: u16,
}

impl Simulation {
    /// The longest run.
    pub const MAX_SECONDS: f64 = 600.0;

    /// A run on factory fuses, with the ADC at half scale and the audio in [`io::duty`].
    pub fn new(chip: Chip, seconds: f64) -> Self {
        Self {
            chip,
            seconds,
            adc: 512,
            clock_hz: None,
            duty_register: io::duty(chip),
        }
    }

    /// Runs `program` from power-up, calling `progress` with the seconds done. A crash is no
    /// error here: it is in the report.
    pub fn run(&self, program: &Binary, mut progress: impl FnMut(f64)) -> Result<Report> {
        self.validate()?;
        let mut machine = Machine::new(self.chip, program.flash())?;
        let reading = self.adc;
        machine.set_adc(move |_, _| reading);
        machine.set_duty_register(self.duty_register);
        let clock_hz = |machine: &Machine| self.clock_hz.unwrap_or(machine.clock_hz());

        let (mut duty, mut audio) = (Vec::new(), Audio::default());
        let (mut seconds, mut stop) = (0.0, None);
        while seconds < self.seconds && stop.is_none() {
            let began = machine.cycle();
            let left = (self.seconds - seconds) * f64::from(clock_hz(&machine));
            stop = machine
                .run_until(began + STRIDE.min(left.ceil() as u64))
                .err();
            // At the clock that the stride ends on, since programs set it in their first cycles.
            seconds += (machine.cycle() - began) as f64 / f64::from(clock_hz(&machine));

            let samples = machine.take_samples();
            duty.extend(samples.iter().map(|sample| sample.duty));
            audio.extend(&samples, machine.sample_timer_cycles(), false);
            if duty.len() > MAX_DUTY_BYTES {
                return Err(Error::bad_input(format!(
                    "the program writes more than {MAX_DUTY_BYTES} duty bytes in that time: \
                     set --seconds under {seconds:.1}"
                )));
            }
            progress(seconds);
        }
        audio.extend(&[], machine.sample_timer_cycles(), true);
        let clock_hz = clock_hz(&machine);
        Ok(Report {
            chip: self.chip,
            seconds: seconds.min(self.seconds),
            clock_hz,
            sample_rate: audio
                .period()
                .map(|cycles| f64::from(clock_hz) / cycles as f64),
            figures: machine.figures(),
            stop,
            pc: machine.pc(),
            warnings: warnings::about(&machine, self.chip, self.duty_register, audio.period()),
            duty,
            audio: audio.levels,
        })
    }

    fn validate(&self) -> Result<()> {
        let Self { seconds, adc, .. } = *self;
        let complaint = if !(seconds > 0.0 && seconds <= Self::MAX_SECONDS) {
            let most = Self::MAX_SECONDS;
            format!("cannot simulate {seconds} seconds: give more than 0 and at most {most}")
        } else if !READINGS.contains(&adc) {
            format!("the ADC cannot read {adc}: give 0 to 1023")
        } else if let Some(hz) = self.clock_hz.filter(|hz| !CLOCKS_HZ.contains(hz)) {
            format!("the chip cannot run at {hz} Hz: give 16kHz to 20MHz")
        } else {
            return Ok(());
        };
        Err(Error::bad_input(complaint))
    }
}
