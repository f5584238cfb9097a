//! The interrupts of each family of chips, under avr-libc's names.

use super::row::Vector;

/// Each line holds a number, a name, and the registers and bits that enable the interrupt.
macro_rules! vectors {
    ($($number:literal $name:ident: $($register:ident $($bit:literal)+),+;)*) => {
        &[$(Vector {
            number: $number,
            name: stringify!($name),
            enable_bits: &[$(($register, $(1 << $bit)|+)),+],
        }),*]
    };
}

/// Where the ATtinys and the ATmega8 have these registers.
mod tiny {
    pub const ADCSRA: u16 = 0x26;
    pub const ACSR: u16 = 0x28;
    pub const UCSRB: u16 = 0x2A;
    pub const USICR: u16 = 0x2D;
    pub const EECR: u16 = 0x3C;
    pub const WDTCR: u16 = 0x41;
    pub const TIMSK: u16 = 0x59;
    pub const GIMSK: u16 = 0x5B;
}

/// Where the later ATmegas have these registers.
mod mega {
    pub const EIMSK: u16 = 0x3D;
    pub const EECR: u16 = 0x3F;
    pub const SPCR: u16 = 0x4C;
    pub const ACSR: u16 = 0x50;
    pub const SPMCSR: u16 = 0x57;
    pub const WDTCSR: u16 = 0x60;
    pub const PCICR: u16 = 0x68;
    pub const TIMSK0: u16 = 0x6E;
    pub const TIMSK1: u16 = 0x6F;
    pub const TIMSK2: u16 = 0x70;
    pub const TIMSK3: u16 = 0x71;
    pub const TIMSK4: u16 = 0x72;
    pub const TIMSK5: u16 = 0x73;
    pub const ADCSRA: u16 = 0x7A;
    pub const TWCR: u16 = 0xBC;
    pub const UCSR0B: u16 = 0xC1;
    pub const UCSR1B: u16 = 0xC9;
}

/// ATtiny13.
pub const TINY13: &[Vector] = {
    use tiny::*;
    vectors! {
        1 INT0: GIMSK 6;
        2 PCINT0: GIMSK 5;
        3 TIM0_OVF: TIMSK 1;
        4 EE_RDY: EECR 3;
        5 ANA_COMP: ACSR 3;
        6 TIM0_COMPA: TIMSK 2;
        7 TIM0_COMPB: TIMSK 3;
        8 WDT: WDTCR 6;
        9 ADC: ADCSRA 3;
    }
};

/// ATtiny25, 45 and 85.
pub const TINY_X5: &[Vector] = {
    use tiny::*;
    vectors! {
        1 INT0: GIMSK 6;
        2 PCINT0: GIMSK 5;
        3 TIM1_COMPA: TIMSK 6;
        4 TIM1_OVF: TIMSK 2;
        5 TIM0_OVF: TIMSK 1;
        6 EE_RDY: EECR 3;
        7 ANA_COMP: ACSR 3;
        8 ADC: ADCSRA 3;
        9 TIM1_COMPB: TIMSK 5;
        10 TIM0_COMPA: TIMSK 4;
        11 TIM0_COMPB: TIMSK 3;
        12 WDT: WDTCR 6;
        13 USI_START: USICR 7;
        14 USI_OVF: USICR 6;
    }
};

/// ATtiny24, 44 and 84.
pub const TINY_X4: &[Vector] = {
    use tiny::*;
    const TIMSK1: u16 = 0x2C;
    vectors! {
        1 EXT_INT0: GIMSK 6;
        2 PCINT0: GIMSK 4;
        3 PCINT1: GIMSK 5;
        4 WDT: WDTCR 6;
        5 TIM1_CAPT: TIMSK1 5;
        6 TIM1_COMPA: TIMSK1 1;
        7 TIM1_COMPB: TIMSK1 2;
        8 TIM1_OVF: TIMSK1 0;
        9 TIM0_COMPA: TIMSK 1;
        10 TIM0_COMPB: TIMSK 2;
        11 TIM0_OVF: TIMSK 0;
        12 ANA_COMP: ACSR 3;
        13 ADC: ADCSRA 3;
        14 EE_RDY: EECR 3;
        15 USI_STR: USICR 7;
        16 USI_OVF: USICR 6;
    }
};

/// ATtiny2313.
pub const TINY2313: &[Vector] = {
    use tiny::*;
    vectors! {
        1 INT0: GIMSK 6;
        2 INT1: GIMSK 7;
        3 TIMER1_CAPT: TIMSK 3;
        4 TIMER1_COMPA: TIMSK 6;
        5 TIMER1_OVF: TIMSK 7;
        6 TIMER0_OVF: TIMSK 1;
        7 USART_RX: UCSRB 7;
        8 USART_UDRE: UCSRB 5;
        9 USART_TX: UCSRB 6;
        10 ANA_COMP: ACSR 3;
        11 PCINT: GIMSK 5;
        12 TIMER1_COMPB: TIMSK 5;
        13 TIMER0_COMPA: TIMSK 0;
        14 TIMER0_COMPB: TIMSK 2;
        15 USI_START: USICR 7;
        16 USI_OVERFLOW: USICR 6;
        17 EEPROM_READY: EECR 3;
        18 WDT_OVERFLOW: WDTCR 6;
    }
};

/// ATtiny2313A and 4313.
pub const TINY_X313A: &[Vector] = {
    use tiny::*;
    vectors! {
        1 INT0: GIMSK 6;
        2 INT1: GIMSK 7;
        3 TIMER1_CAPT: TIMSK 3;
        4 TIMER1_COMPA: TIMSK 6;
        5 TIMER1_OVF: TIMSK 7;
        6 TIMER0_OVF: TIMSK 1;
        7 USART_RX: UCSRB 7;
        8 USART_UDRE: UCSRB 5;
        9 USART_TX: UCSRB 6;
        10 ANA_COMP: ACSR 3;
        11 PCINT_B: GIMSK 5;
        12 TIMER1_COMPB: TIMSK 5;
        13 TIMER0_COMPA: TIMSK 0;
        14 TIMER0_COMPB: TIMSK 2;
        15 USI_START: USICR 7;
        16 USI_OVERFLOW: USICR 6;
        17 EEPROM_Ready: EECR 3;
        18 WDT_OVERFLOW: WDTCR 6;
        19 PCINT_A: GIMSK 3;
        20 PCINT_D: GIMSK 4;
    }
};

/// ATmega8.
pub const MEGA8: &[Vector] = {
    use tiny::*;
    const SPCR: u16 = 0x2D;
    const TWCR: u16 = 0x56;
    const SPMCR: u16 = 0x57;
    vectors! {
        1 INT0: GIMSK 6;
        2 INT1: GIMSK 7;
        3 TIMER2_COMP: TIMSK 7;
        4 TIMER2_OVF: TIMSK 6;
        5 TIMER1_CAPT: TIMSK 5;
        6 TIMER1_COMPA: TIMSK 4;
        7 TIMER1_COMPB: TIMSK 3;
        8 TIMER1_OVF: TIMSK 2;
        9 TIMER0_OVF: TIMSK 0;
        10 SPI_STC: SPCR 7;
        11 USART_RXC: UCSRB 7;
        12 USART_UDRE: UCSRB 5;
        13 USART_TXC: UCSRB 6;
        14 ADC: ADCSRA 3;
        15 EE_RDY: EECR 3;
        16 ANA_COMP: ACSR 3;
        17 TWI: TWCR 0;
        18 SPM_RDY: SPMCR 7;
    }
};

/// ATmega48, 88, 168 and 328.
pub const MEGA_X8: &[Vector] = {
    use mega::*;
    vectors! {
        1 INT0: EIMSK 0;
        2 INT1: EIMSK 1;
        3 PCINT0: PCICR 0;
        4 PCINT1: PCICR 1;
        5 PCINT2: PCICR 2;
        6 WDT: WDTCSR 6;
        7 TIMER2_COMPA: TIMSK2 1;
        8 TIMER2_COMPB: TIMSK2 2;
        9 TIMER2_OVF: TIMSK2 0;
        10 TIMER1_CAPT: TIMSK1 5;
        11 TIMER1_COMPA: TIMSK1 1;
        12 TIMER1_COMPB: TIMSK1 2;
        13 TIMER1_OVF: TIMSK1 0;
        14 TIMER0_COMPA: TIMSK0 1;
        15 TIMER0_COMPB: TIMSK0 2;
        16 TIMER0_OVF: TIMSK0 0;
        17 SPI_STC: SPCR 7;
        18 USART_RX: UCSR0B 7;
        19 USART_UDRE: UCSR0B 5;
        20 USART_TX: UCSR0B 6;
        21 ADC: ADCSRA 3;
        22 EE_READY: EECR 3;
        23 ANALOG_COMP: ACSR 3;
        24 TWI: TWCR 0;
        25 SPM_READY: SPMCSR 7;
    }
};

/// ATmega32U4.
pub const MEGA32U4: &[Vector] = {
    use mega::*;
    const TCCR4D: u16 = 0xC3;
    const USBCON: u16 = 0xD8;
    const UDIEN: u16 = 0xE2;
    const UEIENX: u16 = 0xF0;
    vectors! {
        1 INT0: EIMSK 0;
        2 INT1: EIMSK 1;
        3 INT2: EIMSK 2;
        4 INT3: EIMSK 3;
        7 INT6: EIMSK 6;
        9 PCINT0: PCICR 0;
        10 USB_GEN: UDIEN 0 2 3 4 5 6, USBCON 0;
        11 USB_COM: UEIENX 0 1 2 3 4 6 7;
        12 WDT: WDTCSR 6;
        16 TIMER1_CAPT: TIMSK1 5;
        17 TIMER1_COMPA: TIMSK1 1;
        18 TIMER1_COMPB: TIMSK1 2;
        19 TIMER1_COMPC: TIMSK1 3;
        20 TIMER1_OVF: TIMSK1 0;
        21 TIMER0_COMPA: TIMSK0 1;
        22 TIMER0_COMPB: TIMSK0 2;
        23 TIMER0_OVF: TIMSK0 0;
        24 SPI_STC: SPCR 7;
        25 USART1_RX: UCSR1B 7;
        26 USART1_UDRE: UCSR1B 5;
        27 USART1_TX: UCSR1B 6;
        28 ANALOG_COMP: ACSR 3;
        29 ADC: ADCSRA 3;
        30 EE_READY: EECR 3;
        31 TIMER3_CAPT: TIMSK3 5;
        32 TIMER3_COMPA: TIMSK3 1;
        33 TIMER3_COMPB: TIMSK3 2;
        34 TIMER3_COMPC: TIMSK3 3;
        35 TIMER3_OVF: TIMSK3 0;
        36 TWI: TWCR 0;
        37 SPM_READY: SPMCSR 7;
        38 TIMER4_COMPA: TIMSK4 6;
        39 TIMER4_COMPB: TIMSK4 5;
        40 TIMER4_COMPD: TIMSK4 7;
        41 TIMER4_OVF: TIMSK4 2;
        42 TIMER4_FPF: TCCR4D 7;
    }
};

/// ATmega2560.
pub const MEGA2560: &[Vector] = {
    use mega::*;
    const UCSR2B: u16 = 0xD1;
    const UCSR3B: u16 = 0x131;
    vectors! {
        1 INT0: EIMSK 0;
        2 INT1: EIMSK 1;
        3 INT2: EIMSK 2;
        4 INT3: EIMSK 3;
        5 INT4: EIMSK 4;
        6 INT5: EIMSK 5;
        7 INT6: EIMSK 6;
        8 INT7: EIMSK 7;
        9 PCINT0: PCICR 0;
        10 PCINT1: PCICR 1;
        11 PCINT2: PCICR 2;
        12 WDT: WDTCSR 6;
        13 TIMER2_COMPA: TIMSK2 1;
        14 TIMER2_COMPB: TIMSK2 2;
        15 TIMER2_OVF: TIMSK2 0;
        16 TIMER1_CAPT: TIMSK1 5;
        17 TIMER1_COMPA: TIMSK1 1;
        18 TIMER1_COMPB: TIMSK1 2;
        19 TIMER1_COMPC: TIMSK1 3;
        20 TIMER1_OVF: TIMSK1 0;
        21 TIMER0_COMPA: TIMSK0 1;
        22 TIMER0_COMPB: TIMSK0 2;
        23 TIMER0_OVF: TIMSK0 0;
        24 SPI_STC: SPCR 7;
        25 USART0_RX: UCSR0B 7;
        26 USART0_UDRE: UCSR0B 5;
        27 USART0_TX: UCSR0B 6;
        28 ANALOG_COMP: ACSR 3;
        29 ADC: ADCSRA 3;
        30 EE_READY: EECR 3;
        31 TIMER3_CAPT: TIMSK3 5;
        32 TIMER3_COMPA: TIMSK3 1;
        33 TIMER3_COMPB: TIMSK3 2;
        34 TIMER3_COMPC: TIMSK3 3;
        35 TIMER3_OVF: TIMSK3 0;
        36 USART1_RX: UCSR1B 7;
        37 USART1_UDRE: UCSR1B 5;
        38 USART1_TX: UCSR1B 6;
        39 TWI: TWCR 0;
        40 SPM_READY: SPMCSR 7;
        41 TIMER4_CAPT: TIMSK4 5;
        42 TIMER4_COMPA: TIMSK4 1;
        43 TIMER4_COMPB: TIMSK4 2;
        44 TIMER4_COMPC: TIMSK4 3;
        45 TIMER4_OVF: TIMSK4 0;
        46 TIMER5_CAPT: TIMSK5 5;
        47 TIMER5_COMPA: TIMSK5 1;
        48 TIMER5_COMPB: TIMSK5 2;
        49 TIMER5_COMPC: TIMSK5 3;
        50 TIMER5_OVF: TIMSK5 0;
        51 USART2_RX: UCSR2B 7;
        52 USART2_UDRE: UCSR2B 5;
        53 USART2_TX: UCSR2B 6;
        54 USART3_RX: UCSR3B 7;
        55 USART3_UDRE: UCSR3B 5;
        56 USART3_TX: UCSR3B 6;
    }
};
