//! Where `icall` and `ijmp` go.

use super::Interpreter;
use crate::budget::analysis::facts::{Assumption, Reason, Unknown};
use crate::budget::analysis::instruction::{Instruction, Pc, Target, Z_POINTER};
use crate::budget::analysis::layout::ObjectKind;
use crate::budget::analysis::pointers::{COMPUTED, MIXED, NOT_CODE, NULL, NUMBER};
use crate::budget::analysis::state::State;

/// The byte addresses in flash from which one instruction got its targets.
#[derive(Default)]
pub struct TableReads {
    /// One that held the address of code, and those that did not.
    good: Option<u32>,
    bad: Vec<u32>,
}

/// The places that are known, and why there may be others.
pub struct Targets {
    pub known: Vec<Pc>,
    pub obstacle: Option<Reason>,
}

impl Interpreter<'_, '_> {
    pub(super) fn indirect_targets(&mut self, state: &State, is_call: bool) -> Targets {
        let stated = self.program.statements.calls_at(state.pc);
        let mut targets = match stated {
            Some(stated) if stated.is_exact => Targets {
                known: Vec::new(),
                obstacle: Some(Reason::IndirectCall),
            },
            _ => self.found_targets(state, is_call, stated.is_some()),
        };
        if let Some(stated) = stated.filter(|_| targets.obstacle.is_some()) {
            self.facts.assumed.insert(Assumption::Stated(stated.line));
            targets.known.extend(&stated.value);
            targets.obstacle = None;
        }
        targets
    }

    fn found_targets(&mut self, state: &State, is_call: bool, is_stated: bool) -> Targets {
        let unknown = if is_call {
            Reason::IndirectCall
        } else {
            Reason::IndirectJump
        };
        if let Some(word) = state.word(Z_POINTER) {
            // A program keeps EIND at the part of the flash that it starts in.
            let is_extended = matches!(
                self.program.at(state.pc),
                Instruction::Jump(Target::Extended) | Instruction::Call(Target::Extended)
            );
            let page = if is_extended {
                self.program.entry & !0xFFFF
            } else {
                0
            };
            let target = self.program.wrap(page | Pc::from(word));
            let is_good = self.check_table(state, target, is_call, is_stated);
            return Targets {
                known: is_good.then_some(target).into_iter().collect(),
                obstacle: (!is_good && is_stated).then_some(unknown),
            };
        }
        // A jump from inside a frame is no tail call, so it need not go to a function's start.
        let return_address = self.program.device.instructions.return_address_bytes() as i32;
        let call = self.calls.of(state.chain).next();
        let to_function = is_call || call.is_some_and(|call| call.sp - return_address == state.sp);
        let link = state.link(Z_POINTER, self.pointers);

        let addresses = self.pointers.consult(link);
        let is_complete = to_function
            && !addresses.has(COMPUTED | NUMBER | NOT_CODE)
            && (!addresses.functions.is_empty() || addresses.has(NULL) && !addresses.has(MIXED));
        if is_complete {
            self.facts.assumed.insert(Assumption::Pointers);
        }
        Targets {
            known: if to_function {
                addresses.functions.clone()
            } else {
                Vec::new()
            },
            obstacle: (!is_complete).then_some(unknown),
        }
    }

    /// Whether a target can be followed. One from a table in flash may lie past the table's end.
    fn check_table(&mut self, state: &State, target: Pc, is_call: bool, is_stated: bool) -> bool {
        let Some(address) = state.table_read else {
            return true;
        };
        let is_good = self
            .pointers
            .layout
            .can_be_target(self.program, target, is_call);
        let reads = self.tables.entry(state.pc).or_default();
        if is_good {
            reads.good.get_or_insert(address);
        } else if !is_stated {
            reads.bad.push(address);
        }
        is_good
    }

    /// Judges the words that were no addresses of code, once all of each table has been read.
    pub fn settle_tables(&mut self) {
        let layout = self.pointers.layout;
        for (site, TableReads { good, bad }) in std::mem::take(&mut self.tables) {
            let Some(&first_bad) = bad.first() else {
                continue;
            };
            let table = good.and_then(|address| layout.flash.around(address));
            match table.filter(|table| table.kind == ObjectKind::Named) {
                Some(table) if !bad.iter().any(|address| table.addresses.contains(address)) => {
                    let table = table.addresses.start;
                    self.facts
                        .assumed
                        .insert(Assumption::IndexInTable { site, table });
                }
                _ => {
                    let reason = Reason::BadTableEntry {
                        table: good.unwrap_or(first_bad),
                    };
                    self.facts.lose(reason, site);
                    self.facts.bad_tables.push(Unknown { reason, pc: site });
                }
            }
        }
    }
}
