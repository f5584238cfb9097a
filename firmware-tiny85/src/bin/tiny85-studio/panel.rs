//! The studio's pins: the button on PB0, audio on PB1, serial on PB2, and knobs on PB3 and PB4.

use avr_device::attiny85::{ADC, PORTB};
use composer::studio::Knob;

/// DDRB: only the audio pin is driven.
pub const OUTPUTS: u8 = 0b0010;
/// PORTB: the button and the serial line are pulled up, so that either can be left open.
pub const PULL_UPS: u8 = 0b0101;

#[inline(always)]
pub fn button_is_closed() -> bool {
    // SAFETY: reading the pins changes nothing.
    unsafe { PORTB::steal() }.pinb().read().pb0().bit_is_clear()
}

/// Gives the conversion that the last call started, and starts one of `next`. It never waits.
#[inline(always)]
pub fn swap_conversion(next: Knob) -> u8 {
    // SAFETY: once the song is drawn, nothing else uses the converter.
    let adc = unsafe { ADC::steal() };
    // SAFETY: the result's high byte is a register of its own, after the low one.
    let reading = unsafe { adc.adc().as_ptr().cast::<u8>().add(1).read_volatile() };
    // Each sleep starts a conversion too. One that still ran would keep the old pin, so end it.
    adc.adcsra().reset();
    adc.admux().write(|w| match next {
        Knob::Tempo => w.adlar().set_bit().mux().adc3(),
        Knob::Tone => w.adlar().set_bit().mux().adc2(),
    });
    adc.adcsra()
        .write(|w| w.aden().set_bit().adsc().set_bit().adps().prescaler_64());
    reading
}
