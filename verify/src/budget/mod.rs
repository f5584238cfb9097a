//! Bounds on flash, RAM, stack and interrupt time, worked out from a binary without running it.
//!
//! ```
//! use bluesbox::budget::{self, Limits};
//! use bluesbox::{Binary, Chip};
//!
//! // rcall to the third word; loop for ever; push, pop, ret.
//! let words: [u16; 5] = [0xD001, 0xCFFF, 0x920F, 0x900F, 0x9508];
//! let binary = Binary::from_flash(words.into_iter().flat_map(u16::to_le_bytes).collect());
//! let mut limits = Limits::default();
//! limits.flash = Some(8);
//!
//! let report = budget::measure("example", &binary, Chip::Attiny13a, limits);
//! assert_eq!(report.stack_bound, Some(3));
//! assert_eq!(report.failures, ["flash takes 10 B: 2 over the limit of 8"]);
//! ```

mod analysis;
mod baseline;
mod bounds;
mod checks;
mod limits;
mod names;
mod origin;
mod registers;
mod render;
mod report;
mod statics;

use analysis::{Analysis, Program};
use bounds::Subject;
use names::Names;

use crate::{Binary, Chip, Image};

pub use baseline::Baseline;
pub use limits::Limits;
pub use registers::Registers;
pub use render::{to_json, to_markdown, to_text};
pub use report::{Change, Frame, Interrupt, Report, Symbol};

/// Starts the label of each `ldi` whose constant a song option replaces.
const SETTING_PREFIX: &str = "SETTING_";

/// Measures a program and checks it against the chip and the limits.
///
/// An export of a carried image is recognised. It needs no reserved registers declared, and its
/// HEX gets the image's symbols and RAM layout.
pub fn measure(name: &str, binary: &Binary, chip: Chip, mut limits: Limits) -> Report {
    let program = Program::new(binary.flash(), chip);
    let Some(image) = origin::of(binary, chip) else {
        return report_on(name, binary, program, chip, limits);
    };
    if limits.reserved.is_empty() {
        limits.reserved = Limits::of(image).reserved;
    }
    let described = binary.described_by(image.binary());
    let mut report = report_on(name, &described, program, chip, limits);
    report.notes.push(format!(
        "this is the {image} image, so its reserved registers and its RAM layout are known"
    ));
    report
}

/// The word addresses of the `ldi`s that song options replace.
fn settings(binary: &Binary) -> impl Iterator<Item = u16> {
    let symbols = binary.elf().into_iter().flat_map(|elf| &elf.symbols);
    let settings = symbols.filter(|symbol| symbol.name.starts_with(SETTING_PREFIX));
    settings.map(|symbol| (symbol.address / 2) as u16)
}

/// Measures a carried image. The bounds hold whatever song options are patched into its code.
pub fn measure_image(image: Image, limits: Limits) -> Report {
    let binary = image.binary();
    let mut program = Program::new(binary.flash(), image.chip());
    program.settings = settings(&binary).collect();
    report_on(image.name(), &binary, program, image.chip(), limits)
}

fn report_on(name: &str, binary: &Binary, program: Program, chip: Chip, limits: Limits) -> Report {
    let subject = Subject {
        binary,
        analysis: Analysis::of(&program),
        program,
        names: Names::of(binary),
    };
    let statics = subject.static_ram();
    let stack = subject.deepest_stack();
    let interrupts = subject.interrupts();
    let slowest = subject.slowest(&interrupts);
    let mut report = Report {
        format_version: report::FORMAT_VERSION,
        name: name.into(),
        chip,
        flash: binary.flash().len() as u32,
        ram_static: statics.clone().ok(),
        ram_static_reason: statics.err(),
        stack_bound: stack.as_deref().ok().map(bounds::total),
        stack_bound_reason: stack.clone().err(),
        isr_cycles_bound: slowest.clone().ok(),
        isr_cycles_bound_reason: slowest.err(),
        ok: false,
        failures: Vec::new(),
        notes: subject.notes(chip),
        limits,
        stack: stack.unwrap_or_default(),
        interrupts,
        symbols: subject.names.largest(),
        change: None,
    };
    report.failures = [
        checks::over_limits(&report),
        subject.missing_instructions(&report),
        subject.clobbered_registers(limits.reserved),
        subject.uses_of_reserved(limits.reserved),
    ]
    .concat();
    report.ok = report.failures.is_empty();
    report
}
