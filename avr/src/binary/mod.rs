//! A linked AVR program, read from an ELF or an Intel HEX file.

mod elf;
mod hex;

use std::path::Path;

use crate::{Chip, Error, Result, input};

pub(crate) use elf::{Elf, Symbol};

/// The largest file that is read. Debug information makes an ELF far larger than its flash.
const MAX_FILE_BYTES: u64 = 32 << 20;
/// The flash of the largest AVR. Programs for other chips load, so that they can be reported as too large.
const MAX_FLASH_BYTES: usize = 384 << 10;
/// The AVR tools place RAM at this address, and EEPROM, fuses, lock bits and signature above it.
pub(crate) const DATA_SPACE: u32 = 0x80_0000;
pub(crate) const EEPROM_SPACE: u32 = 0x81_0000;
const ERASED: u8 = 0xFF;

/// A linked AVR program: the contents of its flash and, from an ELF, its symbols and sections.
///
/// ```
/// use bluesbox_avr::Binary;
///
/// let binary = Binary::from_bytes("loop.hex", b":02000000FFCF30\n:00000001FF\n")?;
/// assert_eq!(binary.flash(), [0xFF, 0xCF]);
/// # Ok::<(), bluesbox_avr::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Binary {
    flash: Vec<u8>,
    elf: Option<Elf>,
}

impl Binary {
    /// Reads an ELF or Intel HEX file of at most 32 MiB.
    pub fn load(path: &Path) -> Result<Self> {
        let bytes = input::read(path, "an ELF or Intel HEX file", MAX_FILE_BYTES)?;
        Self::from_bytes(&path.display().to_string(), &bytes)
    }

    /// Reads ELF or Intel HEX, told apart by content. `name` stands in error messages.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        let mut flash = Flash::default();
        let elf = if bytes.starts_with(b"\x7FELF") {
            elf::read(bytes, &mut flash).map(Some)
        } else {
            hex::read(&input::decode_text(bytes), &mut flash).map(|()| None)
        };
        let elf = elf.map_err(|cause| Error::bad_input(format!("{name}: {cause}")))?;
        if flash.0.is_empty() {
            return Err(Error::bad_input(format!(
                "{name}: holds nothing for the flash; give the program, not an EEPROM or fuse file"
            )));
        }
        let flash = flash.0.iter().map(|byte| byte.unwrap_or(ERASED)).collect();
        Ok(Self { flash, elf })
    }

    /// A program with these flash contents, and no symbols or sections.
    pub fn from_flash(flash: Vec<u8>) -> Self {
        Self { flash, elf: None }
    }

    /// The flash from address 0 to the last programmed byte. Gaps read 0xFF.
    pub fn flash(&self) -> &[u8] {
        &self.flash
    }

    /// The flash as Intel HEX, in records of 16 bytes.
    pub fn to_hex(&self) -> String {
        hex::write(&self.flash)
    }

    /// The value of an ELF symbol, as `avr-nm` prints it: a byte address in flash, or 0x800000 plus
    /// an address in RAM.
    pub fn symbol(&self, name: &str) -> Option<u32> {
        let symbols = &self.elf()?.symbols;
        let symbol = symbols.iter().find(|symbol| symbol.name == name)?;
        Some(symbol.address)
    }

    /// The contents of an ELF section, whether it is loaded or not.
    pub fn section(&self, name: &str) -> Option<&[u8]> {
        self.elf()?.section(name)
    }

    /// The chip that an ELF was built for, if it names one. One that is not supported is an error.
    pub fn chip(&self) -> Result<Option<Chip>> {
        self.device().map(str::parse).transpose()
    }

    /// The name that avr-libc's start-up code has recorded in an ELF.
    pub(crate) fn device(&self) -> Option<&str> {
        let note = self.section(".note.gnu.avr.deviceinfo")?;
        let mut strings = note
            .rsplit(|&byte| byte == 0)
            .filter_map(|bytes| str::from_utf8(bytes).ok());
        strings.find(|name| name.len() > 4 && (name.starts_with("at") || name.starts_with("avr")))
    }

    /// This program with the symbols and sections of `other`, unless it has its own.
    #[must_use]
    pub fn described_by(&self, other: Self) -> Self {
        Self {
            flash: self.flash.clone(),
            elf: self.elf.clone().or(other.elf),
        }
    }

    pub(crate) fn elf(&self) -> Option<&Elf> {
        self.elf.as_ref()
    }
}

/// Flash that is being filled from records or segments.
#[derive(Default)]
struct Flash(Vec<Option<u8>>);

impl Flash {
    /// Places bytes at a load address. What belongs to another memory is left out.
    fn place(&mut self, address: u32, bytes: &[u8]) -> std::result::Result<(), String> {
        if address >= DATA_SPACE || bytes.is_empty() {
            return Ok(());
        }
        let start = address as usize;
        let end = start + bytes.len();
        if end > MAX_FLASH_BYTES {
            return Err(format!(
                "address {:#x} is past the flash of any AVR; build the program for one",
                end - 1
            ));
        }
        self.0.resize(end.max(self.0.len()), None);
        for (at, &byte) in (start..).zip(bytes) {
            if self.0[at].replace(byte).is_some_and(|old| old != byte) {
                return Err(format!(
                    "address {at:#x} is given two different values; build the file again"
                ));
            }
        }
        Ok(())
    }
}
