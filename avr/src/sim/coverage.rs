//! Which instructions ran, and which way each condition went.

const RAN: u8 = 1;
const TAKEN: u8 = 2;
const NOT_TAKEN: u8 = 4;

/// The code that one or more runs of a program reached.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Coverage {
    /// Flags for each word of flash.
    words: Vec<u8>,
}

/// The outcomes seen at a conditional branch or skip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Branch {
    /// Byte address of the instruction.
    pub address: u16,
    /// It branched or skipped at least once.
    pub taken: bool,
    /// It fell through at least once.
    pub not_taken: bool,
}

impl Coverage {
    pub(super) fn new(words: usize) -> Self {
        Self {
            words: vec![0; words],
        }
    }

    #[inline]
    pub(super) fn record(&mut self, address: u16, taken: Option<bool>) {
        self.words[usize::from(address / 2)] |= match taken {
            None => RAN,
            Some(true) => RAN | TAKEN,
            Some(false) => RAN | NOT_TAKEN,
        };
    }

    /// Byte addresses of the instructions that ran, in rising order.
    pub fn executed(&self) -> impl Iterator<Item = u16> {
        self.with_any(RAN).map(|(address, _)| address)
    }

    /// The conditional branches and skips that ran, in rising order.
    pub fn branches(&self) -> impl Iterator<Item = Branch> {
        self.with_any(TAKEN | NOT_TAKEN)
            .map(|(address, flags)| Branch {
                address,
                taken: flags & TAKEN != 0,
                not_taken: flags & NOT_TAKEN != 0,
            })
    }

    /// Adds what another run of the same code reached.
    pub fn merge(&mut self, other: &Self) {
        self.words
            .resize(self.words.len().max(other.words.len()), 0);
        for (word, flags) in self.words.iter_mut().zip(&other.words) {
            *word |= flags;
        }
    }

    fn with_any(&self, wanted: u8) -> impl Iterator<Item = (u16, u8)> {
        (0..)
            .step_by(2)
            .zip(self.words.iter().copied())
            .filter(move |(_, flags)| flags & wanted != 0)
    }
}
