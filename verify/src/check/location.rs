//! Where a passage is found.

use composer::Song;

/// A passage of a song, counted from 0. Earlier passages sort first, as they are quicker to hear.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Location {
    pub(super) passage: u32,
    pub(super) song: Song,
}

impl Location {
    pub(super) const fn start_of(song: Song) -> Self {
        Self { passage: 0, song }
    }

    pub(super) const fn next(self) -> Self {
        Self {
            passage: self.passage + 1,
            song: self.song,
        }
    }
}
