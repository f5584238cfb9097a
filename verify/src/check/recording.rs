//! Passages with the frames that play them, and the listening to them in all keys.

use std::collections::{BTreeMap, BTreeSet};

use composer::{Frame, Key, Song};
use rayon::prelude::*;

use super::ledger::Ledger;
use super::report::Sound;
use super::rig::Rig;
use super::rule::{Parts, Place, Rule};
use super::theory::{MIDDLE_C, keys};
use super::{Progress, Stage};
use crate::score::{Arpeggio, Note, TICKS_PER_BEAT};
use crate::{Image, Result, SongOptions};

/// A passage as it is written, and as it is played.
#[derive(Debug, Clone)]
pub(super) struct Recording {
    pub(super) parts: Parts,
    pub(super) frames: Vec<Frame>,
    /// The frame before the first.
    pub(super) lead_in: Frame,
    pub(super) rig: Rig,
}

impl Recording {
    /// Records the `wanted` passages of `song`, counted from 0 and in rising order.
    pub(super) fn of(
        image: Image,
        rig: &Rig,
        song: Song,
        key: Key,
        wanted: &[u32],
    ) -> Result<Vec<Self>> {
        let mut options = SongOptions::new(image).with_song(song);
        options.key = Some(key);
        let passages = options.perform()?.passages(u32::MAX, Arpeggio::Held);
        let mut player = rig.play(song, key)?;
        let (mut recordings, mut last) = (Vec::new(), Frame::default());
        for (number, passage) in (0..=wanted.last().copied().unwrap_or(0)).zip(passages) {
            let length = passage.ticks() / TICKS_PER_BEAT * rig.frames_per_beat;
            let frames: Vec<_> = player.by_ref().take(length as usize).collect();
            let lead_in = std::mem::replace(&mut last, frames.last().copied().unwrap_or_default());
            if wanted.contains(&number) {
                recordings.push(Self {
                    parts: Parts::new(passage),
                    frames,
                    lead_in,
                    rig: rig.clone(),
                });
            }
        }
        Ok(recordings)
    }

    /// The number of the frame at `tick`.
    pub(super) fn frame_at(&self, tick: u32) -> usize {
        ((tick * self.rig.frames_per_beat / TICKS_PER_BEAT) as usize).min(self.frames.len())
    }

    /// The tick on which a frame starts.
    pub(super) fn tick_of(&self, frame: usize) -> u32 {
        frame as u32 * TICKS_PER_BEAT / self.rig.frames_per_beat
    }

    /// The frames while `note` is written.
    pub(super) fn during(&self, note: &Note) -> &[Frame] {
        &self.frames[self.frame_at(note.tick)..self.frame_at(note.end())]
    }

    /// The frame before `note` starts.
    pub(super) fn before(&self, note: &Note) -> &Frame {
        self.frames[..self.frame_at(note.tick)]
            .last()
            .unwrap_or(&self.lead_in)
    }

    /// Each pitched note, and by how many cents the table misses it.
    pub(super) fn detunings(&self) -> impl Iterator<Item = (&Note, f64)> {
        let notes = self.parts.pitched().into_iter().flat_map(|(_, part)| part);
        notes.map(|note| (note, self.rig.detuning(note.voice, note.pitch)))
    }

    /// Each voice's highest level.
    pub(super) fn loudest(&self) -> [u8; 3] {
        self.frames.iter().fold([0; 3], |loudest, frame| {
            std::array::from_fn(|voice| loudest[voice].max(frame.levels[voice]))
        })
    }

    /// The highest duty that the frames could add up to. The hi-hat's noise is at most its mask.
    pub(super) fn highest_duty(&self) -> u32 {
        let hi_hat = self.frames.iter().map(|frame| frame.hi_hat).max();
        self.rig.mixer.crest(self.loudest()) + u32::from(hi_hat.unwrap_or(0))
    }
}

/// Plays the `witnesses` in all twelve keys, or each in its song's `own_key` alone. Faults against
/// the rules for sound go into `ledger`.
pub(super) fn listen(
    image: Image,
    witnesses: &BTreeSet<Place>,
    own_key: bool,
    rules: &[Rule],
    ledger: &mut Ledger,
    progress: &dyn Fn(Progress),
) -> Result<Sound> {
    let rig = Rig::new(image)?;
    let mut songs = BTreeMap::<Song, Vec<u32>>::new();
    for place in witnesses {
        songs.entry(place.song).or_default().push(place.passage);
    }
    let mut sound = Sound::default();
    for (done, (&song, passages)) in (1..).zip(&songs) {
        let hear = |key| {
            let (mut faults, mut heard) = (Ledger::default(), Sound::default());
            for (&passage, recording) in passages
                .iter()
                .zip(Recording::of(image, &rig, song, key, passages)?)
            {
                faults.judge_sound(rules, Place { passage, song }, key, &recording);
                heard.absorb(&Sound::of(&recording));
            }
            Ok((faults, heard))
        };
        let own = SongOptions::new(image).with_song(song).perform()?.key();
        let keys: Vec<_> = keys().filter(|&key| !own_key || key == own).collect();
        let in_each_key = keys.into_par_iter().map(hear);
        for (faults, heard) in in_each_key.collect::<Result<Vec<_>>>()? {
            ledger.absorb(faults);
            sound.absorb(&heard);
        }
        progress(Stage::Sound.at(done, songs.len()));
    }
    Ok(sound)
}

impl Sound {
    fn of(recording: &Recording) -> Self {
        let worst_from = |lowest| {
            let notes = recording
                .detunings()
                .filter(|(note, _)| note.pitch >= lowest);
            notes.fold(0.0, |worst, (_, cents)| cents.max(worst))
        };
        Self {
            kinds_of_note: 0,
            passages_played: 1,
            worst_cents: worst_from(composer::Pitch(0)),
            worst_cents_from_middle_c: worst_from(MIDDLE_C),
            highest_duty: recording.highest_duty(),
        }
    }

    fn absorb(&mut self, other: &Self) {
        self.passages_played += other.passages_played;
        self.worst_cents = self.worst_cents.max(other.worst_cents);
        self.worst_cents_from_middle_c = self
            .worst_cents_from_middle_c
            .max(other.worst_cents_from_middle_c);
        self.highest_duty = self.highest_duty.max(other.highest_duty);
    }
}
