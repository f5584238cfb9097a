//! The rhythm section: the bass's lines and the rhythm of the chords.

use super::character::Traits;
use super::position::{Bar, Position};
use crate::compact::stepwise;
use crate::table::mask;
use crate::{flash_table, read};

/// Two bars: the bass in semitones above the root, and the pulses of each beat. `x` strikes the
/// chord, `b` the bass's note again, and `B` both.
type Groove = ([u8; 8], &'static [u8; 31]);

/// A song has one of these under its theme and first solo, and the next under the other two. Each
/// ends on the third, which leads by a semitone to the chord a fourth above.
const GROOVES: [Groove; 4] = [
    // The boogie, with its shuffle in the bass, under a backbeat.
    (
        [0, 4, 7, 9, 12, 9, 7, 4],
        b"..b x.b ..b x.b ..b x.b ..B x.b",
    ),
    // Up to the octave and down the chord, under upbeats.
    (
        [0, 4, 7, 9, 12, 10, 7, 4],
        b"..x ..x ..x ... ..x ..x ..x ...",
    ),
    // The box, root, octave, seventh and fifth, under a Charleston.
    (
        [0, 12, 10, 7, 0, 12, 10, 4],
        b"x.b ..B ..b ..b x.b ..B ..x ..b",
    ),
    // A walk through both thirds, under pushed chords.
    ([0, 3, 4, 7, 0, 7, 5, 4], b"x.. ..x ..x ... ..x ... x.. ..b"),
];

/// Bar 11, in two ways. Each leads from I to the V of bar 12, which the groove then takes back to I.
const TURNAROUNDS: Groove = (
    // Up through the fourth and its sharp; down from the octave through the flat sixth.
    [0, 4, 5, 6, 12, 10, 9, 8],
    b"x.b x.b x.b x.b x.b ..B ..B ..b",
);

const AGAIN: u8 = 0x10;

flash_table! {
    /// A beat a byte: the bass in the low half, and its [`Rhythm`] in the high.
    static BEATS: [u8; 8 * (GROOVES.len() + 1)] = {
        let (mut bytes, mut at) = ([0; 8 * (GROOVES.len() + 1)], 0);
        while at < bytes.len() {
            let groove = if at / 8 < GROOVES.len() { GROOVES[at / 8] } else { TURNAROUNDS };
            bytes[at] = pack(groove, at % 8);
            at += 1;
        }
        bytes
    };
}

/// What is left of a beat's rhythm, from the top bit down.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Rhythm(u8);

impl Rhythm {
    /// Whether the chord is struck on this pulse.
    #[inline(always)]
    pub(super) const fn has_chord(self) -> bool {
        self.0 & 0x80 != 0
    }

    /// Whether the bass is struck again on this pulse, which must be the beat's last.
    #[inline(always)]
    pub(super) const fn has_bass(self) -> bool {
        self.0 & AGAIN << 2 != 0
    }

    #[inline(always)]
    pub(super) const fn next(self) -> Self {
        Self(self.0 << 1)
    }
}

/// The bass's note above the root, and the rhythm, of the beat at `position`.
#[inline(always)]
pub(super) fn beat(position: Position, traits: Traits) -> (u8, Rhythm) {
    let mut start = traits.groove();
    if position.is_late() {
        stepwise();
        start = start.wrapping_add(8);
    }
    if position.bar() == Bar::numbered(11) {
        stepwise();
        start = (8 * GROOVES.len() as u8) | start & 0b100;
    } else {
        start &= const { mask(GROOVES.len(), 8) };
    }
    let packed = read!(BEATS[start | position.beat_in(8)]);
    (packed & 15, Rhythm(packed))
}

const fn pack((bass, pulses): Groove, beat: usize) -> u8 {
    assert!(
        bass[beat] < 16,
        "the bass stays within 15 semitones of the root"
    );
    assert!(
        !beat.is_multiple_of(4) || bass[beat].is_multiple_of(12),
        "each bar starts on the root"
    );
    let (mut byte, mut pulse) = (bass[beat], 0);
    while pulse < 3 {
        let mark = pulses[4 * beat + pulse];
        assert!(
            matches!(mark, b'.' | b'x') || pulse == 2 && matches!(mark, b'b' | b'B'),
            "a pulse is `.` or `x`, and a beat's last may be `b` or `B`"
        );
        if matches!(mark, b'x' | b'B') {
            assert!(
                beat % 4 < 3 || pulse == 0,
                "a chord must have died away by the bar line"
            );
            byte |= 0x80 >> pulse;
        }
        if matches!(mark, b'b' | b'B') {
            byte |= AGAIN;
        }
        pulse += 1;
    }
    byte
}
