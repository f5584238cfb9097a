//! What is worth knowing of a program but fails nothing.

use super::analysis::Assumption;
use super::bounds::Subject;

impl Subject<'_> {
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.notes_on_interrupts();
        let named = self.ram_through(|facts| facts.highest_named);
        match self.ram_in_sections() {
            Some(sections) if sections < named => {
                let verb = if self.start_up.is_some() {
                    "leaves out"
                } else {
                    "includes"
                };
                notes.push(format!(
                    "static RAM {verb} addresses that the code names outside any section"
                ));
            }
            None if self.static_ram().reason.is_none() => notes.push(
                "static RAM is what start-up sets and the code names; an array \
                 in .noinit would show only in the ELF"
                    .into(),
            ),
            _ => {}
        }
        if self.binary.symbol("malloc").is_some() {
            notes.push("the program links malloc, and its heap is not counted".into());
        }
        let assumed = self.assumed();
        let lines = self.config.lines().iter().enumerate();
        let unused = lines.filter(|&(index, _)| !assumed.contains(&Assumption::Stated(index)));
        notes
            .extend(unused.map(|(_, line)| {
                format!("nothing in this program needs the config's line {line}")
            }));
        notes
    }

    fn notes_on_interrupts(&self) -> Vec<String> {
        if let Some(unknown) = self.analysis.lost() {
            let reason = self.names.explain(unknown);
            return vec![format!(
                "instructions and registers are not checked past {reason}"
            )];
        }
        let handlers = &self.analysis.handlers;
        let sees_all_stores = !self
            .analysis
            .threads()
            .any(|thread| thread.facts.stores_anywhere);
        let remarks = handlers.iter().filter_map(|handler| {
            let remark = match (
                self.analysis.enables(handler.vector),
                handler.only_restarts(),
            ) {
                (true, true) => "may be enabled but has no handler, and would restart the program",
                (false, false) if sees_all_stores => {
                    "is counted, though no code is seen to enable it"
                }
                _ => return None,
            };
            Some((handler.vector, remark))
        });
        let limited = self.resolved.cycle_limits.iter().map(|&(vector, _)| vector);
        let idle = limited.filter(|&vector| {
            !handlers
                .iter()
                .any(|h| h.vector == vector && !h.only_restarts())
        });
        let all = remarks.chain(idle.map(|vector| (vector, "has a limit but no handler")));
        all.map(|(vector, remark)| format!("interrupt {} {remark}", vector.name))
            .collect()
    }
}
