//! An ADC with exact readings and the datasheet's timing. simavr's takes millivolts and too long.

use super::simavr::Core;

const ADEN: u8 = 0x80;
const ADSC: u8 = 0x40;
const ADATE: u8 = 0x20;
const ADIF: u8 = 0x10;
const ADLAR: u8 = 0x20;
const FULL_SCALE: u16 = 1023;
/// ADC clocks of a conversion, and of the first after enabling.
const CLOCKS: u64 = 13;
const FIRST_CLOCKS: u64 = 25;

pub(super) struct Adc {
    /// From `ADMUX` and the cycle to the reading.
    pub input: Box<dyn FnMut(u8, u64) -> u16>,
    warm: bool,
    reading: u16,
    /// When the conversion under way ends.
    pub due: Option<u64>,
}

impl Adc {
    pub fn new() -> Self {
        Self {
            input: Box::new(|_, _| 512),
            warm: false,
            reading: 0,
            due: None,
        }
    }

    pub fn switch_off(&mut self) {
        self.warm = false;
        self.due = None;
    }

    pub fn write_control(&mut self, core: &mut Core, value: u8) {
        if value & ADIF != 0 {
            core.clear_adc_interrupt();
        }
        if value & ADEN == 0 {
            self.switch_off();
        }
        let busy = if self.due.is_some() { ADSC } else { 0 };
        let done = core.get(core.registers.adcsra) & ADIF;
        core.set(core.registers.adcsra, value & !(ADSC | ADIF) | busy | done);
        if value & ADSC != 0 {
            self.start(core);
        }
    }

    /// Starts a conversion if the ADC is on and idle.
    pub fn start(&mut self, core: &mut Core) {
        let control = core.get(core.registers.adcsra);
        if control & (ADEN | ADSC) != ADEN {
            return;
        }
        let clocks = if self.warm { CLOCKS } else { FIRST_CLOCKS };
        self.warm = true;
        self.reading = (self.input)(core.get(core.registers.admux), core.cycle()).min(FULL_SCALE);
        self.due = Some(core.cycle() + (clocks << (control & 7).max(1)));
        core.set(core.registers.adcsra, control | ADSC);
    }

    pub fn finish(&mut self, core: &mut Core) {
        self.due = None;
        if !core.adc_result_is_held() {
            let shift = if core.get(core.registers.admux) & ADLAR != 0 {
                6
            } else {
                0
            };
            let [low, high] = (self.reading << shift).to_le_bytes();
            core.set(core.registers.adcl, low);
            core.set(core.registers.adcl + 1, high);
        }
        let control = core.get(core.registers.adcsra);
        core.set(core.registers.adcsra, control & !ADSC);
        core.raise_adc_interrupt();
        let free_running = control & ADATE != 0 && core.get(core.registers.adcsrb) & 7 == 0;
        if free_running {
            self.start(core);
        }
    }
}
