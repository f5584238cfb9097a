//! The line to the chip's first UART.

use std::collections::VecDeque;

use super::Machine;

/// A start bit, eight bits and a stop bit, and the parity bit that simavr always waits for.
const BITS_PER_BYTE: u64 = 11;

#[derive(Default)]
pub(super) struct Serial {
    incoming: VecDeque<u8>,
    outgoing: Vec<u8>,
    /// When the first incoming byte arrives.
    pub due: Option<u64>,
}

impl Machine {
    /// Sends bytes to the first UART, one after another at whatever rate the program has set.
    ///
    /// # Panics
    /// If the chip has no UART.
    pub fn send_serial(&mut self, bytes: &[u8]) {
        assert!(self.core.uart().is_some(), "the {} has no UART", self.chip);
        self.serial.incoming.extend(bytes);
        self.serial.due.get_or_insert(self.core.cycle());
        self.run_inputs();
    }

    /// Hands over the bytes that the first UART has sent since the last call.
    pub fn take_serial(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.serial.outgoing)
    }

    /// The cycles that a bit takes on the first UART, if the chip has one.
    pub fn serial_bit_cycles(&self) -> Option<u32> {
        self.core.uart().map(|uart| uart.bit_cycles)
    }

    pub(super) fn receive_serial(&mut self) {
        self.serial.due = self.serial.incoming.pop_front().and_then(|byte| {
            self.core.receive(byte);
            Some(self.cycle() + BITS_PER_BYTE * u64::from(self.serial_bit_cycles()?))
        });
    }

    pub(super) fn note_serial_write(&mut self, address: u16, byte: u8) {
        let uart = self.core.uart();
        if uart.is_some_and(|uart| uart.data_register == address && uart.is_sending) {
            self.serial.outgoing.push(byte);
        }
    }
}
