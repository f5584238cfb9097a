//! The clock prescaler and the PLL's lock bit, which simavr lacks.

use super::io::tiny85::PLLCSR;
use super::simavr::Core;
use crate::Chip;

const CLKPCE: u8 = 0x80;
/// Factory fuses divide the clock by 8.
const FACTORY_SHIFT: u8 = 3;
const LARGEST_SHIFT: u8 = 8;
/// Cycles for which the prescaler stays unlocked.
const UNLOCKED_CYCLES: u64 = 4;

const PLLE: u8 = 0x02;
const PLOCK: u8 = 0x01;
/// The PLL takes about 100 µs to lock.
const LOCKS_PER_SECOND: u32 = 10_000;

pub(super) struct Clock {
    nominal_hz: u32,
    shift: u8,
    unlocked_until: Option<u64>,
    /// When the PLL will lock.
    pub due: Option<u64>,
}

impl Clock {
    /// On factory fuses, or else on a crystal of `crystal_hz` that they leave undivided.
    pub fn new(chip: Chip, crystal_hz: Option<u32>, core: &mut Core) -> Self {
        let clock = Self {
            nominal_hz: crystal_hz.unwrap_or(chip.nominal_hz()),
            shift: crystal_hz.map_or(FACTORY_SHIFT, |_| 0),
            unlocked_until: None,
            due: None,
        };
        clock.publish(core);
        clock
    }

    pub fn hz(&self) -> u32 {
        self.nominal_hz >> self.shift
    }

    pub fn write_prescaler(&mut self, core: &mut Core, value: u8) {
        let now = core.cycle();
        if value == CLKPCE {
            self.unlocked_until = Some(now + UNLOCKED_CYCLES);
        } else if self.unlocked_until.take().is_some_and(|end| now <= end) && value & CLKPCE == 0 {
            self.shift = (value & 0x0F).min(LARGEST_SHIFT);
            self.publish(core);
        }
    }

    pub fn write_pll(&mut self, core: &mut Core, value: u8) {
        let before = core.get(PLLCSR);
        let enabled = value & PLLE != 0;
        if !enabled {
            self.due = None;
        } else if before & PLLE == 0 {
            self.due = Some(core.cycle() + u64::from(self.hz() / LOCKS_PER_SECOND));
        }
        let locked = if enabled { before & PLOCK } else { 0 };
        core.set(PLLCSR, value & !PLOCK | locked);
    }

    pub fn lock_pll(&mut self, core: &mut Core) {
        self.due = None;
        core.set(PLLCSR, core.get(PLLCSR) | PLOCK);
    }

    fn publish(&self, core: &mut Core) {
        core.set(core.registers.clkpr, self.shift);
        core.set_frequency(self.hz());
    }
}
