//! One song as one chip plays it: as notes, and as duty bytes.

use composer::timing::FrameLength;
use composer::voices::{Shapes, Squares, Voices};
use composer::{Frame, Key, Song, Tuning, classic, shuffle};

use crate::export::Rate;
use crate::score::{Arpeggio, Passage, Section, Timeline, Voice};
use crate::studio::Show;
use crate::{Error, Hifi, Image, Result, SongOptions, transcribe};

/// A song with every option settled. Make one with [`SongOptions::perform`].
#[derive(Debug, Clone)]
pub struct Performance {
    options: SongOptions,
    song: Song,
    key: Key,
    sample_rate: f64,
    tuning: Tuning,
    frame_length: FrameLength,
    frames_per_beat: u16,
    /// What `tiny85-studio` plays. It keeps its own time, so the three fields above are not for it.
    studio: Option<Show>,
}

impl Performance {
    pub(crate) fn new(options: &SongOptions, song: Song) -> Result<Self> {
        let (own_key, own_bpm, frames_per_beat) = match options.image {
            Image::Tiny13Classic => (
                classic::Band::new(song).1,
                classic::BPM,
                classic::FRAMES_PER_BEAT,
            ),
            Image::Tiny13 | Image::Tiny85 | Image::Tiny85Studio => {
                let setup = shuffle::Band::new(song).1;
                (
                    setup.key,
                    setup.tempo.bpm().into(),
                    shuffle::FRAMES_PER_BEAT,
                )
            }
        };
        let key = options.key.unwrap_or(own_key);
        let is_studio = options.image == Image::Tiny85Studio;
        Ok(Self {
            options: options.clone().with_song(song),
            song,
            key,
            sample_rate: options.sample_rate()?,
            tuning: options.tuning()?,
            frame_length: options.frame_length(own_bpm, frames_per_beat)?,
            frames_per_beat,
            studio: is_studio
                .then(|| Show::new(options, song, key))
                .transpose()?,
        })
    }

    /// The options that give this performance, the song among them.
    pub const fn options(&self) -> &SongOptions {
        &self.options
    }

    /// The song.
    pub const fn song(&self) -> Song {
        self.song
    }

    /// The key that it starts in.
    pub const fn key(&self) -> Key {
        self.key
    }

    /// The exact tempo that it starts at, in beats a minute.
    pub const fn bpm(&self) -> f64 {
        match &self.studio {
            Some(show) => show.bpm(),
            None => self
                .frame_length
                .bpm(self.sample_rate, self.frames_per_beat),
        }
    }

    /// Duty bytes a second. With a measured clock it need not be a whole number.
    pub const fn sample_rate(&self) -> f64 {
        self.sample_rate
    }

    /// The voices that this image has.
    pub fn voices(&self) -> &'static [Voice] {
        match self.options.image {
            Image::Tiny13Classic | Image::Tiny85 => &Voice::ALL[..3],
            _ => &Voice::ALL,
        }
    }

    /// Whether its eighth notes swing, on a grid of triplets.
    pub fn swings(&self) -> bool {
        self.options.image != Image::Tiny13Classic
    }

    /// The notes of the first `choruses` choruses, composed as they are asked for. On
    /// `tiny85-studio` a count-in comes before each four, and an ending after them.
    pub fn passages(
        &self,
        choruses: u32,
        arpeggio: Arpeggio,
    ) -> Box<dyn Iterator<Item = Passage> + Send> {
        if let Some(show) = &self.studio {
            return Box::new(show.passages(choruses, arpeggio));
        }
        let (song, key) = (self.song, self.key);
        let mut compose: Box<dyn FnMut(u32) -> Passage + Send> = match self.options.image {
            Image::Tiny13Classic => {
                let mut band = classic::Band::new(song).0;
                Box::new(move |_| transcribe::classic_chorus(&mut band, key, arpeggio))
            }
            _ => {
                let mut band = shuffle::Band::new(song).0;
                let has_hi_hat = self.voices().contains(&Voice::Drums);
                Box::new(move |chorus| {
                    let section = if chorus == 0 {
                        Section::Theme
                    } else {
                        Section::Solo
                    };
                    let mut passage = transcribe::shuffle_chorus(&mut band, key, section, arpeggio);
                    if has_hi_hat {
                        transcribe::add_hi_hat(&mut passage);
                    }
                    passage
                })
            }
        };
        let mut timeline = Timeline {
            start: 0,
            beat: u64::from(self.frame_length.to_bits()) * u64::from(self.frames_per_beat),
        };
        Box::new((0..choruses).map(move |chorus| {
            let passage = Passage {
                timeline,
                ..compose(chorus)
            };
            timeline = timeline.after(passage.ticks());
            passage
        }))
    }

    /// How many samples the first `choruses` choruses take.
    pub fn samples(&self, choruses: u32) -> u64 {
        if let Some(show) = &self.studio {
            return show.samples(choruses);
        }
        let beats = u64::from(choruses) * u64::from(shuffle::BEATS_PER_CHORUS);
        self.frame_length
            .start_of(beats * u64::from(self.frames_per_beat))
    }

    /// The endless duty bytes from the song's first sample on, without the `muted` voices.
    pub fn duty(&self, muted: &[Voice]) -> Duty {
        if let Some(show) = &self.studio {
            return show.duty(muted);
        }
        let (tuning, key) = (self.tuning, Some(self.key));
        let mut player = shuffle::Player::new(self.song, key).0;
        match self.options.image {
            Image::Tiny13Classic => {
                let mut player = classic::Player::new(self.song, key);
                self.render(Squares::default(), muted, move || {
                    *player.next_frame(&tuning)
                })
            }
            Image::Tiny13 => self.render(Squares::default(), muted, move || {
                *player.next_frame_with_hi_hat(&tuning)
            }),
            _ => self.render(Shapes::default(), muted, move || {
                *player.next_frame(&tuning)
            }),
        }
    }

    /// The endless audio of `tiny85-studio` without the chip's grit, at `rate` samples a second.
    /// It keeps time with [`duty`](Self::duty).
    pub fn hifi(&self, muted: &[Voice], rate: u32) -> Result<Hifi> {
        let show = self.studio.as_ref().ok_or_else(|| {
            Error::bad_input(format!(
                "{} has no --hifi: add --image tiny85-studio",
                self.options.image
            ))
        })?;
        Ok(Hifi::new(show, muted, Rate::new(rate)?.hz()))
    }

    fn render(
        &self,
        mut voices: impl Voices + Send + 'static,
        muted: &[Voice],
        mut next_frame: impl FnMut() -> Frame + Send + 'static,
    ) -> Duty {
        let length = self.frame_length;
        let is_muted = Voice::ALL.map(|voice| muted.contains(&voice));
        let (mut frame, mut frames, mut samples_left) = (Frame::default(), 0, 0);
        Duty::new(move || {
            if samples_left == 0 {
                frame = next_frame();
                let levels = frame.levels.iter_mut().chain([&mut frame.hi_hat]);
                for (level, is_muted) in levels.zip(is_muted) {
                    *level = if is_muted { 0 } else { *level };
                }
                samples_left = length.start_of(frames + 1) - length.start_of(frames);
                frames += 1;
            }
            samples_left -= 1;
            voices.sample(&frame)
        })
    }
}

type Fill = dyn FnMut(&mut [u8]) + Send;

/// An endless stream of the bytes that the chip writes to its PWM register.
pub struct Duty(Box<Fill>);

impl Duty {
    pub(crate) fn new(mut next_sample: impl FnMut() -> u8 + Send + 'static) -> Self {
        Self(Box::new(move |buffer| buffer.fill_with(&mut next_sample)))
    }

    /// Fills `buffer` with the next samples.
    pub fn fill(&mut self, buffer: &mut [u8]) {
        (self.0)(buffer);
    }

    /// The next `count` samples.
    pub fn take(&mut self, count: usize) -> Vec<u8> {
        let mut samples = vec![0; count];
        self.fill(&mut samples);
        samples
    }
}
