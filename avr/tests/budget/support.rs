//! Short ways to build and measure a program.

use bluesbox_avr::budget::{self, Config, Limits, Report};
use bluesbox_avr::{Binary, Chip};

use crate::toolchain::Built;

pub const TINY13: Chip = Chip::Attiny13a;
pub const TINY85: Chip = Chip::Attiny85;
pub const MEGA328: Chip = Chip::Atmega328p;

pub struct Program {
    pub chip: Chip,
    pub built: Built,
}

/// C with `programs/common.h` included, at `-Os` unless `flags` say otherwise.
pub fn c(chip: Chip, flags: &str, source: &str) -> Program {
    let source = format!("#include \"common.h\"\n{source}\n");
    let built = Built::new(chip.name(), "in.c", &source, &format!("-Os {flags} -lm"));
    Program { chip, built }
}

/// C or C++ with only avr-libc's headers included.
pub fn bare(chip: Chip, flags: &str, source: &str) -> Program {
    let headers = ["eeprom", "interrupt", "pgmspace", "sleep"]
        .map(|name| format!("#include <avr/{name}.h>\n"));
    let source = format!(
        "{}#define NOINLINE __attribute__((noinline, noclone))\n{source}\n",
        headers.concat()
    );
    Program {
        chip,
        built: Built::new(chip.name(), "in.c", &source, &format!("-Os {flags}")),
    }
}

/// Assembly with no start-up code. `$` ends a line.
pub fn assembly(chip: Chip, source: &str) -> Program {
    let source = format!(
        "#define __SFR_OFFSET 0\n#include <avr/io.h>\n{}\n",
        source.replace('$', "\n")
    );
    Program {
        chip,
        built: Built::new(chip.name(), "in.S", &source, "-nostdlib"),
    }
}

/// An ATtiny13A program with no vector table, whose Timer0 handler starts in its slot. `start_up`
/// runs before `sei`, and `main` for ever after it. The handler's `reti` is added.
pub fn with_handler(start_up: &str, main: &str, handler: &str) -> Program {
    let source = format!(
        "ldi r16, 1 << TOIE0 $ out TIMSK0, r16 $ rjmp start
         handler: {handler} $ reti
         start: {start_up} $ sei
         main: {main} $ rjmp main"
    );
    assembly(TINY13, &source)
}

impl Program {
    pub fn binary(&self, file: &str) -> Binary {
        Binary::load(&self.built.path(file)).unwrap()
    }

    pub fn report(&self) -> Report {
        self.within(|_| {})
    }

    pub fn reserving(&self, registers: &str) -> Report {
        self.within(|limits| limits.reserved = registers.parse().unwrap())
    }

    /// The report on the ELF, once the HEX is seen to give the same bounds.
    pub fn within(&self, set: impl FnOnce(&mut Limits)) -> Report {
        let mut limits = Limits::default();
        set(&mut limits);
        let elf = budget::measure("elf", &self.binary("program.elf"), self.chip, limits);
        let hex = self.hex_report();
        assert_eq!(bounds(&hex), bounds(&elf));
        assert_eq!(hex.ram_static.or(elf.ram_static), elf.ram_static);
        elf
    }

    /// The report on the ELF alone.
    pub fn configured(&self, config: &str) -> Report {
        self.file_configured("program.elf", config).unwrap()
    }

    pub fn file_configured(&self, file: &str, config: &str) -> bluesbox_avr::Result<Report> {
        let config: Config = config.parse()?;
        budget::measure_with(
            file,
            &self.binary(file),
            self.chip,
            Limits::default(),
            &config,
        )
    }

    pub fn hex_report(&self) -> Report {
        budget::measure(
            "hex",
            &self.binary("program.hex"),
            self.chip,
            Limits::default(),
        )
    }
}

pub fn bounds(report: &Report) -> (u32, Option<u32>, Option<u32>) {
    (report.flash, report.stack_bound, report.isr_cycles_bound)
}

#[track_caller]
pub fn assert_says(text: Option<&String>, parts: &[&str]) {
    let text = text.unwrap_or_else(|| panic!("nothing says {parts:?}"));
    assert!(
        parts.iter().all(|part| text.contains(part)),
        "{text:?} lacks one of {parts:?}"
    );
}

#[track_caller]
pub fn assert_passes(report: &Report) {
    assert!(
        report.ok && report.failures.is_empty(),
        "{:?}",
        report.failures
    );
}

/// Asserts that there is one failure, and what it says.
#[track_caller]
pub fn assert_fails(report: &Report, parts: &[&str]) {
    assert!(
        !report.ok && report.failures.len() == 1,
        "{:?}",
        report.failures
    );
    assert_says(report.failures.first(), parts);
}

/// The config line with which a message ends, with `value` for its placeholder.
#[track_caller]
pub fn suggested(message: Option<&String>, value: &str) -> String {
    let (_, line) = message.unwrap().split_once("--config file: ").unwrap();
    let placeholders = ["FUNCTION", "ADDRESS", "DEPTH", "ROUNDS"];
    placeholders
        .iter()
        .fold(line.into(), |line: String, name| line.replace(name, value))
}
