//! A chip with its program, its inputs and the record of what it did.

mod bootloader;
mod run;
mod serial;

use std::collections::{BTreeMap, VecDeque};

use super::adc::Adc;
use super::clock::Clock;
use super::meter::Meter;
use super::opcode::{Kind, classify};
use super::simavr::{Core, Period, Pin, is_peripheral};
use super::{Coverage, Figures, Stop, io};
use crate::chip::Peripherals;
use crate::{Chip, Error};
use bootloader::Board;
use serial::Serial;

/// How long [`Machine::run_samples`] waits for a sample: about two seconds of the chip's time.
const PATIENCE_CYCLES: u64 = 1 << 24;
/// Addresses of code have 16 bits here.
const MAX_PROGRAM_BYTES: u32 = 1 << 16;
// Flags in `MCUSR`.
const EXTERNAL_RESET: u8 = 0x02;
const WATCHDOG_RESET: u8 = 0x08;

/// A byte written to the duty register, [`io::duty`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sample {
    /// When the writing instruction began.
    pub cycle: u64,
    /// The byte.
    pub duty: u8,
}

/// A write to a watched I/O register.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct IoWrite {
    /// When the writing instruction began.
    pub cycle: u64,
    /// The register's data address.
    pub address: u16,
    /// The byte written; for `sbi` and `cbi`, the whole register.
    pub value: u8,
}

struct PinChange {
    cycle: u64,
    pin: Pin,
    high: bool,
}

/// A simulated chip on factory fuses. Time is counted in CPU cycles from power-up.
///
/// Machines share nothing, so each thread can make its own.
pub struct Machine {
    chip: Chip,
    program: Vec<u8>,
    /// The kind of instruction that each word of the program would be.
    kinds: Vec<Kind>,
    core: Core,
    clock: Clock,
    adc: Adc,
    asleep: bool,
    stopped: Option<Stop>,
    /// Changes still to come, the earliest first.
    pin_changes: VecDeque<PinChange>,
    driven: BTreeMap<Pin, bool>,
    serial: Serial,
    board: Option<Board>,
    /// The earliest of the next events of the clock, the ADC, the pins and the serial line.
    next_input: u64,
    /// One for each data address below RAM.
    watched: Vec<bool>,
    /// Likewise: whether it holds the enable bit of an interrupt that waits on a flag.
    enables_interrupts: Vec<bool>,
    writes: Vec<IoWrite>,
    duty_register: u16,
    samples: Vec<Sample>,
    meter: Meter,
    coverage: Coverage,
}

impl Machine {
    /// A chip at power-up with `flash` at address 0, and with registers and RAM cleared.
    /// A chip of which there is no model is refused.
    pub fn new(chip: Chip, flash: &[u8]) -> crate::Result<Self> {
        let Some(registers) = chip.row().peripherals else {
            let modelled = Chip::ALL
                .iter()
                .filter(|chip| chip.row().peripherals.is_some());
            let names: Vec<_> = modelled.map(|chip| chip.name()).collect();
            return Err(Error::bad_input(format!(
                "the {chip} cannot be simulated: build the program for one of {}",
                names.join(", ")
            )));
        };
        let most = chip.flash_bytes().min(MAX_PROGRAM_BYTES);
        if !(2..=most as usize).contains(&flash.len()) {
            return Err(Error::bad_input(format!(
                "the program has {} bytes, and the simulated {chip} takes 2 to {most}",
                flash.len()
            )));
        }
        let words = flash.as_chunks().0.iter();
        let kinds: Vec<Kind> = words
            .map(|&word| classify(u16::from_le_bytes(word), chip.row().instructions))
            .collect();
        let mut core = Core::new(chip, registers, flash);
        Ok(Self {
            chip,
            program: flash.to_vec(),
            coverage: Coverage::new(kinds.len()),
            kinds,
            clock: Clock::new(chip, None, &mut core),
            core,
            adc: Adc::new(),
            asleep: false,
            stopped: None,
            pin_changes: VecDeque::new(),
            driven: BTreeMap::new(),
            serial: Serial::default(),
            board: None,
            next_input: u64::MAX,
            watched: vec![false; chip.ram_start().into()],
            enables_interrupts: (0..chip.ram_start())
                .map(|address| enables_interrupts(chip, address))
                .collect(),
            writes: Vec::new(),
            duty_register: io::duty(chip),
            samples: Vec::new(),
            meter: Meter::default(),
        })
    }

    /// Fills r0 to r31 and RAM with garbage that depends on `seed` alone, as power-up leaves them.
    pub fn scramble(&mut self, seed: u64) {
        // SplitMix64, so that neighbouring seeds give unrelated bytes.
        let mut state = seed;
        for address in self.registers_and_ram() {
            state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
            let mixed = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
            self.core.set(address, mixed.to_be_bytes()[0]);
        }
    }

    /// Presses the reset button. Registers, RAM and EEPROM keep their contents; time, the inputs,
    /// the logs and the figures carry on.
    pub fn reset(&mut self) {
        self.restart(EXTERNAL_RESET);
    }

    fn restart(&mut self, cause: u8) {
        // A new core, because simavr's own reset leaves state behind in its pins and timers.
        let mut core = Core::new(self.chip, self.core.registers, &self.program);
        for address in self.registers_and_ram() {
            core.set(address, self.core.get(address));
        }
        core.eeprom().copy_from_slice(self.core.eeprom());
        core.set(io::MCUSR, self.core.get(io::MCUSR) | cause);
        core.set_pc(self.board.map_or(0, |board| board.bootloader));
        core.set_cycle(self.cycle());
        for (&pin, &high) in &self.driven {
            core.drive_pin(pin, high);
        }
        self.clock = Clock::new(self.chip, self.board.map(|board| board.clock_hz), &mut core);
        self.core = core;
        self.adc.switch_off();
        self.meter.reset(self.cycle());
        self.asleep = false;
        self.stopped = None;
    }

    /// Sets the ADC's input: a function from `ADMUX` and the cycle to the reading, 0 to 1023, called
    /// once as each conversion starts. Until then every channel reads 512.
    pub fn set_adc(&mut self, input: impl FnMut(u8, u64) -> u16 + 'static) {
        self.adc.input = Box::new(input);
    }

    /// From `cycle` on, holds input `pin` (0 for PB0) high or low. A pin that was never driven reads
    /// high once its pull-up is on, and low before.
    ///
    /// # Panics
    /// If port B has no such pin.
    pub fn drive_pin(&mut self, cycle: u64, pin: u8, high: bool) {
        self.drive_port_pin(cycle, 'B', pin, high);
    }

    /// The same for a pin of any port, such as `'D'` and 2 for PD2.
    ///
    /// # Panics
    /// If the chip has no such pin.
    pub fn drive_port_pin(&mut self, cycle: u64, port: char, bit: u8, high: bool) {
        let pin = (port, bit);
        assert!(self.core.has_pin(pin), "the chip has no P{port}{bit}");
        let place = self
            .pin_changes
            .partition_point(|other| other.cycle <= cycle);
        self.pin_changes
            .insert(place, PinChange { cycle, pin, high });
        self.run_inputs();
    }

    /// Logs the writes to these I/O registers from now on, for [`Self::writes`].
    ///
    /// # Panics
    /// If an address is not that of a peripheral's register.
    pub fn watch(&mut self, addresses: &[u16]) {
        for &address in addresses {
            assert!(
                is_peripheral(self.chip, address),
                "cannot watch {address:#x}"
            );
            self.watched[usize::from(address)] = true;
        }
    }

    /// Takes the samples from this I/O register in place of [`io::duty`].
    pub fn set_duty_register(&mut self, address: u16) {
        self.duty_register = address;
    }

    /// Runs until `count` more duty bytes have been written, and returns them.
    pub fn run_samples(&mut self, count: usize) -> Result<Vec<u8>, Stop> {
        let first = self.samples.len();
        for written in first..first + count {
            let deadline = self.cycle() + PATIENCE_CYCLES;
            while self.samples.len() == written {
                if self.cycle() >= deadline {
                    return Err(Stop::Silent {
                        cycles: PATIENCE_CYCLES,
                    });
                }
                self.advance(deadline)?;
            }
        }
        Ok(self.samples[first..].iter().map(|s| s.duty).collect())
    }

    /// Runs until `cycle`, or the few cycles longer that an instruction or interrupt entry takes.
    pub fn run_until(&mut self, cycle: u64) -> Result<(), Stop> {
        while self.cycle() < cycle {
            self.advance(cycle)?;
        }
        Ok(())
    }

    /// Runs one instruction, then enters an interrupt if one is due. Asleep, it runs none, and
    /// waits up to 65,536 cycles for an interrupt.
    pub fn step(&mut self) -> Result<(), Stop> {
        let patience = if self.asleep { 1 << 16 } else { 0 };
        self.advance(self.cycle() + patience)
    }

    /// Byte address of the next instruction.
    pub fn pc(&self) -> u16 {
        self.core.pc() as u16
    }

    /// CPU cycles since power-up.
    #[inline]
    pub fn cycle(&self) -> u64 {
        self.core.cycle()
    }

    /// Whether the chip is waiting in `sleep`.
    pub fn is_asleep(&self) -> bool {
        self.asleep
    }

    /// The CPU's nominal clock: an eighth of the oscillator's, until the program sets the prescaler
    /// with the timed sequence.
    pub fn clock_hz(&self) -> u32 {
        self.clock.hz()
    }

    /// Cycles in a period of Timer0, if it runs.
    pub fn timer0_cycles(&self) -> Option<u64> {
        self.core.timer_period(0).map(|period| period.cycles)
    }

    /// Cycles in a period of the timer that paces the samples, if it runs. That is Timer0, or on an
    /// ATmega the first timer with an interrupt enabled.
    pub fn sample_timer_cycles(&self) -> Option<u64> {
        self.sample_period().map(|period| period.cycles)
    }

    fn sample_period(&self) -> Option<Period> {
        self.core.timer_period(self.core.pacing_timer())
    }

    pub(super) fn registers(&self) -> &'static Peripherals {
        self.core.registers
    }

    /// The byte at a data address, without the effects that a read by the program has. `SREG` and
    /// the timers' counts are as the program last read them.
    ///
    /// # Panics
    /// If the address is past the end of RAM.
    pub fn read(&self, address: u16) -> u8 {
        self.core.get(address)
    }

    /// Stores a byte in a register or in RAM. No peripheral reacts to it.
    ///
    /// # Panics
    /// If the address is past the end of RAM.
    pub fn write(&mut self, address: u16, value: u8) {
        self.core.set(address, value);
    }

    /// The duty bytes written so far.
    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    /// Hands over the duty bytes written so far and forgets them, which keeps a long run small.
    pub fn take_samples(&mut self) -> Vec<Sample> {
        std::mem::take(&mut self.samples)
    }

    /// The writes to the watched registers, in order.
    pub fn writes(&self) -> &[IoWrite] {
        &self.writes
    }

    /// Interrupt time, stack, missed samples and time awake, since power-up.
    pub fn figures(&self) -> Figures {
        self.meter.figures(self.cycle())
    }

    /// The code that has run since power-up.
    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    fn registers_and_ram(&self) -> impl Iterator<Item = u16> + use<> {
        (0..32).chain(self.chip.ram_start()..=self.chip.ram_end())
    }
}

/// simavr's watchdog and two-wire interface deal with their own flags.
fn enables_interrupts(chip: Chip, address: u16) -> bool {
    let vectors = chip.row().vectors.iter();
    let mut flagged = vectors.filter(|vector| !matches!(vector.name, "WDT" | "TWI"));
    flagged.any(|vector| vector.enable_bits[0].0 == address)
}
