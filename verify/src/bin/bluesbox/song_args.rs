//! The song options that `export` and `flash` share.

use std::path::PathBuf;

use bluesbox::composer::{Key, Song};
use bluesbox::{Clock, Image, Patch, Result, SongOptions, Tempo, parse_key, parse_song};

#[derive(clap::Args)]
#[command(next_help_heading = "Song options")]
pub struct SongArgs {
    /// The firmware image; `bluesbox images` lists them
    #[arg(long, value_name = "I", default_value_t)]
    image: Image,
    /// The song, 0 to 65535 [default: drawn]
    #[arg(long, value_name = "N", value_parser = parse_song, allow_negative_numbers = true)]
    song: Option<Song>,
    /// The key, such as E, F# or Bb [default: the song's own]
    #[arg(long, value_name = "K", value_parser = parse_key)]
    key: Option<Key>,
    /// Beats a minute, 40 to 240 [default: the song's own]
    #[arg(long, value_name = "BPM", allow_negative_numbers = true)]
    tempo: Option<Tempo>,
    /// The chip's measured clock, such as 9.31MHz: corrects pitch and tempo
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    clock: Option<Clock>,
    #[arg(long, value_name = "FILE|NAME", value_hint = clap::ValueHint::FilePath, help = patch_help())]
    patch: Option<PathBuf>,
    /// Sound every note as an A, to measure the clock with a tuner and `bluesbox tune`
    #[arg(long)]
    tuning_tone: bool,
}

fn patch_help() -> String {
    format!(
        "The sound of tiny85-studio: a TOML file, or one of {} [default: {}]",
        Patch::NAMES.join(", "),
        Patch::NAMES[0]
    )
}

impl SongArgs {
    pub fn options(&self) -> Result<SongOptions> {
        let mut options = SongOptions::new(self.image);
        options.song = self.song;
        options.key = self.key;
        options.tempo = self.tempo;
        options.clock = self
            .clock
            .map(|clock| clock.for_chip(self.image.chip()))
            .transpose()?;
        options.tuning_tone = self.tuning_tone;
        options.patch = self.patch.as_deref().map(Patch::find).transpose()?;
        Ok(options)
    }
}
