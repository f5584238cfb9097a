//! A row for each chip. The others of a family differ from its first in a few fields.

use super::row::{InstructionSet, Peripherals, Pwm, Row};
use super::vectors;
use crate::io::{self, mega, tiny13, tiny85};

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
                    $(Self::$chip => &rows::$chip),*
                }
            }
        }

        #[allow(non_upper_case_globals, reason = "each row has its chip's name")]
        mod rows {
            use super::*;

            $(pub const $chip: Row = Row $row;)*
        }
    };
}

const TINY13_PERIPHERALS: Peripherals = Peripherals {
    adcl: io::ADCL,
    adcsra: io::ADCSRA,
    adcsrb: io::ADCSRB,
    admux: io::ADMUX,
    clkpr: io::CLKPR,
    ddrb: io::DDRB,
    port_b_pins: 6,
    tccr0a: tiny13::TCCR0A,
    tccr0b: io::TCCR0B,
    sleep_control: io::MCUCR,
    sleep_enable: 0x20,
    sleep_mode: 0x18,
    has_pll_timer: false,
    any_timer_paces: false,
};

const MEGA_PERIPHERALS: Peripherals = Peripherals {
    adcl: mega::ADCL,
    adcsra: mega::ADCSRA,
    adcsrb: mega::ADCSRB,
    admux: mega::ADMUX,
    clkpr: mega::CLKPR,
    ddrb: mega::DDRB,
    port_b_pins: 8,
    tccr0a: mega::TCCR0A,
    tccr0b: mega::TCCR0B,
    sleep_control: mega::SMCR,
    sleep_enable: 0x01,
    sleep_mode: 0x0E,
    has_pll_timer: false,
    any_timer_paces: true,
};

chips! {
    /// 1 kB of flash and 64 B of RAM. The ATtiny13 has the same core and signature.
    Attiny13a {
        title: "ATtiny13A",
        names: &["attiny13a", "attiny13"],
        avrdude_parts: &["t13a", "t13"],
        signature: 0x1E_9007,
        flash_bytes: 1024,
        ram_bytes: 64,
        ram_start: 0x60,
        nominal_hz: 9_600_000,
        instructions: InstructionSet::Tiny,
        vectors: vectors::TINY13,
        spare_io: &[],
        eeprom_control: io::EECR,
        pwm_channels: &[
            Pwm { name: "OCR0B", register: tiny13::OCR0B, control: tiny13::TCCR0A, routing: 0x30, pin: 1 },
            Pwm { name: "OCR0A", register: tiny13::OCR0A, control: tiny13::TCCR0A, routing: 0xC0, pin: 0 },
        ],
        peripherals: Some(&TINY13_PERIPHERALS),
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
        vectors: vectors::TINY_X5,
        spare_io: &[0x31, 0x32, 0x33],
        pwm_channels: &[
            Pwm { name: "OCR1A", register: tiny85::OCR1A, control: tiny85::TCCR1, routing: 0x30, pin: 1 },
            Pwm { name: "OCR1B", register: tiny85::OCR1B, control: tiny85::GTCCR, routing: 0x30, pin: 4 },
            Pwm { name: "OCR0A", register: tiny85::OCR0A, control: tiny85::TCCR0A, routing: 0xC0, pin: 0 },
            Pwm { name: "OCR0B", register: tiny85::OCR0B, control: tiny85::TCCR0A, routing: 0x30, pin: 1 },
        ],
        peripherals: Some(&Peripherals { tccr0a: tiny85::TCCR0A, has_pll_timer: true, ..TINY13_PERIPHERALS }),
        ..Attiny13a
    }
    /// 4 kB of flash and 256 B of RAM.
    Attiny45 {
        title: "ATtiny45",
        names: &["attiny45"],
        avrdude_parts: &["t45"],
        signature: 0x1E_9206,
        flash_bytes: 4096,
        ram_bytes: 256,
        ..Attiny85
    }
    /// 2 kB of flash and 128 B of RAM.
    Attiny25 {
        title: "ATtiny25",
        names: &["attiny25"],
        avrdude_parts: &["t25"],
        signature: 0x1E_9108,
        flash_bytes: 2048,
        ram_bytes: 128,
        ..Attiny85
    }
    /// 8 kB of flash and 512 B of RAM.
    Attiny84 {
        title: "ATtiny84",
        names: &["attiny84", "attiny84a"],
        avrdude_parts: &["t84"],
        signature: 0x1E_930C,
        flash_bytes: 8192,
        ram_bytes: 512,
        vectors: vectors::TINY_X4,
        spare_io: &[0x33, 0x34, 0x35],
        pwm_channels: &[
            Pwm { name: "OCR0A", register: 0x56, control: 0x50, routing: 0xC0, pin: 2 },
        ],
        peripherals: None,
        ..Attiny85
    }
    /// 4 kB of flash and 256 B of RAM.
    Attiny44 {
        title: "ATtiny44",
        names: &["attiny44", "attiny44a"],
        avrdude_parts: &["t44"],
        signature: 0x1E_9207,
        flash_bytes: 4096,
        ram_bytes: 256,
        ..Attiny84
    }
    /// 2 kB of flash and 128 B of RAM.
    Attiny24 {
        title: "ATtiny24",
        names: &["attiny24", "attiny24a"],
        avrdude_parts: &["t24"],
        signature: 0x1E_910B,
        flash_bytes: 2048,
        ram_bytes: 128,
        ..Attiny84
    }
    /// 2 kB of flash and 128 B of RAM.
    Attiny2313 {
        title: "ATtiny2313",
        names: &["attiny2313"],
        avrdude_parts: &["t2313"],
        signature: 0x1E_910A,
        flash_bytes: 2048,
        ram_bytes: 128,
        vectors: vectors::TINY2313,
        ..Attiny84
    }
    /// 2 kB of flash and 128 B of RAM.
    Attiny2313a {
        title: "ATtiny2313A",
        names: &["attiny2313a"],
        avrdude_parts: &["t2313a", "t2313"],
        signature: 0x1E_910A,
        flash_bytes: 2048,
        ram_bytes: 128,
        vectors: vectors::TINY_X313A,
        ..Attiny84
    }
    /// 4 kB of flash and 256 B of RAM.
    Attiny4313 {
        title: "ATtiny4313",
        names: &["attiny4313"],
        avrdude_parts: &["t4313"],
        signature: 0x1E_920D,
        flash_bytes: 4096,
        ram_bytes: 256,
        ..Attiny2313a
    }
    /// 8 kB of flash and 1 kB of RAM.
    Atmega8 {
        title: "ATmega8",
        names: &["atmega8", "atmega8a"],
        avrdude_parts: &["m8"],
        signature: 0x1E_9307,
        flash_bytes: 8192,
        ram_bytes: 1024,
        nominal_hz: 1_000_000,
        instructions: InstructionSet::Multiply,
        vectors: vectors::MEGA8,
        spare_io: &[],
        pwm_channels: &[
            Pwm { name: "OCR1AL", register: 0x4A, control: 0x4F, routing: 0xC0, pin: 1 },
        ],
        ..Attiny84
    }
    /// 32 kB of flash and 2 kB of RAM. The chip of the Arduino Uno and Nano.
    Atmega328p {
        title: "ATmega328P",
        names: &["atmega328p"],
        avrdude_parts: &["m328p"],
        signature: 0x1E_950F,
        flash_bytes: 32768,
        ram_bytes: 2048,
        ram_start: 0x100,
        nominal_hz: 8_000_000,
        instructions: InstructionSet::LongJumps,
        vectors: vectors::MEGA_X8,
        spare_io: &[0x3E, 0x4A, 0x4B],
        eeprom_control: mega::EECR,
        pwm_channels: &[
            Pwm { name: "OCR1AL", register: mega::OCR1AL, control: mega::TCCR1A, routing: 0xC0, pin: 1 },
            Pwm { name: "OCR1BL", register: mega::OCR1BL, control: mega::TCCR1A, routing: 0x30, pin: 2 },
            Pwm { name: "OCR2A", register: mega::OCR2A, control: mega::TCCR2A, routing: 0xC0, pin: 3 },
        ],
        peripherals: Some(&MEGA_PERIPHERALS),
    }
    /// 32 kB of flash and 2 kB of RAM.
    Atmega328 {
        title: "ATmega328",
        names: &["atmega328"],
        avrdude_parts: &["m328"],
        signature: 0x1E_9514,
        flash_bytes: 32768,
        ram_bytes: 2048,
        ..Atmega328p
    }
    /// 16 kB of flash and 1 kB of RAM.
    Atmega168p {
        title: "ATmega168P",
        names: &["atmega168p", "atmega168pa"],
        avrdude_parts: &["m168p"],
        signature: 0x1E_940B,
        flash_bytes: 16384,
        ram_bytes: 1024,
        ..Atmega328p
    }
    /// 16 kB of flash and 1 kB of RAM.
    Atmega168 {
        title: "ATmega168",
        names: &["atmega168", "atmega168a"],
        avrdude_parts: &["m168"],
        signature: 0x1E_9406,
        flash_bytes: 16384,
        ram_bytes: 1024,
        ..Atmega328p
    }
    /// 8 kB of flash and 1 kB of RAM.
    Atmega88p {
        title: "ATmega88P",
        names: &["atmega88p", "atmega88pa"],
        avrdude_parts: &["m88p"],
        signature: 0x1E_930F,
        flash_bytes: 8192,
        ram_bytes: 1024,
        instructions: InstructionSet::Multiply,
        ..Atmega328p
    }
    /// 8 kB of flash and 1 kB of RAM.
    Atmega88 {
        title: "ATmega88",
        names: &["atmega88", "atmega88a"],
        avrdude_parts: &["m88"],
        signature: 0x1E_930A,
        flash_bytes: 8192,
        ram_bytes: 1024,
        ..Atmega88p
    }
    /// 4 kB of flash and 512 B of RAM.
    Atmega48p {
        title: "ATmega48P",
        names: &["atmega48p", "atmega48pa"],
        avrdude_parts: &["m48p"],
        signature: 0x1E_920A,
        flash_bytes: 4096,
        ram_bytes: 512,
        ..Atmega88p
    }
    /// 4 kB of flash and 512 B of RAM.
    Atmega48 {
        title: "ATmega48",
        names: &["atmega48", "atmega48a"],
        avrdude_parts: &["m48"],
        signature: 0x1E_9205,
        flash_bytes: 4096,
        ram_bytes: 512,
        ..Atmega88p
    }
    /// 32 kB of flash and 2.5 kB of RAM. The chip of the Arduino Leonardo and Micro.
    Atmega32u4 {
        title: "ATmega32U4",
        names: &["atmega32u4"],
        avrdude_parts: &["m32u4"],
        signature: 0x1E_9587,
        flash_bytes: 32768,
        ram_bytes: 2560,
        vectors: vectors::MEGA32U4,
        pwm_channels: &[
            Pwm { name: "OCR1AL", register: mega::OCR1AL, control: mega::TCCR1A, routing: 0xC0, pin: 5 },
        ],
        peripherals: None,
        ..Atmega328p
    }
    /// 256 kB of flash and 8 kB of RAM. The chip of the Arduino Mega.
    Atmega2560 {
        title: "ATmega2560",
        names: &["atmega2560"],
        avrdude_parts: &["m2560"],
        signature: 0x1E_9801,
        flash_bytes: 262144,
        ram_bytes: 8192,
        ram_start: 0x200,
        instructions: InstructionSet::Extended,
        vectors: vectors::MEGA2560,
        peripherals: Some(&MEGA_PERIPHERALS),
        ..Atmega32u4
    }
}
