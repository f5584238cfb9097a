//! The Digispark's image as each version of micronucleus leaves it in flash, in simavr.

use bluesbox::composer::Song;
use bluesbox::sim::{Machine, io};
use bluesbox::{Chip, Image, SongOptions};

use crate::chip::assert_plays_as_exported;
use crate::{RATE, at_tempo, bundled};

const WORDS: usize = 4096;
const RJMP: u16 = 0xC000;
const USB_PINS: [u8; 2] = [3, 4];

/// A jump between two word addresses, round the end of flash if need be.
fn rjmp(from: usize, to: usize) -> u16 {
    RJMP | ((to + WORDS - from - 1) % WORDS) as u16
}

/// What a bootloader may leave behind: the watchdog running, the pin change interrupt watching USB,
/// the stack in use, and r1 not zero. Then it jumps to `exit`.
fn untidy_bootloader(at: usize, exit: usize) -> Vec<u16> {
    let set = |register: u16, value: u16| {
        let (ldi, out) = (0xE000, 0xB900);
        [
            ldi | (value & 0xF0) << 4 | value & 0xF,
            out | (register & 0x30) << 5 | register & 0xF,
        ]
    };
    let (watchdog, pin_mask, interrupt_mask, stack_low) = (0x21, 0x15, 0x3B, 0x3D);
    let settings = [
        (watchdog, 0x08),
        (pin_mask, 0x18),
        (interrupt_mask, 0x20),
        (stack_low, 0x20),
    ];
    let mut code = settings
        .map(|(register, value)| set(register, value))
        .concat();
    // mov r1, r16
    code.push(0x2E10);
    code.push(rjmp(at + code.len(), exit));
    code
}

/// The flash after an upload. Each of the `taken` vectors leads to the bootloader at `start`, and
/// the program's own jump moves to a table just below it.
fn uploaded(options: &SongOptions, start_byte: usize, taken: &[usize]) -> Machine {
    let (firmware, start) = (options.firmware().unwrap(), start_byte / 2);
    let words = firmware.flash().as_chunks().0.iter();
    let mut words: Vec<_> = words.map(|&word| u16::from_le_bytes(word)).collect();
    let table = start - 2;
    assert!(words.len() <= table);
    words.resize(start, 0xFFFF);
    for (slot, &vector) in (table..).zip(taken) {
        assert_eq!(words[vector] & 0xF000, RJMP, "word {vector}");
        words[slot] = rjmp(slot, vector + 1 + usize::from(words[vector] & 0xFFF));
        words[vector] = rjmp(vector, start + vector);
    }
    words.extend(untidy_bootloader(start, table));
    let flash: Vec<_> = words.into_iter().flat_map(u16::to_le_bytes).collect();
    let mut machine = Machine::new(Chip::Attiny85, &flash).unwrap();
    machine.scramble(1);
    machine
}

fn song(number: u16) -> SongOptions {
    at_tempo(
        SongOptions::new(Image::Digispark).with_song(Song(number)),
        200.0,
    )
}

#[test]
fn it_plays_after_either_bootloader_has_moved_its_vectors_and_leaves_usb_alone() {
    let mut morphing = song(7);
    morphing.patch = Some(bundled("glass"));
    for (options, start, taken) in [
        (song(7), 6_016, &[0, 2][..]),
        (song(7), 6_592, &[0]),
        (morphing, 6_592, &[0]),
    ] {
        let mut machine = uploaded(&options, start, taken);
        // The host goes on calling.
        for edge in 0..400 {
            machine.drive_pin(edge * 100_003, USB_PINS[edge as usize % 2], edge % 4 < 2);
        }
        machine.watch(&[io::DDRB, io::PORTB]);
        assert_plays_as_exported(&mut machine, &options, 3 * RATE as usize);
        let used = machine.writes().iter().fold(0, |all, it| all | it.value);
        assert_eq!((used, machine.read(io::DDRB)), (0b11, 0b10));
    }
}

#[test]
fn the_button_on_p0_does_what_the_studios_does() {
    let played = |image: Image, press: f64| {
        let options = crate::on(image, song(7));
        let mut machine = crate::chip::power_up(&options);
        machine.run_samples(RATE as usize / 2).unwrap();
        let (now, hz) = (machine.cycle(), f64::from(image.clock_hz()));
        machine.drive_pin(now, 0, false);
        machine.drive_pin(now + (press * hz) as u64, 0, true);
        machine.run_samples(3 * RATE as usize).unwrap()
    };
    let skipped = played(Image::Digispark, 0.1);
    assert!(skipped == played(Image::Tiny85Studio, 0.1));
    assert!(skipped != played(Image::Digispark, 0.0));
}
