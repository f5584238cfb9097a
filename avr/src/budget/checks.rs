//! What fails a program, and what is only worth a note.

use super::analysis::{Instruction, Reached, Thread};
use super::bounds::Subject;
use super::report::Report;
use super::{Registers, statics};
use crate::Chip;

/// How many places are listed for one kind of fault.
const MAX_PLACES: usize = 5;

/// The limits that the figures break, the chip's own sizes among them.
pub fn over_limits(report: &Report) -> Vec<String> {
    let Report { chip, limits, .. } = report;
    let over = |what: &str, unit: &str, used: u32, asked: Option<u32>, capacity: u32| {
        let (limit, whose) = match asked {
            Some(asked) if asked <= capacity => (asked, "the limit of".into()),
            _ => (capacity, format!("the {chip}'s")),
        };
        let excess = used.checked_sub(limit).filter(|&excess| excess > 0)?;
        Some(format!(
            "{what} {used} {unit}: {excess} over {whose} {limit}"
        ))
    };
    let unknown = |what: &str, reason: &Option<String>, asked: Option<u32>| {
        Some(format!(
            "{what} is unknown, so the limit of {} cannot be checked: {}",
            asked?,
            reason.as_ref()?
        ))
    };
    let known_ram = report.ram_static.unwrap_or(0) + report.stack_bound.unwrap_or(0);
    let ram = match report.ram() {
        Some(_) => "RAM, statics and stack together, takes",
        None => "RAM takes at least",
    };

    let mut failures = vec![
        over(
            "flash takes",
            "B",
            report.flash,
            limits.flash,
            chip.flash_bytes(),
        ),
        over(ram, "B", known_ram, limits.ram, chip.ram_bytes()),
        unknown("static RAM", &report.ram_static_reason, limits.ram),
        unknown("the stack", &report.stack_bound_reason, limits.ram),
        unknown(
            "the interrupt time",
            &report.isr_cycles_bound_reason,
            limits.isr_cycles,
        ),
    ];
    failures.extend(report.interrupts.iter().map(|interrupt| {
        let what = format!("interrupt {} takes", interrupt.name);
        over(
            &what,
            "cycles",
            interrupt.cycles_bound?,
            limits.isr_cycles,
            u32::MAX,
        )
    }));
    failures.into_iter().flatten().collect()
}

impl Subject<'_> {
    /// The instructions that a thread can run, with their word addresses.
    fn reachable(&self, thread: &Thread) -> impl Iterator<Item = (u16, Instruction, Reached)> {
        let reached = (0..).zip(&thread.facts.reached);
        reached
            .filter(|&(_, &when)| when != Reached::Never)
            .map(|(pc, &when)| (pc, self.program.at(pc), when))
    }

    pub fn missing_instructions(&self, report: &Report) -> Vec<String> {
        let reachable = self
            .analysis
            .threads()
            .flat_map(|thread| self.reachable(thread));
        let mut missing: Vec<(u16, String)> = reachable
            .filter_map(|(pc, instruction, _)| {
                let invalid = instruction == Instruction::Invalid && !self.program.is_erased(pc);
                let opcode = || invalid.then(|| format!("{:#06x}", self.program.word(pc)));
                Some((
                    pc,
                    instruction
                        .foreign_name()
                        .map(String::from)
                        .or_else(opcode)?,
                ))
            })
            .collect();
        missing.sort();
        missing.dedup();
        first_few(
            &missing,
            "instructions that the chip lacks",
            |(pc, name)| {
                format!(
                    "the {} has no instruction {name} (at {}); build for {}",
                    report.chip,
                    self.names.place(*pc),
                    report.chip.name()
                )
            },
        )
    }

    pub fn clobbered_registers(&self, reserved: Registers) -> Vec<String> {
        let all_changed = self.analysis.changed_by_handlers();
        let failures = self.analysis.handlers.iter().filter_map(|handler| {
            let clobbered = handler.thread.facts.changed - reserved;
            (!clobbered.is_empty()).then(|| {
                format!(
                    "interrupt {} does not restore {clobbered}: save and restore it there, or, if no \
                     other code uses it, declare it with --reserved {}",
                    handler.vector.name,
                    all_changed | reserved
                )
            })
        });
        failures.collect()
    }

    /// Code outside the handlers that names a reserved register. Start-up may set them, and may
    /// use the flags freely, as no handler has run yet.
    pub fn uses_of_reserved(&self, reserved: Registers) -> Vec<String> {
        let uses = self
            .reachable(&self.analysis.reset)
            .filter_map(|(pc, instruction, when)| {
                let (read, written) = instruction.operands();
                let used = match when {
                    Reached::Running => read | written,
                    _ if (written & reserved).without_flags().is_empty() => read.without_flags(),
                    _ => Registers::NONE,
                };
                Some((pc, used & reserved)).filter(|(_, used)| !used.is_empty())
            });
        let uses: Vec<_> = uses.collect();
        let mut failures = first_few(&uses, "uses of reserved registers", |(pc, used)| {
            format!(
                "{used} is reserved for interrupts, but other code uses it (at {}); keep the \
                 compiler off it, as with avr-gcc's -ffixed-REGISTER, or reserve another",
                self.names.place(*pc)
            )
        });
        if let Some(unknown) = self.analysis.lost().filter(|_| !reserved.is_empty()) {
            let reason = self.names.explain(unknown);
            failures.push(format!(
                "the reserved registers cannot be checked past {reason}"
            ));
        }
        failures
    }

    /// The device that avr-libc's start-up code has recorded in an ELF.
    fn built_for(&self) -> Option<&str> {
        let note = self.binary.section(".note.gnu.avr.deviceinfo")?;
        let mut strings = note
            .rsplit(|&byte| byte == 0)
            .filter_map(|bytes| str::from_utf8(bytes).ok());
        strings.find(|name| name.starts_with("at"))
    }

    pub fn notes(&self, chip: Chip) -> Vec<String> {
        let mut notes = Vec::new();
        if let Some(device) = self.built_for().filter(|device| device.parse() != Ok(chip)) {
            notes.push(format!(
                "the file was built for {device}, not for the {chip}; check --chip"
            ));
        }
        match self.analysis.lost() {
            Some(unknown) => {
                let reason = self.names.explain(unknown);
                notes.push(format!(
                    "instructions and registers are not checked past {reason}"
                ));
            }
            None => notes.extend(self.analysis.handlers.iter().filter_map(|handler| {
                let remark = match (
                    self.analysis.enables(handler.vector),
                    handler.only_restarts(),
                ) {
                    (true, true) => {
                        "may be enabled but has no handler, and would restart the program"
                    }
                    (false, false) => "is counted, though no code is seen to enable it",
                    _ => return None,
                };
                Some(format!("interrupt {} {remark}", handler.vector.name))
            })),
        }
        let named = self.ram_through(|facts| facts.highest_named);
        match self.binary.elf() {
            Some(elf) if statics::of_elf(elf) < named => {
                notes.push(
                    "static RAM includes addresses that the code names outside any section".into(),
                );
            }
            None if self.static_ram().is_ok() => notes.push(
                "static RAM is what start-up sets; an array in .noinit would show only in the ELF"
                    .into(),
            ),
            _ => {}
        }
        if self.binary.symbol("malloc").is_some() {
            notes.push("the program links malloc, and its heap is not counted".into());
        }
        notes
    }
}

fn first_few<T>(faults: &[T], kind: &str, describe: impl Fn(&T) -> String) -> Vec<String> {
    let mut lines: Vec<String> = faults.iter().take(MAX_PLACES).map(describe).collect();
    if faults.len() > MAX_PLACES {
        lines.push(format!("{} more {kind}", faults.len() - MAX_PLACES));
    }
    lines
}
