//! The terminal while a song plays: single keys in, and a few lines that are redrawn in place.

use std::env;
use std::io::{self, IsTerminal, Write};

use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

/// Puts everything back when it is dropped.
pub struct Terminal {
    /// The settings to restore, if keys are read.
    before: Option<Termios>,
    /// The lines on the screen, if it is drawn on.
    shown: Option<Vec<String>>,
}

impl Terminal {
    /// Takes what there is. A job in the background leaves the terminal to the shell.
    pub fn take() -> Self {
        let (stdin, stdout) = (io::stdin(), io::stdout());
        let is_others = |owner: rustix::io::Result<_>| {
            owner.is_ok_and(|owner| owner != rustix::process::getpgrp())
        };
        let before = termios::tcgetattr(&stdin).ok().filter(|before| {
            let mut keys = before.clone();
            // Ctrl-C and Ctrl-Z still make their signals.
            keys.local_modes
                .remove(LocalModes::ICANON | LocalModes::ECHO);
            keys.special_codes[SpecialCodeIndex::VMIN] = 1;
            keys.special_codes[SpecialCodeIndex::VTIME] = 0;
            !is_others(termios::tcgetpgrp(&stdin))
                && termios::tcsetattr(&stdin, OptionalActions::Now, &keys).is_ok()
        });
        let is_dumb = env::var_os("TERM").is_some_and(|name| name == "dumb");
        let can_draw = stdout.is_terminal() && !is_dumb && !is_others(termios::tcgetpgrp(&stdout));
        Self {
            before,
            shown: can_draw.then(Vec::new),
        }
    }

    pub const fn has_keys(&self) -> bool {
        self.before.is_some()
    }

    pub const fn can_draw(&self) -> bool {
        self.shown.is_some()
    }

    /// The keys that were pressed, or `None` if the terminal has gone. Call it when there are some.
    pub fn keys(&self) -> Option<Vec<u8>> {
        let mut keys = [0; 64];
        match rustix::io::read(io::stdin(), &mut keys) {
            // An arrow or a function key ends in a letter or a digit that nobody meant.
            Ok(2..) if keys[0] == 0x1B => Some(Vec::new()),
            Ok(count @ 1..) => Some(keys[..count].into()),
            Err(rustix::io::Errno::INTR) => Some(Vec::new()),
            _ => None,
        }
    }

    /// Replaces the last lines with these.
    pub fn draw(&mut self, lines: Vec<String>) {
        let Some(shown) = self.shown.as_mut().filter(|shown| **shown != lines) else {
            return;
        };
        let up = "\x1B[A".repeat(shown.len());
        let text: String = lines.iter().map(|line| format!("{line}\x1B[K\n")).collect();
        // Lines that wrapped could not be counted, so wrapping is off meanwhile.
        let _ = write!(io::stdout(), "\r{up}\x1B[?7l{text}\x1B[J\x1B[?7h")
            .and_then(|()| io::stdout().flush());
        *shown = lines;
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Some(before) = &self.before {
            let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, before);
        }
    }
}
