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

mod advice;
mod analysis;
mod baseline;
mod bounds;
mod checks;
mod config;
mod identity;
mod limits;
mod names;
mod notes;
mod registers;
mod render;
mod report;
mod stack;

use analysis::{Analysis, Program, StartUp};
use bounds::Subject;
use names::Names;

use crate::{Binary, Chip, Result};

pub use baseline::Baseline;
pub use config::Config;
pub use limits::{CycleLimit, Limits, Size};
pub use registers::Registers;
pub use render::{to_json, to_markdown, to_text};
pub use report::{Change, Frame, Interrupt, Report, Symbol};

/// Measures a program and checks it against the chip and the limits.
pub fn measure(name: &str, binary: &Binary, chip: Chip, limits: Limits) -> Report {
    measure_with(name, binary, chip, limits, &Config::default())
        .expect("an empty config names nothing")
}

/// As [`measure`], with what a config states. Its limits replace those in `limits`.
///
/// It is an error if the config names an interrupt that the chip lacks, or as a call's target a
/// function that the program lacks.
pub fn measure_with(
    name: &str,
    binary: &Binary,
    chip: Chip,
    limits: Limits,
    config: &Config,
) -> Result<Report> {
    let names = Names::of(binary);
    let mut program = Program::new(binary.flash(), chip);
    let (statements, resolved) = config.resolve(chip, &names, program.end())?;
    program.statements = statements;
    if config.is_patched {
        let symbols = binary.elf().into_iter().flat_map(|elf| &elf.symbols);
        let settings = symbols.filter(|symbol| symbol.name.starts_with("SETTING_"));
        program.settings = settings.map(|symbol| symbol.address / 2).collect();
        program.is_patched = true;
    }
    let start_up = StartUp::of(&program);
    let subject = Subject {
        binary,
        analysis: Analysis::of(&program, binary.elf(), start_up.as_ref()),
        program,
        start_up,
        names,
        config,
        resolved,
    };
    Ok(report_on(
        name,
        &subject,
        chip,
        config.limits_over(limits, chip),
    ))
}

fn report_on(name: &str, subject: &Subject, chip: Chip, limits: Limits) -> Report {
    let Subject {
        binary,
        program,
        start_up,
        ..
    } = subject;
    let statics = subject.static_ram();
    let (stack, mut frames) = subject.deepest_stack();
    let interrupts = subject.interrupts(limits.isr_cycles);
    let slowest = subject.slowest(&interrupts);
    let flash_start = 2 * program.entry;
    let mut report = Report {
        format_version: report::FORMAT_VERSION,
        name: name.into(),
        chip,
        flash: binary.flash().len() as u32 - flash_start,
        flash_start,
        complete: statics
            .bound()
            .and(stack.bound())
            .and(slowest.bound())
            .is_some(),
        stack: stack
            .bound()
            .map(|_| std::mem::take(&mut frames))
            .unwrap_or_default(),
        stack_found: frames,
        ram_static: statics.bound(),
        ram_static_at_least: statics.found,
        ram_static_reason: statics.reason,
        stack_bound: stack.bound(),
        stack_at_least: stack.found,
        stack_bound_reason: stack.reason,
        isr_cycles_bound: slowest.bound(),
        isr_cycles_at_least: slowest.found,
        isr_cycles_bound_reason: slowest.reason,
        ok: false,
        failures: Vec::new(),
        notes: subject.notes(),
        assumptions: subject.assumptions(),
        limits,
        interrupts,
        symbols: subject.names.largest(),
        change: None,
    };
    report.failures = [
        Vec::from_iter(identity::mismatch(binary, program, start_up.as_ref(), chip)),
        subject.over_limits(&report),
        subject.bad_tables(),
        subject.missing_instructions(chip),
        subject.clobbered_registers(limits.reserved),
        subject.uses_of_reserved(limits.reserved),
    ]
    .concat();
    report.ok = report.failures.is_empty();
    report
}
