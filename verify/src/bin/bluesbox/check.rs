//! `bluesbox check`: the musical rules, on every song for ever.

use bluesbox::check::{Report, Stage, check};
use bluesbox::composer::Song;
use bluesbox::{Error, Image, Result, parse_song};
use indicatif::{ProgressBar, ProgressStyle};

use crate::console;

/// Check the musical rules on every song, for as long as it plays
#[derive(clap::Args)]
#[command(after_help = "Examples:
  bluesbox check
  bluesbox check --image tiny13 --song 42 --json")]
pub struct Args {
    /// The firmware image; `bluesbox images` lists them [default: all]
    #[arg(long, value_name = "I")]
    image: Option<Image>,
    /// Only this song, 0 to 65535, for as long as it plays [default: all]
    #[arg(long, value_name = "N", value_parser = parse_song, allow_negative_numbers = true)]
    song: Option<Song>,
    /// Print a JSON list with one object for each image
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<()> {
    let images = args.image.as_ref().map_or(Image::ALL, std::slice::from_ref);
    let mut reports = Vec::new();
    for &image in images {
        let report = check_with_progress(image, args.song)?;
        if !args.json {
            let gap = if reports.is_empty() { "" } else { "\n" };
            console::print(format_args!("{gap}{report}"))?;
        }
        reports.push(report);
    }
    if args.json {
        console::print(
            serde_json::to_string_pretty(&reports).expect("a report has only plain fields"),
        )?;
    }
    let broken: Vec<_> = reports
        .iter()
        .filter(|report| !report.ok)
        .map(|report| report.image)
        .collect();
    if broken.is_empty() {
        Ok(())
    } else {
        Err(Error::failed(format!(
            "rules are broken in {}",
            broken.join(", ")
        )))
    }
}

/// The bar is drawn only when standard error is a terminal.
fn check_with_progress(image: Image, song: Option<Song>) -> Result<Report> {
    let style =
        ProgressStyle::with_template("{prefix}: {msg:14} {wide_bar} {human_pos}/{human_len}");
    let bar = ProgressBar::no_length()
        .with_style(style.expect("the template is valid"))
        .with_prefix(image.name());
    let report = check(image, song, |progress| {
        bar.update(|state| {
            state.set_len(progress.total as u64);
            state.set_pos(progress.done as u64);
        });
        bar.set_message(match progress.stage {
            Stage::States => "walking states",
            Stage::Songs => "scoring songs",
            _ => "playing notes",
        });
    });
    bar.finish_and_clear();
    report
}
