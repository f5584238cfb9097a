//! Data addresses of I/O registers. Those at the top level are the same on the ATtiny13A
//! and the ATtiny85.

use crate::{Chip, Error, Result};

/// ADC trigger source.
pub const ADCSRB: u16 = 0x23;
/// ADC result, low byte.
pub const ADCL: u16 = 0x24;
/// ADC result, high byte.
pub const ADCH: u16 = 0x25;
/// ADC control and status.
pub const ADCSRA: u16 = 0x26;
/// ADC channel and reference.
pub const ADMUX: u16 = 0x27;
/// Digital input disable.
pub const DIDR0: u16 = 0x34;
/// Levels of the pins.
pub const PINB: u16 = 0x36;
/// Directions of the pins.
pub const DDRB: u16 = 0x37;
/// Output levels and pull-ups.
pub const PORTB: u16 = 0x38;
/// EEPROM control.
pub const EECR: u16 = 0x3C;
/// Clock prescaler.
pub const CLKPR: u16 = 0x46;
/// Timer0's clock source.
pub const TCCR0B: u16 = 0x53;
/// Causes of the last reset.
pub const MCUSR: u16 = 0x54;
/// Sleep enable and sleep mode.
pub const MCUCR: u16 = 0x55;
/// Timer interrupt mask (`TIMSK0` on the ATtiny13A).
pub const TIMSK: u16 = 0x59;
/// External and pin-change interrupt mask.
pub const GIMSK: u16 = 0x5B;
/// Stack pointer, low byte.
pub const SPL: u16 = 0x5D;

/// Registers that only the ATtiny13A has at these addresses.
pub mod tiny13 {
    /// Timer0's compare register for PB1.
    pub const OCR0B: u16 = 0x49;
    /// Timer0's mode and pin routing.
    pub const TCCR0A: u16 = 0x4F;
    /// Timer0's compare register for PB0.
    pub const OCR0A: u16 = 0x56;
}

/// Registers that only the ATtiny85 has at these addresses.
pub mod tiny85 {
    /// PLL control and status.
    pub const PLLCSR: u16 = 0x47;
    /// Timer0's compare register for PB1.
    pub const OCR0B: u16 = 0x48;
    /// Timer0's compare register for PB0, and its top in CTC mode.
    pub const OCR0A: u16 = 0x49;
    /// Timer0's mode and pin routing.
    pub const TCCR0A: u16 = 0x4A;
    /// Timer1's compare register for PB4.
    pub const OCR1B: u16 = 0x4B;
    /// Timer1's routing to PB4.
    pub const GTCCR: u16 = 0x4C;
    /// Timer1's top.
    pub const OCR1C: u16 = 0x4D;
    /// Timer1's compare register for PB1.
    pub const OCR1A: u16 = 0x4E;
    /// Timer1's mode, pin routing and clock.
    pub const TCCR1: u16 = 0x50;
}

/// Registers of the ATmega48, 88, 168 and 328. The ATmega2560 has them at the same addresses.
pub mod mega {
    /// Levels of port B's pins.
    pub const PINB: u16 = 0x23;
    /// Directions of port B's pins.
    pub const DDRB: u16 = 0x24;
    /// Output levels and pull-ups of port B.
    pub const PORTB: u16 = 0x25;
    /// EEPROM control.
    pub const EECR: u16 = 0x3F;
    /// Timer0's mode and pin routing.
    pub const TCCR0A: u16 = 0x44;
    /// Timer0's clock source.
    pub const TCCR0B: u16 = 0x45;
    /// Sleep enable and sleep mode.
    pub const SMCR: u16 = 0x53;
    /// Clock prescaler.
    pub const CLKPR: u16 = 0x61;
    /// ADC result, low byte.
    pub const ADCL: u16 = 0x78;
    /// ADC control and status.
    pub const ADCSRA: u16 = 0x7A;
    /// ADC trigger source.
    pub const ADCSRB: u16 = 0x7B;
    /// ADC channel and reference.
    pub const ADMUX: u16 = 0x7C;
    /// Timer1's mode and pin routing.
    pub const TCCR1A: u16 = 0x80;
    /// Low byte of Timer1's compare register for PB1.
    pub const OCR1AL: u16 = 0x88;
    /// Low byte of Timer1's compare register for PB2.
    pub const OCR1BL: u16 = 0x8A;
    /// Timer2's mode and pin routing.
    pub const TCCR2A: u16 = 0xB0;
    /// Timer2's compare register for PB3.
    pub const OCR2A: u16 = 0xB3;
}

/// The register whose writes are the audio: `OCR0B` on the ATtiny13A, `OCR1A` on the ATtiny85,
/// `OCR1AL` on the ATmegas.
pub fn duty(chip: Chip) -> u16 {
    chip.row().pwm_channels[0].register
}

/// The address of the PWM compare register with this name, in any letter case.
pub fn pwm_register(chip: Chip, name: &str) -> Result<u16> {
    let channels = chip.row().pwm_channels.iter();
    let wanted = name.trim().to_ascii_uppercase();
    // `OCR1A` names the low byte of a 16-bit register too.
    let found = channels
        .clone()
        .find(|pwm| pwm.name == wanted || pwm.name.strip_suffix('L') == Some(&wanted));
    found.map(|pwm| pwm.register).ok_or_else(|| {
        let names: Vec<&str> = channels.map(|pwm| pwm.name).collect();
        Error::bad_input(format!(
            "the {chip} has no PWM register {name:?}: use one of {}",
            names.join(", ")
        ))
    })
}
