//! Follows addresses from register to register, and into and out of memory.

use super::Interpreter;
use super::memory::Reach;
use crate::budget::analysis::alu::Op;
use crate::budget::analysis::device::{IO_START, SPL};
use crate::budget::analysis::flags::{C, Z};
use crate::budget::analysis::instruction::{
    Address, Instruction, Operand, Pc, RESULT, Register, Z_POINTER,
};
use crate::budget::analysis::pointers::{Addresses, Area, Link, NOT_CODE, Pointer, Precision};
use crate::budget::analysis::state::{Kept, State, Storage};

/// An index with more values than this reaches its whole array.
const MAX_ELEMENTS: u32 = 64;

/// The links that an instruction gives to the registers which it writes. Others get none.
pub type NewLinks = [Option<(Register, Link)>; 2];

/// A pair of registers, and the bits of a constant from which it differs if Z is cleared.
pub type Comparison = (Register, u16, u16);

pub fn comparison(state: &State, instruction: Instruction) -> Option<Comparison> {
    match instruction {
        Instruction::Alu(Op::Cp, low, right) => Some((low, value_of(state, right)?.into(), 0xFF)),
        Instruction::Alu(Op::Cpc, high, right)
            if high % 2 == 1
                && (state.flags.get(Z), state.flags.get(C)) == (Some(true), Some(false)) =>
        {
            let word = [state.get(high - 1).value()?, value_of(state, right)?];
            Some((high - 1, u16::from_le_bytes(word), 0xFFFF))
        }
        _ => None,
    }
}

impl Interpreter<'_, '_> {
    /// Looks at an instruction before it is executed, and notes what it stores.
    pub(super) fn follow_links(&mut self, state: &State, instruction: Instruction) -> NewLinks {
        use Instruction::*;
        match instruction {
            Move(to, Operand::Register(from)) => [Some((to, state.raw_link(from))), None],
            MoveWord(to, from) => [0, 1].map(|half| Some((to + half, state.raw_link(from + half)))),
            Alu(op, left, right) if !op.is_comparison() => [
                Some((left, self.after_operation(state, op, left, right))),
                None,
            ],
            AluWord(op, low, amount) => {
                let distance = i32::from(amount) * if op.adds() { 1 } else { -1 };
                [Some((low, self.moved(state, low, distance))), None]
            }
            Load(to, address) => [
                self.stepped(state, address),
                Some((to, self.loaded(state, address))),
            ],
            Store(address, from) => {
                // The allocator's lists run through freed blocks, and would link all of them together.
                let is_seen = !self.unrolling && !self.pointers.layout.is_in_allocator(state.pc);
                if is_seen && address.fixed().is_none_or(|at| at >= IO_START) {
                    let (through, offset) = self.through(state, address);
                    let value = match (self.pointers.moves_words(state.pc), state.get(from).value())
                    {
                        (true, _) => state.link(from, self.pointers),
                        (false, Some(0)) => Link::NULL,
                        (false, _) => Link::COMPUTED,
                    };
                    self.pointers
                        .store(through, offset, value, state.is_in_start_up());
                }
                [self.stepped(state, address), None]
            }
            LoadFlash { to, increment, far } => {
                let word = match self.flash_address(state, far) {
                    _ if !self.pointers.moves_words(state.pc) => Link::COMPUTED,
                    Some(address) => self.pointers.flash_word(address),
                    None if far => Link::COMPUTED,
                    None => {
                        let through = state.link(Z_POINTER, self.pointers);
                        self.pointers.load(through, 0, true)
                    }
                };
                let stepped = increment.then(|| (Z_POINTER, self.moved(state, Z_POINTER, 1)));
                [stepped, Some((to, word))]
            }
            Return { .. } if self.pointers.layout.malloc.contains(&state.pc) => {
                [Some((RESULT, self.new_block(state))), None]
            }
            Pop(to) => {
                let top = state.cell(Storage::Stack(state.sp + 1));
                [
                    Some((to, top.map_or(Link::COMPUTED, |cell| cell.link))),
                    None,
                ]
            }
            _ => [None, None],
        }
    }

    /// Gives the registers their links in a state that follows the instruction.
    pub(super) fn apply_links(
        &mut self,
        state: &mut State,
        instruction: Instruction,
        links: NewLinks,
        compared: Option<Comparison>,
    ) {
        for register in instruction.operands().1.numbers() {
            state.set_link(register, Link::BY_VALUE);
        }
        for (register, link) in links.into_iter().flatten() {
            state.set_link(register, link);
        }
        // A loop that goes on has not reached its array's end, which is also the next one's start.
        if let Some((low, word, mask)) = compared.filter(|_| state.flags.get(Z) == Some(false)) {
            state.set_link(low, self.pointers.except(state.raw_link(low), word, mask));
        }
    }

    /// Whether a pair's value says all that there is to know. For an address on the stack or
    /// the heap it does not, as different objects take turns there.
    pub(super) fn is_plain_constant(&self, state: &State, low: Register) -> bool {
        let link = state.raw_link(low);
        let is_reused =
            |pointer: &Pointer| matches!(pointer.area, Area::Stack { .. } | Area::Block { .. });
        state.word(low).is_some()
            && (link == Link::BY_VALUE || !self.pointers.get(link).data.iter().any(is_reused))
    }

    fn link_of_pair(&mut self, state: &State, low: Register) -> Link {
        match state
            .word(low)
            .filter(|_| self.is_plain_constant(state, low))
        {
            Some(word) => self.pointers.constant(word),
            None => state.link(low, self.pointers),
        }
    }

    fn moved(&mut self, state: &State, low: Register, distance: i32) -> Link {
        if self.is_plain_constant(state, low) {
            return Link::BY_VALUE;
        }
        let link = state.link(low, self.pointers);
        self.pointers.moved(link, distance)
    }

    fn stepped(&mut self, state: &State, address: Address) -> Option<(Register, Link)> {
        match address {
            Address::PostIncrement(low) => Some((low, self.moved(state, low, 1))),
            Address::PreDecrement(low) => Some((low, self.moved(state, low, -1))),
            _ => None,
        }
    }

    fn after_operation(&mut self, state: &State, op: Op, left: Register, right: Operand) -> Link {
        let (sign, upper_op) = match (op, right) {
            (Op::And | Op::Or, Operand::Register(same)) if same == left => {
                return state.raw_link(left);
            }
            (_, Operand::Register(same)) if same == left => return Link::BY_VALUE,
            (Op::Inc, _) => return self.moved(state, left, 1),
            (Op::Dec, _) => return self.moved(state, left, -1),
            (Op::Add, _) => (1, Op::Adc),
            (Op::Sub, _) => (-1, Op::Sbc),
            _ => return Link::BY_VALUE,
        };
        let value = |operand| value_of(state, operand);
        let upper = match self.program.at(self.program.after(state.pc)) {
            Instruction::Alu(op, register, upper) if op == upper_op && register == left + 1 => {
                Some(upper)
            }
            _ => None,
        };
        let amount = match upper {
            Some(upper) => value(right)
                .zip(value(upper))
                .map(|(low, high)| i16::from_le_bytes([low, high])),
            None => value(right).map(|low| i16::from(low as i8)),
        };
        let other = match right {
            Operand::Register(low) if upper.is_none() || !self.is_plain_constant(state, low) => {
                self.link_of_pair(state, low)
            }
            _ => Link::EMPTY,
        };
        let other_is_address = !self.pointers.get(other).data.is_empty();
        let own = self.link_of_pair(state, left);
        match amount.map(|amount| sign * i32::from(amount)) {
            Some(_) if self.is_plain_constant(state, left) && !other_is_address => Link::BY_VALUE,
            Some(distance) if !other_is_address => {
                let moved = self.pointers.moved(own, distance);
                // The constant may as well be an array's address, and the register an index.
                let array = self.pointers.constant(distance as u16);
                if upper.is_none() || self.pointers.get(array).data.is_empty() {
                    return moved;
                }
                let element = self.pointers.indexed(array, false);
                match self.pointers.get(moved).data.is_empty() {
                    true => element,
                    false => self.pointers.union(moved, element),
                }
            }
            // The distance between two pointers into one object.
            _ if sign < 0 && self.share_an_area(own, other) => Link::COMPUTED,
            _ if sign < 0 => self.pointers.indexed(own, true),
            _ => {
                let both = self.pointers.union(own, other);
                self.pointers.indexed(both, false)
            }
        }
    }

    fn share_an_area(&self, a: Link, b: Link) -> bool {
        let (a, b) = (&self.pointers.get(a).data, &self.pointers.get(b).data);
        !a.is_empty()
            && a.iter()
                .all(|ours| b.iter().any(|theirs| ours.area == theirs.area))
    }

    /// The pointer that a load or store goes through, and the offset from it.
    pub(super) fn through(&mut self, state: &State, address: Address) -> (Link, i32) {
        let Some(low) = address.pointer() else {
            return (self.pointers.constant(address.fixed().unwrap_or(0)), 0);
        };
        let offset = match address {
            Address::Offset(_, offset) => offset.into(),
            Address::PreDecrement(_) => -1,
            _ => 0,
        };
        let link = self.link_of_pair(state, low);
        let high = if self.program.device.narrow {
            Some(0)
        } else {
            state.get(low + 1).value()
        };
        let (layout, data) = (self.pointers.layout, &self.pointers.get(link).data);
        let is_listed = !data.is_empty()
            && data
                .iter()
                .all(|pointer| pointer.precision != Precision::Onward);
        let is_static = data
            .iter()
            .all(|pointer| pointer.area.object(layout).is_some());
        let may_narrow = is_static && !is_listed && state.get(low).spread() <= MAX_ELEMENTS;
        let Some(high) = high.filter(|_| may_narrow) else {
            return (link, offset);
        };
        // A short range tells which elements of the array are meant.
        let words = state
            .get(low)
            .values()
            .map(|low| u16::from_le_bytes([low, high]).wrapping_add(offset as u16));
        let is_linked = |&word: &u16| {
            let area = layout.ram.index_of(word.into()).map(Area::Ram);
            data.iter().any(|pointer| Some(pointer.area) == area)
        };
        let (linked, others): (Vec<u16>, _) = words.partition(is_linked);
        let words = if linked.is_empty() { others } else { linked };
        let all = words.into_iter().fold(Link::EMPTY, |all, word| {
            let element = self.pointers.constant(word);
            self.pointers.union(all, element)
        });
        (all, 0)
    }

    fn loaded(&mut self, state: &State, address: Address) -> Link {
        match address.fixed() {
            Some(SPL) => return self.stack_pointer(state),
            Some(at) if at < self.program.device.ram_start => return Link::COMPUTED,
            _ => {}
        }
        // What was pushed is in no variable: a saved register, or an argument.
        let mut pushed = Link::EMPTY;
        if let Address::Offset(..) = address
            && let Reach::Exactly(place @ Storage::Stack(position)) = self.reach(state, address)
            && let Some(cell) = state.cell(place).filter(|cell| cell.kept != Kept::Stored)
        {
            if cell.kept == Kept::Saved && self.is_in_own_frame(state, position) {
                return cell.link;
            }
            pushed = self.pointers.mixed(cell.link);
        }
        if !self.pointers.moves_words(state.pc) {
            return Link::COMPUTED;
        }
        let (through, offset) = self.through(state, address);
        let mut link = self.pointers.load(through, offset, false);

        // A range of addresses also covers the bytes between the elements.
        if address.pointer().is_some_and(|low| {
            state.link(low, self.pointers) != through && state.get(low).spread() > 1
        }) {
            link = self.pointers.mixed(link);
        }
        self.pointers.union(link, pushed)
    }

    fn new_block(&mut self, state: &State) -> Link {
        let is_users = |&site: &Pc| !self.pointers.layout.is_in_wrapper(site);
        let site = self
            .calls
            .of(state.chain)
            .map(|call| call.site)
            .find(is_users)
            .unwrap_or(0);
        self.address_in(Area::Block { site }, 0)
    }

    fn address_in(&mut self, area: Area, offset: i32) -> Link {
        let pointer = Pointer {
            area,
            offset,
            precision: Precision::Constant,
        };
        self.pointers.link(Addresses {
            data: vec![pointer],
            ..Addresses::only(NOT_CODE)
        })
    }

    fn stack_pointer(&mut self, state: &State) -> Link {
        let root = (
            self.first_pc(),
            self.first_pc(),
            self.program.device.ram_end,
        );
        let call = self.calls.of(state.chain).next();
        let (site, callee, top) = call.map_or(root, |call| (call.site, call.callee, call.sp));
        self.address_in(Area::Stack { site, callee }, state.sp - top)
    }
}

fn value_of(state: &State, operand: Operand) -> Option<u8> {
    match operand {
        Operand::Constant(value) => Some(value),
        Operand::Register(register) => state.get(register).value(),
    }
}
