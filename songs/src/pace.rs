//! What clock and tempo make of pitch and time.

use composer::Tuning;
use composer::timing::FrameLength;

use crate::Tempo;

/// The song options that decide how fast things run.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pace {
    pub sample_rate: f64,
    /// A tempo instead of each song's own.
    pub tempo: Option<Tempo>,
    pub tuning_tone: bool,
}

impl Pace {
    pub fn tuning(self) -> Tuning {
        let tuning = Tuning::new(self.sample_rate);
        if self.tuning_tone {
            tuning.only_a()
        } else {
            tuning
        }
    }

    /// The tempo of a song whose own is `own_bpm`.
    pub fn bpm(self, own_bpm: f64) -> f64 {
        self.tempo.map_or(own_bpm, Tempo::bpm)
    }

    /// The length of a frame, for a song whose own tempo is `own_bpm`.
    pub fn frame_length(self, own_bpm: f64, frames_per_beat: u16) -> FrameLength {
        FrameLength::new(self.sample_rate, self.bpm(own_bpm), frames_per_beat)
            .expect("the ranges of tempo and clock keep a frame in range")
    }
}
