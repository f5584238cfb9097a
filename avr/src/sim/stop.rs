//! Why a simulated program cannot go on.

use std::fmt;

/// Why a run ended early. Each `pc` is the byte address of the instruction at fault.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described with their variants")]
pub enum Stop {
    /// Control went to `target`, which is erased or past the end of the program.
    LeftProgram { pc: u16, target: u32 },
    /// The chip has no instruction with this `opcode`, or on factory fuses may not run it (`spm`).
    BadInstruction { pc: u16, opcode: u16 },
    /// The stack pointer left RAM.
    StackOutsideRam { pc: u16 },
    /// The program sleeps with interrupts off, so nothing wakes it.
    AsleepForEver { pc: u16 },
    /// The program entered power-down, which stops the timers.
    PoweredDown { pc: u16 },
    /// The watchdog reset the chip.
    Watchdog,
    /// Samples were asked for, and none came in so many `cycles`.
    Silent { cycles: u64 },
}

impl Stop {
    /// Whether the program went wrong, as opposed to ending in sleep.
    pub fn is_fault(self) -> bool {
        !matches!(self, Self::AsleepForEver { .. } | Self::PoweredDown { .. })
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LeftProgram { pc, target } => write!(
                f,
                "the instruction at {pc:#06x} leads to {target:#06x}, where there is no code"
            ),
            Self::BadInstruction { pc, opcode } => write!(
                f,
                "the chip cannot run the instruction at {pc:#06x} (opcode {opcode:#06x})"
            ),
            Self::StackOutsideRam { pc } => write!(f, "the stack left RAM at {pc:#06x}"),
            Self::AsleepForEver { pc } => write!(
                f,
                "the program sleeps at {pc:#06x} with interrupts off, so it never wakes"
            ),
            Self::PoweredDown { pc } => write!(
                f,
                "the program powers down at {pc:#06x}, which stops the timers and is not simulated"
            ),
            Self::Watchdog => f.write_str("the watchdog reset the chip"),
            Self::Silent { cycles } => write!(f, "no duty byte was written in {cycles} cycles"),
        }
    }
}

impl std::error::Error for Stop {}
