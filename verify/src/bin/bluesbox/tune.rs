//! `bluesbox tune`

use bluesbox::tune::Reading;
use bluesbox::{Chip, Clock, Error, Image, Result};

use crate::console;

/// How far out, in percent, the factory leaves an oscillator.
const FACTORY_TOLERANCE: f64 = 10.0;

/// Work out a chip's --clock from one reading of a tuner app
#[derive(clap::Args)]
#[command(after_help = "\
Flash the tuning tone, hold a tuner (A = 440 Hz) to the speaker, and give what it shows.

Example:
  bluesbox flash --programmer usbasp --image tiny13 --tuning-tone
  bluesbox tune --image tiny13 G# +47
  bluesbox flash --programmer usbasp --image tiny13 --clock 9.311MHz")]
pub struct Args {
    /// The note in any octave with its cents, such as `Bb3 -12`, or a frequency such as `226.5Hz`
    #[arg(required = true, allow_negative_numbers = true)]
    reading: Vec<String>,
    /// The image that sounds the tone
    #[arg(long, value_name = "I", default_value_t)]
    image: Image,
    /// The chip, in place of --image
    #[arg(long, conflicts_with = "image")]
    chip: Option<Chip>,
    /// The --clock that the tone was flashed with, if any
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    clock: Option<Clock>,
}

pub fn run(args: Args) -> Result<()> {
    let reading: Reading = args.reading.join(" ").parse()?;
    let image = args.chip.map_or(Ok(args.image), first_image_for)?;
    let (chip, clock) = (image.chip(), reading.clock_of(image, args.clock)?);
    let hz = f64::from(clock.hz());
    let percent = 100.0 * (hz / f64::from(image.clock_hz()) - 1.0);
    let side = if percent < 0.0 { "slow" } else { "fast" };
    if percent.abs() > FACTORY_TOLERANCE {
        console::note(
            "warning: few chips are this far out, so the tuner may have caught an overtone; \
             check by flashing the tone again with this --clock",
        );
    }
    console::print(format_args!(
        "The tone is {reading}: the {chip} runs at {:.3} MHz, {:.1}% {side}.\nFlash with --clock {clock}",
        hz / 1e6,
        percent.abs()
    ))
}

fn first_image_for(chip: Chip) -> Result<Image> {
    let found = Image::ALL.iter().find(|image| image.chip() == chip);
    found.copied().ok_or_else(|| {
        Error::bad_input(format!(
            "no image sounds the tuning tone on the {chip}: give the --image that you flashed"
        ))
    })
}
