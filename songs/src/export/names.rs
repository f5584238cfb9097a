//! What musicians call things: notes, chords, scales and voices.

use composer::Key;

use crate::score::Voice;

/// The key's place on the circle of fifths: its signature's sharps, or below zero its flats.
pub(super) fn sharps(key: Key) -> i8 {
    // From Db to F#, as `key_name` spells them.
    ((key.pitch_class() * 7 + 5) % 12) as i8 - 5
}

/// A note's name.
pub(super) struct Spelling {
    pub(super) letter: char,
    /// 1 for a sharp, −1 for a flat.
    pub(super) alter: i8,
}

/// The note `semitones` above the tonic, spelt as a blues has it: with the flat third, fifth and seventh.
pub(super) fn spell(key: Key, semitones: u8) -> Spelling {
    let fifths_up = ((semitones % 12 * 7 + 6) % 12) as i8 - 6;
    let mut fifths = sharps(key) + fifths_up;
    // Players say B and E, not Cb and Fb, and have no use for double flats.
    if fifths < -6 {
        fifths += 12;
    }
    let from_f = fifths + 1;
    Spelling {
        letter: ['F', 'C', 'G', 'D', 'A', 'E', 'B'][from_f.rem_euclid(7) as usize],
        alter: from_f.div_euclid(7),
    }
}

fn note(key: Key, semitones: u8) -> String {
    let Spelling { letter, alter } = spell(key, semitones);
    format!("{letter}{}", ["b", "", "#"][(alter + 1) as usize])
}

/// What follows the root in a chord's name, and MusicXML's word for that. It is a seventh chord on
/// every image: where the arpeggio has only root and fifth, the bass walks through the rest.
pub(super) const fn quality(_root: u8) -> (&'static str, &'static str) {
    ("7", "dominant")
}

/// The chord on `root`.
pub(super) fn chord(key: Key, root: u8) -> String {
    note(key, root) + quality(root).0
}

/// The chord's degree in the key.
pub(super) fn numeral(root: u8) -> &'static str {
    [
        "I", "bII", "II", "bIII", "III", "IV", "bV", "V", "bVI", "VI", "bVII", "VII",
    ][usize::from(root % 12)]
}

/// The name and the notes of the scale to play along in.
pub(super) fn scale(key: Key, with_blue_note: bool) -> (String, Vec<String>) {
    let (name, steps): (_, &[u8]) = if with_blue_note {
        ("blues scale", &[0, 3, 5, 6, 7, 10])
    } else {
        ("minor pentatonic", &[0, 3, 5, 7, 10])
    };
    let notes = steps.iter().map(|&step| note(key, step)).collect();
    (format!("{} {name}", note(key, 0)), notes)
}

/// A name with the signs of print instead of ASCII's.
pub(super) fn typeset(name: &str) -> String {
    let mut previous = ' ';
    let signed = name.chars().map(|character| {
        match (std::mem::replace(&mut previous, character), character) {
            ('A'..='G', 'b') => '♭',
            ('A'..='G', '#') => '♯',
            _ => character,
        }
    });
    signed.collect()
}

pub(super) const fn voice(voice: Voice) -> &'static str {
    match voice {
        Voice::Bass => "Bass",
        Voice::Chords => "Chords",
        Voice::Lead => "Lead",
        Voice::Drums => "Drums",
    }
}

/// The General MIDI program, from 0.
pub(super) const fn program(voice: Voice) -> u8 {
    match voice {
        Voice::Bass => 32,   // Acoustic Bass
        Voice::Chords => 16, // Drawbar Organ
        Voice::Lead => 26,   // Electric Guitar (jazz)
        Voice::Drums => 0,   // Standard Kit
    }
}

/// Beats a minute, to a tenth.
pub(super) fn tempo(bpm: f64) -> String {
    ((bpm * 10.0).round() / 10.0).to_string()
}

/// Such as `1:43` or `2:00:05`.
pub(super) fn duration(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    match (seconds / 3600, seconds / 60 % 60, seconds % 60) {
        (0, minutes, seconds) => format!("{minutes}:{seconds:02}"),
        (hours, minutes, seconds) => format!("{hours}:{minutes:02}:{seconds:02}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{key_name, parse_key};

    #[test]
    fn every_name_is_the_note_that_it_stands_for() {
        for key in (0..12).filter_map(Key::from_pitch_class) {
            assert_eq!(note(key, 0), key_name(key));
            for step in 0..12 {
                let named = parse_key(&note(key, step)).unwrap();
                assert_eq!(named.pitch_class(), (key.pitch_class() + step) % 12);
            }
        }
    }

    #[test]
    fn scales_are_spelt_as_players_spell_them() {
        let spelt = |key| scale(parse_key(key).unwrap(), true).1.join(" ");
        assert_eq!(spelt("E"), "E G A Bb B D");
        assert_eq!(spelt("F#"), "F# A B C C# E");
        assert_eq!(spelt("Bb"), "Bb Db Eb E F Ab");
        assert_eq!(typeset("Bb blues in F#"), "B♭ blues in F♯");
    }
}
