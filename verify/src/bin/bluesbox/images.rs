//! `bluesbox images`.

use bluesbox::{Image, Result};
use serde::Serialize;

use crate::console;

/// List the firmware images, with chip, sample rate and size
#[derive(clap::Args)]
#[command(after_help = "Examples:
  bluesbox images
  bluesbox images --json")]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Entry {
    name: &'static str,
    chip: &'static str,
    sample_rate: u32,
    flash: usize,
    default: bool,
    summary: &'static str,
}

impl Entry {
    fn new(image: Image) -> Self {
        Self {
            name: image.name(),
            chip: image.chip().name(),
            sample_rate: image.chip().nominal_hz() / image.cycles_per_sample(),
            flash: image.binary().flash().len(),
            default: image == Image::default(),
            summary: image.summary(),
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let entries: Vec<_> = Image::ALL.iter().copied().map(Entry::new).collect();
    if args.json {
        let json = serde_json::to_string_pretty(&entries).expect("names and numbers serialise");
        return console::print(json);
    }
    let row = |[name, chip, rate, flash, plays]: [&str; 5]| {
        console::print(format_args!(
            "{name:<15} {chip:<10} {rate:>11} {flash:>8}  {plays}"
        ))
    };
    row(["image", "chip", "sample rate", "flash", "plays"])?;
    entries.iter().try_for_each(|entry| {
        let default = if entry.default { " (default)" } else { "" };
        row([
            entry.name,
            entry.chip,
            &format!("{} Hz", entry.sample_rate),
            &format!("{} B", entry.flash),
            &format!("{}{default}", entry.summary),
        ])
    })
}
