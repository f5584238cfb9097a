//! The song options that `export` and `flash` share.

use bluesbox::composer::{Key, Song};
use bluesbox::{Clock, Image, Result, SongOptions, Tempo, parse_key, parse_song};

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
    /// Sound every note as an A, to measure the clock with a tuner and `bluesbox tune`
    #[arg(long)]
    tuning_tone: bool,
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
        Ok(options)
    }
}
