//! A row for each chip.

use super::row::{Pwm, Row, vector};
use crate::io::{ADCSRA, EECR, GIMSK, TIMSK, tiny13, tiny85};

const ACSR: u16 = 0x28;
const USICR: u16 = 0x2D;
const WDTCR: u16 = 0x41;

macro_rules! chips {
    ($($(#[$doc:meta])* $chip:ident $row:tt)*) => {
        /// A supported microcontroller.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Chip {
            $($(#[$doc])* $chip),*
        }

        impl Chip {
            /// Every supported chip.
            pub const ALL: &[Self] = &[$(Self::$chip),*];

            pub(crate) const fn row(self) -> &'static Row {
                match self {
                    $(Self::$chip => const { &Row $row }),*
                }
            }
        }
    };
}

chips! {
    /// 1 kB of flash and 64 B of RAM. The ATtiny13 has the same core and signature.
    Attiny13a {
        title: "ATtiny13A",
        names: &["attiny13a", "attiny13"],
        avrdude_parts: &["t13a", "t13"],
        signature: 0x1E_9007,
        flash_bytes: 1024,
        ram_bytes: 64,
        nominal_hz: 9_600_000,
        vectors: &[
            vector(1, "INT0", GIMSK, 6),
            vector(2, "PCINT0", GIMSK, 5),
            vector(3, "TIM0_OVF", TIMSK, 1),
            vector(4, "EE_RDY", EECR, 3),
            vector(5, "ANA_COMP", ACSR, 3),
            vector(6, "TIM0_COMPA", TIMSK, 2),
            vector(7, "TIM0_COMPB", TIMSK, 3),
            vector(8, "WDT", WDTCR, 6),
            vector(9, "ADC", ADCSRA, 3),
        ],
        spare_io: &[],
        pwm_channels: &[
            Pwm { name: "OCR0B", register: tiny13::OCR0B, control: tiny13::TCCR0A, routing: 0x30, pin: 1 },
            Pwm { name: "OCR0A", register: tiny13::OCR0A, control: tiny13::TCCR0A, routing: 0xC0, pin: 0 },
        ],
        timer0_control: tiny13::TCCR0A,
        has_pll_timer: false,
    }
    /// 8 kB of flash and 512 B of RAM.
    Attiny85 {
        title: "ATtiny85",
        names: &["attiny85"],
        avrdude_parts: &["t85"],
        signature: 0x1E_930B,
        flash_bytes: 8192,
        ram_bytes: 512,
        nominal_hz: 8_000_000,
        vectors: &[
            vector(1, "INT0", GIMSK, 6),
            vector(2, "PCINT0", GIMSK, 5),
            vector(3, "TIM1_COMPA", TIMSK, 6),
            vector(4, "TIM1_OVF", TIMSK, 2),
            vector(5, "TIM0_OVF", TIMSK, 1),
            vector(6, "EE_RDY", EECR, 3),
            vector(7, "ANA_COMP", ACSR, 3),
            vector(8, "ADC", ADCSRA, 3),
            vector(9, "TIM1_COMPB", TIMSK, 5),
            vector(10, "TIM0_COMPA", TIMSK, 4),
            vector(11, "TIM0_COMPB", TIMSK, 3),
            vector(12, "WDT", WDTCR, 6),
            vector(13, "USI_START", USICR, 7),
            vector(14, "USI_OVF", USICR, 6),
        ],
        spare_io: &[0x31, 0x32, 0x33],
        pwm_channels: &[
            Pwm { name: "OCR1A", register: tiny85::OCR1A, control: tiny85::TCCR1, routing: 0x30, pin: 1 },
            Pwm { name: "OCR1B", register: tiny85::OCR1B, control: tiny85::GTCCR, routing: 0x30, pin: 4 },
            Pwm { name: "OCR0A", register: tiny85::OCR0A, control: tiny85::TCCR0A, routing: 0xC0, pin: 0 },
            Pwm { name: "OCR0B", register: tiny85::OCR0B, control: tiny85::TCCR0A, routing: 0x30, pin: 1 },
        ],
        timer0_control: tiny85::TCCR0A,
        has_pll_timer: true,
    }
}
