//! Tells a carried image from other programs, whatever song options were patched into it.

use super::settings;
use crate::{Binary, Chip, Image};

/// The image whose `main` this program has, at the same address and but for its settings.
pub fn of(binary: &Binary, chip: Chip) -> Option<Image> {
    let mut for_chip = Image::ALL
        .iter()
        .copied()
        .filter(|image| image.chip() == chip);
    for_chip.find(|image| has_main_of(binary, &image.binary()).unwrap_or(false))
}

fn has_main_of(binary: &Binary, carried: &Binary) -> Option<bool> {
    let main = carried
        .elf()?
        .symbols
        .iter()
        .find(|symbol| symbol.name == "main")?;
    let patched: Vec<u16> = settings(carried).collect();
    let mut fixed = (main.address..main.address + main.size)
        .filter(|address| !patched.contains(&((address / 2) as u16)));
    Some(fixed.all(|address| {
        binary.flash().get(address as usize) == carried.flash().get(address as usize)
    }))
}
