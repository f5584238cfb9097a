//! One song, ready to be written in any format.

use super::names;
use super::settings::Settings;
use crate::score::{Passage, Section, Voice};
use crate::{Error, Hifi, Performance, Result, SongOptions, key_name};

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

impl Placed {
    pub(super) fn name(&self) -> String {
        match self.passage.section {
            Section::CountIn => "Count-in".into(),
            Section::Theme => format!("Chorus {} (theme)", self.chorus),
            Section::Solo => format!("Chorus {}", self.chorus),
            Section::Ending => "Ending".into(),
        }
    }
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
        let (song, key) = (self.performance.number(), self.performance.key());
        format!("Song {song}: blues in {}", key_name(key))
    }

    /// What it takes to make these notes again.
    pub(super) fn origin(&self) -> String {
        let (image, song) = (self.performance.options().image, self.performance.number());
        format!(
            "bluesbox image {image}, song {song}, revision {}",
            song.revision
        )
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

    pub(super) fn hifi(&self) -> Result<Option<Hifi>> {
        let Settings {
            muted, rate, hifi, ..
        } = &self.settings;
        hifi.then(|| self.performance.hifi(muted, rate.hz()))
            .transpose()
    }
}

impl std::fmt::Display for Export {
    /// Such as "song 42 in E at 112 BPM, 1:43 on tiny13".
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let performance = &self.performance;
        write!(
            f,
            "song {} in {} at {} BPM, {} on {}",
            performance.number(),
            key_name(performance.key()),
            names::tempo(performance.bpm()),
            names::duration(self.seconds()),
            performance.options().image
        )
    }
}
