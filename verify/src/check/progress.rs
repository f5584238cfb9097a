//! How far a check has got.

/// How many states or songs the cores share out between two reports of progress.
pub(super) const BATCH: usize = 4096;

/// A part of the work, in the order that they are done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Walking from state to state.
    States,
    /// Scoring each song's first choruses.
    Songs,
    /// Playing frames.
    Sound,
}

impl Stage {
    pub(super) const fn at(self, done: usize, total: usize) -> Progress {
        Progress {
            stage: self,
            done,
            total,
        }
    }
}

/// How far a check has got.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// How much of that is done.
    pub done: usize,
    /// How much there is. It grows as the walk finds new states.
    pub total: usize,
}
