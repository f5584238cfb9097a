//! The song that the page has open.

use bluesbox_songs::export::{Audio, Charts, Export, Extent, Format, Link, Settings};
use bluesbox_songs::{Error, Result, SongOptions};
use composer::Song;
use serde_json::{Value, json};

use crate::choices;

/// The last chorus that can be repeated. All before it are played through to get there.
const LAST_REPEAT: u32 = 1000;
/// A browser holds a download in memory, twice over.
const MAX_WAV_BYTES: f64 = 250e6;

pub(crate) struct OpenSong {
    settings: Settings,
    /// With every voice, as the audio mutes them while it plays.
    export: Export,
    repeat: Option<u32>,
    audio: Audio,
    charts: Charts,
}

impl OpenSong {
    /// Takes over the audio of the song `before` if that sounds the same, which makes seeking quick.
    pub fn new(link: Link, drawn: Song, fit: bool, before: &mut Option<Self>) -> Result<Self> {
        let (options, mut settings) = if fit {
            fitted(&link, drawn)?
        } else {
            link.read(drawn)?
        };
        let muted = std::mem::take(&mut settings.muted);
        let repeat = link
            .options
            .get("repeat")
            .map(|text| chorus(text, &settings))
            .transpose()?;
        let extent = match repeat {
            Some(chorus) => Extent::Repeating(chorus),
            None if settings.ending => Extent::Choruses,
            None => Extent::Endless,
        };
        let export = Export::new(&options, &settings)?.lasting(extent);
        settings.muted = muted;
        settings
            .muted
            .retain(|voice| export.performance().voices().contains(voice));
        let sounds_alike = |other: &mut Self| {
            *other.options() == options
                && (other.settings.rate, other.settings.hifi) == (settings.rate, settings.hifi)
        };
        let mut audio = match before.take_if(sounds_alike) {
            Some(before) => before.audio,
            None => Audio::new(&export)?,
        };
        audio.mute(&settings.muted);
        Ok(Self {
            charts: Charts::new(&export),
            settings,
            export,
            repeat,
            audio,
        })
    }

    fn options(&self) -> &SongOptions {
        self.export.performance().options()
    }

    pub fn describe(&self) -> Value {
        let (performance, options) = (self.export.performance(), self.options());
        let mut link = Link::of(options, &self.settings).options;
        link.extend(
            self.repeat
                .map(|chorus| ("repeat".into(), chorus.to_string())),
        );
        json!({
            "options": link,
            "revision": options.revision.number(),
            "chip": options.image.chip().to_string(),
            "bpm": performance.bpm().round(),
            "rate": self.settings.rate.hz(),
            "choruses": self.settings.choruses.count(),
            "voices": Vec::from_iter(performance.voices().iter().map(|voice| voice.name())),
            "hasHifi": has_hifi(options),
            "choices": choices::of(options),
            "flash": Link::flash_options(options),
        })
    }

    pub fn chart(&mut self, seconds: f64, semitones: u8) -> Value {
        let Some(chart) = self.charts.at(seconds, semitones) else {
            return Value::Null;
        };
        let mut chart = json!(chart);
        chart["roll"] = self.charts.roll().into();
        chart
    }

    pub fn find(&mut self, chorus: u32) -> Value {
        let mut seconds = 0.0;
        // A loop never gets to a chorus that is not in its first round.
        let mut highest = 0;
        while let Some(chart) = self.charts.at(seconds, 0) {
            seconds = chart.end;
            match chart.chorus {
                _ if chart.ahead || chart.length != 12 => {}
                number if number == chorus => return json!([chart.start, chart.end]),
                number if number <= highest => break,
                number => highest = number,
            }
        }
        Value::Null
    }

    pub fn seek(&mut self, frame: u64) {
        self.audio.seek(&self.export, frame);
    }

    pub fn audio(&mut self, frames: usize) -> Vec<u8> {
        let mut pcm = vec![0; frames];
        let count = self.audio.fill(&mut pcm);
        pcm[..count]
            .iter()
            .flat_map(|sample| sample.to_le_bytes())
            .collect()
    }

    pub fn file(&self, format: Format) -> Result<Vec<u8>> {
        // A chip plays the whole band, and its songs as they are.
        let settings = if format == Format::Hex {
            &Settings::default()
        } else {
            &self.settings
        };
        let export = Export::new(self.options(), settings)?;
        if format.is_audio()
            && 2.0 * export.seconds() * f64::from(settings.rate.hz()) > MAX_WAV_BYTES
        {
            return Err(Error::bad_input(format!(
                "the page makes at most {} MB of audio: ask for fewer choruses, or use `bluesbox export`",
                MAX_WAV_BYTES / 1e6
            )));
        }
        let mut file = Vec::new();
        (export.write(format, &mut file)).map_err(|cause| Error::bad_input(cause.to_string()))?;
        Ok(file)
    }
}

fn chorus(text: &str, settings: &Settings) -> Result<u32> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (1..=LAST_REPEAT).contains(number));
    let number: u32 = number.ok_or_else(|| {
        Error::bad_input(format!(
            "cannot repeat chorus {text:?}: choose one from 1 to {LAST_REPEAT}"
        ))
    })?;
    Ok(if settings.looped {
        number.min(settings.choruses.count())
    } else {
        number
    })
}

fn has_hifi(options: &SongOptions) -> bool {
    let rate = Settings::default().rate.hz();
    options
        .perform()
        .is_ok_and(|performance| performance.hifi(&[], rate).is_ok())
}

/// Reads a link whose image has just been changed, and keeps those options that the image takes.
fn fitted(link: &Link, drawn: Song) -> Result<(SongOptions, Settings)> {
    let (wanted, _) = link.read(drawn)?;
    let mut kept = Link {
        options: [("image".into(), wanted.image.to_string())].into(),
        ..link.clone()
    };
    // Where the image lacks the song's revision, it plays the same place in its newest.
    let drawn = wanted.song.unwrap_or(drawn);
    let song_first = link
        .options
        .get_key_value("song")
        .into_iter()
        .chain(&link.options);
    for (name, value) in song_first {
        let mut tried = kept.clone();
        tried.options.insert(name.clone(), value.clone());
        let (options, mut settings) = tried.read(drawn)?;
        settings.muted.clear();
        if Export::new(&options, &settings).is_ok() {
            kept = tried;
        }
    }
    kept.read(drawn)
}
