//! The rhythm section: the bass's walks, the rhythm of the chords, and their arpeggio.

use super::FRAMES_PER_ARPEGGIO_NOTE;
use super::lead::LOWEST;
use super::position::Position;
use crate::table::mask;
use crate::{flash_table, read};

const BEATS_PER_GROOVE: u8 = 8;
const GROOVE_COUNT: u8 = WRITTEN.len() as u8;

/// Two bars each: the bass in semitones above the root, and on which pulses a chord is struck.
/// Every bar starts on the root, since any bar may bring a change. No chord is struck on a
/// bar's last pulse, from where it would ring into the next chord.
const WRITTEN: &[([u8; 8], &[u8; 32])] = &[
    // The boogie, under upbeats.
    (
        [0, 4, 7, 9, 12, 10, 9, 7],
        b"..x ..x ..x x.. ..x ..x ..x ... ",
    ),
    // Up to the seventh and down the chord, under a Charleston.
    (
        [0, 7, 9, 10, 12, 10, 7, 4],
        b"x.. ..x ... ... x.. ..x ... x.. ",
    ),
    // Through both thirds, then a chromatic climb to the fifth, under a backbeat.
    (
        [0, 3, 4, 7, 0, 4, 5, 7],
        b"... x.. ... x.. ... x.. ..x ... ",
    ),
    // Down from the octave and back, under pushed chords.
    (
        [12, 10, 7, 4, 0, 4, 7, 10],
        b"..x ... x.. ... ..x ..x ... x.. ",
    ),
];

flash_table! {
    /// The grooves are interleaved, since a [`Position`] counts beats in fours.
    static GROOVES: [u8; WRITTEN.len() * BEATS_PER_GROOVE as usize] = {
        let (mut bytes, mut at) = ([0; WRITTEN.len() * BEATS_PER_GROOVE as usize], 0);
        while at < bytes.len() {
            let (bass, chords) = WRITTEN[at % WRITTEN.len()];
            let beat = at / WRITTEN.len();
            bytes[at] = pack(beat, bass[beat], chords);
            at += 1;
        }
        bytes
    };
}

flash_table! {
    /// The dominant seventh chord, in semitones above its root, an octave down: added to a root, they
    /// count from the lead's lowest note, and those that reach it are folded back.
    static SEVENTH_CHORD: [u8; 4] = [down(0), down(4), down(7), down(10)];
}

const fn down(semitones: u8) -> u8 {
    semitones.wrapping_sub(12)
}

/// The note of the chord on `root` that sounds in this frame of a pulse, above the bass's tonic.
/// Every chord is folded into the octave below the lead, so voices move little at a change.
#[inline(always)]
pub fn arpeggio(root: u8, frame: u8) -> u8 {
    let note = root.wrapping_add(read!(SEVENTH_CHORD[frame / FRAMES_PER_ARPEGGIO_NOTE % 4]));
    let reaches_lead = note < 12;
    LOWEST.wrapping_add(if reaches_lead {
        note.wrapping_sub(12)
    } else {
        note
    })
}

/// The chord rhythm of what is left of a beat: a bit for each pulse, from the top.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Comping(u8);

impl Comping {
    /// Whether a chord is struck on the next pulse.
    #[inline(always)]
    pub(super) fn next_pulse(&mut self) -> bool {
        let struck = self.0 & 0x80 != 0;
        self.0 <<= 1;
        struck
    }
}

/// The bass's note above the root, and the chord rhythm, in the groove that `choice` picks.
#[inline(always)]
pub(super) fn beat(choice: u8, position: Position) -> (u8, Comping) {
    let beat = position.quadrupled_beat_in(BEATS_PER_GROOVE) / 4;
    let groove = choice & const { mask(WRITTEN.len(), 1) };
    let packed = read!(GROOVES[(beat * GROOVE_COUNT) | groove]);
    (packed & 15, Comping(packed))
}

/// Packs a beat into a byte: the bass in the low half, its [`Comping`] in the high.
const fn pack(beat: usize, bass: u8, chords: &[u8; 32]) -> u8 {
    assert!(bass < 16, "the bass stays within 15 semitones of the root");
    assert!(
        !beat.is_multiple_of(4) || bass.is_multiple_of(12),
        "each bar starts on the root"
    );
    let (mut byte, mut pulse) = (bass, 0);
    while pulse < 3 {
        match chords[4 * beat + pulse] {
            b'.' => {}
            b'x' if beat % 4 < 3 || pulse < 2 => byte |= 0x80 >> pulse,
            _ => panic!("a pulse is `.`, or `x` unless it is the last of its bar"),
        }
        pulse += 1;
    }
    byte
}

#[cfg(test)]
mod tests {
    use super::*;

    const CHORDS: &[u8; 32] = b"x.. ..x ... ..x ... ... ... ... ";

    #[test]
    #[should_panic = "within 15 semitones"]
    fn a_bass_note_that_does_not_fit_is_refused() {
        assert_eq!(pack(1, 15, CHORDS), 0x2F);
        pack(1, 16, CHORDS);
    }

    #[test]
    #[should_panic = "starts on the root"]
    fn a_bar_that_starts_elsewhere_is_refused() {
        pack(4, 7, CHORDS);
    }

    #[test]
    #[should_panic = "unless it is the last"]
    fn a_chord_on_the_last_pulse_is_refused() {
        pack(3, 7, CHORDS);
    }
}
