//! The `bluesbox` command.

mod budget;
mod console;
mod song_args;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Export, flash and verify a one-dollar chip that composes and plays endless blues.
#[derive(Parser)]
#[command(name = "bluesbox", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Budget(budget::Args),
}

fn run(command: Command) -> bluesbox::Result<()> {
    match command {
        Command::Budget(args) => budget::run(args),
    }
}

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::note(format_args!("error: {error}"));
            ExitCode::from(error.exit_status())
        }
    }
}
