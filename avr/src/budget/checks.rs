//! What fails a program.

use super::Registers;
use super::analysis::{Assumption, Handler, Instruction, Pc, Reached, Thread};
use super::bounds::Subject;
use super::report::Report;
use crate::Chip;

/// How many places are listed for one kind of fault.
const MAX_PLACES: usize = 5;

impl Subject<'_> {
    /// The limits that the figures break, the chip's own sizes among them.
    pub fn over_limits(&self, report: &Report) -> Vec<String> {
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
        let takes = |what: &str, bound: Option<u32>| match bound {
            Some(_) => format!("{what} takes"),
            None => format!("{what} takes at least"),
        };
        let ram = takes("RAM, statics and stack together,", report.ram());
        let stack = takes("the stack", report.stack_bound);
        let flash_end = report.flash_start + report.flash;
        let mut failures = vec![
            over(
                "flash takes",
                "B",
                report.flash,
                limits.flash,
                chip.flash_bytes(),
            )
            .or_else(|| {
                over(
                    "the bootloader ends at",
                    "B",
                    flash_end,
                    None,
                    chip.flash_bytes(),
                )
            }),
            over(
                &ram,
                "B",
                report.ram_at_least(),
                limits.ram,
                chip.ram_bytes(),
            ),
            over(&stack, "B", report.stack_at_least, limits.stack, u32::MAX),
            unknown("static RAM", &report.ram_static_reason, limits.ram),
            unknown(
                "the stack",
                &report.stack_bound_reason,
                limits.stack.or(limits.ram),
            ),
        ];
        for interrupt in &report.interrupts {
            let (what, limit) = (
                format!("interrupt {}", interrupt.name),
                interrupt.cycles_limit,
            );
            let what = takes(&what, interrupt.cycles_bound);
            failures.push(unknown(
                "the interrupt time",
                &interrupt.named_reason(),
                limit,
            ));
            failures.push(over(
                &what,
                "cycles",
                interrupt.cycles_at_least,
                limit,
                u32::MAX,
            ));
        }
        // The limits that a handler which was not found would be held to.
        let own_limits = self.resolved.cycle_limits.iter();
        let mut unmet = own_limits.filter(|(vector, _)| {
            report
                .interrupts
                .iter()
                .all(|found| found.vector != vector.number)
        });
        let limit = limits
            .isr_cycles
            .or(unmet.next().map(|&(_, cycles)| cycles));
        failures.push(unknown(
            "the interrupt time",
            &self.hidden_handlers(),
            limit,
        ));
        failures.into_iter().flatten().collect()
    }

    /// Without symbols, an index that is never that high cannot be told from a wrong entry.
    pub fn bad_tables(&self) -> Vec<String> {
        let threads = self
            .analysis
            .threads()
            .filter(|_| self.analysis.has_symbols);
        let mut sites: Vec<_> = threads
            .flat_map(|thread| &thread.facts.bad_tables)
            .collect();
        sites.sort_by_key(|unknown| unknown.pc);
        sites.dedup_by_key(|unknown| unknown.pc);
        first_few(&sites, "tables that are overrun", |&&unknown| {
            let is_call = matches!(self.program.at(unknown.pc), Instruction::Call(_));
            let mnemonic = if is_call { "icall" } else { "ijmp" };
            format!(
                "an {mnemonic} may overrun its table, so check the index first: {}",
                self.advise(unknown)
            )
        })
    }

    /// The instructions that a thread can run, with their word addresses.
    fn reachable(&self, thread: &Thread) -> impl Iterator<Item = (Pc, Instruction, Reached)> {
        let reached = (0..).zip(&thread.facts.reached);
        reached
            .filter(|&(_, &when)| when != Reached::Never)
            .map(|(pc, &when)| (pc, self.program.at(pc), when))
    }

    pub fn missing_instructions(&self, chip: Chip) -> Vec<String> {
        let reachable = self
            .analysis
            .threads()
            .flat_map(|thread| self.reachable(thread));
        let mut missing: Vec<(Pc, String)> = reachable
            .filter_map(|(pc, instruction, _)| {
                let invalid = instruction == Instruction::Invalid && !self.program.is_erased(pc);
                let opcode = || invalid.then(|| format!("{:#06x}", self.program.word(pc)));
                Some((
                    pc,
                    instruction
                        .missing_from(self.program.device.instructions)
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
                    "the {chip} has no instruction {name} (at {}); build for {}",
                    self.names.place(*pc),
                    chip.name()
                )
            },
        )
    }

    pub fn clobbered_registers(&self, reserved: Registers) -> Vec<String> {
        let waived = |handler: &Handler| {
            let own = self
                .resolved
                .waivers
                .iter()
                .filter(|(vector, ..)| *vector == handler.vector);
            own.fold(Registers::NONE, |all, &(_, registers, _)| all | registers)
        };
        let unwaived = |handler: &Handler| handler.thread.facts.changed - waived(handler);
        let handlers = &self.analysis.handlers;
        let needed = handlers
            .iter()
            .fold(reserved, |all, handler| all | unwaived(handler));
        let failures = handlers.iter().filter_map(|handler| {
            let (name, clobbered) = (handler.vector.name, unwaived(handler) - reserved);
            // Without symbols, a pointer that leads nowhere may also have led to what is no function.
            let facts = &handler.thread.facts;
            let went_astray = !self.analysis.has_symbols
                && facts.lost.is_some()
                && facts.assumed.contains(&Assumption::Pointers);
            if clobbered.is_empty() || went_astray {
                return None;
            }
            let way_out = if self.uses_of_reserved(needed).is_empty() {
                format!("as no other code uses it, declare it with --reserved {needed}")
            } else {
                format!(
                    "if other code is meant to see the change or cannot be harmed by it, waive it \
                     in the --config file: waivers.{name} = \"{}\"",
                    clobbered | waived(handler)
                )
            };
            Some(format!(
                "interrupt {name} does not restore {clobbered}: save and restore it there, \
                 or, {way_out}"
            ))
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
                 compiler off it, as with avr-gcc's -ffixed-REGISTER, or, if it is shared on \
                 purpose, do not reserve it, and add the waiver that is then suggested",
                self.names.place(*pc)
            )
        });
        if let Some(unknown) = self.analysis.lost().filter(|_| !reserved.is_empty()) {
            let reason = self.advise(unknown);
            failures.push(format!(
                "the reserved registers cannot be checked past {reason}"
            ));
        }
        failures
    }
}

fn first_few<T>(faults: &[T], kind: &str, describe: impl Fn(&T) -> String) -> Vec<String> {
    let mut lines: Vec<String> = faults.iter().take(MAX_PLACES).map(describe).collect();
    if faults.len() > MAX_PLACES {
        lines.push(format!("{} more {kind}", faults.len() - MAX_PLACES));
    }
    lines
}
