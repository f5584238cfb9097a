//! One turn of a machine: instructions or a sleep, then the peripherals, then an interrupt.

use super::{IoWrite, Machine, PinChange, Sample, WATCHDOG_RESET};
use crate::sim::opcode::Kind;
use crate::sim::{Stop, io};

// Sleep modes.
const IDLE: u8 = 0;
const ADC_NOISE_REDUCTION: u8 = 1;

impl Machine {
    /// Runs or sleeps up to the next event, or to `limit`. Awake, it runs at least one instruction.
    #[inline]
    pub(super) fn advance(&mut self, limit: u64) -> Result<(), Stop> {
        if let Some(stop) = self.stopped {
            return Err(stop);
        }
        let outcome = if self.asleep {
            self.sleep_until(limit)
        } else {
            self.run_instructions(limit)
        };
        outcome.inspect_err(|&stop| self.stopped = Some(stop))
    }

    fn run_instructions(&mut self, limit: u64) -> Result<(), Stop> {
        let horizon = limit.min(self.core.next_event()).min(self.next_input);
        let (mut pc, mut began) = (self.pc(), self.cycle());
        let mut kind = self.kind_at(pc.into(), pc)?;
        // Most instructions concern only the CPU, and most of the time is spent in this loop.
        let done = loop {
            if kind == Kind::Bad {
                let word = self.program.as_chunks().0[usize::from(pc / 2)];
                let opcode = u16::from_le_bytes(word);
                return Err(Stop::BadInstruction { pc, opcode });
            }
            if kind == Kind::FarLoad {
                self.core.wrap_far_address();
            }
            // SAFETY: the chip has the instruction, `RAMPZ` is in range, and `kinds` follows each `spm`,
            // which only runs on chips without `RAMPZ`.
            let done = unsafe { self.core.execute() };
            let taken = (kind == Kind::Conditional).then_some(done.cycle > began + 1);
            self.coverage.record(pc, taken);
            let is_quiet = matches!(kind, Kind::Plain | Kind::Conditional)
                && done.write.is_none()
                && !done.interrupt_is_queued;
            if !is_quiet || done.cycle >= horizon {
                break done;
            }
            kind = self.kind_at(done.pc, pc)?;
            (pc, began) = (done.pc as u16, done.cycle);
        };
        if let Some((address, value)) = done.write {
            self.write_peripheral(began, address, value);
        }
        match kind {
            Kind::MovesStack => self.measure_stack(pc).map(drop)?,
            Kind::Reti => self.meter.reti(self.cycle()),
            Kind::Sleep => self.fall_asleep(pc)?,
            Kind::WritesFlash => self.follow_flash(),
            _ => {}
        }
        if !self.asleep {
            self.kind_at(done.pc, pc)?;
        }
        self.run_events()?;
        self.serve_interrupt(pc)
    }

    /// The kind of the instruction at `target`, to which the one at `pc` leads.
    #[inline]
    fn kind_at(&self, target: u32, pc: u16) -> Result<Kind, Stop> {
        match self.kinds.get(target as usize / 2) {
            None | Some(Kind::Erased) => Err(Stop::LeftProgram { pc, target }),
            Some(&kind) => Ok(kind),
        }
    }

    fn measure_stack(&mut self, pc: u16) -> Result<u16, Stop> {
        let depth = self
            .core
            .stack_depth()
            .ok_or(Stop::StackOutsideRam { pc })?;
        self.meter.stack(depth);
        Ok(depth)
    }

    fn fall_asleep(&mut self, pc: u16) -> Result<(), Stop> {
        let registers = self.registers();
        let control = self.core.get(registers.sleep_control);
        if control & registers.sleep_enable == 0 {
            return Ok(());
        }
        if !self.core.interrupts_enabled() {
            return Err(Stop::AsleepForEver { pc });
        }
        match (control & registers.sleep_mode) >> registers.sleep_mode.trailing_zeros() {
            // Entering either starts a conversion, if the ADC is on.
            IDLE | ADC_NOISE_REDUCTION => {
                self.adc.start(&mut self.core);
                self.run_inputs();
            }
            _ => return Err(Stop::PoweredDown { pc }),
        }
        self.asleep = true;
        self.meter.sleep(self.cycle());
        Ok(())
    }

    fn sleep_until(&mut self, limit: u64) -> Result<(), Stop> {
        while self.asleep && self.cycle() < limit {
            if !self.core.interrupt_is_queued() {
                let next = limit.min(self.core.next_event()).min(self.next_input);
                self.core.set_cycle(next.max(self.cycle()));
                self.run_events()?;
            }
            self.serve_interrupt(self.pc())?;
        }
        Ok(())
    }

    #[inline]
    fn serve_interrupt(&mut self, pc: u16) -> Result<(), Stop> {
        if !self.core.enter_interrupt() {
            return Ok(());
        }
        let now = self.cycle();
        let depth = self.measure_stack(pc)?;
        self.meter.interrupt(now, depth);
        let mut delay = u64::from(self.chip.row().instructions.interrupt_entry_cycles());
        if std::mem::take(&mut self.asleep) {
            self.meter.wake(now);
            delay *= 2;
        }
        self.core.set_cycle(now + delay);
        self.run_events()
    }

    #[inline]
    fn run_events(&mut self) -> Result<(), Stop> {
        if self.cycle() >= self.core.next_event() && !self.core.run_events() {
            self.board.ok_or(Stop::Watchdog)?;
            self.restart(WATCHDOG_RESET);
        }
        if self.cycle() >= self.next_input {
            self.run_inputs();
        }
        Ok(())
    }

    /// Brings the PLL, the ADC, the pins and the serial line up to now, and notes when they next change.
    pub(super) fn run_inputs(&mut self) {
        let now = self.cycle();
        let has_come = |due: Option<u64>| due.is_some_and(|cycle| cycle <= now);
        if has_come(self.clock.due) {
            self.clock.lock_pll(&mut self.core);
        }
        if has_come(self.adc.due) {
            self.adc.finish(&mut self.core);
        }
        if has_come(self.serial.due) {
            self.receive_serial();
        }
        let due = self
            .pin_changes
            .partition_point(|change| change.cycle <= now);
        for PinChange { pin, high, .. } in self.pin_changes.drain(..due) {
            self.driven.insert(pin, high);
            self.core.drive_pin(pin, high);
        }
        let next_pin = self.pin_changes.front().map(|change| change.cycle);
        let coming = [self.clock.due, self.adc.due, self.serial.due, next_pin];
        self.next_input = coming.into_iter().flatten().min().unwrap_or(u64::MAX);
    }

    fn write_peripheral(&mut self, cycle: u64, address: u16, value: u8) {
        if self.watched[usize::from(address)] {
            self.writes.push(IoWrite {
                cycle,
                address,
                value,
            });
        }
        if address == self.duty_register {
            self.samples.push(Sample { cycle, duty: value });
            self.meter.duty_written(cycle, self.sample_period());
        }
        self.note_serial_write(address, value);
        let registers = self.registers();
        match address {
            _ if address == registers.clkpr => self.clock.write_prescaler(&mut self.core, value),
            io::tiny85::PLLCSR if registers.has_pll_timer => {
                self.clock.write_pll(&mut self.core, value);
                self.run_inputs();
            }
            _ if address == registers.adcsra => {
                self.adc.write_control(&mut self.core, value);
                self.run_inputs();
            }
            _ => self.core.write_peripheral(address, value),
        }
        if self.enables_interrupts[usize::from(address)] {
            self.core.queue_flagged_interrupts();
        }
    }
}
