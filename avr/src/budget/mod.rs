//! Bounds on flash, RAM, stack and interrupt time, worked out from a binary without running it.
//!
//! ```
//! use bluesbox_avr::budget::{self, Limits};
//! use bluesbox_avr::{Binary, Chip};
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
mod registers;
mod render;
mod report;
mod statics;

use analysis::{Analysis, Program};
use bounds::Subject;
use names::Names;

use crate::{Binary, Chip};

pub use baseline::Baseline;
pub use limits::Limits;
pub use registers::Registers;
pub use render::{to_json, to_markdown, to_text};
pub use report::{Change, Frame, Interrupt, Report, Symbol};

/// Measures a program and checks it against the chip and the limits.
pub fn measure(name: &str, binary: &Binary, chip: Chip, limits: Limits) -> Report {
    report_on(
        name,
        binary,
        Program::new(binary.flash(), chip),
        chip,
        limits,
    )
}

/// As [`measure`], for a program that is patched after it is built. The bounds hold for any
/// constant in each instruction whose label starts with `SETTING_`.
pub fn measure_with_settings(name: &str, binary: &Binary, chip: Chip, limits: Limits) -> Report {
    let symbols = binary.elf().into_iter().flat_map(|elf| &elf.symbols);
    let settings = symbols.filter(|symbol| symbol.name.starts_with("SETTING_"));
    let mut program = Program::new(binary.flash(), chip);
    program.settings = settings.map(|symbol| (symbol.address / 2) as u16).collect();
    report_on(name, binary, program, chip, limits)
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
