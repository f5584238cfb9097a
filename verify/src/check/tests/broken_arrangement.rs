//! For each rule about the studio's arrangement and drums, songs that break it and no other.

use composer::{Key, Pitch};

use super::broken_notes::{Case, SHUFFLE, assert_all_broken, try_cases};
use super::images::*;
use super::written::*;
use crate::score::Voice::{Bass, Chords, Drums, Lead};
use crate::score::{Note, Passage, Section, TICKS_PER_BAR as BAR, TICKS_PER_BEAT as BEAT};

fn hit(key: u8, tick: u32) -> Note {
    Note::new(Drums, Pitch(key), 80, tick, 80)
}

fn count_in(pitch_class: u8) -> Passage {
    let mut bar = Passage::new(
        Section::CountIn,
        Key::from_pitch_class(pitch_class).unwrap(),
    );
    bar.roots.push(None);
    bar.notes.extend((0..4).map(|beat| hit(42, beat * BEAT)));
    bar
}

fn ending() -> Passage {
    let mut ending = bars(Section::Ending, &[0, 0]);
    ending.roots.push(None);
    for (voice, heights) in [(Bass, &[0][..]), (Chords, &[12, 16, 19, 22]), (Lead, &[36])] {
        heights
            .iter()
            .for_each(|&height| ending.add(note(voice, height, BAR, BAR)));
    }
    ending.add(note(Lead, 39, 0, BEAT));
    ending
}

/// Count-in, theme, two solos, theme, ending, and the next song's count-in.
fn song() -> Vec<Passage> {
    let mut choruses = shuffle_song();
    choruses.truncate(3);
    choruses.push(choruses[0].clone());
    choruses[2] = shuffle_chorus(Section::Solo, &SHUFFLE_FORM, [0, 3, 4, 7], [6, 9, 10]);
    for chorus in &mut choruses {
        for bar in (0..12).map(|bar| bar * BAR) {
            for (key, tick) in [(36, 0), (46, 2 * TRIPLET), (38, BEAT), (38, 3 * BEAT)] {
                chorus.add(hit(key, bar + tick));
            }
        }
    }
    [vec![count_in(4)], choruses, vec![ending(), count_in(9)]].concat()
}

const STUDIO: &[Case] = &[
    ("", |_| {}),
    ("arrangement: 6, 0, lead", |song| song[6] = song[5].clone()),
    ("reprise: 1, 0, lead", |song| {
        song[4].set(Lead, 2 * LINE, 34)
    }),
    ("reprise: 1, 0, lead", |song| {
        song[3].section = Section::Theme;
        song[4].section = Section::Solo;
        song[4].set(Lead, 0, 34);
        song[4].set(Lead, 2 * LINE, 39);
        song[5] = song[1].clone();
        song[5].set(Bass, BEAT, 3);
        song[6] = ending();
    }),
    ("count-in: 0, 0, bass", |song| {
        song[0].add(note(Bass, 0, 0, BEAT))
    }),
    ("count-in: 0, 0, drums", |song| {
        song[0].remove(Drums, 3 * BEAT..)
    }),
    ("count-in: 0, 0, drums", |song| song[0].roots.push(None)),
    ("ending: 5, 0, lead", |song| song[5].set(Lead, 0, 40)),
    ("ending: 5, 1920, chords", |song| {
        song[5].add(note(Chords, 14, BAR, BAR))
    }),
    ("ending: 5, 0, chords", |song| song[5].remove(Chords, ..)),
    ("ending: 5, 0, chords", |song| {
        song[5].roots[1] = Some(5);
        song[5].change(Chords, .., |note| note.pitch.0 += 5);
    }),
    ("ending: 5, 1920, bass", |song| song[5].set(Bass, BAR, 7)),
    ("ending: 5, 1920, lead", |song| {
        song[5].change(Lead, BAR.., |note| note.tick -= BEAT)
    }),
    ("ending: 5, 3840, drums", |song| {
        song[5].add(hit(36, 2 * BAR))
    }),
    ("new-key: 6, 0, bass", |song| song[6] = count_in(4)),
    ("new-key: 1, 0, bass", |song| song[0] = count_in(5)),
    ("drums: 2, 1920, drums", |song| {
        song[2].remove(Drums, BAR..=BAR)
    }),
    ("drums: 2, 2240, drums", |song| {
        song[2].change(Drums, 2240..=2240, |hit| hit.tick -= TRIPLET)
    }),
    ("drums: 2, 22560, drums", |song| {
        song[2].change(Drums, 47 * BEAT.., |hit| hit.pitch.0 = 36)
    }),
    // The band has to swing by itself, whatever the drummer does.
    ("swing: 2, 0, lead", |song| {
        song[2].change(Chords, .., |note| note.tick -= TRIPLET);
        (0..96).for_each(|beat| song[2].add(hit(42, beat / 2 * BEAT + 2 * TRIPLET)));
    }),
    ("lead-scale: 2, 0, lead", |song| song[2].set(Lead, 0, 40)),
];

#[test]
fn each_studio_rule_can_be_broken_alone() {
    try_cases(STUDIO_1, &song(), STUDIO);
    assert_all_broken(STUDIO_1, &[SHUFFLE, STUDIO]);
}
