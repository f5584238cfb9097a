//! What reaches the chip.

use std::process::Command;

use bluesbox::{Binary, Chip, Image};
use nix::sys::termios::BaudRate;

use crate::responder::{Fault, Responder, Target, signature};
use crate::{Outcome, bluesbox, flash};

const SONG: &str = "--song 1234 --key Bb --tempo 96 --clock 8.9MHz";

fn exported(options: &str) -> Binary {
    let hex = Outcome::of(&mut bluesbox(&format!(
        "export {options} --format hex -o -"
    )));
    Binary::from_bytes("the export", hex.expect_success().as_bytes()).unwrap()
}

#[track_caller]
fn assert_holds(target: &Target, program: &Binary) {
    let (written, rest) = target.flash.split_at(program.flash().len());
    assert_eq!(written, program.flash());
    assert!(rest.iter().all(|&byte| byte == 0xFF));
    assert!(target.bytes_read_back >= written.len(), "not verified");
    assert_eq!(target.other_writes, [[0; 0]; 0], "fuses or EEPROM written");
}

#[test]
fn every_bare_chips_image_arrives_as_it_is_exported() {
    std::thread::scope(|scope| {
        for (image, song) in Image::ALL
            .iter()
            .filter(|image| image.bootloader().is_none())
            .flat_map(|image| [(image, ""), (image, SONG)])
        {
            scope.spawn(move || {
                let options = format!("--image {image} {song}");
                let responder = Responder::start(signature(image.chip()), Fault::None);
                let (outcome, target) =
                    flash(responder, &format!("--programmer stk500v1 {options}"));
                assert!(outcome.expect_success().contains("verified"));
                assert_holds(&target, &exported(&options));
                assert_eq!(target.baud, Some(BaudRate::B19200));
            });
        }
    });
}

#[test]
fn an_arduino_works_under_each_of_its_names() {
    for (arguments, baud) in [
        ("--programmer AVRISP", BaudRate::B19200),
        ("--programmer arduino_as_isp --baud 57600", BaudRate::B57600),
    ] {
        let responder = Responder::start(signature(Chip::Attiny13a), Fault::None);
        let (outcome, target) = flash(responder, arguments);
        outcome.expect_success();
        assert_holds(&target, &exported(""));
        assert_eq!(target.baud, Some(baud));
    }
}

#[test]
fn the_dry_run_touches_nothing_and_its_command_can_be_pasted() {
    let folder = tempfile::tempdir().unwrap();
    let awkward = folder
        .path()
        .join("it's $(touch oops); a \"folder\" `touch oops`");
    std::fs::create_dir(&awkward).unwrap();
    let responder = Responder::start(signature(Chip::Attiny85), Fault::None);
    let port = awkward.join("port *");
    std::os::unix::fs::symlink(&responder.port, &port).unwrap();

    let options = format!("--image tiny85 {SONG}");
    let mut dry_run = bluesbox(&format!("flash --dry-run --programmer stk500v1 {options}"));
    // With an empty PATH it cannot have run avrdude.
    dry_run
        .arg("--port")
        .arg(&port)
        .env("TMPDIR", &awkward)
        .env("PATH", "");
    let line = Outcome::of(&mut dry_run).expect_success();

    Outcome::of(Command::new("sh").args(["-c", &line]).current_dir(&folder)).expect_success();
    assert_holds(&responder.finish(), &exported(&options));
    assert!(!folder.path().join("oops").exists());
}

#[test]
fn the_programming_clock_suits_a_fresh_chip() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, expected) in [
        ("usbasp", "-p t13a -c usbasp -B 8"),
        (
            "USBasp --image tiny85 --bit-clock 32",
            "-p t85 -c usbasp -B 32",
        ),
        ("stk500v2 --port COM3", "-p t13a -c stk500v2 -P COM3 -B 8"),
        (
            "stk500v1 --port COM3",
            "-p t13a -c stk500v1 -P COM3 -b 19200",
        ),
    ] {
        let mut command = bluesbox(&format!("flash --dry-run --programmer {arguments}"));
        let line =
            Outcome::of(command.env("TMPDIR", folder.path()).env("PATH", "")).expect_success();
        let (options, operation) = line.split_once(" -U ").unwrap();
        assert_eq!(options, format!("avrdude {expected}"));
        assert!(
            operation.contains("flash:w:") && !operation.contains(" -"),
            "{line}"
        );
    }
}
