//! `bluesbox flash`

use std::num::{NonZeroU16, NonZeroU32};

use bluesbox::Result;
use bluesbox::flash::Programmer;

use crate::console;
use crate::song_args::SongArgs;

/// Write an image to a chip with avrdude and verify it; no fuse is changed
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bluesbox flash --programmer usbasp
  bluesbox flash --programmer stk500v1 --port /dev/ttyACM0 --image tiny85 --song 1234")]
pub struct Args {
    /// avrdude's name for the programmer, such as usbasp, usbtiny, or stk500v1 for an Arduino as ISP
    #[arg(long, value_name = "NAME")]
    programmer: String,
    /// The port of a serial programmer, such as /dev/ttyACM0 or COM3
    #[arg(long, value_name = "P")]
    port: Option<String>,
    /// The serial rate [default: 19200 for an Arduino as ISP]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(300..=4_000_000))]
    baud: Option<u32>,
    /// Microseconds for each bit sent to the chip [default: 8; an Arduino as ISP sets its own]
    #[arg(long, value_name = "US", value_parser = clap::value_parser!(u16).range(1..=2000))]
    bit_clock: Option<u16>,
    /// Print the avrdude command, and leave the chip alone
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    song: SongArgs,
}

pub fn run(args: Args) -> Result<()> {
    let options = args.song.options([])?;
    let firmware = options.firmware()?;
    let (image, chip) = (options.image, options.image.chip());
    let mut programmer = Programmer::new(&args.programmer)?;
    programmer.port = args.port;
    programmer.baud = args.baud.and_then(NonZeroU32::new);
    programmer.bit_clock = args.bit_clock.and_then(NonZeroU16::new);
    if programmer.is_arduino() && programmer.port.is_none() {
        console::note(
            "warning: without --port avrdude tries its default, which is seldom the Arduino",
        );
    }

    if args.dry_run {
        let (command, hex) = programmer.dry_run(chip, &firmware)?;
        console::note(format_args!(
            "Left {image} in {} for this command:",
            hex.display()
        ));
        return console::print(command);
    }
    programmer.flash(chip, &firmware, &mut std::io::stderr())?;
    let plays = match options.number() {
        _ if options.tuning_tone => {
            "It sounds an A: give your tuner's reading to `bluesbox tune`".into()
        }
        Some(song) => format!("It plays song {song}"),
        None => "It draws a song at each power-up".into(),
    };
    let bytes = firmware.flash().len();
    console::print(format_args!(
        "Wrote {image} to the {chip} and verified its {bytes} bytes. {plays}."
    ))
}
