//! For each rule about notes, songs that break it and no other.

use super::images::*;
use super::written::*;
use super::{assert_all_rules_broken, faults, judge_notes};
use crate::check::Scope;
use crate::score::Voice::{Bass, Chords, Lead};
use crate::score::{Passage, Section, TICKS_PER_BAR as BAR, TICKS_PER_BEAT as BEAT, Voice};

/// The one fault expected, as `rule: passage, tick, voice`, or none; and the edit that causes it.
pub type Case = (&'static str, fn(&mut [Passage]));

#[track_caller]
pub fn try_cases(image: Bundled, song: &[Passage], cases: &[Case]) {
    for (number, (expected, edit)) in cases.iter().enumerate() {
        let mut song = song.to_vec();
        edit(&mut song);
        let found = faults(&judge_notes(image, &song));
        assert_eq!(found.join("; "), *expected, "case {number}");
    }
}

pub fn assert_all_broken(image: Bundled, cases: &[&[Case]]) {
    let cases = cases.iter().copied().flatten().map(|case| case.0);
    assert_all_rules_broken(image, &[Scope::EveryChorus, Scope::EverySong], cases);
}

const CLASSIC: &[Case] = &[
    ("", |_| {}),
    ("form: 1, 17280, chords", |song| {
        song[1] = classic_chorus(&[0, 0, 0, 0, 5, 5, 0, 0, 7, 5, 0, 0], classic_lead());
    }),
    ("form: 1, 0, chords", |song| {
        song[1] = classic_chorus(&CLASSIC_FORM[..11], classic_lead().take(88));
    }),
    ("bass-pattern: 2, 8640, bass", |song| {
        song[2].set(Bass, LINE + 2 * BEAT, 16)
    }),
    ("bass-pattern: 2, 0, bass", |song| song[2].set(Bass, 0, 12)),
    ("bass-pattern: 0, 480, bass", |song| {
        song[0].remove(Bass, BEAT..=BEAT)
    }),
    ("bass-pattern: 0, 480, bass", |song| {
        song[0].change(Bass, BEAT..=BEAT, |note| note.ticks += 1)
    }),
    ("bass-pattern: 0, 22900, bass", |song| {
        song[0].add(note(Bass, 0, 22_900, 10))
    }),
    ("chords: 0, 1920, chords", |song| {
        song[0].add(note(Chords, 16, BAR, BAR))
    }),
    ("chords: 0, 1920, chords", |song| {
        song[0].remove(Chords, BAR..=BAR)
    }),
    ("chords: 0, 1920, chords", |song| {
        song[0].change(Chords, BAR..=BAR, |note| note.ticks = BEAT)
    }),
    ("lead-rhythm: 0, 720, lead", |song| {
        song[0].change(Lead, 720..=720, |note| note.ticks = BEAT)
    }),
    ("lead-rhythm: 0, 800, lead", |song| {
        song[0].change(Lead, 720..=720, |note| note.tick = 800)
    }),
    ("lead-rhythm: 0, 720, lead", |song| {
        song[0].add(note(Lead, 24, 720, EIGHTH))
    }),
    ("lead-scale: 3, 1200, lead", |song| {
        song[3].set(Lead, 5 * EIGHTH, 26)
    }),
    ("lead-range: 0, 0, lead", |song| {
        song[0].set(Lead, 0, 17);
        song[0].change(Lead, EIGHTH..BAR, |note| note.pitch.0 = 59);
    }),
    ("", |song| {
        song.fill(classic_chorus(&CLASSIC_FORM, [Some(55)]))
    }),
    ("lead-range: 0, 240, lead", |song| {
        song.fill(classic_chorus(&CLASSIC_FORM, [55, 58, 55].map(Some)))
    }),
    ("lead-steps: 1, 1200, lead", |song| {
        song[1].set(Lead, 5 * EIGHTH, 29)
    }),
    ("lead-steps: 1, 1440, lead", |song| {
        song[1].set(Lead, 6 * EIGHTH, 22)
    }),
    ("lead-walks-on: 2, 240, lead", |song| {
        song[1].remove(Lead, 95 * EIGHTH..);
        song[1].set(Lead, 94 * EIGHTH, 27);
        song[2].remove(Lead, ..1);
    }),
];

fn everywhere(song: &mut [Passage], edit: impl FnMut(&mut Passage)) {
    song.iter_mut().for_each(edit);
}

fn in_each_line(chorus: &mut Passage, mut edit: impl FnMut(&mut Passage, u32)) {
    [0, LINE, 2 * LINE]
        .into_iter()
        .for_each(|start| edit(chorus, start));
}

fn copy_part(song: &mut [Passage], voice: Voice, from: usize, to: usize) {
    let notes: Vec<_> = song[from].part(voice).copied().collect();
    song[to].remove(voice, ..);
    notes.into_iter().for_each(|note| song[to].add(note));
}

/// Ends the first phrase of the first and last lines on the flat third, which is in neither chord.
/// Three of six phrases then end on the chord, or in a theme, whose second line follows, four.
pub fn open_two_phrases(chorus: &mut Passage) {
    chorus.set(Lead, 2 * LINE + 9 * TRIPLET, 39);
    chorus.set(Lead, 9 * TRIPLET, 39);
    if chorus.section == Section::Theme {
        chorus.set(Lead, LINE + 9 * TRIPLET, 39);
    }
}

pub fn smooth_out_leaps(chorus: &mut Passage) {
    in_each_line(chorus, |chorus, start| {
        chorus.set(Lead, start + 8 * TRIPLET, 46)
    });
}

pub const SHUFFLE: &[Case] = &[
    ("", |_| {}),
    ("swing: 1, 240, lead", |song| {
        song[1].change(Lead, 320..=320, |note| note.tick = EIGHTH)
    }),
    ("swing: 1, 0, lead", |song| {
        song[1].change(Chords, .., |note| note.tick -= TRIPLET)
    }),
    // As many notes on the middle triplet as on the last.
    ("swing: 1, 0, lead", |song| {
        song[1].change(Chords, ..7 * BAR, |note| note.tick -= TRIPLET);
        song[1].change(Lead, 320..=320, |note| note.tick -= TRIPLET);
        song[1].change(Lead, 1280..=1280, |note| note.tick -= TRIPLET);
    }),
    ("", |song| {
        song[1] = shuffle_chorus(
            Section::Solo,
            &[0, 5, 0, 0, 5, 5, 0, 0, 7, 5, 0, 7],
            WALKS[1],
            [1, 4, 5],
        )
    }),
    ("form: 1, 21120, chords", |song| {
        song[1] = shuffle_chorus(
            Section::Solo,
            &[0, 0, 0, 0, 5, 5, 0, 0, 7, 5, 0, 0],
            WALKS[1],
            [1, 4, 5],
        );
    }),
    ("bass-walks: 0, 2400, bass", |song| {
        song[0].remove(Bass, 5 * BEAT..6 * BEAT)
    }),
    ("bass-walks: 1, 1920, bass", |song| {
        song[1].set(Bass, 5 * BEAT, 7)
    }),
    ("bass-walks: 1, 2400, bass", |song| {
        song[1].set(Bass, 5 * BEAT, 13)
    }),
    ("bass-roots: 0, 7680, bass", |song| {
        song[0].set(Bass, LINE, 0)
    }),
    ("bass-varies: 3, 0, bass", |song| {
        copy_part(song, Bass, 2, 3);
        copy_part(song, Bass, 1, 4);
    }),
    ("chords: 0, 320, chords", |song| {
        song[0].add(note(Chords, 14, 320, 320))
    }),
    ("chords: 0, 320, chords", |song| {
        song[0]
            .notes
            .retain(|note| (note.tick, note.pitch.0) != (320, 62))
    }),
    ("", |song| {
        song[0].change(Chords, 3 * BAR..LINE, |note| note.ticks = BAR - 320)
    }),
    ("chords: 0, 6080, chords", |song| {
        song[0].change(Chords, 3 * BAR..LINE, |note| note.ticks = BAR - 319)
    }),
    ("chord-rhythm: 0, 3840, chords", |song| {
        song[0].remove(Chords, 2 * BAR..3 * BAR)
    }),
    ("chord-rhythm: 0, 21120, chords", |song| {
        song[0].remove(Chords, 11 * BAR..)
    }),
    ("chord-rhythm: 0, 0, chords", |song| {
        song[0].change(Chords, .., |note| note.tick += TRIPLET)
    }),
    ("chord-rhythm: 0, 0, chords", |song| {
        let offbeats: Vec<_> = song[0].part(Chords).copied().collect();
        song[0].change(Chords, .., |note| note.ticks = BAR - 320);
        for mut note in offbeats {
            note.tick -= 320;
            song[0].add(note);
        }
    }),
    ("chords-below: 0, 320, chords", |song| {
        song[0].add(note(Chords, 34, 320, 320))
    }),
    ("lead-scale: 1, 0, lead", |song| song[1].set(Lead, 0, 40)),
    ("", |song| song[1].set(Lead, 0, 60)),
    ("lead-range: 1, 0, lead", |song| song[1].set(Lead, 0, 63)),
    ("flat-fifth: 1, 640, lead", |song| {
        song[1].set(Lead, 3 * TRIPLET, 39)
    }),
    ("flat-fifth: 1, 640, lead", |song| {
        song[1].set(Lead, 5 * TRIPLET, 41)
    }),
    ("flat-fifth: 1, 0, lead", |song| song[1].set(Lead, 0, 42)),
    ("flat-fifth: 1, 640, lead", |song| {
        song[1].remove(Lead, 5 * TRIPLET..9 * TRIPLET)
    }),
    ("", |song| {
        song[1].set(Lead, 3 * TRIPLET, 43);
        song[1].set(Lead, 5 * TRIPLET, 41);
    }),
    ("phrases: 1, 15360, lead", |song| {
        song[1].remove(Lead, 2 * LINE..)
    }),
    ("phrases: 1, 0, lead", |song| {
        in_each_line(&mut song[1], |chorus, start| {
            chorus.change(Lead, start + 1440..=start + 1440, |note| {
                note.ticks = 15 * TRIPLET
            });
            chorus.change(Lead, start + 4640..=start + 4640, |note| {
                note.ticks = 16 * TRIPLET + 1
            });
        });
        song[1].change(Lead, 2 * LINE + 4640.., |note| note.ticks = BEAT);
    }),
    ("", |song| {
        song[1].change(Lead, 2 * LINE + 4640.., |note| note.ticks = 16 * TRIPLET)
    }),
    ("breath: 2, 0, lead", |song| {
        song[1].change(Lead, 2 * LINE + 4640.., |note| {
            note.ticks = 16 * TRIPLET + 1
        })
    }),
    ("lead-rhythm: 0, 0, lead", |song| {
        everywhere(song, |chorus| {
            in_each_line(chorus, |chorus, start| {
                chorus.add(note(Lead, 43, start + 6 * TRIPLET, 2 * TRIPLET))
            });
        });
    }),
    ("leaps: 0, 0, lead", |song| {
        everywhere(song, smooth_out_leaps)
    }),
    ("last-phrase: 1, 20000, lead", |song| {
        song[1].set(Lead, 2 * LINE + 29 * TRIPLET, 39)
    }),
    ("", |song| open_two_phrases(&mut song[1])),
    ("chorus-endings: 1, 1440, lead", |song| {
        open_two_phrases(&mut song[1]);
        song[1].set(Lead, 29 * TRIPLET, 39);
    }),
    ("", |song| everywhere(song, open_two_phrases)),
    ("song-endings: 0, 0, lead", |song| {
        everywhere(song, open_two_phrases);
        for theme in song
            .iter_mut()
            .filter(|chorus| chorus.section == Section::Theme)
        {
            theme.set(Lead, 9 * TRIPLET, 41);
            theme.set(Lead, LINE + 9 * TRIPLET, 41);
            theme.set(Lead, 2 * LINE + 9 * TRIPLET, 43);
            theme.set(Lead, 29 * TRIPLET, 39);
            theme.set(Lead, LINE + 29 * TRIPLET, 39);
        }
    }),
    ("theme: 0, 7680, lead", |song| song[0].set(Lead, LINE, 34)),
    ("theme: 0, 15360, lead", |song| {
        song[0].set(Lead, 2 * LINE + 24 * TRIPLET, 34)
    }),
    ("solos: 1, 7680, lead", |song| {
        song[1] = shuffle_chorus(Section::Solo, &SHUFFLE_FORM, WALKS[1], [1, 1, 5])
    }),
    ("solos: 1, 15360, lead", |song| {
        song[1] = shuffle_chorus(Section::Solo, &SHUFFLE_FORM, WALKS[1], [1, 5, 1])
    }),
    ("solos: 1, 15360, lead", |song| {
        song[1] = shuffle_chorus(Section::Solo, &SHUFFLE_FORM, WALKS[1], [1, 5, 5])
    }),
    ("lead-varies: 3, 0, lead", |song| {
        copy_part(song, Lead, 2, 3)
    }),
];

#[test]
fn each_classic_rule_can_be_broken_alone() {
    try_cases(CLASSIC_1, &classic_song(), CLASSIC);
    assert_all_broken(CLASSIC_1, &[CLASSIC]);
}

#[test]
fn each_shuffle_rule_can_be_broken_alone() {
    for image in [TINY13_1, TINY85_1] {
        try_cases(image, &shuffle_song(), SHUFFLE);
        assert_all_broken(image, &[SHUFFLE]);
    }
}
