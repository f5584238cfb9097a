//! The decoded flash, and what a look ahead from each instruction shows.
//!
//! The looks ahead only steer where the analysis spends effort. Its results hold whatever they say.

use super::decode::decode;
use super::device::{Device, SREG};
use super::instruction::{Address, Instruction, Target};
use crate::Chip;

/// How many instructions may lie between the range check of a `switch` and its jump.
const JUMP_REACH: usize = 20;
const ERASED: u16 = 0xFFFF;

pub struct Program<'a> {
    pub flash: &'a [u8],
    pub device: Device,
    /// One for each word address. The length is a power of two, at which addresses wrap round.
    instructions: Vec<Instruction>,
    tested_flags: Vec<u8>,
    feeds_jump: Vec<bool>,
    guards_jump: Vec<bool>,
    /// The word addresses of `ldi` instructions whose constant may be replaced.
    pub settings: Vec<u16>,
}

impl<'a> Program<'a> {
    /// The most flash that `lpm` reaches, and that is analysed.
    pub const MAX_BYTES: usize = 1 << 16;

    pub fn new(flash: &'a [u8], chip: Chip) -> Self {
        // A program that is too large is followed as on a chip that would hold it.
        let bytes = flash
            .len()
            .next_power_of_two()
            .max(chip.flash_bytes() as usize);
        let mut program = Self {
            flash,
            device: Device::of(chip),
            instructions: Vec::new(),
            tested_flags: Vec::new(),
            feeds_jump: Vec::new(),
            guards_jump: Vec::new(),
            settings: Vec::new(),
        };
        program.instructions = (0..(bytes.min(Self::MAX_BYTES) / 2) as u16)
            .map(|pc| decode(program.word(pc), program.word(pc + 1)))
            .collect();
        program.tested_flags = program.find_tested_flags();
        program.feeds_jump = program.find_ways_to_jumps(false);
        program.guards_jump = program.find_ways_to_jumps(true);
        program
    }

    pub fn word(&self, pc: u16) -> u16 {
        let byte = |index| {
            self.flash
                .get(2 * usize::from(pc) + index)
                .copied()
                .unwrap_or(0xFF)
        };
        u16::from_le_bytes([byte(0), byte(1)])
    }

    pub fn is_erased(&self, pc: u16) -> bool {
        self.word(pc) == ERASED
    }

    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    pub fn at(&self, pc: u16) -> Instruction {
        self.instructions[usize::from(pc)]
    }

    pub fn wrap(&self, pc: u16) -> u16 {
        pc & (self.instructions.len() - 1) as u16
    }

    pub fn after(&self, pc: u16) -> u16 {
        self.wrap(pc + self.at(pc).words())
    }

    pub fn relative(&self, pc: u16, offset: i16) -> u16 {
        self.wrap((pc + 1).wrapping_add_signed(offset))
    }

    /// Where the jump or call at `pc` leads, unless it is indirect.
    pub fn destination(&self, pc: u16, target: Target) -> Option<u16> {
        match target {
            Target::Relative(offset) => Some(self.relative(pc, offset)),
            Target::Absolute(words) => Some(self.wrap(words as u16)),
            Target::Indirect => None,
        }
    }

    /// The flags, as they are before `pc`, on which a branch is about to depend.
    pub fn tested_flags(&self, pc: u16) -> u8 {
        self.tested_flags[usize::from(pc)]
    }

    /// Whether `pc` leads straight to an indirect jump or call.
    pub fn feeds_jump(&self, pc: u16) -> bool {
        self.feeds_jump[usize::from(pc)]
    }

    /// Whether `pc` is shortly before an indirect jump or call, branches included.
    pub fn guards_jump(&self, pc: u16) -> bool {
        self.guards_jump[usize::from(pc)]
    }

    /// Whether the code after `pc` writes `address` before it can use the stack.
    pub fn is_about_to_write(&self, pc: u16, address: u16) -> bool {
        let writes = |pc, address| matches!(self.at(pc), Instruction::Store(to, _) if to.fixed() == Some(address));
        let next = self.after(pc);
        let harmless = writes(next, SREG) || matches!(self.at(next), Instruction::Move(..));
        writes(next, address) || harmless && writes(self.after(next), address)
    }

    fn find_tested_flags(&self) -> Vec<u8> {
        let mut tested = vec![0; self.instructions.len()];
        for (pc, &instruction) in self.instructions.iter().enumerate().rev() {
            let later = tested[usize::from(self.after(pc as u16))];
            let (read, written) = instruction.operands();
            let (read, written) = (read.flag_mask(), written.flag_mask());
            tested[pc] = match instruction {
                Instruction::Branch { flag, .. } => later | flag,
                Instruction::Jump(_) | Instruction::Call(_) | Instruction::Return { .. } => 0,
                _ if later & written != 0 => later & !written | read,
                _ => later,
            };
        }
        tested
    }

    /// Whether `pc` is part of `push`, `push`, `ret`, with which avr-gcc jumps when Z is taken.
    fn jumps_by_returning(&self, pc: u16) -> bool {
        use Instruction::{Push, Return};
        (pc.saturating_sub(2)..=pc).any(|first| {
            matches!(
                self.instructions[usize::from(first)..],
                [Push(_), Push(_), Return { .. }, ..]
            )
        })
    }

    fn find_ways_to_jumps(&self, through_branches: bool) -> Vec<bool> {
        let mut found = vec![false; self.instructions.len()];
        for _ in 0..JUMP_REACH {
            let leads = |pc: u16| found[usize::from(pc)];
            let step = |(pc, instruction): (u16, &Instruction)| match *instruction {
                Instruction::Jump(target) | Instruction::Call(target) => {
                    self.destination(pc, target).is_none_or(leads)
                }
                Instruction::Branch { offset, .. } => {
                    through_branches && (leads(self.after(pc)) || leads(self.relative(pc, offset)))
                }
                Instruction::Skip(_) => {
                    let next = self.after(pc);
                    through_branches && (leads(next) || leads(self.after(next)))
                }
                _ if self.jumps_by_returning(pc) => true,
                // `out` ends the search at `__prologue_saves__`, whose `ijmp` needs no help.
                Instruction::Return { .. } | Instruction::Store(Address::Io(_), _) => false,
                _ => leads(self.after(pc)),
            };
            found = (0..).zip(&self.instructions).map(step).collect();
        }
        found
    }
}
