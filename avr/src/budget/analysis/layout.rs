//! Where the functions and the variables lie: from an ELF's symbols, or as far as the code shows.

use std::ops::Range;

use super::instruction::{Instruction, Pc};
use super::program::Program;
use super::start_up::StartUp;
use crate::binary::{DATA_SPACE, Elf, Symbol};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ObjectKind {
    /// A variable or a table with a symbol and a size.
    Named,
    /// A C++ class's table of virtual functions, which only start-up writes.
    Vtable,
    /// What lies between those, such as string literals. It may be several objects.
    Unnamed,
    /// The RAM past the static variables.
    Heap,
}

/// A stretch of memory that a pointer into it is taken not to leave.
#[derive(Debug, Clone)]
pub struct Object {
    pub addresses: Range<u32>,
    pub kind: ObjectKind,
}

/// The objects of one memory, in order and without overlap.
pub struct Objects(Vec<Object>);

impl Objects {
    /// The `named` objects, and the rest of `whole` cut at `cuts`.
    fn new(mut named: Vec<Range<u32>>, whole: Range<u32>, cuts: &[u32]) -> Self {
        named.sort_by_key(|range| (range.start, u32::MAX - range.end));
        let mut objects: Vec<Object> = Vec::new();
        let mut next = whole.start;
        for range in named.into_iter().chain(std::iter::once(u32::MAX..u32::MAX)) {
            let gap_end = range.start.min(whole.end);
            while next < gap_end {
                let cut = cuts.iter().copied().filter(|&cut| cut > next).min();
                let addresses = next..cut.unwrap_or(gap_end).min(gap_end);
                next = addresses.end;
                objects.push(Object {
                    addresses,
                    kind: ObjectKind::Unnamed,
                });
            }
            if range.start >= next && !range.is_empty() {
                next = range.end;
                objects.push(Object {
                    addresses: range,
                    kind: ObjectKind::Named,
                });
            }
        }
        Self(objects)
    }

    pub fn index_of(&self, address: u32) -> Option<usize> {
        let index = self
            .0
            .partition_point(|object| object.addresses.end <= address);
        self.0
            .get(index)?
            .addresses
            .contains(&address)
            .then_some(index)
    }

    pub fn get(&self, index: usize) -> &Object {
        &self.0[index]
    }

    pub fn around(&self, address: u32) -> Option<&Object> {
        self.index_of(address).map(|index| self.get(index))
    }
}

pub struct Layout {
    pub ram: Objects,
    /// Only the constants, not the code.
    pub flash: Objects,
    /// For each word address, whether a function may start there.
    entries: Vec<bool>,
    /// The word addresses of the functions that have a size.
    bodies: Vec<Range<Pc>>,
    /// `malloc`; the rest of the allocator; and what only passes a request on to it.
    pub malloc: Range<Pc>,
    allocator: Vec<Range<Pc>>,
    wrappers: Vec<Range<Pc>>,
    pub has_symbols: bool,
    /// The program has avr-libc's start-up code, so a pointer of 0 is null and not the address of r0.
    pub has_null: bool,
}

impl Layout {
    pub fn of(program: &Program, elf: Option<&Elf>, start_up: Option<&StartUp>) -> Self {
        let symbols = elf.iter().flat_map(|elf| &elf.symbols);
        let labels: Vec<&Symbol> = symbols.filter(|symbol| symbol.is_label).collect();
        let extent = |symbol: &Symbol| symbol.address..symbol.address.saturating_add(symbol.size);
        let has_symbols = labels.iter().any(|label| label.address < DATA_SPACE);

        let device = program.device;
        let all_ram = u32::from(device.ram_start)..device.ram_end as u32 + 1;
        let in_ram = |range: Range<u32>| {
            let range = range.start.checked_sub(DATA_SPACE)?..range.end - DATA_SPACE;
            (all_ram.contains(&range.start) && range.end <= all_ram.end).then_some(range)
        };
        let variables: Vec<_> = labels
            .iter()
            .filter_map(|label| in_ram(extent(label)))
            .collect();
        let sections = elf.iter().flat_map(|elf| &elf.sections);
        let section_ends =
            sections.filter_map(|section| Some(in_ram(section.addresses.clone())?.end));
        let fill_ends = start_up.iter().flat_map(|start_up| &start_up.fill_ends);
        let cuts: Vec<u32> = section_ends
            .chain(fill_ends.map(|&end| end.into()))
            .collect();
        let mut ram = Objects::new(variables, all_ram.clone(), &cuts);
        if let Some(last) = ram
            .0
            .last_mut()
            .filter(|last| last.kind == ObjectKind::Unnamed)
        {
            last.kind = ObjectKind::Heap;
        }

        let vtables = labels.iter().filter(|label| label.name.starts_with("_ZTV"));
        for addresses in vtables.filter_map(|label| in_ram(extent(label))) {
            if let Some(index) = ram.index_of(addresses.start) {
                ram.0[index].kind = ObjectKind::Vtable;
            }
        }

        let flash_labels = || {
            labels
                .iter()
                .filter(|label| label.address < 2 * program.end())
        };
        let tables = flash_labels()
            .filter(|label| label.is_object)
            .map(|label| extent(label));
        let constants = start_up.map_or(0..0, |start_up| {
            2 * program.slot(device.slots)..2 * start_up.pc
        });
        let flash = Objects::new(tables.collect(), constants, &[]);

        let functions = flash_labels().filter(|label| label.is_function && label.size > 0);
        let words = |bytes: Range<u32>| bytes.start / 2..bytes.end / 2;
        let named = |names: &[&str]| -> Vec<_> {
            let found = flash_labels().filter(|label| names.contains(&&*label.name));
            found.map(|label| words(extent(label))).collect()
        };
        let malloc = named(&["malloc"]).pop().unwrap_or_default();
        let mut layout = Self {
            allocator: named(if malloc.is_empty() {
                &[]
            } else {
                &["malloc", "realloc", "free"]
            }),
            malloc,
            wrappers: named(&["calloc", "_Znwj", "_Znaj"]),
            ram,
            flash,
            entries: vec![false; program.instructions().len()],
            bodies: functions.map(|label| words(extent(label))).collect(),
            has_symbols,
            has_null: start_up.is_some(),
        };
        let starts: Vec<Pc> = match has_symbols {
            true => flash_labels().map(|label| label.address / 2).collect(),
            false => likely_entries(program),
        };
        let code = start_up.map_or(program.entry, |start_up| start_up.pc) + 1;
        for pc in starts.into_iter().filter(|&pc| pc >= code) {
            layout.entries[pc as usize] = layout.flash.around(2 * pc).is_none();
        }
        // The linker's stubs, through which a pointer reaches a function past 128 kB.
        for pc in (program.slot(device.slots)..code - 1).filter(|_| device.is_extended()) {
            layout.entries[pc as usize] |= program
                .jump_target(pc)
                .is_some_and(|to| layout.is_entry(to));
        }
        layout
    }

    pub fn is_in_allocator(&self, pc: Pc) -> bool {
        self.allocator.iter().any(|body| body.contains(&pc))
    }

    pub fn is_in_wrapper(&self, pc: Pc) -> bool {
        self.wrappers.iter().any(|body| body.contains(&pc))
    }

    pub fn is_entry(&self, pc: Pc) -> bool {
        self.entries.get(pc as usize) == Some(&true)
    }

    /// Whether a word that was read from a table can be what a call or a jump goes to.
    pub fn can_be_target(&self, program: &Program, pc: Pc, is_call: bool) -> bool {
        let is_code = program.at(pc) != Instruction::Invalid && self.flash.around(2 * pc).is_none();
        let is_inside = || !self.has_symbols || self.bodies.iter().any(|body| body.contains(&pc));
        pc == 0 || self.is_entry(pc) || is_code && !(is_call && is_inside())
    }
}

/// Without symbols: what is called, and what no code before it runs or branches into.
fn likely_entries(program: &Program) -> Vec<Pc> {
    use Instruction::{Branch, Call, Jump, Push, Return, Skip};
    let mut is_branched_to = vec![false; program.instructions().len()];
    let mut entries = Vec::new();
    let mut pc = program.entry;
    while pc + 2 < program.end() {
        let next = program.after(pc);
        let ends = match program.at(pc) {
            Branch {
                offset: offset @ 0..,
                ..
            } => {
                is_branched_to[program.relative(pc, offset) as usize] = true;
                false
            }
            Skip(_) => {
                is_branched_to[program.after(next) as usize] = true;
                false
            }
            Call(target) => {
                entries.extend(
                    program
                        .destination(pc, target)
                        .filter(|&callee| callee != next),
                );
                // A function may end in a call that does not return.
                matches!(program.at(next), Push(_))
            }
            instruction => matches!(instruction, Jump(_) | Return { .. }),
        };
        entries.extend((ends && !is_branched_to[next as usize]).then_some(next));
        pc = next;
    }
    entries
}
