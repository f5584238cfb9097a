//! `cargo xtask`: one entry for every chore.

mod firmware;
mod packages;
mod process;
mod toolchain;

use anyhow::Result;
use clap::Parser;

use process::{Run, cargo};

/// The project's chores. Each installs the Debian packages that it lacks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Chore {
    /// Build the firmware and refresh the images that the tool carries
    Firmware {
        /// Change nothing, and fail if the carried images are stale
        #[arg(long)]
        check: bool,
    },
    /// Check that the carried images are fresh, and run every test
    Test,
    /// Run rustfmt, cargo check and clippy on all code, the firmware too
    Lint,
}

fn main() -> Result<()> {
    match Chore::parse() {
        Chore::Firmware { check: false } => firmware::refresh(),
        Chore::Firmware { check: true } => firmware::check(),
        Chore::Test => {
            packages::install(&[packages::AVR, packages::SIMULATOR, packages::TEST_TOOLS])?;
            firmware::check()?;
            cargo("test --locked --features bluesbox/sim --no-fail-fast").run()
        }
        Chore::Lint => {
            packages::install(&[packages::AVR, packages::SIMULATOR])?;
            cargo("fmt --all --check").run()?;
            cargo("check --locked --workspace").run()?;
            cargo(
                "clippy --locked --workspace --all-targets --features bluesbox/sim -- -D warnings",
            )
            .run()?;
            firmware::lint()
        }
    }
}
