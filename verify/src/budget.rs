//! Bounds on flash, RAM, stack and interrupt time, of any program and of the bundled images.

use bluesbox_avr::budget as any_program;
pub use bluesbox_avr::budget::*;

use crate::{Binary, BundledImage, Chip, Image, Result};

const NAMES_NOTHING: &str = "an empty config names nothing that a program could lack";

/// Measures a program and checks it against the chip and the limits.
///
/// An export of a bundled image is recognised. It needs no reserved registers declared, and its
/// HEX gets the image's symbols and RAM layout.
pub fn measure(name: &str, binary: &Binary, chip: Chip, limits: Limits) -> Report {
    measure_with(name, binary, chip, limits, &Config::default()).expect(NAMES_NOTHING)
}

/// As [`measure`], with what a config states. Its limits replace those in `limits`.
pub fn measure_with(
    name: &str,
    binary: &Binary,
    chip: Chip,
    mut limits: Limits,
    config: &Config,
) -> Result<Report> {
    let Some(bundled) = BundledImage::behind(binary, chip) else {
        return any_program::measure_with(name, binary, chip, limits, config);
    };
    if limits.reserved.is_empty() {
        limits.reserved = bundled.limits().reserved;
    }
    let described = binary.described_by(bundled.binary().clone());
    let config = bundled.with_waiver(config);
    let mut report = any_program::measure_with(name, &described, chip, limits, &config)?;
    report.notes.push(format!(
        "this is the {} image of revision {}, apart from what song options set, so its reserved registers and its RAM layout are known",
        bundled.image(),
        bundled.revision()
    ));
    Ok(report)
}

/// Measures the oldest revision of an image, as [`measure_bundled`] does.
pub fn measure_image(image: Image, limits: Limits) -> Report {
    measure_bundled(image.oldest(), limits)
}

/// Measures a bundled image. The bounds hold whatever song options are patched into its code.
pub fn measure_bundled(bundled: &BundledImage, limits: Limits) -> Report {
    measure_bundled_with(bundled, limits, &Config::default()).expect(NAMES_NOTHING)
}

/// As [`measure_bundled`], with what a config states. Its limits replace those in `limits`.
pub fn measure_bundled_with(
    bundled: &BundledImage,
    limits: Limits,
    config: &Config,
) -> Result<Report> {
    let (image, mut config) = (bundled.image(), bundled.with_waiver(config));
    config.is_patched = true;
    let mut report = any_program::measure_with(
        image.name(),
        bundled.binary(),
        image.chip(),
        limits,
        &config,
    )?;
    if image.revisions().len() > 1 {
        report
            .notes
            .push(format!("this is revision {}", bundled.revision()));
    }
    Ok(report)
}
