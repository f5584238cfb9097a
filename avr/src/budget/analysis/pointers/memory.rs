//! Loads and stores of addresses.

use std::collections::BTreeMap;

use super::set::{Area, COMPUTED, MIXED, NULL, NUMBER, Pointer, Precision};
use super::{Link, Pointers};
use crate::budget::analysis::layout::ObjectKind;

/// All that is ever stored in one area.
#[derive(Default)]
pub struct Contents {
    bytes: BTreeMap<i32, Link>,
    /// What was stored at an unknown offset.
    scattered: Link,
}

impl Pointers<'_> {
    /// What a load from `offset` past a pointer gives, from RAM or from flash.
    pub fn load(&mut self, through: Link, offset: i32, from_flash: bool) -> Link {
        let link = self.contents_at(through, offset, from_flash);
        if !from_flash {
            self.note_read((through, offset), link);
        }
        link
    }

    pub(super) fn contents_at(&mut self, through: Link, offset: i32, from_flash: bool) -> Link {
        if let Some(&link) = self.loaded.get(&(through, offset, from_flash)) {
            return link;
        }
        let addresses = self.get(through).clone();
        let mut link = match addresses.flags {
            flags if flags & COMPUTED != 0 => Link::COMPUTED,
            flags if flags & NUMBER != 0 && (!from_flash || addresses.data.is_empty()) => {
                Link::COMPUTED
            }
            flags if flags & MIXED != 0 && addresses.data.is_empty() => Link::MIXED,
            // A path through a null pointer is never taken, and neither is a call to what it holds.
            flags if flags & NULL != 0 => Link::NULL,
            _ => Link::EMPTY,
        };
        for pointer in addresses.reached(self.layout, offset) {
            let part = match (pointer.area, from_flash) {
                (Area::Flash(_), true) => self.load_flash(pointer),
                (Area::Flash(_), false) | (_, true) => continue,
                _ => self.load_ram(pointer, offset),
            };
            link = self.union(link, part);
        }
        // A pointer that walks over an array is followed a little past its end.
        let has_walked = |pointer: &Pointer| {
            pointer.precision == Precision::Onward
                || pointer
                    .area
                    .resolve(self.layout, pointer.offset)
                    .is_none_or(|(area, _)| area != pointer.area)
        };
        if !from_flash && addresses.data.iter().any(has_walked) && !addresses.has(COMPUTED | NUMBER)
        {
            link = self.mixed(link);
        }
        if from_flash && link == Link::EMPTY && addresses.flags & !NULL != 0 {
            link = Link::COMPUTED;
        }
        self.loaded.insert((through, offset, from_flash), link);
        link
    }

    /// The word at a byte address in flash.
    pub fn flash_word(&mut self, address: u32) -> Link {
        match self.flash.get(address as usize..) {
            Some(&[low, high, ..]) => self.constant(u16::from_le_bytes([low, high])),
            _ => Link::NUMBER,
        }
    }

    fn load_flash(&mut self, pointer: Pointer) -> Link {
        let Some(object) = pointer.area.object(self.layout) else {
            return Link::COMPUTED;
        };
        if pointer.precision != Precision::Onward {
            return self.flash_word(object.addresses.start.wrapping_add_signed(pointer.offset));
        }
        // Without a size, it may as well be the table of a `switch`.
        if object.kind != ObjectKind::Named {
            return Link::COMPUTED;
        }
        let words = object.addresses.start..(object.addresses.end - 1).min(self.flash.len() as u32);
        let all = words.fold(Link::EMPTY, |all, address| {
            let word = self.flash_word(address);
            self.union(all, word)
        });
        self.mixed(all)
    }

    fn load_ram(&mut self, pointer: Pointer, offset: i32) -> Link {
        let is_exact = pointer.precision != Precision::Onward;
        let place = match is_exact {
            true => pointer.area.resolve(self.layout, pointer.offset + offset),
            false => Some((pointer.area, pointer.offset)),
        };
        let Some((area, offset)) = place else {
            return Link::COMPUTED;
        };
        if matches!(area, Area::Stack { .. }) && offset > 0 {
            // An argument, which the caller has put in its own frame.
            return Link::COMPUTED;
        }
        let contents = self.memory.entry(area).or_default();
        let own = contents.bytes.get(&offset).copied().filter(|_| is_exact);
        let mut parts = vec![contents.scattered];
        let kind = area.object(self.layout).map(|object| object.kind);
        parts.extend((kind != Some(ObjectKind::Vtable)).then_some(self.stray));
        let last = if is_exact { offset } else { i32::MAX };
        parts.extend(contents.bytes.range(offset..=last).map(|(_, &link)| link));
        // No program calls through a variable on the stack or the heap before it has set it.
        let is_reused = kind.is_none() || kind == Some(ObjectKind::Heap) && !is_exact;
        let unset = if is_reused { Link::NULL } else { Link::EMPTY };
        let all = parts
            .into_iter()
            .fold(unset, |all, part| self.union(all, part));
        if all == Link::EMPTY && kind == Some(ObjectKind::Vtable) {
            return Link::COMPUTED;
        }
        if let Some(vtables) = own
            .filter(|_| kind == Some(ObjectKind::Named))
            .and_then(|own| self.only_vtables(own, all))
        {
            return vtables;
        }
        if is_exact && !is_reused {
            all
        } else {
            self.mixed(all)
        }
    }

    /// Only a constructor writes an object's pointer to its vtable, whatever else hits the object.
    /// `own` is what was stored at this very byte, and `all` what may have been.
    fn only_vtables(&mut self, own: Link, all: Link) -> Option<Link> {
        let is_vtable = |pointer: &Pointer| {
            pointer.precision == Precision::Constant && pointer.area.is_vtable(self.layout)
        };
        let own = &self.get(own).data;
        let mut kept = own.iter().any(is_vtable).then(|| self.get(all).clone())?;
        kept.data
            .retain(|pointer| is_vtable(pointer) || own.contains(pointer));
        Some(self.link(kept))
    }

    /// Notes a store at `offset` past a pointer. Only start-up writes a vtable.
    pub fn store(&mut self, through: Link, offset: i32, value: Link, in_start_up: bool) {
        let addresses = self.get(through);
        let is_unknown = addresses.has(MIXED) && addresses.data.is_empty();
        let is_lost = addresses.has(COMPUTED) || is_unknown && addresses.flags == MIXED;
        // A pointer that may be null has often just not been given its addresses yet, so only a
        // plain function is taken to get lost through it.
        let may_be_lost = is_unknown && !self.get(value).has(MIXED);
        if (is_lost || may_be_lost) && !self.get(value).is_plain_data() {
            let mut addresses = self.get(value).clone();
            addresses.flags = 0;
            addresses.data.retain(|_| is_lost);
            let value = self.link(addresses);
            let stray = self.union(self.stray, value);
            if stray != self.stray {
                self.stray = stray;

                self.loaded.clear();
            }
        }
        for pointer in self.get(through).reached(self.layout, offset) {
            match (pointer.area, pointer.precision) {
                (Area::Flash(_), _) => {}
                (area, Precision::Onward) => self.add(area, None, value, in_start_up),
                (area, _) => {
                    if let Some((area, offset)) = area.resolve(self.layout, pointer.offset + offset)
                    {
                        self.add(area, Some(offset), value, in_start_up);
                    }
                }
            }
        }
    }

    fn add(&mut self, area: Area, offset: Option<i32>, value: Link, in_start_up: bool) {
        fn slot(contents: &mut Contents, offset: Option<i32>) -> &mut Link {
            match offset {
                Some(offset) => contents.bytes.entry(offset).or_default(),
                None => &mut contents.scattered,
            }
        }
        let kind = area.object(self.layout).map(|object| object.kind);
        if kind == Some(ObjectKind::Vtable) && !in_start_up {
            return;
        }
        let is_mixed = offset.is_none() || kind.is_none();
        let value = if is_mixed { self.mixed(value) } else { value };
        let old = *slot(self.memory.entry(area).or_default(), offset);
        let new = self.union(old, value);
        if new != old {
            let contents = self.memory.entry(area).or_default();
            *slot(contents, offset) = new;
            self.loaded.clear();
        }
    }
}
