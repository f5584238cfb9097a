//! Which addresses get into which variables, so that calls through pointers can be followed.
//!
//! Registers hold a [`Link`] at each point of the program. Memory holds one for each byte, which
//! covers all that any code ever stores there, so the order of the stores and the interrupts between
//! them do not matter. The program is followed again until no byte that was read has gained anything.

mod memory;
mod reads;
mod set;
mod width;

use rustc_hash::FxHashMap;

use super::instruction::Pc;
use super::layout::Layout;
use super::program::Program;
use memory::Contents;
pub use set::{Addresses, Area, COMPUTED, MIXED, NOT_CODE, NULL, NUMBER, Pointer, Precision};

/// Stands for a set of [`Addresses`], so that states stay small and quick to compare.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Link(u32);

impl Link {
    /// The empty set.
    pub const EMPTY: Self = Self(0);
    /// In a register: the constant that its pair holds, or else [`Self::COMPUTED`].
    pub const BY_VALUE: Self = Self(u32::MAX);
    pub const NULL: Self = Self::only(NULL);
    pub const NUMBER: Self = Self::only(NUMBER);
    pub const COMPUTED: Self = Self::only(COMPUTED);
    const MIXED: Self = Self::only(MIXED);

    const fn only(flags: u8) -> Self {
        Self(flags as u32)
    }

    /// The sets without any address come first, in the order of their flags.
    const PLAIN: u32 = 2 * MIXED as u32;
}

/// An operation on sets, whose result is remembered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Derivation {
    Constant(u16),
    Union(Link, Link),
    Moved(Link, i32),
    Indexed(Link, bool),
    Mixed(Link),
    Except(Link, u16, u16),
}

pub struct Pointers<'a> {
    pub layout: &'a Layout,
    flash: &'a [u8],
    moves_words: Vec<bool>,
    sets: Vec<Addresses>,
    links: FxHashMap<Addresses, Link>,
    derived: FxHashMap<Derivation, Link>,
    memory: FxHashMap<Area, Contents>,
    /// The addresses that were stored through a pointer of which nothing is known.
    stray: Link,
    /// The results of loads through a link with an offset, since memory last grew.
    loaded: FxHashMap<(Link, i32, bool), Link>,
    /// The explorer's number for the code that is being followed.
    pub reader: usize,
    reads: FxHashMap<reads::Source, reads::Read>,
    earlier_reads: Vec<(reads::Source, Link)>,
    /// A result depends on the sets.
    is_consulted: bool,
}

impl<'a> Pointers<'a> {
    pub fn new(layout: &'a Layout, program: &'a Program) -> Self {
        let sets: Vec<_> = (0..Link::PLAIN as u8).map(Addresses::only).collect();
        Self {
            layout,
            flash: program.flash,
            moves_words: width::moves_words(program),
            links: sets.iter().cloned().zip((0..).map(Link)).collect(),
            sets,
            derived: FxHashMap::default(),
            memory: FxHashMap::default(),
            stray: Link::EMPTY,
            loaded: FxHashMap::default(),
            reader: 0,
            reads: FxHashMap::default(),
            earlier_reads: Vec::new(),
            is_consulted: false,
        }
    }

    pub fn get(&self, link: Link) -> &Addresses {
        &self.sets[link.0 as usize]
    }

    /// Whether the load or store at `pc` can move an address.
    pub fn moves_words(&self, pc: Pc) -> bool {
        self.moves_words[pc as usize]
    }

    /// As [`Self::get`], for a decision that holds only once memory has stopped growing.
    pub fn consult(&mut self, link: Link) -> &Addresses {
        self.is_consulted = true;
        self.get(link)
    }

    pub fn link(&mut self, addresses: Addresses) -> Link {
        *self.links.entry(addresses).or_insert_with_key(|addresses| {
            self.sets.push(addresses.clone());
            Link(self.sets.len() as u32 - 1)
        })
    }

    fn derive(&mut self, derivation: Derivation) -> Link {
        if let Some(&link) = self.derived.get(&derivation) {
            return link;
        }
        let link = self.link(match derivation {
            Derivation::Constant(word) => Addresses::of_constant(self.layout, word),
            Derivation::Union(a, b) => self.get(a).union(self.get(b), self.layout),
            Derivation::Moved(link, distance) => self.get(link).moved(self.layout, distance),
            Derivation::Indexed(link, downward) => self.get(link).indexed(self.layout, downward),
            Derivation::Except(link, word, mask) => self.get(link).except(self.layout, word, mask),
            Derivation::Mixed(link) => self.get(link).mixed(),
        });
        self.derived.insert(derivation, link);
        link
    }

    pub fn constant(&mut self, word: u16) -> Link {
        self.derive(Derivation::Constant(word))
    }

    pub fn union(&mut self, a: Link, b: Link) -> Link {
        match (a, b) {
            _ if a == b => a,
            _ if a.0 | b.0 < Link::PLAIN => Link(a.0 | b.0),
            _ => self.derive(Derivation::Union(a, b)),
        }
    }

    pub fn moved(&mut self, link: Link, distance: i32) -> Link {
        if distance == 0 {
            return link;
        }
        self.derive(Derivation::Moved(link, distance))
    }

    pub fn indexed(&mut self, link: Link, downward: bool) -> Link {
        self.derive(Derivation::Indexed(link, downward))
    }

    pub fn except(&mut self, link: Link, word: u16, mask: u16) -> Link {
        if link == Link::BY_VALUE || link.0 < Link::PLAIN {
            return link;
        }
        self.derive(Derivation::Except(link, word, mask))
    }

    pub fn mixed(&mut self, link: Link) -> Link {
        self.derive(Derivation::Mixed(link))
    }
}
