//! Each way to fail says what to do.

use bluesbox::Chip;

use crate::responder::{Fault, OLD_PROGRAM, Responder, signature};
use crate::{Outcome, bluesbox, flash};

const ARDUINO: &str = "--programmer stk500v1";

#[test]
fn another_chip_or_none_is_named_and_left_as_it_was() {
    let cases = [
        (
            signature(Chip::Attiny85),
            "tiny13",
            ["an ATtiny85 answered", "--image tiny85"],
        ),
        (
            signature(Chip::Attiny13a),
            "tiny85",
            ["an ATtiny13A answered", "--image tiny13"],
        ),
        (
            [0x1E, 0x92, 0x06],
            "tiny85",
            ["signature 1E9206", "marking"],
        ),
        (
            [0x1E, 0x95, 0x0F],
            "tiny13",
            ["the Arduino's own chip", "10 µF"],
        ),
        ([0x00; 3], "tiny13", ["no chip does", "pins 1, 5, 6 and 7"]),
        ([0xFF; 3], "tiny13", ["no chip does", "has power"]),
    ];
    std::thread::scope(|scope| {
        for (signature, image, phrases) in cases {
            scope.spawn(move || {
                let responder = Responder::start(signature, Fault::None);
                let (outcome, target) = flash(responder, &format!("{ARDUINO} --image {image}"));
                outcome.expect_error(1, &phrases);
                assert!(target.flash.iter().all(|&byte| byte == OLD_PROGRAM));
            });
        }
    });
}

#[test]
fn a_byte_that_reads_back_wrong_fails() {
    let responder = Responder::start(signature(Chip::Attiny13a), Fault::BadCell);
    let (outcome, _) = flash(responder, ARDUINO);
    outcome.expect_error(1, &["does not hold what was written", "flash again"]);
}

#[test]
fn an_arduino_without_the_sketch_is_recognised() {
    let responder = Responder::start(signature(Chip::Attiny13a), Fault::Babble);
    let (outcome, _) = flash(responder, ARDUINO);
    outcome.expect_error(1, &["does not answer", "ArduinoISP sketch"]);
}

#[test]
fn a_missing_port_an_unknown_programmer_and_no_avrdude_are_told_apart() {
    let folder = tempfile::tempdir().unwrap();
    let command = |programmer: &str| {
        let mut command = bluesbox(&format!("flash --programmer={programmer} --port"));
        command.arg(folder.path().join("unplugged"));
        command
    };
    Outcome::of(&mut command("stk500v1"))
        .expect_error(1, &["no programmer", "unplugged", "plug it in"]);
    for name in ["no-such-thing", "*", "usbasp/s", "-e", ""] {
        Outcome::of(&mut command(name)).expect_error(2, &["has no programmer", "use usbasp"]);
    }
    Outcome::of(command("stk500v1").env("PATH", folder.path()))
        .expect_error(1, &["avrdude was not found", "install"]);
}

/// Runs `flash` with a shell script in avrdude's place, for hardware and versions that are not at hand.
fn with_stand_in(script: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    // Written by a child, since a file that this process holds open can be too busy to run.
    let mut install = std::process::Command::new("sh");
    install.args([
        "-c",
        r#"printf '#!/bin/sh\n%s\n' "$0" > avrdude && chmod +x avrdude"#,
        script,
    ]);
    Outcome::of(install.current_dir(&folder)).expect_success();
    Outcome::of(bluesbox("flash --programmer usbasp").env("PATH", folder.path()))
}

#[test]
fn complaints_about_usb_and_those_of_other_versions_are_understood() {
    for (complaint, advice) in [
        (
            "error: cannot find USB device with vid=0x16c0 pid=0x5dc",
            "no programmer usbasp",
        ),
        (
            "error: could not find USB device with vid=0x16c0",
            "no programmer usbasp",
        ),
        (
            "cannot open USB device: Permission denied\ncannot find USB device",
            "udev rule",
        ),
        (
            "cannot set sck period\ninitialization failed, rc=-1",
            "slow-clock jumper",
        ),
        (
            "Device signature = 1E 93 0B (ATtiny85)\nError: expected signature",
            "--image tiny85",
        ),
        (
            "Device signature = 0x1e9007\nverification error; content mismatch",
            "does not hold",
        ),
        (
            "device signature = 0x1e9007\nprogrammer is not responding",
            "half written",
        ),
        ("something new", "see its messages above"),
    ] {
        let outcome = with_stand_in(&format!("echo '{complaint}' >&2; exit 1"));
        outcome.expect_error(1, &[advice]);
        assert!(outcome.stderr.starts_with(complaint));
    }
}

#[test]
fn an_avrdude_without_the_attiny13a_is_asked_for_the_attiny13() {
    let script = r#"[ "$2" = t13 ] || { echo "avrdude: AVR Part \"$2\" not found." >&2; exit 1; }"#;
    assert!(with_stand_in(script).expect_success().contains("verified"));
}

#[test]
fn bad_options_are_refused_before_avrdude_starts() {
    for (option, range) in [
        ("--song 70000", "65535"),
        ("--baud 0", "300"),
        ("--clock 1MHz", "7.68MHz"),
    ] {
        let mut command = bluesbox(&format!("flash {ARDUINO} {option}"));
        Outcome::of(command.env("PATH", "")).expect_error(2, &[range]);
    }
}
