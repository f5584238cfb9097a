//! One song, ready to be written in any format.

use std::io::{self, Read, Write};

use composer::REVISION;

use super::progress::{Metered, Progress};
use super::{Format, Settings, Wav, json, midi, names, page, roll};
use crate::score::{Passage, Voice};
use crate::{Duty, Error, Hifi, Performance, Result, SongOptions, key_name};

/// A song with its [`Settings`].
#[derive(Debug, Clone)]
pub struct Export {
    pub(super) performance: Performance,
    pub(super) settings: Settings,
}

/// A passage with its place in the export.
pub(super) struct Placed {
    pub(super) passage: Passage,
    /// How many choruses have begun, this one included.
    pub(super) chorus: u32,
}

impl Export {
    /// The song that `options` give; with no song set, one is drawn.
    pub fn new(options: &SongOptions, settings: &Settings) -> Result<Self> {
        let export = Self {
            performance: options.perform()?,
            settings: settings.clone(),
        };
        let voices = export.performance.voices();
        let refusal = |cause: String| {
            let names: Vec<_> = voices.iter().map(|voice| voice.name()).collect();
            let (image, names) = (options.image, names.join(", "));
            Error::bad_input(format!("{cause}: the voices of {image} are {names}"))
        };
        if let Some(absent) = settings.muted.iter().find(|voice| !voices.contains(voice)) {
            return Err(refusal(format!("there are no {absent} to mute")));
        }
        if export.voices().next().is_none() {
            return Err(refusal("--mute must leave a voice to play".into()));
        }
        export.hifi()?;
        Ok(export)
    }

    /// What is played, with the song, its key and its tempo.
    pub const fn performance(&self) -> &Performance {
        &self.performance
    }

    /// The playing time.
    pub fn seconds(&self) -> f64 {
        self.samples() as f64 / self.performance.sample_rate()
    }

    /// Whether the song can be written in `format`. Nothing is rendered to find out.
    pub fn check(&self, format: Format) -> Result<()> {
        let is_sound = matches!(format, Format::Wav | Format::U8 | Format::Hex);
        if self.performance.options().tuning_tone && !is_sound {
            return Err(Error::bad_input(format!(
                "a .{format} file would not show the notes that --tuning-tone plays: write .hex, .wav or .u8"
            )));
        }
        let rate = self.settings.rate;
        match format {
            Format::Hex if !self.settings.muted.is_empty() => Err(Error::bad_input(
                "--mute cannot apply to a .hex file, as the chip plays every voice: export that on its own, without --mute",
            )),
            Format::Wav => self.check_length(
                format_args!("a WAV file ends at 4 GB, and at {rate} Hz"),
                |choruses| self.wav_of(choruses).is_ok(),
            ),
            Format::Svg => self.check_length(format_args!("a piano roll"), |choruses| {
                choruses <= roll::MAX_CHORUSES
            }),
            Format::Html => self.check_length(
                format_args!(
                    "a page ends at {} choruses or {} MB of audio, and at {rate} Hz",
                    page::MAX_CHORUSES,
                    page::MAX_AUDIO_BYTES / 1_000_000
                ),
                |choruses| {
                    let fits = |wav: Wav| wav.bytes() <= page::MAX_AUDIO_BYTES;
                    choruses <= page::MAX_CHORUSES && self.wav_of(choruses).is_ok_and(fits)
                },
            ),
            Format::Hex => self.performance.options().firmware().map(drop),
            Format::Midi | Format::U8 | Format::Json => Ok(()),
        }
    }

    /// Refuses a length that does not fit, and names the longest that does.
    fn check_length(&self, what: std::fmt::Arguments, fits: impl Fn(u32) -> bool) -> Result<()> {
        let wanted = self.choruses();
        if fits(wanted) {
            return Ok(());
        }
        let (mut longest, mut too_long) = (0, wanted);
        while longest + 1 < too_long {
            let middle = longest.midpoint(too_long);
            *if fits(middle) {
                &mut longest
            } else {
                &mut too_long
            } = middle;
        }
        Err(Error::bad_input(format!(
            "{wanted} choruses are too long: {what} holds at most {longest} choruses of song {}; lower --choruses",
            self.performance.song().0
        )))
    }

    /// Writes the song to `out`, which should be buffered. What [`check`](Self::check) refuses is an
    /// error of kind `InvalidInput`, with nothing written.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.check(format).map_err(invalid)?;
        self.write_checked(format, out, &mut |_| {})
    }

    pub(super) fn write_checked(
        &self,
        format: Format,
        out: &mut dyn Write,
        progress: Progress,
    ) -> io::Result<()> {
        match format {
            Format::Midi => midi::write(self, out, progress),
            Format::Wav => {
                let wav = self.wav_of(self.choruses()).map_err(invalid)?;
                let out = &mut Metered::new(out, wav.bytes(), progress);
                match self.hifi().map_err(invalid)? {
                    Some(mut hifi) => wav.write_audio(|block| hifi.fill(block), out),
                    None => wav.write_duty(self.duty(), out),
                }
            }
            Format::U8 => {
                let mut out = Metered::new(out, self.samples(), progress);
                io::copy(&mut self.duty().take(self.samples()), &mut out).map(drop)
            }
            Format::Hex => write_hex(self.performance.options(), out),
            Format::Json => json::write(self, out, progress),
            Format::Svg => roll::write(self, out),
            Format::Html => page::write(self, out, progress),
        }
    }

    pub(super) fn choruses(&self) -> u32 {
        self.settings.choruses.count()
    }

    pub(super) fn samples(&self) -> u64 {
        self.performance.samples(self.choruses())
    }

    /// The voices that play.
    pub(super) fn voices(&self) -> impl Iterator<Item = Voice> {
        let voices = self.performance.voices().iter().copied();
        voices.filter(|voice| !self.settings.muted.contains(voice))
    }

    /// The passages, without the muted voices.
    pub(super) fn passages(&self) -> impl Iterator<Item = Placed> {
        let mut chorus = 0;
        let passages = self
            .performance
            .passages(self.choruses(), self.settings.arpeggio);
        passages.map(move |mut passage| {
            chorus += u32::from(passage.section.is_chorus());
            (passage.notes).retain(|note| !self.settings.muted.contains(&note.voice));
            Placed { passage, chorus }
        })
    }

    /// Such as "Song 42: blues in E".
    pub(super) fn title(&self) -> String {
        let (song, key) = (self.performance.song().0, self.performance.key());
        format!("Song {song}: blues in {}", key_name(key))
    }

    /// What it takes to make these notes again.
    pub(super) fn origin(&self) -> String {
        let (image, song) = (self.performance.options().image, self.performance.song().0);
        format!("bluesbox image {image}, song {song}, revision {REVISION}")
    }

    /// Such as "112 BPM, shuffle".
    pub(super) fn feel(&self, bpm: f64) -> String {
        let eighths = if self.performance.swings() {
            "shuffle"
        } else {
            "straight"
        };
        format!("{} BPM, {eighths}", names::tempo(bpm))
    }

    fn wav_of(&self, choruses: u32) -> Result<Wav> {
        let samples = self.performance.samples(choruses);
        let wav = Wav::new(samples, self.performance.sample_rate(), self.settings.rate)?;
        Ok(wav.with_tags(&self.title(), &self.origin()))
    }

    fn hifi(&self) -> Result<Option<Hifi>> {
        let Settings {
            muted, rate, hifi, ..
        } = &self.settings;
        hifi.then(|| self.performance.hifi(muted, rate.hz()))
            .transpose()
    }

    fn duty(&self) -> impl Read {
        DutyReader(self.performance.duty(&self.settings.muted))
    }
}

impl std::fmt::Display for Export {
    /// Such as "song 42 in E at 112 BPM, 1:43 on tiny13".
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let performance = &self.performance;
        write!(
            f,
            "song {} in {} at {} BPM, {} on {}",
            performance.song().0,
            key_name(performance.key()),
            names::tempo(performance.bpm()),
            names::duration(self.seconds()),
            performance.options().image
        )
    }
}

/// Writes the image for `options`, which need not have a song.
pub(super) fn write_hex(options: &SongOptions, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(options.firmware().map_err(invalid)?.to_hex().as_bytes())
}

fn invalid(error: Error) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, error)
}

struct DutyReader(Duty);

impl Read for DutyReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.fill(buffer);
        Ok(buffer.len())
    }
}
