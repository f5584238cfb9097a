//! A chip whose fuses lead each reset to a bootloader, which may write the flash.

use super::{MAX_PROGRAM_BYTES, Machine};
use crate::sim::opcode::{Kind, classify};
use crate::{Chip, Error};

const SPM: u16 = 0x95E8;
const ERASED: u8 = 0xFF;

/// What a board's fuses and crystal change.
#[derive(Clone, Copy)]
pub(super) struct Board {
    /// Where a reset leads.
    pub bootloader: u16,
    pub clock_hz: u32,
}

impl Machine {
    /// A board with a crystal of `clock_hz`, whose flash is erased but for `bootloader` at
    /// `address`. Every reset starts there, the watchdog's too.
    pub fn with_bootloader(
        chip: Chip,
        clock_hz: u32,
        address: u16,
        bootloader: &[u8],
    ) -> crate::Result<Self> {
        let (start, bytes) = (usize::from(address), chip.flash_bytes());
        if bytes > MAX_PROGRAM_BYTES || start % 2 != 0 || start + bootloader.len() > bytes as usize
        {
            return Err(Error::bad_input(format!(
                "cannot simulate a bootloader of {} bytes at {address:#x} on the {chip}: give an even \
                 address from which it fits, on a chip with at most {MAX_PROGRAM_BYTES} bytes of flash",
                bootloader.len()
            )));
        }
        let mut flash = vec![ERASED; bytes as usize];
        flash[start..][..bootloader.len()].copy_from_slice(bootloader);
        let mut machine = Self::new(chip, &flash)?;
        let words = flash.as_chunks().0.iter().zip(&mut machine.kinds);
        for (_, kind) in (words.skip(start / 2)).filter(|(word, _)| **word == SPM.to_le_bytes()) {
            *kind = Kind::WritesFlash;
        }
        machine.board = Some(Board {
            bootloader: address,
            clock_hz,
        });
        machine.restart(0);
        Ok(machine)
    }

    /// The program, with all that a bootloader has written.
    pub fn flash(&self) -> &[u8] {
        &self.program
    }

    /// Takes in the words that an `spm` has changed.
    pub(super) fn follow_flash(&mut self) {
        if self.program == self.core.flash() {
            return;
        }
        let written = self.core.flash().as_chunks::<2>().0;
        let known = self.program.as_chunks_mut().0.iter_mut();
        for ((word, kind), &written) in known.zip(&mut self.kinds).zip(written) {
            if *word != written {
                *word = written;
                *kind = classify(u16::from_le_bytes(written), self.chip.row().instructions);
            }
        }
    }
}
