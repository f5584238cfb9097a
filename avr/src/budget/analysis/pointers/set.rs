//! The addresses of which a byte may be the low half.
//!
//! Ranges say little of a pointer: two functions seldom lie side by side. So beside its range each
//! byte has such a set, which only ever decides where an indirect call goes. Following the low half
//! alone keeps the halves of different addresses from being mixed.

use crate::budget::analysis::instruction::Pc;
use crate::budget::analysis::layout::{Layout, Object, ObjectKind};

/// With more addresses than this in one area, a pointer is taken to be anywhere in it.
const MAX_OFFSETS: usize = 16;

/// The word may be 0.
pub const NULL: u8 = 1 << 0;
/// It may be a constant that is no address in a memory, such as that of an I/O register.
pub const NUMBER: u8 = 1 << 1;
/// It may be an address at which no function starts.
pub const NOT_CODE: u8 = 1 << 2;
/// It may be anything: it was read from outside, or worked out.
pub const COMPUTED: u8 = 1 << 3;
/// It shares its place with other data, as in a frame or an array of structs. If it is used as a
/// pointer, it is taken to be one of the addresses that were put there.
pub const MIXED: u8 = 1 << 4;

/// What a pointer points into.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Area {
    /// Indices into the [`Layout`].
    Ram(usize),
    Flash(usize),
    /// The stack frame of a function when it is called from one place. Offsets count from the stack
    /// pointer before the call, so its own bytes are at 0 and below.
    Stack {
        site: Pc,
        callee: Pc,
    },
    /// The blocks that `malloc` gives to one place.
    Block {
        site: Pc,
    },
}

impl Area {
    pub fn object(self, layout: &Layout) -> Option<&Object> {
        match self {
            Self::Ram(index) => Some(layout.ram.get(index)),
            Self::Flash(index) => Some(layout.flash.get(index)),
            Self::Stack { .. } | Self::Block { .. } => None,
        }
    }

    pub fn is_vtable(self, layout: &Layout) -> bool {
        self.object(layout)
            .is_some_and(|object| object.kind == ObjectKind::Vtable)
    }

    /// The area in which an offset really lies, and the offset there.
    pub fn resolve(self, layout: &Layout, offset: i32) -> Option<(Self, i32)> {
        let Some(object) = self.object(layout) else {
            return Some((self, offset));
        };
        let address = object.addresses.start.checked_add_signed(offset)?;
        let area = match self {
            Self::Flash(_) => Self::Flash(layout.flash.index_of(address)?),
            _ => Self::Ram(layout.ram.index_of(address)?),
        };
        Some((
            area,
            (address - area.object(layout)?.addresses.start) as i32,
        ))
    }

    /// Anywhere in the area. Where that is many objects, only from the one at `offset` on.
    pub fn anywhere(self, layout: &Layout, offset: i32) -> Pointer {
        let kind = self.object(layout).map(|object| object.kind);
        let is_many = kind == Some(ObjectKind::Unnamed);
        Pointer {
            area: self,
            offset: if is_many { offset.max(0) } else { i32::MIN },
            precision: Precision::Onward,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Precision {
    /// Anywhere in the area from the offset on.
    Onward,
    /// As the program has it in a constant.
    Constant,
    /// A constant with others added, as in each round of a loop.
    Moved,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pointer {
    pub area: Area,
    pub offset: i32,
    pub precision: Precision,
}

/// Both lists are sorted. A constant can be in both, as code and data have separate addresses.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Addresses {
    pub functions: Vec<Pc>,
    pub data: Vec<Pointer>,
    pub flags: u8,
}

impl Addresses {
    pub fn only(flags: u8) -> Self {
        Self {
            flags,
            ..Self::default()
        }
    }

    /// All that a constant can mean.
    pub fn of_constant(layout: &Layout, word: u16) -> Self {
        if word == 0 {
            return Self::only(NULL);
        }
        let word = u32::from(word);
        let areas = [
            layout.ram.index_of(word).map(Area::Ram),
            layout.flash.index_of(word).map(Area::Flash),
        ];
        let data = areas.into_iter().flatten().filter_map(|area| {
            let offset = (word - area.object(layout)?.addresses.start) as i32;
            Some(Pointer {
                area,
                offset,
                precision: Precision::Constant,
            })
        });
        let data: Vec<Pointer> = data.collect();
        let is_entry = layout.is_entry(word);
        // An I/O register's address can also be that of a constant in flash.
        let in_ram = layout.ram.index_of(word).is_some();
        let flags = match (is_entry, in_ram) {
            (true, _) => 0,
            (false, true) => NOT_CODE,
            (false, false) => NUMBER,
        };
        Self {
            functions: is_entry.then_some(word).into_iter().collect(),
            data,
            flags,
        }
    }

    pub fn has(&self, flags: u8) -> bool {
        self.flags & flags != 0
    }

    pub fn is_plain_data(&self) -> bool {
        self.functions.is_empty() && self.data.is_empty()
    }

    pub fn mixed(&self) -> Self {
        let other = if self.has(!NULL) { MIXED } else { 0 };
        Self {
            flags: self.flags & NULL | other,
            ..self.clone()
        }
    }

    /// Where an access at `offset` past these addresses goes. A loop over an array is followed a
    /// little too far, so an address that has been moved out of one is left out.
    pub fn reached(&self, layout: &Layout, offset: i32) -> Vec<Pointer> {
        let is_inside = |pointer: &Pointer| {
            pointer
                .area
                .resolve(layout, pointer.offset + offset)
                .is_some_and(|(area, _)| area == pointer.area)
        };
        let has_run_off = |pointer: &Pointer| {
            pointer.precision == Precision::Moved
                && !is_inside(pointer)
                && self
                    .data
                    .iter()
                    .any(|other| other.area == pointer.area && is_inside(other))
        };
        self.data
            .iter()
            .copied()
            .filter(|pointer| !has_run_off(pointer))
            .collect()
    }

    /// After adding a constant. No function is at a distance from another.
    pub fn moved(&self, layout: &Layout, distance: i32) -> Self {
        let data = self.data.iter().map(|&pointer| match pointer.precision {
            Precision::Onward if distance < 0 => pointer.area.anywhere(layout, 0),
            Precision::Onward => pointer,
            _ => Pointer {
                offset: i32::from((pointer.offset + distance) as i16),
                precision: Precision::Moved,
                ..pointer
            },
        });
        let was_function = if self.functions.is_empty() {
            0
        } else {
            NOT_CODE
        };
        // The number may have been an index, and the constant an address just below the RAM.
        let was_number = if self.has(NUMBER) { COMPUTED } else { 0 };
        Self::of_data(data.collect(), self.flags | was_function | was_number)
    }

    /// Without the addresses that agree with `word` in the bits of `mask`.
    pub fn except(&self, layout: &Layout, word: u16, mask: u16) -> Self {
        let mut rest = self.clone();
        rest.data.retain(|pointer| {
            let object = pointer
                .area
                .object(layout)
                .filter(|_| pointer.precision != Precision::Onward);
            object.is_none_or(|object| {
                object.addresses.start.wrapping_add_signed(pointer.offset) as u16 & mask != word
            })
        });
        rest
    }

    /// After adding an unknown index, or with `downward` taking one away.
    pub fn indexed(&self, layout: &Layout, downward: bool) -> Self {
        let mut data = Vec::new();
        for pointer in &self.data {
            let Pointer {
                area,
                offset,
                precision,
            } = *pointer;
            data.push(area.anywhere(layout, if downward { 0 } else { offset }));
            if precision != Precision::Onward {
                data.extend(neighbours(layout, pointer, downward));
            }
        }
        let flags = if data.is_empty() {
            COMPUTED
        } else {
            NOT_CODE | self.flags & MIXED
        };
        Self::of_data(data, flags)
    }

    fn of_data(mut data: Vec<Pointer>, flags: u8) -> Self {
        data.sort();
        data.dedup();
        Self {
            functions: Vec::new(),
            data,
            flags,
        }
    }

    /// Both sets. A pointer that keeps moving is given its whole area, so that loops settle.
    pub fn union(&self, other: &Self, layout: &Layout) -> Self {
        let mut functions = [&self.functions[..], &other.functions].concat();
        functions.sort_unstable();
        functions.dedup();
        let both = Self::of_data([&self.data[..], &other.data].concat(), 0).data;
        let mut data = Vec::new();
        for group in both.chunk_by(|a, b| a.area == b.area) {
            let area = group[0].area;
            let count = |set: &Self| {
                set.data
                    .iter()
                    .filter(|pointer| pointer.area == area)
                    .count()
            };
            let with = |precision| group.iter().filter(|p| p.precision == precision).count();
            let is_walking =
                with(Precision::Moved) >= 2 && group.len() > count(self).max(count(other));
            if with(Precision::Onward) == 0 && !is_walking && group.len() <= MAX_OFFSETS {
                data.extend(group);
                continue;
            }
            data.push(area.anywhere(layout, group[0].offset));
            // With two elements seen inside, an address outside is just past the array's end.
            let is_inside = |p: &&Pointer| {
                area.resolve(layout, p.offset)
                    .is_some_and(|(at, _)| at == area)
            };
            let mut inside = group.iter().filter(is_inside).map(|pointer| pointer.offset);
            let first = inside.next();
            if with(Precision::Onward) == 0 && inside.all(|offset| Some(offset) == first) {
                let resolved = group
                    .iter()
                    .filter_map(|pointer| area.resolve(layout, pointer.offset));
                data.extend(resolved.map(|(area, offset)| area.anywhere(layout, offset)));
            }
        }
        let mut union = Self::of_data(data, self.flags | other.flags);
        union.data.dedup_by(|later, first| {
            later.area == first.area && first.precision == Precision::Onward
        });
        Self { functions, ..union }
    }
}

/// The other objects that an index may reach from a pointer. A compiler folds the 1 of
/// `table[n - 1]` into the address, which then lies in whatever comes before the table.
fn neighbours(layout: &Layout, pointer: &Pointer, downward: bool) -> Vec<Pointer> {
    /// An array has at least this much room after its address, unless it starts there.
    const ROOM: i32 = 16;
    /// How far on the array may start: after a small object, and after the end of any.
    const NEAR: i32 = 4;
    const FAR: i32 = 256;

    let Pointer { area, offset, .. } = *pointer;
    let Some((at, inner)) = area.resolve(layout, offset) else {
        return Vec::new();
    };
    let room = at
        .object(layout)
        .map_or(ROOM, |object| object.addresses.len() as i32 - inner);
    let distances = match (downward, inner) {
        (true, _) => -1..1,
        _ if room >= ROOM => 0..1,
        (_, 0) => 0..NEAR,
        _ => 0..FAR,
    };
    let reached = distances.filter_map(|distance| area.resolve(layout, offset + distance));
    let mut reached: Vec<_> = reached.collect();
    reached.dedup_by_key(|(area, _)| *area);
    reached.retain(|(area, _)| !area.is_vtable(layout));
    let anywhere =
        |(area, offset): (Area, i32)| area.anywhere(layout, if downward { 0 } else { offset });
    reached.into_iter().map(anywhere).collect()
}
