//! A passage, sorted into its voices.

use crate::score::{Note, Passage, Voice};

#[derive(Debug, Clone)]
pub(super) struct Parts {
    pub(super) passage: Passage,
    pub(super) bass: Vec<Note>,
    pub(super) chords: Vec<Note>,
    pub(super) lead: Vec<Note>,
    pub(super) drums: Vec<Note>,
}

impl Parts {
    pub(super) fn new(passage: Passage) -> Self {
        let mut parts = [96, 128, 96, 192].map(Vec::with_capacity);
        for note in &passage.notes {
            parts[note.voice as usize].push(*note);
        }
        let [bass, chords, lead, drums] = parts;
        Self {
            passage,
            bass,
            chords,
            lead,
            drums,
        }
    }

    /// The voices that have pitches, in the order of a frame.
    pub(super) fn pitched(&self) -> [(Voice, &[Note]); 3] {
        [
            (Voice::Bass, &self.bass),
            (Voice::Chords, &self.chords),
            (Voice::Lead, &self.lead),
        ]
    }
}
