//! The rhythm section: the bass's walks, the rhythm of the chords, and their arpeggio.

use super::FRAMES_PER_ARPEGGIO_NOTE;
use super::lead::LOWEST;
use super::place::Place;
use crate::{flash_table, read};

const BEATS_PER_GROOVE: u8 = 8;
const GROOVE_COUNT: u8 = 4;

flash_table! {
    /// Two bars each: the bass in semitones above the root, and on which pulses a chord is struck.
    /// Every bar starts on the root, since any bar may bring a change. No chord is struck on a
    /// bar's last pulse, from where it would ring into the next chord.
    static GROOVES: [u8; (GROOVE_COUNT * BEATS_PER_GROOVE) as usize] = grooves([
        // The boogie, under upbeats.
        ([0, 4, 7, 9, 12, 10, 9, 7], b"..x ..x ..x x.. ..x ..x ..x ... "),
        // Up to the seventh and down the chord, under a Charleston.
        ([0, 7, 9, 10, 12, 10, 7, 4], b"x.. ..x ... ... x.. ..x ... x.. "),
        // Through both thirds, then a chromatic climb to the fifth, under a backbeat.
        ([0, 3, 4, 7, 0, 4, 5, 7], b"... x.. ... x.. ... x.. ..x ... "),
        // Down from the octave and back, under pushed chords.
        ([12, 10, 7, 4, 0, 4, 7, 10], b"..x ... x.. ... ..x ..x ... x.. "),
    ]);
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
pub(super) fn beat(choice: u8, place: Place) -> (u8, Comping) {
    let packed =
        read!(GROOVES[place.quadrupled_beat_in(BEATS_PER_GROOVE) | (choice % GROOVE_COUNT)]);
    (packed & 15, Comping(packed))
}

/// Packs each beat into a byte: the bass in the low half, its [`Comping`] in the high. The grooves
/// are interleaved, since a [`Place`] counts beats in fours.
const fn grooves<const BYTES: usize>(
    written: [([u8; 8], &[u8; 32]); GROOVE_COUNT as usize],
) -> [u8; BYTES] {
    let mut bytes = [0; BYTES];
    let mut at = 0;
    while at < BYTES {
        let (bass, chords) = written[at % 4];
        bytes[at] = bass[at / 4];
        let mut pulse = 0;
        while pulse < 3 {
            if chords[4 * (at / 4) + pulse] == b'x' {
                bytes[at] |= 0x80 >> pulse;
            }
            pulse += 1;
        }
        at += 1;
    }
    bytes
}
