//! Telling the caller how far a job has come.

use std::io::{self, Write};

/// Takes the share of a job that is done, from 0 to 1.
pub(super) type Progress<'a> = &'a mut dyn FnMut(f64);

/// A stream of known size, which reports how much of it has been written.
pub(super) struct Metered<'a> {
    out: &'a mut dyn Write,
    progress: Progress<'a>,
    written: u64,
    size: u64,
}

impl<'a> Metered<'a> {
    pub(super) fn new(out: &'a mut dyn Write, size: u64, progress: Progress<'a>) -> Self {
        Self {
            out,
            progress,
            written: 0,
            size,
        }
    }
}

impl Write for Metered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        self.written += count as u64;
        (self.progress)(self.written as f64 / self.size as f64);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
