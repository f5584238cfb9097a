//! An Arduino on a pseudo-terminal: simavr, running a bootloader from Debian's `arduino-core-avr`.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::process::{Command, Stdio};

use bluesbox::sim::Machine;
use bluesbox::{Binary, Chip};
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::termios::{BaudRate, cfgetospeed, tcgetattr};

use crate::Outcome;
use crate::responder::pseudo_terminal;

const BOOTLOADERS: &str = "/usr/share/arduino/hardware/arduino/avr/bootloaders";
const HZ: u32 = 16_000_000;
/// The board's time for each look at the line.
const STRIDE: u64 = 8_000;
/// How long it gets to answer. Then its time stands still until the host sends more, so that a
/// busy host never outlasts the bootloader's patience.
const ANSWER_CYCLES: u64 = 8_000_000;

pub struct Uno {
    pub machine: Machine,
    /// What the host has set the line to, for each attempt.
    pub bauds: Vec<u32>,
    /// The line goes dead after this many bytes from the host.
    pub cut_after: usize,
}

/// The bytes of a HEX file from `address` on, but for a version record at the end of flash.
fn bootloader(file: &str, address: usize) -> Vec<u8> {
    let text = std::fs::read_to_string(format!("{BOOTLOADERS}/{file}"))
        .expect("this test needs Debian's arduino-core-avr");
    let code: Vec<_> = text
        .lines()
        .filter(|line| !line.starts_with(":027FFE"))
        .collect();
    let binary = Binary::from_bytes(file, code.join("\n").as_bytes()).unwrap();
    binary.flash()[address..].into()
}

impl Uno {
    pub fn with_optiboot() -> Self {
        // Debian's build is 20 bytes too long for its place. Its jumps are relative, so it goes
        // into the next larger boot section.
        Self::new(
            0x7C00,
            &bootloader("optiboot/optiboot_atmega328.hex", 0x7E00),
        )
    }

    pub fn with_old_bootloader() -> Self {
        Self::new(
            0x7800,
            &bootloader("atmega/ATmegaBOOT_168_atmega328.hex", 0x7800),
        )
    }

    fn new(address: u16, code: &[u8]) -> Self {
        Self {
            machine: Machine::with_bootloader(Chip::Atmega328p, HZ, address, code).unwrap(),
            bauds: Vec::new(),
            cut_after: usize::MAX,
        }
    }

    /// Runs `command` with this board as its `--port`.
    pub fn serve(&mut self, command: &mut Command) -> Outcome {
        let (line, _terminal, port) = pseudo_terminal();
        let mut line = Some(line);
        command.args(["--port", &port]);
        let command = command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let host = command.spawn().unwrap();
        let host = std::thread::spawn(|| host.wait_with_output().unwrap());
        let mut received = 0;
        while !host.is_finished() {
            match &mut line {
                Some(open) if received < self.cut_after => received += self.exchange(open),
                Some(_) => line = None,
                None => break,
            }
        }
        host.join().unwrap().into()
    }

    /// Passes on what the host has sent, and the answer. Gives the number of bytes from the host.
    fn exchange(&mut self, line: &mut File) -> usize {
        if poll(&mut [PollFd::new(line.as_fd(), PollFlags::POLLIN)], 20u8).unwrap() == 0 {
            return 0;
        }
        let mut sent = [0; 512];
        let length = line.read(&mut sent).unwrap();
        let baud = match cfgetospeed(&tcgetattr(&*line).unwrap()) {
            BaudRate::B115200 => 115_200,
            BaudRate::B57600 => 57_600,
            other => panic!("the line is at {other:?}"),
        };
        if self.bauds.last() != Some(&baud) {
            // Opening the port resets a real board. A pseudo-terminal has no wire for that.
            self.bauds.push(baud);
            self.machine.reset();
            self.machine
                .run_until(self.machine.cycle() + STRIDE)
                .unwrap();
        }
        let own_baud = HZ / self.machine.serial_bit_cycles().unwrap();
        if own_baud.abs_diff(baud) < baud / 25 {
            self.machine.send_serial(&sent[..length]);
            line.write_all(&self.answer()).unwrap();
        }
        length
    }

    fn answer(&mut self) -> Vec<u8> {
        const OK: u8 = 0x10;
        let (mut answer, deadline) = (Vec::new(), self.machine.cycle() + ANSWER_CYCLES);
        while self.machine.cycle() < deadline {
            self.machine
                .run_until(self.machine.cycle() + STRIDE)
                .unwrap();
            let bytes = self.machine.take_serial();
            if bytes.is_empty() && answer.last() == Some(&OK) {
                break;
            }
            answer.extend(bytes);
        }
        answer
    }
}
