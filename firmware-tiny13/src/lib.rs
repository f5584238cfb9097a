//! The ATtiny13A's clock, pins, timer and thermistor, for both of its images.

#![no_std]
#![cfg(target_arch = "avr")]
#![feature(asm_experimental_arch)]

use avr_device::attiny13a::{ADC, CPU, PORTB, TC0};
use composer::{TopOctave, Tuning, flash_table, read};
use firmware_runtime::{Board, OUTPUTS};

/// Timer0 overflows every 256 cycles of the 9.6 MHz clock.
pub const SAMPLE_RATE: f64 = 9_600_000.0 / 256.0;

flash_table! {
    /// Patched by `--clock`.
    // SAFETY: no other symbol has this name.
    #[unsafe(no_mangle)]
    static TUNING: [u8; 24] = Tuning::new(SAMPLE_RATE).to_bytes();
}

/// The chip, set up to play.
pub struct Tiny13 {
    adc: ADC,
    port: PORTB,
    timer: TC0,
}

impl Tiny13 {
    /// Sets the full clock, idle sleep, the pins and fast PWM, and enables the sample interrupt.
    ///
    /// # Safety
    /// Call it once, after start-up code has cleared the interrupt's registers.
    #[inline(always)]
    pub unsafe fn new() -> Self {
        // SAFETY: this is the only owner. `Peripherals::steal` would cost a flag in RAM.
        let (cpu, adc, port, timer) =
            unsafe { (CPU::steal(), ADC::steal(), PORTB::steal(), TC0::steal()) };
        // Factory fuses divide the clock by 8. The second write must follow within four cycles.
        cpu.clkpr().write(|w| w.clkpce().set_bit());
        cpu.clkpr().write(|w| w.clkps().prescaler_1());
        cpu.mcucr().write(|w| w.se().set_bit().sm().idle());
        // SAFETY: the four low bits are pins.
        port.ddrb().write(|w| unsafe { w.bits(OUTPUTS) });
        timer
            .tccr0a()
            .write(|w| w.com0b().match_clear().wgm0().pwm_fast());
        timer.timsk0().write(|w| w.toie0().set_bit());
        adc.admux().write(|w| w.mux().adc2());
        // SAFETY: the timer stands still until the first frame is ready.
        unsafe { avr_device::interrupt::enable() };
        Self { adc, port, timer }
    }
}

impl TopOctave for Tiny13 {
    #[inline(always)]
    fn entry(&self, below_top: u8) -> u16 {
        read!(word TUNING[2 * below_top])
    }
}

impl Board for Tiny13 {
    /// Reads the thermistor divider on PB4.
    #[inline(always)]
    fn read_temperature(&self) -> u16 {
        let control = self.adc.adcsra();
        control.write(|w| w.aden().set_bit().adsc().set_bit().adps().prescaler_64());
        // ADEN and ADSC are the top bits, so one comparison tests for a running conversion.
        while control.read().bits() >= 0b1100_0000 {}
        self.adc.adc().read().bits()
    }

    #[inline(always)]
    fn output(&self, port: u8) {
        // SAFETY: every value of PORTB is valid.
        self.port.portb().write(|w| unsafe { w.bits(port) });
        self.timer.tccr0b().write(|w| w.cs0().direct());
    }
}
