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

mod avrdude;
mod diagnosis;

use std::ffi::OsString;
use std::io::{self, Write};
use std::num::{NonZeroU16, NonZeroU32};
use std::path::{Path, PathBuf};

use bluesbox_songs::shell::quote;
use tempfile::TempPath;

use crate::{Binary, Bootloader, BundledImage, Chip, Error, Image, Result};
use avrdude::Avrdude;

/// Microseconds a bit, so 125 kHz. In reset a chip on factory fuses runs at 1 or 1.2 MHz, and
/// takes less than a quarter of that.
const BIT_CLOCK: u16 = 8;
/// The rate of the ArduinoISP sketch.
const SKETCH_BAUD: u32 = 19_200;
/// The rates of optiboot, and of the older bootloader of many Nanos.
const BOOTLOADER_BAUDS: [u32; 2] = [115_200, 57_600];
/// How long avrdude waits for a Digispark to be plugged in.
const WAIT_SECONDS: u32 = 60;

/// A programmer that avrdude knows, and how to reach it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Programmer {
    name: String,
    bootloader: Option<Bootloader>,
    /// The port, such as `/dev/ttyACM0` or `COM3`. `None` leaves it to avrdude.
    pub port: Option<String>,
    /// The serial rate. `None` is 19,200 for an Arduino as ISP, each of the two that an Arduino's
    /// bootloader may have, and otherwise left to avrdude.
    pub baud: Option<NonZeroU32>,
    /// Microseconds for each bit sent to the chip. `None` suits a factory-fresh chip.
    pub bit_clock: Option<NonZeroU16>,
    /// The program to run. `None` is the avrdude on `PATH`, or else the Arduino IDE's.
    pub avrdude: Option<PathBuf>,
    /// Its configuration file. `None` is its own.
    pub avrdude_config: Option<PathBuf>,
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
        let micronucleus = Some(Bootloader::Micronucleus);
        Ok(Self {
            bootloader: micronucleus.filter(|bootloader| bootloader.programmer() == name),
            // Only newer avrdudes have this name. All have the protocol.
            name: match name.as_str() {
                "arduino_as_isp" | "arduino-as-isp" => "stk500v1".into(),
                _ => name,
            },
            port: None,
            baud: None,
            bit_clock: None,
            avrdude: None,
            avrdude_config: None,
        })
    }

    /// The programmer of this `name` for `image`, or else the bootloader of the image's board.
    pub fn for_image(image: Image, name: Option<&str>) -> Result<Self> {
        let own = image.bootloader().map(Bootloader::programmer);
        let mut programmer = Self::new(name.or(own).ok_or_else(|| {
            Error::bad_input(format!(
                "{image} is for a bare chip, which needs --programmer, such as usbasp or stk500v1; \
                 for a board with a USB lead, use --image arduino or digispark"
            ))
        })?)?;
        if own == Some(&programmer.name) {
            programmer.bootloader = image.bootloader();
        }
        Ok(programmer)
    }

    /// The bootloader that it talks to, if it is no programmer of its own.
    pub const fn bootloader(&self) -> Option<Bootloader> {
        self.bootloader
    }

    /// Whether it is an Arduino that runs the ArduinoISP sketch, by any of the names used for one.
    pub fn is_arduino(&self) -> bool {
        self.bootloader.is_none() && matches!(self.name.as_str(), "stk500v1" | "avrisp" | "arduino")
    }

    /// The avrdude command that writes and verifies the Intel HEX file `hex`, quoted for a shell.
    pub fn command_line(&self, chip: Chip, hex: &Path) -> String {
        let arguments = self.arguments(chip.avrdude_parts()[0], self.bauds()[0], hex);
        let words = self.find_avrdude().words(arguments);
        let words = words.iter().map(|word| quote(&word.to_string_lossy()));
        words.collect::<Vec<_>>().join(" ")
    }

    /// Like [`Self::command_line`], for a new file in the temporary folder that is left there, so
    /// that the command can be run as it stands. Returns the command and the file.
    pub fn dry_run(&self, chip: Chip, program: &Binary) -> Result<(String, PathBuf)> {
        let hex = self.temporary_hex(chip, program)?.keep();
        let hex = hex.map_err(|refusal| unwritable(&refusal.error))?;
        Ok((self.command_line(chip, &hex), hex))
    }

    /// Writes `program` in place of the chip's own, and verifies it, unless the bootloader is
    /// micronucleus, which cannot read. avrdude's messages go to `log` as they come.
    pub fn flash(&self, chip: Chip, program: &Binary, log: &mut dyn Write) -> Result<()> {
        let (hex, avrdude) = (self.temporary_hex(chip, program)?, self.find_avrdude());
        if self.bootloader == Some(Bootloader::Micronucleus) {
            let _ = writeln!(
                log,
                "Plug the Digispark in now, within {WAIT_SECONDS} seconds. If it is in, unplug it first."
            );
        }
        let (parts, bauds) = (chip.avrdude_parts(), self.bauds());
        let port = self.port.as_deref().map(Path::new);
        let (mut part, mut baud) = (0, 0);
        loop {
            let arguments = self.arguments(parts[part], bauds[baud], &hex);
            let Some(output) = avrdude.run(arguments, port, bauds.len() > 1, log)? else {
                return Ok(());
            };
            if diagnosis::part_is_unknown(&output) && part + 1 < parts.len() {
                part += 1;
            } else if diagnosis::never_answered(&output) && baud + 1 < bauds.len() {
                baud += 1;
                let _ = writeln!(log, "No answer. Trying the older bootloader's rate.");
            } else {
                return Err(diagnosis::explain(self, chip, &output));
            }
        }
    }

    fn find_avrdude(&self) -> Avrdude {
        Avrdude::find(self.avrdude.as_deref(), self.avrdude_config.as_deref())
    }

    /// The serial rates to try, in order.
    fn bauds(&self) -> Vec<Option<u32>> {
        match (self.baud, self.bootloader) {
            (Some(baud), _) => vec![Some(baud.get())],
            (None, Some(Bootloader::Arduino)) => BOOTLOADER_BAUDS.map(Some).into(),
            (None, _) => vec![self.is_arduino().then_some(SKETCH_BAUD)],
        }
    }

    fn arguments(&self, part: &str, baud: Option<u32>, hex: &Path) -> Vec<OsString> {
        // The sketch has a fixed clock that is slow enough, and avrdude 7.3 fails when it tries to set another.
        let has_bit_clock = self.bootloader.is_none() && !self.is_arduino();
        let bit_clock = (self.bit_clock.map(u16::from)).or(has_bit_clock.then_some(BIT_CLOCK));
        let options = [
            ("-p", Some(part.into())),
            ("-c", Some(self.name.clone())),
            ("-P", self.port.clone()),
            ("-b", baud.map(|rate| rate.to_string())),
            ("-B", bit_clock.map(|micros| micros.to_string())),
        ];
        let options = (options.into_iter()).filter_map(|(flag, value)| Some([flag.into(), value?]));
        let of_bootloader = match self.bootloader {
            // It erases each page as it writes it, and cannot erase the chip.
            Some(Bootloader::Arduino) => vec!["-D".into()],
            Some(Bootloader::Micronucleus) => {
                vec!["-V".into(), "-x".into(), format!("wait={WAIT_SECONDS}")]
            }
            _ => Vec::new(),
        };
        let mut operation = OsString::from("flash:w:");
        operation.push(hex);
        operation.push(":i");
        let words = options.flatten().chain(of_bootloader).map(OsString::from);
        words.chain(["-U".into(), operation]).collect()
    }

    /// A file, not a pipe: some avrdudes read their input a second time to verify.
    fn temporary_hex(&self, chip: Chip, program: &Binary) -> Result<TempPath> {
        let bytes = program.flash().len();
        if bytes > chip.flash_bytes() as usize {
            return Err(Error::bad_input(format!(
                "the program has {bytes} bytes, and the {chip} holds {}",
                chip.flash_bytes()
            )));
        }
        if self.bootloader == Some(Bootloader::Micronucleus)
            && let Some(image) = BundledImage::behind(program, chip).map(BundledImage::image)
            && image.bootloader() != self.bootloader
        {
            return Err(Error::bad_input(format!(
                "{image} cannot start under micronucleus, which moves its vectors and sets another \
                 clock: use --image {}",
                Image::Digispark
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
}

fn unwritable(cause: &io::Error) -> Error {
    Error::bad_input(format!(
        "cannot write the HEX file for avrdude: {cause}; set TMPDIR to a folder that you can write to"
    ))
}
