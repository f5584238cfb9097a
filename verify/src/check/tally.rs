//! Shares.

/// How many of some things have a property.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Tally {
    pub(super) yes: u64,
    pub(super) all: u64,
}

impl Tally {
    pub(super) fn of(flags: impl IntoIterator<Item = bool>) -> Self {
        flags.into_iter().fold(Self::default(), |tally, flag| Self {
            yes: tally.yes + u64::from(flag),
            all: tally.all + 1,
        })
    }

    /// From 0 to 1; not a number if nothing was counted.
    pub(super) fn share(self) -> f64 {
        self.yes as f64 / self.all as f64
    }

    pub(super) fn percent(self) -> f64 {
        100.0 * self.share()
    }

    pub(super) fn absorb(&mut self, other: Self) {
        self.yes += other.yes;
        self.all += other.all;
    }
}
