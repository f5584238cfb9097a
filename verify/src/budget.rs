//! Bounds on flash, RAM, stack and interrupt time, of any program and of the bundled images.

use std::collections::HashMap;

use bluesbox_avr::budget as any_program;
pub use bluesbox_avr::budget::*;

use crate::{Binary, Chip, Image};

impl From<Image> for Limits {
    fn from(image: Image) -> Self {
        let tables: HashMap<String, Self> = toml::from_str(include_str!("../images/limits.toml"))
            .expect("the tests read images/limits.toml");
        tables[image.name()]
    }
}

/// Measures a program and checks it against the chip and the limits.
///
/// An export of a bundled image is recognised. It needs no reserved registers declared, and its
/// HEX gets the image's symbols and RAM layout.
pub fn measure(name: &str, binary: &Binary, chip: Chip, mut limits: Limits) -> Report {
    let mut for_chip = Image::ALL.iter().filter(|image| image.chip() == chip);
    let Some(&image) = for_chip.find(|&&image| crate::patching::is_export_of(image, binary)) else {
        return any_program::measure(name, binary, chip, limits);
    };
    if limits.reserved.is_empty() {
        limits.reserved = Limits::of(image).reserved;
    }
    let described = binary.described_by(image.binary());
    let mut report = any_program::measure(name, &described, chip, limits);
    report.notes.push(format!(
        "this is the {image} image, apart from what song options set, so its reserved registers and its RAM layout are known"
    ));
    report
}

/// Measures a bundled image. The bounds hold whatever song options are patched into its code.
pub fn measure_image(image: Image, limits: Limits) -> Report {
    measure_with_settings(image.name(), &image.binary(), image.chip(), limits)
}
