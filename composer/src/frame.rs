//! What the composers tell the voices.

/// Pitch and level of bass, chords and lead, in that order. A frame takes effect whole.
///
/// The sample interrupts read this layout.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Frame {
    /// What each phase advances by. The bass advances on every second sample only, so that its
    /// increments are twice as large and twice as finely tuned.
    pub increments: [u16; 3],
    /// Each voice's loudness. Together they never pass 255.
    pub levels: [u8; 3],
    /// The hi-hat's loudness, as a mask on noise. It counts towards the 255.
    pub hi_hat: u8,
}

impl Frame {
    /// Index of the bass.
    pub const BASS: usize = 0;
    /// Index of the chords.
    pub const CHORDS: usize = 1;
    /// Index of the lead.
    pub const LEAD: usize = 2;
    /// Semitones by which the bass is tuned up, to make good its half rate.
    pub const BASS_TUNED_UP: u8 = 12;
}
