//! Writes a program to a chip through avrdude. Only the flash is written, never a fuse.
//!
//! ```
//! use std::path::Path;
//! use bluesbox::Chip;
//! use bluesbox::flash::Programmer;
//!
//! let command = Programmer::new("usbasp")?.command_line(Chip::Attiny85, Path::new("song.hex"));
//! assert_eq!(command, "avrdude -p t85 -c usbasp -B 8 -U flash:w:song.hex:i");
//! # Ok::<(), bluesbox::Error>(())
//! ```

mod diagnosis;

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::num::{NonZeroU16, NonZeroU32};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use bluesbox_songs::shell::quote;
use tempfile::TempPath;

use crate::{Binary, Chip, Error, Result};

const AVRDUDE: &str = "avrdude";
/// Microseconds a bit, so 125 kHz. In reset a chip on factory fuses runs at 1 or 1.2 MHz, and
/// takes less than a quarter of that.
const BIT_CLOCK: u16 = 8;
/// The rate of the ArduinoISP sketch.
const ARDUINO_BAUD: u32 = 19_200;

/// A programmer that avrdude knows, and how to reach it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Programmer {
    name: String,
    /// The port, such as `/dev/ttyACM0` or `COM3`. `None` leaves it to avrdude.
    pub port: Option<String>,
    /// The serial rate. `None` is 19,200 for an Arduino, and otherwise left to avrdude.
    pub baud: Option<NonZeroU32>,
    /// Microseconds for each bit sent to the chip. `None` suits a factory-fresh chip.
    pub bit_clock: Option<NonZeroU16>,
}

impl Programmer {
    /// Takes a name that `avrdude -c` knows, in any letter case.
    pub fn new(name: &str) -> Result<Self> {
        let name = name.trim().to_ascii_lowercase();
        // To avrdude a `*` or a `/` means "print the configuration", which it reports as success.
        let is_plain = name.starts_with(|first: char| first.is_ascii_alphanumeric())
            && (name.chars()).all(|c| c.is_ascii_alphanumeric() || "-_.+".contains(c));
        if !is_plain {
            return Err(diagnosis::unknown_programmer(&name));
        }
        Ok(Self {
            // Only newer avrdudes have this name. All have the protocol.
            name: match name.as_str() {
                "arduino_as_isp" | "arduino-as-isp" => "stk500v1".into(),
                _ => name,
            },
            port: None,
            baud: None,
            bit_clock: None,
        })
    }

    /// Whether the name is one of those used for an Arduino that runs the ArduinoISP sketch.
    pub fn is_arduino(&self) -> bool {
        matches!(self.name.as_str(), "stk500v1" | "avrisp" | "arduino")
    }

    /// The avrdude command that writes and verifies the Intel HEX file `hex`, quoted for a shell.
    pub fn command_line(&self, chip: Chip, hex: &Path) -> String {
        let arguments = self.arguments(chip.avrdude_parts()[0], hex);
        let words = arguments.iter().map(|word| quote(&word.to_string_lossy()));
        format!("{AVRDUDE} {}", words.collect::<Vec<_>>().join(" "))
    }

    /// Like [`Self::command_line`], for a new file in the temporary folder that is left there, so
    /// that the command can be run as it stands. Returns the command and the file.
    pub fn dry_run(&self, chip: Chip, program: &Binary) -> Result<(String, PathBuf)> {
        let hex = temporary_hex(chip, program)?.keep();
        let hex = hex.map_err(|refusal| unwritable(&refusal.error))?;
        Ok((self.command_line(chip, &hex), hex))
    }

    /// Erases the chip, writes `program` and verifies it. avrdude's messages go to `log` as they come.
    pub fn flash(&self, chip: Chip, program: &Binary, log: &mut dyn Write) -> Result<()> {
        let hex = temporary_hex(chip, program)?;
        let mut failure = None;
        for part in chip.avrdude_parts() {
            failure = run(&self.arguments(part, &hex), log)?;
            if !failure.as_deref().is_some_and(diagnosis::part_is_unknown) {
                break;
            }
        }
        failure.map_or(Ok(()), |output| {
            Err(diagnosis::explain(self, chip, &output))
        })
    }

    fn arguments(&self, part: &str, hex: &Path) -> Vec<OsString> {
        let mut baud = self.baud.map(u32::from);
        let mut bit_clock = self.bit_clock.map(u16::from);
        if self.is_arduino() {
            // No `-B`: the sketch has a fixed clock that is slow enough, and avrdude 7.3 fails
            // when it tries to set another.
            baud.get_or_insert(ARDUINO_BAUD);
        } else {
            bit_clock.get_or_insert(BIT_CLOCK);
        }
        let mut operation = OsString::from("flash:w:");
        operation.push(hex);
        operation.push(":i");
        let options = [
            ("-p", Some(part.into())),
            ("-c", Some((&self.name).into())),
            ("-P", self.port.as_ref().map(OsString::from)),
            ("-b", baud.map(|rate| rate.to_string().into())),
            ("-B", bit_clock.map(|micros| micros.to_string().into())),
            ("-U", Some(operation)),
        ];
        (options.into_iter())
            .filter_map(|(flag, value)| Some([flag.into(), value?]))
            .flatten()
            .collect()
    }
}

/// A file, not a pipe: some avrdudes read their input a second time to verify.
fn temporary_hex(chip: Chip, program: &Binary) -> Result<TempPath> {
    let bytes = program.flash().len();
    if bytes > chip.flash_bytes() as usize {
        return Err(Error::bad_input(format!(
            "the program has {bytes} bytes, and the {chip} holds {}",
            chip.flash_bytes()
        )));
    }
    let write = || {
        let mut names = tempfile::Builder::new();
        let mut file = names.prefix("bluesbox-").suffix(".hex").tempfile()?;
        file.write_all(program.to_hex().as_bytes())?;
        Ok(file.into_temp_path())
    };
    write().map_err(|cause| unwritable(&cause))
}

fn unwritable(cause: &io::Error) -> Error {
    Error::bad_input(format!(
        "cannot write the HEX file for avrdude: {cause}; set TMPDIR to a folder that you can write to"
    ))
}

/// Runs avrdude, and returns what it printed if it failed.
fn run(arguments: &[OsString], log: &mut dyn Write) -> Result<Option<String>> {
    let mut avrdude = Command::new(AVRDUDE)
        .args(arguments)
        // With no terminal to ask on, avrdude 6 never offers to rewrite a fuse.
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(|cause| diagnosis::cannot_start(&cause))?;
    let mut output = Vec::new();
    if let Some(mut messages) = avrdude.stderr.take() {
        let mut chunk = [0; 1024];
        while let Ok(length @ 1..) = messages.read(&mut chunk) {
            output.extend_from_slice(&chunk[..length]);
            // A closed log must not cut a write to the chip short.
            let _ = log.write_all(&chunk[..length]);
        }
    }
    let succeeded = avrdude.wait().is_ok_and(|status| status.success());
    Ok((!succeeded).then(|| String::from_utf8_lossy(&output).into_owned()))
}
