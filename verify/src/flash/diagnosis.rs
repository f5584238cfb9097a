//! Turns avrdude's complaints into what to do. Their wording and case vary between its versions.

use super::Programmer;
use crate::{Bootloader, Chip, Error, Image};

const WIRING: &str = "check that the chip has power and is the right way round, and that RESET, \
                      MOSI, MISO and SCK reach its pins 1, 5, 6 and 7";
const ARDUINO_SETUP: &str = "upload the ArduinoISP sketch to the Arduino, then put 10 µF between \
                             its RESET and GND";

const PORTS: &str = "such as /dev/ttyACM0, /dev/cu.usbmodem101 or COM3";

/// How far a failed run got.
#[derive(Clone, Copy, PartialEq)]
enum Fault {
    UnknownProgrammer,
    NoConfig,
    NotFound,
    NoPermission,
    NoAnswer,
    NoChip,
    WrongChip { signature: u32 },
    TooLarge,
    BrokeOff,
    Mismatch,
    Unknown,
}

impl Fault {
    fn of(output: &str) -> Self {
        let output = output.to_lowercase();
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| output.contains(phrase));
        // The latest stage comes first, as a run that got far can still hold early warnings.
        match signature(&output) {
            _ if says(&["find programmer id"]) => Self::UnknownProgrammer,
            _ if says(&["verification mismatch", "verification error"]) => Self::Mismatch,
            _ if says(&["exceeds flash size"]) => Self::TooLarge,
            Some(0 | 0xFF_FFFF) => Self::NoChip,
            Some(signature) if says(&["expected signature"]) => Self::WrongChip { signature },
            Some(_) => Self::BrokeOff,
            // Version 8 prints only a wrong signature.
            None if says(&["for flash from input file", "bytes to flash"]) => Self::BrokeOff,
            None if says(&["configuration file", "config file"]) => Self::NoConfig,
            None if says(&["permission", "access denied", "not permitted"]) => Self::NoPermission,
            None if says(&["not in sync", "programmer is not responding"]) => Self::NoAnswer,
            None if says(&["initialization failed", "invalid device signature"]) => Self::NoChip,
            None if says(&["t open", "unable to open", "t find", "no matching"]) => Self::NotFound,
            None => Self::Unknown,
        }
    }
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

pub(super) fn never_answered(output: &str) -> bool {
    Fault::of(output) == Fault::NoAnswer
}

/// Whether the last thing that avrdude has said is that a call to the bootloader went unanswered.
pub(super) fn is_still_calling(output: &str) -> bool {
    // On a port with no wire for a reset, each next call starts with a complaint about that.
    let mut lines = output.split_inclusive('\n');
    let last = lines.rfind(|line| line.ends_with('\n') && !line.contains("ioctl"));
    last.is_some_and(|line| line.contains("attempt") && line.contains("not in sync"))
        && never_answered(output)
}

/// The error for a failed run of avrdude that printed `output`.
pub(super) fn explain(programmer: &Programmer, chip: Chip, output: &str) -> Error {
    let fault = Fault::of(output);
    let of_bootloader = match programmer.bootloader {
        Some(Bootloader::Arduino) => of_arduino(programmer, fault),
        Some(Bootloader::Micronucleus) => of_digispark(fault),
        _ => None,
    };
    if let Some(advice) = of_bootloader {
        return Error::failed(advice);
    }
    let name = &programmer.name;
    Error::failed(match fault {
        Fault::UnknownProgrammer => return unknown_programmer(name),
        Fault::NoConfig => "avrdude cannot read its configuration: give --avrdude-config the \
                            avrdude.conf that came with this avrdude"
            .to_owned(),
        Fault::NotFound => no_programmer(programmer),
        Fault::NoPermission => format!(
            "no permission to use the programmer {name}: on Linux, join the group that owns its \
             port (often dialout) or add a udev rule for a USB programmer, then log in again"
        ),
        Fault::NoAnswer => {
            let setup = if programmer.is_arduino() {
                ARDUINO_SETUP
            } else {
                "see that --programmer names the right kind"
            };
            format!("the programmer {name} does not answer: check --port and --baud, and {setup}")
        }
        Fault::NoChip => no_chip(programmer),
        Fault::WrongChip { signature } => wrong_chip(programmer, chip, signature),
        Fault::BrokeOff => "the connection broke off, and the chip may be half written: check the \
                            cable and the supply, and flash again"
            .to_owned(),
        Fault::Mismatch => {
            "the chip does not hold what was written: shorten the leads, put 100 nF \
             across its pins 8 and 4, take any load off pins 5, 6 and 7, and flash again; if that \
             fails too, try another chip"
                .to_owned()
        }
        Fault::TooLarge | Fault::Unknown => {
            format!("avrdude failed: see its messages above, and {WIRING}")
        }
    })
}

/// The advice that differs from that for a programmer.
fn of_arduino(programmer: &Programmer, fault: Fault) -> Option<String> {
    let port = programmer.port.as_deref().unwrap_or_default();
    Some(match fault {
        Fault::NotFound => format!(
            "no board was found on {port:?}: plug it in with a lead that carries data, close any \
             serial monitor, and check --port ({PORTS})"
        ),
        Fault::NoPermission => format!(
            "no permission to use {port:?}: on Linux, join the group that owns it (often dialout), \
             then log in again"
        ),
        Fault::NoAnswer | Fault::NoChip => {
            let rates: Vec<_> = (programmer.bauds().iter().flatten().map(u32::to_string)).collect();
            format!(
                "no bootloader answers on {port:?} at {} baud: check that this is an Uno or a Nano, \
                 and take any wire off D0, D1 and RESET; if it does not reset itself, give --baud \
                 115200 or 57600 and press its reset button as avrdude starts",
                rates.join(" or ")
            )
        }
        Fault::Mismatch => {
            "the board does not hold what was written: take any wire off D0 and D1, \
                            try another lead, and flash again"
                .to_owned()
        }
        Fault::TooLarge | Fault::Unknown => {
            "avrdude failed: see its messages above, and check the lead and --port".to_owned()
        }
        _ => return None,
    })
}

/// Likewise.
fn of_digispark(fault: Fault) -> Option<String> {
    let advice = match fault {
        Fault::UnknownProgrammer => {
            "this avrdude cannot talk to a Digispark: install version 7 or later, and name it with \
             --avrdude if it is not first on PATH"
        }
        Fault::NotFound | Fault::NoAnswer | Fault::NoChip => {
            "no Digispark appeared: unplug it, start the command, and plug it in when asked, with \
             nothing on P3 and P4; try another socket or a hub, and on Windows install the libusb driver"
        }
        Fault::NoPermission => {
            "no permission to use the Digispark: on Linux, add a udev rule for the USB device 16d0:0753"
        }
        Fault::TooLarge => {
            "this board's bootloader leaves too little flash, and the board is half written: flash \
             again without --patch, or upgrade the board to micronucleus 2"
        }
        Fault::Mismatch | Fault::Unknown => {
            "avrdude failed: see its messages above, unplug the Digispark and try again"
        }
        _ => return None,
    };
    Some(advice.into())
}

fn no_programmer(programmer: &Programmer) -> String {
    let name = &programmer.name;
    match &programmer.port {
        // A USB product of its own, often taken for the sketch of the same name.
        _ if name == "arduinoisp" => "no programmer arduinoisp was found: for an Arduino that \
                                      runs the ArduinoISP sketch, use --programmer stk500v1"
            .to_owned(),
        Some(port) => format!(
            "no programmer {name} was found on {port:?}: plug it in, close any serial monitor, \
             and check --port ({PORTS})"
        ),
        None => format!(
            "no programmer {name} was found: plug it in; a serial one needs --port ({PORTS}), \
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

fn wrong_chip(programmer: &Programmer, wanted: Chip, found: u32) -> String {
    // The ATmega328P, 328PB, 32U4 and 2560: the Arduino's bootloader answered for itself.
    const ARDUINOS: [u32; 4] = [0x1E_950F, 0x1E_9516, 0x1E_9587, 0x1E_9801];
    let mut images = Image::ALL.to_vec();
    images.retain(|image| image.chip().signature() == found && image.bootloader().is_none());
    images.sort_by_key(|image| image.name());
    let by_signature = format!("a chip with signature {found:06X}");
    let (found, fix) = if programmer.bootloader.is_some() {
        (by_signature, format!("use a board with an {wanted}"))
    } else if let Some(image) = images.first() {
        let names: Vec<_> = images.iter().map(|image| image.name()).collect();
        let fix = format!("use --image {}", names.join(" or "));
        (format!("an {}", image.chip()), fix)
    } else if ARDUINOS.contains(&found) {
        let fix = format!("{ARDUINO_SETUP}; or let an Uno or a Nano play, with --image arduino");
        ("the Arduino's own chip".into(), fix)
    } else {
        let fix = "read the chip's marking; if that is right, check the leads";
        (by_signature, fix.into())
    };
    format!("this image is for the {wanted}, but {found} answered, so nothing was written: {fix}")
}

/// The last signature that was read: `0x1e9007`, or since avrdude 8 `1e 90 07`.
fn signature(output: &str) -> Option<u32> {
    let (_, rest) = output.rsplit_once("device signature = ")?;
    let digits = rest.trim_start_matches("0x").chars().filter(|&c| c != ' ');
    u32::from_str_radix(&digits.take(6).collect::<String>(), 16).ok()
}
