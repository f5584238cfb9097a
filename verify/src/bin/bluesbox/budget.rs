//! `bluesbox budget`.

use std::path::PathBuf;

use bluesbox::budget::{self, Baseline, Limits, Registers};
use bluesbox::{Binary, Chip, Error, Image, Result, Revision};

use crate::{console, selection};

/// Bound flash, RAM, stack and interrupt time from a binary, and check them against limits
#[derive(clap::Args)]
#[command(after_help = "Examples:
  bluesbox budget
  bluesbox budget blink.elf --chip attiny13a --max-ram 56 --max-isr-cycles 100
  bluesbox budget blink.elf --chip attiny13a --baseline old.json --markdown")]
pub struct Args {
    /// An ELF or Intel HEX file [default: the bundled images]
    #[arg(requires = "chip")]
    file: Option<PathBuf>,
    /// The chip that FILE is for: attiny13a (also attiny13) or attiny85
    #[arg(long, requires = "file")]
    chip: Option<Chip>,
    /// One bundled image; its own limits apply where no others are given
    #[arg(long, conflicts_with_all = ["file", "chip"])]
    image: Option<Image>,
    /// The composer's revision [default: each image's newest]
    #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with_all = ["file", "chip"])]
    revision: Option<Revision>,
    /// Most bytes of flash
    #[arg(long, value_name = "N")]
    max_flash: Option<u32>,
    /// Most bytes of RAM: statics and the deepest stack together
    #[arg(long, value_name = "N")]
    max_ram: Option<u32>,
    /// Most cycles of any interrupt, entry and wake-up included
    #[arg(long, value_name = "N")]
    max_isr_cycles: Option<u32>,
    /// Registers that handlers keep for themselves, such as r2-r11,r16
    #[arg(long, value_name = "REGISTERS")]
    reserved: Option<Registers>,
    /// Show the change since this earlier --json output
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Print JSON
    #[arg(long, conflicts_with = "markdown")]
    json: bool,
    /// Print Markdown, for a CI summary
    #[arg(long)]
    markdown: bool,
}

impl Args {
    /// `limits`, with those that the command line gives in their place.
    fn limits_over(&self, mut limits: Limits) -> Limits {
        limits.flash = self.max_flash.or(limits.flash);
        limits.ram = self.max_ram.or(limits.ram);
        limits.isr_cycles = self.max_isr_cycles.or(limits.isr_cycles);
        limits.reserved = self.reserved.unwrap_or(limits.reserved);
        limits
    }
}

pub fn run(args: Args) -> Result<()> {
    let baseline = args.baseline.as_deref().map(Baseline::load).transpose()?;
    let mut reports = match args.file.as_ref().zip(args.chip) {
        Some((file, chip)) => {
            let (name, limits) = (
                file.display().to_string(),
                args.limits_over(Limits::default()),
            );
            vec![budget::measure(&name, &Binary::load(file)?, chip, limits)]
        }
        None => (selection::images(args.image, args.revision)?.into_iter())
            .map(|bundled| budget::measure_bundled(bundled, args.limits_over(bundled.limits())))
            .collect(),
    };
    if let Some(baseline) = baseline {
        baseline.compare(&mut reports);
    }
    console::print(match (args.json, args.markdown) {
        (true, _) => budget::to_json(&reports),
        (_, true) => budget::to_markdown(&reports),
        _ => budget::to_text(&reports),
    })?;

    // The results may have gone to a file, so the log gets each program's first failure too.
    let failed = reports.iter().filter_map(|report| {
        let failure = report.failures.first()?;
        Some(format!("{}: {failure}", report.name).replace(char::is_control, "\u{FFFD}"))
    });
    let failed: Vec<String> = failed.collect();
    if failed.is_empty() {
        Ok(())
    } else {
        Err(Error::failed(failed.join("\n")))
    }
}
