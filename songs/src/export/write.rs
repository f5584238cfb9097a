//! Whether a song fits a format, and which writer it then goes to.

use std::io::{self, Read, Write};

use super::format::Format;
use super::progress::{Metered, Progress};
use super::song::Export;
use super::wav::Wav;
use super::{json, midi, page, roll};
use crate::{Duty, Error, Result};

impl Export {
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
            self.performance.number()
        )))
    }

    /// Writes the song to `out`, which should be buffered. What [`check`](Self::check) refuses is an
    /// error of kind `InvalidInput`, with nothing written.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.write_with_progress(format, out, &mut |_| {})
    }

    /// As [`write`](Self::write), and tells `progress` the share that is done, from 0 to 1.
    pub fn write_with_progress(
        &self,
        format: Format,
        out: &mut dyn Write,
        progress: &mut dyn FnMut(f64),
    ) -> io::Result<()> {
        self.check(format).map_err(invalid)?;
        self.write_checked(format, out, progress)
    }

    fn write_checked(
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
            Format::Hex => {
                let firmware = self.performance.options().firmware().map_err(invalid)?;
                out.write_all(firmware.to_hex().as_bytes())
            }
            Format::Json => json::write(self, out, progress),
            Format::Svg => roll::write(self, out),
            Format::Html => page::write(self, Self::write_checked, out, progress),
        }
    }

    fn wav_of(&self, choruses: u32) -> Result<Wav> {
        let samples = self.performance.samples(choruses);
        let wav = Wav::new(samples, self.performance.sample_rate(), self.settings.rate)?;
        Ok(wav.with_tags(&self.title(), &self.origin()))
    }

    fn duty(&self) -> impl Read {
        DutyReader(self.performance.duty(&self.settings.muted))
    }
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
