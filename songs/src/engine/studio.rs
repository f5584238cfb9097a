//! The engine of the studio's arrangement of the shuffle: one song after another.

use std::sync::Arc;

use composer::shuffle::{self, Tempo};
use composer::studio::{
    self, Arranger, FERMATA, GATES, Hits, Player, Rom, SAMPLES_PER_FRAME, STEPS_PER_PULSE, Stage,
    Synth,
};
use composer::{Frame, Key, Pitch, Song, TopOctave};

use super::interface::{Cursor, Engine, FlashTuning, Increments, Probe, Request, RuleSet, hash};
use super::mixer::Wavetables;
use super::shuffle::chord;
use crate::patcher::Patcher;
use crate::score::{Arpeggio, Passage, Section, TICKS_PER_BAR, TICKS_PER_BEAT, Voice};
use crate::studio::{Built, STEPS_PER_BEAT, step_length, write_patch};
use crate::transcribe::{PULSE, Transcript};
use crate::{Duty, Hifi};

const CHORUSES_PER_SONG: u64 = 4;
/// The sections of a song, and their bars.
const SONG: [(Section, u32); 6] = [
    (Section::CountIn, 1),
    (Section::Theme, 12),
    (Section::Solo, 12),
    (Section::Solo, 12),
    (Section::Theme, 12),
    (Section::Ending, 3),
];
const STEP_TICKS: u32 = PULSE / STEPS_PER_PULSE as u32;
const VELOCITIES: [u8; 3] = [96, 64, 108];
/// Each drum's General MIDI key, and its velocities when loud and when soft.
const DRUMS: [(Hits, u8, [u8; 2]); 4] = [
    (Hits::KICK, 36, [100, 71]),
    (Hits::SNARE, 38, [92, 65]),
    (Hits::HAT, 42, [80, 57]),
    (Hits::OPEN_HAT, 46, [80, 57]),
];

pub(crate) struct Studio;

fn built(request: &Request) -> Arc<Built> {
    let patch = request.patch.clone().unwrap_or_default();
    patch.built(request.pace, request.image_bytes)
}

impl Engine for Studio {
    fn voices(&self) -> &'static [Voice] {
        &Voice::ALL
    }

    fn rules(&self) -> &'static [RuleSet] {
        &[RuleSet::Shuffle, RuleSet::Studio]
    }

    fn takes_patches(&self) -> bool {
        true
    }

    fn has_tuning_tone(&self) -> bool {
        false
    }

    fn cursor(&self, song: Song, key: Option<Key>) -> Box<dyn Cursor> {
        let mut arranger = Arranger::default();
        arranger.start(song, |own| key.unwrap_or(own));
        Box::new(StudioCursor {
            arranger,
            played: 0,
        })
    }

    fn beat(&self, request: &Request, own_bpm: f64) -> u64 {
        let step = step_length(request.pace, own_bpm);
        u64::from(step) * u64::from(SAMPLES_PER_FRAME) * u64::from(STEPS_PER_BEAT)
    }

    fn samples(&self, request: &Request, song: Song, choruses: u32) -> u64 {
        let (songs, choruses) = (
            u64::from(choruses) / CHORUSES_PER_SONG,
            u64::from(choruses) % CHORUSES_PER_SONG,
        );
        let beat = |after: u64| {
            let setup = shuffle::Band::new(Song(song.0.wrapping_add(after as u16))).1;
            u128::from(self.beat(request, setup.tempo.bpm().into()))
        };
        // The songs come round again after 65,536.
        let times_played = |after: u64| u128::from((songs - after).div_ceil(1 << 16));
        let whole: u128 = (0..songs.min(1 << 16))
            .map(|n| beat(n) * times_played(n))
            .sum();
        let beats = |sections: usize| {
            SONG[..sections]
                .iter()
                .map(|&(_, bars)| 4 * u128::from(bars))
                .sum::<u128>()
        };
        let begun = if choruses == 0 {
            0
        } else {
            beats(1 + choruses as usize)
        };
        ((whole * beats(SONG.len()) + beat(songs) * begun) / 256) as u64
    }

    fn duty(&self, request: &Request, song: Song) -> Duty {
        let built = built(request);
        let mut player = Player::new(built.sound, song, request.key);
        let mut synth = Synth::new(built.circuit, built.waves.clone());
        let (mut frame, mut samples_left) = (studio::Frame::default(), 0);
        Duty::new(move |is_muted| {
            if samples_left == 0 {
                frame = *player.next_frame(&*built);
                mute(&mut frame, is_muted);
                samples_left = SAMPLES_PER_FRAME;
            }
            samples_left -= 1;
            synth.sample(&frame)
        })
    }

    fn hifi(&self, request: &Request, song: Song, rate: u32) -> Option<Hifi> {
        let built = built(request);
        let player = Player::new(built.sound, song, request.key);
        Some(Hifi::new(built, player, rate))
    }

    fn lead_increments(&self, request: &Request, song: Song) -> Increments {
        let built = built(request);
        let mut player = Player::new(built.sound, song, request.key);
        let mut next = move || player.next_frame(&*built).voices[Frame::LEAD].increment;
        Box::new((1..).map(move |n| (n * u64::from(SAMPLES_PER_FRAME), next())))
    }

    fn write_options(&self, request: &Request, song: Option<Song>, patcher: &mut Patcher) {
        patcher.song_and_key(song, request.key);
        patcher.tuning(request.pace.tuning());
        write_patch(&built(request), patcher);
    }

    fn probe(&self, request: &Request, tuning: FlashTuning) -> Probe {
        /// Every song has the same drums and waves, and is over in fewer beats than this.
        const BEATS: usize = 256;
        let built = built(request);
        let rom = EvenSteps {
            built: Arc::clone(&built),
            tuning,
        };
        let frames_per_beat = EvenSteps::FRAMES_PER_STEP * u16::from(STEPS_PER_BEAT);
        let a_song = rom.clone().frames(Song(0), Key::default());
        let a_song = a_song.take(BEATS * usize::from(frames_per_beat));
        Probe {
            play: Arc::new(move |song, key| {
                Box::new(rom.clone().frames(song, key).map(|frame| Frame {
                    increments: frame.voices.map(|voice| voice.increment),
                    levels: frame.voices.map(|voice| voice.level),
                    hi_hat: 0,
                }))
            }),
            mixer: Arc::new(Wavetables::new(built, a_song)),
            frames_per_beat: frames_per_beat.into(),
            attack: TICKS_PER_BEAT / 12,
            release: TICKS_PER_BEAT / 2,
            rings_over: 0,
            octaves_up: [2, 1, 0],
        }
    }

    fn shortcut(&self, song: Song, passage: u32) -> (Song, u32) {
        let (songs, passage) = (passage / SONG.len() as u32, passage % SONG.len() as u32);
        (Song(song.0.wrapping_add(songs as u16)), passage)
    }
}

fn mute(frame: &mut studio::Frame, is_muted: [bool; 4]) {
    for (voice, is_muted) in frame.voices.iter_mut().zip(is_muted) {
        voice.level = if is_muted { 0 } else { voice.level };
    }
    if is_muted[Voice::Drums as usize] {
        (frame.skin_slope, frame.noise) = (0, [0; 2]);
    }
}

/// A patch with a given tuning, at a tempo that puts every step on a frame.
#[derive(Clone)]
struct EvenSteps {
    built: Arc<Built>,
    tuning: FlashTuning,
}

impl EvenSteps {
    /// Just over 150 BPM: the fastest that a song draws, where its notes are most crowded.
    const FRAMES_PER_STEP: u16 = 16;

    fn frames(self, song: Song, key: Key) -> impl Iterator<Item = studio::Frame> {
        let mut player = Player::new(self.built.sound, song, Some(key));
        std::iter::repeat_with(move || *player.next_frame(&self))
    }
}

impl Rom for EvenSteps {
    fn increment(&self, pitch: Pitch) -> u16 {
        self.tuning.increment(pitch)
    }

    fn step_length(&self, _: Tempo) -> u16 {
        256 * Self::FRAMES_PER_STEP
    }

    fn skin(&self, entry: u8) -> i8 {
        self.built.skin(entry)
    }
}

/// The studio between two passages, with its controls untouched.
#[derive(Clone)]
struct StudioCursor {
    arranger: Arranger,
    /// How many passages of the arranger's song are played.
    played: usize,
}

impl Cursor for StudioCursor {
    /// The key is part of it, since the next song avoids it.
    fn state(&self) -> u64 {
        hash((self.arranger.song(), self.arranger.key(), self.played))
    }

    fn changes_tempo(&self) -> bool {
        true
    }

    fn key(&self) -> Key {
        self.arranger.key()
    }

    fn bpm(&self) -> f64 {
        self.arranger.tempo().bpm().into()
    }

    fn next_passage(&mut self, arpeggio: Arpeggio) -> Passage {
        let (section, bars) = SONG[self.played % SONG.len()];
        self.played = self.played % SONG.len() + 1;
        let arranger = &mut self.arranger;
        // A new song has its key from its first pulse on.
        let mut first = Some(Strikes::next(arranger));
        let mut passage = Transcript::new(section, arranger.key(), bars);
        for tick in passage.every(PULSE) {
            let strikes = first.take().unwrap_or_else(|| Strikes::next(arranger));
            if tick % TICKS_PER_BAR == 0 {
                passage.bar(arranger.has_chord().then(|| arranger.root()));
            }
            let chord = strikes.chord.then(|| chord(arranger.root()));
            for (voice, notes) in [
                (Voice::Bass, strikes.bass.as_slice()),
                (Voice::Chords, chord.as_slice().as_flattened()),
                (Voice::Lead, strikes.lead.as_slice()),
            ] {
                let ticks = u32::from(GATES[voice as usize] + strikes.extra_steps) * STEP_TICKS;
                passage.strike(voice, notes, VELOCITIES[voice as usize], tick, ticks);
            }
            for (_, key, velocities) in DRUMS.iter().filter(|(hit, ..)| strikes.hits.has(*hit)) {
                let velocity = velocities[usize::from(strikes.hits.has(Hits::SOFT))];
                passage.drum(Pitch(*key), velocity, tick, PULSE / 2);
            }
        }
        passage.finish_with(arpeggio)
    }

    fn fork(&self) -> Box<dyn Cursor> {
        Box::new(self.clone())
    }
}

/// What is struck on one pulse.
#[derive(Default)]
struct Strikes {
    bass: Option<u8>,
    chord: bool,
    lead: Option<u8>,
    hits: Hits,
    extra_steps: u8,
}

impl Strikes {
    fn next(arranger: &mut Arranger) -> Self {
        let mut strikes = Self::default();
        arranger.next_pulse(&mut strikes);
        strikes
    }
}

impl Stage for Strikes {
    fn bass(&mut self, note: u8) {
        self.bass = Some(note);
    }

    fn chord(&mut self) {
        self.chord = true;
    }

    fn lead(&mut self, note: u8, _bent: bool) {
        self.lead = Some(note);
    }

    fn drums(&mut self, hits: Hits) {
        self.hits = hits;
    }

    fn fermata(&mut self) {
        self.extra_steps = FERMATA;
    }
}
