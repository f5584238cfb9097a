//! The count of starts. It lies in the last two bytes of the EEPROM, which sketches seldom use.

use avr_device::atmega328p::EEPROM;

const LOW: u16 = 1022;
const HIGH: u16 = 1023;

/// Adds one to the count, and gives it. A cell lasts for 100,000 of these.
pub fn count_start() -> u16 {
    // SAFETY: nothing else uses the EEPROM.
    let eeprom = unsafe { EEPROM::steal() };
    let low = increment(&eeprom, LOW);
    let high = match low {
        0 => increment(&eeprom, HIGH),
        _ => read(&eeprom, HIGH),
    };
    u16::from_le_bytes([low, high])
}

fn read(eeprom: &EEPROM, address: u16) -> u8 {
    while eeprom.eecr().read().eepe().bit_is_set() {}
    eeprom.eear().write(|w| w.set(address));
    eeprom.eecr().write(|w| w.eere().set_bit());
    eeprom.eedr().read().bits()
}

fn increment(eeprom: &EEPROM, address: u16) -> u8 {
    let value = read(eeprom, address).wrapping_add(1);
    eeprom.eedr().write(|w| w.set(value));
    // The second write must follow within four cycles. No timer runs yet, so nothing interrupts.
    eeprom.eecr().write(|w| w.eempe().set_bit());
    eeprom
        .eecr()
        .write(|w| w.eempe().set_bit().eepe().set_bit());
    value
}
