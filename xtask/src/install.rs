//! Installs the tool as users do, and tries it away from the checkout.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::process::{Run, cargo, command, root};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Installs from the last commit and from the packaged crates.
pub fn check() -> Result<()> {
    let scratch = tempfile::tempdir()?;

    let from_git = scratch.path().join("from-git");
    install(&from_git)
        .arg("--git")
        .arg(format!("file://{}", root().display()))
        .arg("bluesbox")
        .run()?;
    try_out(&from_git)?;

    cargo(
        "package --locked --no-verify --allow-dirty -p bluesbox-composer -p bluesbox --target-dir",
    )
    .arg(scratch.path())
    .run()?;
    let packages = scratch.path().join("package");
    for name in ["bluesbox-composer", "bluesbox"] {
        command("tar", &format!("-xzf {name}-{VERSION}.crate"))
            .current_dir(&packages)
            .run()?;
    }
    // The composer's package stands in for the registry's copy, and the lock file learns of it.
    let unpacked = packages.join(format!("bluesbox-{VERSION}"));
    let patch = format!(
        "--config=patch.crates-io.bluesbox-composer.path='{}/bluesbox-composer-{VERSION}'",
        packages.display()
    );
    cargo("update --quiet --workspace")
        .arg(&patch)
        .current_dir(&unpacked)
        .run()?;
    let from_package = scratch.path().join("from-package");
    install(&from_package)
        .arg(&patch)
        .arg("--path")
        .arg(unpacked)
        .run()?;
    try_out(&from_package)
}

/// An unoptimised install, which is the quickest, in which no crate can compile C.
fn install(prefix: &Path) -> Command {
    let mut install = cargo("install --quiet --locked --debug --target-dir target/install --root");
    install
        .arg(prefix)
        .env("CC", "false")
        .env("CARGO_PROFILE_DEV_OPT_LEVEL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "false");
    install
}

/// Runs each job with no other program on the PATH.
fn try_out(prefix: &Path) -> Result<()> {
    let bluesbox = |arguments| {
        let mut bluesbox = command(prefix.join("bin/bluesbox"), arguments);
        bluesbox
            .current_dir(prefix)
            .env("PATH", "")
            .env("TMPDIR", prefix);
        bluesbox
    };
    for (arguments, expected) in [
        ("--version", VERSION),
        ("images", "tiny85-studio"),
        (
            "export --song 7 --choruses 1 -o a.mid -o a.wav -o a.hex -o a.html",
            "",
        ),
        (
            "export --song 7 --image tiny85-studio --patch organ -o b.hex",
            "",
        ),
        ("flash --song 7 --programmer usbasp --dry-run", "t13a"),
        ("check --image tiny13 --song 7", "rules hold"),
        ("budget", "tiny13-classic"),
        ("budget a.hex --chip attiny13a --max-flash 1023", "ok"),
    ] {
        let printed = bluesbox(arguments).text()?;
        ensure!(
            printed.contains(expected),
            "`bluesbox {arguments}` printed no {expected:?}:\n{printed}"
        );
    }
    for (file, start) in [
        ("a.mid", "MThd"),
        ("a.wav", "RIFF"),
        ("a.hex", ":"),
        ("b.hex", ":"),
        ("a.html", "<!"),
    ] {
        ensure!(
            fs::read(prefix.join(file))?.starts_with(start.as_bytes()),
            "{file} does not start with {start}"
        );
    }
    let refusal = bluesbox("simulate a.hex --chip attiny13a").output()?;
    ensure!(
        String::from_utf8_lossy(&refusal.stderr).contains("--features sim"),
        "`simulate` does not say how to get it"
    );
    eprintln!("{} works.", prefix.join("bin/bluesbox").display());
    Ok(())
}
