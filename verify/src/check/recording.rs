//! Passages with the frames that play them.

use composer::{Frame, Key, Song};

use super::instrument::Instrument;
use super::parts::Parts;
use crate::score::{Arpeggio, Note, TICKS_PER_BEAT};

/// A passage as it is written, and as it is played.
#[derive(Clone)]
pub(super) struct Recording {
    pub(super) parts: Parts,
    pub(super) frames: Vec<Frame>,
    /// The frame before the first.
    pub(super) lead_in: Frame,
    pub(super) instrument: Instrument,
}

impl Recording {
    /// Records the `wanted` passages of `song`, counted from 0 and in rising order.
    pub(super) fn of(instrument: &Instrument, song: Song, key: Key, wanted: &[u32]) -> Vec<Self> {
        let mut cursor = instrument.bundled.engine().cursor(song, Some(key));
        let passages = std::iter::repeat_with(|| cursor.next_passage(Arpeggio::Held));
        let mut player = (instrument.probe.play)(song, key);
        let (mut recordings, mut last) = (Vec::new(), Frame::default());
        for (number, passage) in (0..=wanted.last().copied().unwrap_or(0)).zip(passages) {
            let length = passage.ticks() / TICKS_PER_BEAT * instrument.probe.frames_per_beat;
            let frames: Vec<_> = player.by_ref().take(length as usize).collect();
            let lead_in = std::mem::replace(&mut last, frames.last().copied().unwrap_or_default());
            if wanted.contains(&number) {
                recordings.push(Self {
                    parts: Parts::new(passage),
                    frames,
                    lead_in,
                    instrument: instrument.clone(),
                });
            }
        }
        recordings
    }

    /// The number of the frame at `tick`.
    pub(super) fn frame_at(&self, tick: u32) -> usize {
        ((tick * self.instrument.probe.frames_per_beat / TICKS_PER_BEAT) as usize)
            .min(self.frames.len())
    }

    /// The tick on which a frame starts.
    pub(super) fn tick_of(&self, frame: usize) -> u32 {
        frame as u32 * TICKS_PER_BEAT / self.instrument.probe.frames_per_beat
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
        notes.map(|note| (note, self.instrument.detuning(note.voice, note.pitch)))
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
        self.instrument.probe.mixer.crest(self.loudest()) + u32::from(hi_hat.unwrap_or(0))
    }
}
