//! Where the lead plays and where it breathes, in a line of four bars.

use crate::{flash_table, read};

/// A character a beat, from the last beat of the line before. A line plays the first of these
/// and any of the others, all at once. Each stretch of `x` opens with a pick-up, goes on in runs,
/// and is closed by an ending on the beat after it.
const PHRASES: [&[u8; 21]; 8] = [
    b". ..xx .... .x.. ....",
    // A song has each of these in all its lines, or in none.
    b". .... .... .... x...",
    b". .... x... .... ....",
    b". .xxx .... xx.. ....",
    // These come and go.
    b"x xx.. .... .... ....",
    b"x xxxx .... .xxx ....",
    b". .... ...x xxxx ....",
    b"x x... .... .... ....",
];

flash_table! {
    /// For each beat, a bit for each phrase that plays on it. The last beat also comes first.
    static BEATS: [u8; 17] = {
        let (mut beats, mut index) = ([0; 17], 0);
        while index < PHRASES.len() {
            let (playing, mut beat) = (beats_of(PHRASES[index]), 0);
            while beat < 16 {
                beats[beat] |= (playing[beat] as u8) << index;
                beat += 1;
            }
            beats[16] = beats[0];
            index += 1;
        }
        beats
    };
}

/// Whether the lead plays on the beat before `beat`, and on `beat`, given a bit for each phrase.
#[inline(always)]
pub(super) fn plays(beat: u8, phrases: u8) -> [bool; 2] {
    let [before, now] = read!(word BEATS[beat]).to_le_bytes();
    let phrases = phrases | 1;
    [before & phrases != 0, now & phrases != 0]
}

const fn beats_of(phrase: &[u8; 21]) -> [bool; 16] {
    let (mut playing, mut beat) = ([false; 16], 0usize);
    while beat < 16 {
        let mark = phrase[beat + beat.div_ceil(4)];
        assert!(matches!(mark, b'x' | b'.'), "a beat is `x` or `.`");
        playing[beat] = mark == b'x';
        assert!(!playing[beat] || beat < 14, "a line ends by its beat 14");
        assert!(
            beat == 0 || beat % 4 != 0 || playing[beat] || !playing[beat - 1],
            "no ending falls on a bar's last beat, from where it would ring into the next chord"
        );
        beat += 1;
    }
    playing
}
