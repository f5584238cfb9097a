//! What to do about an unknown, and what the bounds take on trust.

use std::collections::BTreeSet;

use super::analysis::{Assumption, Handler, Pc, Reason, Unknown};
use super::bounds::Subject;
use super::config::{Claim, quoted};
use super::names;

impl Subject<'_> {
    /// The reason and its place, with the config line that removes it if there is one.
    pub fn advise(&self, unknown: Unknown) -> String {
        let key = |pc: Pc| {
            quoted(
                &self
                    .names
                    .function(pc)
                    .unwrap_or_else(|| names::address(pc)),
            )
        };
        let has_symbols = self.analysis.has_symbols;
        let (what, line) = match unknown.reason {
            Reason::IndirectCall | Reason::IndirectJump | Reason::BadTableEntry { .. } => {
                let target = if has_symbols { "FUNCTION" } else { "ADDRESS" };
                (
                    "where it can go",
                    format!("calls.{} = [\"{target}\"]", key(unknown.pc)),
                )
            }
            Reason::Recursion { callee } => (
                "how many calls of it can be under way at once",
                format!("recursion.{} = DEPTH", key(callee)),
            ),
            Reason::UnboundedLoop => (
                "how often it can repeat",
                format!("loops.{} = ROUNDS", key(unknown.pc)),
            ),
            _ => return self.names.explain(unknown),
        };
        let elf = match unknown.reason {
            Reason::UnboundedLoop => "",
            _ if has_symbols => "",
            _ => "try the ELF, whose symbols tell more, or ",
        };
        format!(
            "{}; {elf}state {what} in the --config file: {line}",
            self.names.explain(unknown)
        )
    }

    /// If a handler can be interrupted and the config does not say how deep, the advice to do so.
    pub fn unstated_nesting(&self, handler: &Handler) -> Option<String> {
        let pc = self.analysis.nesting_in(handler)?;
        if self.program.statements.nesting_of(handler.vector).is_some() {
            return None;
        }
        let reason = self.names.explain(Unknown {
            reason: Reason::NestedInterrupts,
            pc,
        });
        let name = handler.vector.name;
        Some(
            match handler.thread.facts.open_to.contains(handler.vector) {
                true => format!(
                    "{reason}; state how many runs of it can be under way at once in the --config \
                 file: nesting.{name} = DEPTH"
                ),
                false => format!(
                    "{reason}; to count only its own cycles, add to the --config file: nesting.{name} = 1"
                ),
            },
        )
    }

    pub fn assumed(&self) -> BTreeSet<Assumption> {
        let threads = self.analysis.threads();
        let mut all: BTreeSet<_> = threads
            .flat_map(|thread| thread.facts.assumed.iter().copied())
            .collect();
        for handler in &self.analysis.handlers {
            let nesting = self
                .analysis
                .nesting_in(handler)
                .and(self.program.statements.nesting_of(handler.vector));
            let waivers = self
                .resolved
                .waivers
                .iter()
                .filter(|&&(vector, registers, _)| {
                    vector == handler.vector
                        && !(handler.thread.facts.changed & registers).is_empty()
                });
            let lines = waivers
                .map(|&(.., line)| line)
                .chain(nesting.map(|(_, line)| line));
            all.extend(lines.map(Assumption::Stated));
        }
        all
    }

    pub fn assumptions(&self) -> Vec<String> {
        let sentence = |assumption| {
            match assumption {
            Assumption::Stated(index) => {
                let line = &self.config.lines()[index];
                let remark = match line.claim {
                    Claim::Nesting(_) => ", and its cycles leave out the handlers that interrupt it",
                    _ => "",
                };
                format!("{line}, as the config says{remark}")
            }
            Assumption::Pointers => {
                "a function pointer holds only the addresses that the program is seen to store in it".into()
            }
            Assumption::IndexInTable { site, table } => format!(
                "the index for the call or jump at {} stays inside {}",
                self.names.place(site),
                self.names.table(table)
            ),
        }
        };
        let bootloader = self.program.is_bootloader().then(|| {
            format!(
                "this is a bootloader: it starts at {}, has its vectors there, and never rewrites itself",
                names::address(self.program.entry)
            )
        });
        self.assumed()
            .into_iter()
            .map(sentence)
            .chain(bootloader)
            .collect()
    }
}
