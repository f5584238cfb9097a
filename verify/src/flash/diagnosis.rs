//! Turns avrdude's complaints into what to do. Their wording and case vary between its versions.

use std::io;

use super::Programmer;
use crate::{Chip, Error, Image};

const WIRING: &str = "check that the chip has power and is the right way round, and that RESET, \
                      MOSI, MISO and SCK reach its pins 1, 5, 6 and 7";
const ARDUINO_SETUP: &str = "upload the ArduinoISP sketch to the Arduino, then put 10 µF between \
                             its RESET and GND";

pub(super) fn cannot_start(cause: &io::Error) -> Error {
    Error::failed(match cause.kind() {
        io::ErrorKind::NotFound => "avrdude was not found: install it (`apt install avrdude`, \
            `brew install avrdude` or `winget install avrdude`) and see that it is on PATH"
            .to_owned(),
        _ => format!("cannot start avrdude: {cause}; check the avrdude that is on PATH"),
    })
}

pub(super) fn unknown_programmer(name: &str) -> Error {
    Error::bad_input(format!(
        "avrdude has no programmer {name:?}: use usbasp, usbtiny, stk500v1 (an Arduino as ISP) \
         or another name from `avrdude -c '?'`"
    ))
}

pub(super) fn part_is_unknown(output: &str) -> bool {
    let output = output.to_lowercase();
    (output.lines()).any(|line| line.contains("avr part") && line.contains("not found"))
}

/// The error for a failed run of avrdude that printed `output`.
pub(super) fn explain(programmer: &Programmer, chip: Chip, output: &str) -> Error {
    let output = output.to_lowercase();
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| output.contains(phrase));
    let name = &programmer.name;
    if says(&["find programmer id"]) {
        return unknown_programmer(name);
    }
    // The latest stage comes first, as a run that got far can still hold early warnings.
    Error::failed(match signature(&output) {
        _ if says(&["verification mismatch", "verification error"]) => {
            "the chip does not hold what was written: shorten the leads, put 100 nF across its \
             pins 8 and 4, take any load off pins 5, 6 and 7, and flash again; if that fails too, \
             try another chip"
                .to_owned()
        }
        Some(0 | 0xFF_FFFF) => no_chip(programmer),
        Some(found) if says(&["expected signature"]) => wrong_chip(chip, found),
        Some(_) => "the connection broke off, and the chip may be half written: check the cable \
                    and the supply, and flash again"
            .to_owned(),
        None if says(&["permission", "access denied", "not permitted"]) => format!(
            "no permission to use the programmer {name}: on Linux, join the group that owns its \
             port (often dialout) or add a udev rule for a USB programmer, then log in again"
        ),
        None if says(&["not in sync", "programmer is not responding"]) => {
            let setup = if programmer.is_arduino() {
                ARDUINO_SETUP
            } else {
                "see that --programmer names the right kind"
            };
            format!("the programmer {name} does not answer: check --port and --baud, and {setup}")
        }
        None if says(&["initialization failed", "invalid device signature"]) => no_chip(programmer),
        None if says(&["t open", "unable to open", "t find", "no matching"]) => {
            no_programmer(programmer)
        }
        None => format!("avrdude failed: see its messages above, and {WIRING}"),
    })
}

fn no_programmer(programmer: &Programmer) -> String {
    let name = &programmer.name;
    let ports = "such as /dev/ttyACM0, /dev/cu.usbmodem101 or COM3";
    match &programmer.port {
        // A USB product of its own, often taken for the sketch of the same name.
        _ if name == "arduinoisp" => "no programmer arduinoisp was found: for an Arduino that \
                                      runs the ArduinoISP sketch, use --programmer stk500v1"
            .to_owned(),
        Some(port) => format!(
            "no programmer {name} was found on {port:?}: plug it in, close any serial monitor, \
             and check --port ({ports})"
        ),
        None => format!(
            "no programmer {name} was found: plug it in; a serial one needs --port ({ports}), \
             and a USB one on Windows needs the WinUSB driver"
        ),
    }
}

fn no_chip(programmer: &Programmer) -> String {
    let slower = if programmer.is_arduino() {
        "lower SPI_CLOCK in the sketch"
    } else {
        "try --bit-clock 250, or close the programmer's slow-clock jumper"
    };
    format!("the programmer answers but no chip does: {WIRING}; if they do, {slower}")
}

fn wrong_chip(wanted: Chip, found: u32) -> String {
    // The ATmega328P, 328PB, 32U4 and 2560: the Arduino's bootloader answered for itself.
    const ARDUINOS: [u32; 4] = [0x1E_950F, 0x1E_9516, 0x1E_9587, 0x1E_9801];
    let mut images = Image::ALL.to_vec();
    images.retain(|image| image.chip().signature() == found);
    images.sort_by_key(|image| image.name());
    let (found, fix) = if let Some(image) = images.first() {
        let names: Vec<_> = images.iter().map(|image| image.name()).collect();
        let fix = format!("use --image {}", names.join(" or "));
        (format!("an {}", image.chip()), fix)
    } else if ARDUINOS.contains(&found) {
        ("the Arduino's own chip".into(), ARDUINO_SETUP.into())
    } else {
        let fix = "read the chip's marking; if that is right, check the leads";
        (format!("a chip with signature {found:06X}"), fix.into())
    };
    format!("this image is for the {wanted}, but {found} answered, so nothing was written: {fix}")
}

/// The last signature that was read: `0x1e9007`, or since avrdude 8 `1e 90 07`.
fn signature(output: &str) -> Option<u32> {
    let (_, rest) = output.rsplit_once("device signature = ")?;
    let digits = rest.trim_start_matches("0x").chars().filter(|&c| c != ' ');
    u32::from_str_radix(&digits.take(6).collect::<String>(), 16).ok()
}
