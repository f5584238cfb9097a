//! Results on standard output, notes and progress on standard error.

use std::io::{self, Write};

use bluesbox::{Error, Result};

/// Prints a result and a line end. A reader that has closed the pipe wants no more, so that is no error.
pub fn print(text: impl std::fmt::Display) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(Error::bad_input(format!(
            "cannot write to standard output: {cause}"
        ))),
        _ => Ok(()),
    }
}

/// Prints a line on standard error. If that fails there is nowhere left to report it.
pub fn note(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr().lock(), "{text}");
}
