//! Installs the Debian packages that the tasks need.

use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{Run, command};

/// The linker and binutils for the firmware, and the C compiler for the budget's test programs.
pub const AVR: &[&str] = &["gcc-avr", "avr-libc", "binutils-avr"];
/// A Rust with the source of `core`, which the AVR target builds itself.
pub const RUST_WITH_SOURCE: &[&str] =
    &["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"];
/// What building simavr takes.
pub const SIMULATOR: &[&str] = &[
    "gcc",
    "make",
    "pkg-config",
    "libclang-dev",
    "libelf-dev",
    "zlib1g-dev",
    "libzstd-dev",
];
/// The core, libraries and examples with which `budget` is tested and measured.
pub const ARDUINO: &[&str] = &["arduino-core-avr"];
/// The real programs that tests drive.
pub const TEST_TOOLS: &[&str] = &[
    "avrdude",
    "chromium",
    "flac",
    "mpg123",
    "ngspice",
    "pulseaudio",
];
/// For the web player, where Rust comes without a linker for it.
pub const WASM_LINKER: &[&str] = &["lld"];
/// Writes gzip files, 4% smaller than gzip's.
pub const COMPRESSOR: &[&str] = &["zopfli"];
/// GNU time, for peak memory.
pub const BENCH_TOOLS: &[&str] = &["time"];

/// Installs whichever of these packages are missing. Without dpkg it only names them.
pub fn install(groups: &[&[&str]]) -> Result<()> {
    let wanted = groups.concat();
    if command("dpkg-query", "--version").text().is_err() {
        eprintln!(
            "This is not Debian. If a step fails, install your system's {}.",
            wanted.join(", ")
        );
        return Ok(());
    }
    let missing: Vec<&str> = wanted
        .into_iter()
        .filter(|package| !is_installed(package))
        .collect();
    if missing.is_empty() {
        return Ok(());
    }
    eprintln!("Installing {}", missing.join(", "));
    apt_get("update -qq")
        .run()
        .and_then(|()| {
            apt_get("install -qq --yes --no-install-recommends")
                .args(&missing)
                .run()
        })
        .with_context(|| {
            format!(
                "cannot install packages: as root, run `apt-get install {}`",
                missing.join(" ")
            )
        })
}

fn is_installed(package: &str) -> bool {
    let status = command("dpkg-query", "--show --showformat=${db:Status-Status}")
        .arg(package)
        .text();
    status.is_ok_and(|status| status.starts_with("installed"))
}

fn apt_get(arguments: &str) -> Command {
    let is_root = command("id", "-u").text().is_ok_and(|id| id.trim() == "0");
    let (program, prefix) = if is_root {
        ("env", "")
    } else {
        ("sudo", "env")
    };
    command(
        program,
        &format!("{prefix} DEBIAN_FRONTEND=noninteractive apt-get {arguments}"),
    )
}
