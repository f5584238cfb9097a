//! Which loads have been overtaken by later stores, and so have to be followed again.

use std::collections::BTreeSet;

use super::{Link, Pointers};

/// A pointer and an offset from it.
pub type Source = (Link, i32);

/// What a load first gave, and the readers that have made it.
pub struct Read {
    result: Link,
    readers: BTreeSet<usize>,
}

impl Pointers<'_> {
    pub(super) fn note_read(&mut self, source: Source, result: Link) {
        let first = Read {
            result,
            readers: BTreeSet::new(),
        };
        self.reads
            .entry(source)
            .or_insert(first)
            .readers
            .insert(self.reader);
    }

    fn is_outdated(&mut self, (through, offset): Source, result: Link) -> bool {
        self.is_consulted && self.contents_at(through, offset, false) != result
    }

    /// The readers in the present thread whose loads would now give more.
    pub fn outdated_readers(&mut self) -> BTreeSet<usize> {
        let mut readers = BTreeSet::new();
        for (source, read) in std::mem::take(&mut self.reads) {
            if self.is_outdated(source, read.result) {
                readers.extend(read.readers);
            } else {
                self.reads.insert(source, read);
            }
        }
        readers
    }

    /// From here on, only another pass can bring this thread's loads up to date.
    pub fn end_thread(&mut self) {
        let reads = self
            .reads
            .drain()
            .map(|(source, read)| (source, read.result));
        self.earlier_reads.extend(reads);
    }

    /// Whether any load since the last call would now give more.
    pub fn needs_another_pass(&mut self) -> bool {
        let reads = std::mem::take(&mut self.earlier_reads);
        reads
            .into_iter()
            .any(|(source, result)| self.is_outdated(source, result))
    }
}
