//! Reasons, read from the registers after a run, why a real chip would not sound like the simulation.

use super::Machine;
use crate::Chip;
use crate::chip::Pwm;
use crate::io::{self, tiny85};

const ADEN_AND_ADATE: u8 = 0xA0;
const WGM02: u8 = 0x08;
const TIMER1_INTERRUPTS: u8 = 0x64;
const PCKE: u8 = 0x04;
/// `CTC1` and `PWM1A` in `TCCR1`, and `PWM1B` in `GTCCR`: each makes `OCR1C` the top.
const CTC1_OR_PWM1A: u8 = 0xC0;
const PWM1B: u8 = 0x40;

/// `period` is the usual time between two writes to `duty_register`, if there were any.
pub(super) fn about(
    machine: &Machine,
    chip: Chip,
    duty_register: u16,
    period: Option<u64>,
) -> Vec<String> {
    let has = |address: u16, bits: u8| machine.read(address) & bits != 0;
    let registers = machine.registers();
    let mut warnings = Vec::new();

    let pwm = (chip.row().pwm_channels.iter()).find(|pwm| pwm.register == duty_register);
    if let Some(&Pwm {
        name,
        control,
        routing,
        pin,
        ..
    }) = pwm
        && period.is_some()
        && !(has(control, routing) && has(registers.ddrb, 1 << pin))
    {
        warnings.push(format!(
            "{name} does not reach its pin, so a chip would be silent: set its COM bits, and PB{pin} in DDRB"
        ));
    }
    if period.is_some() && period != machine.sample_timer_cycles() {
        let subject = if registers.any_timer_paces {
            "a timer's interrupt"
        } else {
            "Timer0"
        };
        warnings.push(format!(
            "{subject} does not pace these samples, so the count of missed ones means little"
        ));
    }

    let is_phase_correct = machine.read(registers.tccr0a) & 3 == 1;
    let timer1_has_own_period = || {
        let has_top = has(tiny85::TCCR1, CTC1_OR_PWM1A) || has(tiny85::GTCCR, PWM1B);
        has(tiny85::PLLCSR, PCKE) || has_top && machine.read(tiny85::OCR1C) != u8::MAX
    };
    let unmodelled = [
        (
            is_phase_correct || has(registers.tccr0b, WGM02),
            "the period of Timer0 in modes 1, 5 and 7",
        ),
        (
            registers.has_pll_timer && has(io::TIMSK, TIMER1_INTERRUPTS) && timer1_has_own_period(),
            "the period of Timer1's interrupts with the PLL or with OCR1C as its top",
        ),
        (
            machine.read(registers.adcsra) & ADEN_AND_ADATE == ADEN_AND_ADATE
                && has(registers.adcsrb, 7),
            "a trigger for the ADC",
        ),
    ];
    for (_, feature) in unmodelled.into_iter().filter(|&(is_used, _)| is_used) {
        warnings.push(format!(
            "the program relies on {feature}, which is not simulated"
        ));
    }
    warnings
}
