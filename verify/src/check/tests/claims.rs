//! What the walk takes for granted about the composers. If one of these fails, it is not complete.

use std::collections::HashMap;

use composer::{Key, Song};
use proptest::prelude::*;

use super::properties::{any_key, any_options, any_song, passages, seeded};
use super::written::Edit;
use crate::check::bands::{Band, Classic, Shuffle, Studio};
use crate::check::recording::Recording;
use crate::check::rig::Rig;
use crate::check::rule::Place;
use crate::check::theory::height;
use crate::score::{Arpeggio, Note, Passage, Section, Voice};
use crate::{Image, SongOptions};

/// All that the rules can see of a passage, but its key.
fn key_aside(passage: &Passage) -> (Section, Vec<Option<u8>>, Vec<Note>) {
    let mut notes = passage.notes.clone();
    for note in notes.iter_mut().filter(|note| note.voice != Voice::Drums) {
        note.pitch.0 = height(passage, note.pitch);
    }
    (passage.section, passage.roots.clone(), notes)
}

/// Plays songs until their paths have met fifty times, and compares what follows each.
fn bands_in_one_state_play_alike<B: Band>() {
    let mut first_in_state = HashMap::new();
    let mut met = 0;
    for song in (0..=u16::MAX).map(Song) {
        let mut band = B::start(song);
        for _ in 0..40 {
            if let Some(mut other) = first_in_state.insert(band.state(), band.clone()) {
                for _ in 0..3 {
                    assert_eq!(
                        key_aside(&band.next_passage()),
                        key_aside(&other.next_passage())
                    );
                    assert!(band.state() == other.state());
                }
                met += 1;
                break;
            }
            band.next_passage();
        }
        if met == 50 {
            return;
        }
    }
    panic!("only {met} paths met");
}

#[test]
fn a_state_decides_all_that_follows() {
    bands_in_one_state_play_alike::<Classic>();
    bands_in_one_state_play_alike::<Shuffle>();
    bands_in_one_state_play_alike::<Studio>();
}

fn walked<B: Band>(song: Song, count: usize) -> Vec<Passage> {
    let mut band = B::start(song);
    (0..count).map(|_| band.next_passage()).collect()
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn key_and_tempo_leave_the_notes_that_the_walk_sees(options in any_options()) {
        let mut exported = passages(&options, 9, Arpeggio::Held);
        if options.image == Image::Tiny13 {
            // Its hi-hat is the same in every bar, and is judged with the frames.
            exported.iter_mut().for_each(|passage| passage.remove(Voice::Drums, ..));
        }
        let (song, count) = (options.song.unwrap(), exported.len());
        let walked = match options.image {
            Image::Tiny13Classic => walked::<Classic>(song, count),
            Image::Tiny13 | Image::Tiny85 => walked::<Shuffle>(song, count),
            Image::Tiny85Studio => walked::<Studio>(song, count),
        };
        prop_assert_eq!(Some(exported[0].key), options.key);
        prop_assert!(exported.iter().map(key_aside).eq(walked.iter().map(key_aside)));
    }
}

fn drawn<B: Band>(song: Song) -> (Key, f64) {
    let mut band = B::start(song);
    (band.next_passage().key, band.bpm())
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_studio_s_shortcut_leads_to_the_same_notes(song in any_song(), passage in 0..30u32) {
        let [far, near] = [Place { passage, song }, Studio::shortcut(Place { passage, song })]
            .map(|place| walked::<Studio>(place.song, place.passage as usize + 1));
        prop_assert!(near.len() <= 6);
        prop_assert_eq!(far.last().map(key_aside), near.last().map(key_aside));
    }

    #[test]
    fn an_export_has_the_key_and_tempo_that_the_check_counts(song in any_song()) {
        for &image in Image::ALL {
            let (key, bpm) = match image {
                Image::Tiny13Classic => drawn::<Classic>(song),
                Image::Tiny13 | Image::Tiny85 => drawn::<Shuffle>(song),
                Image::Tiny85Studio => drawn::<Studio>(song),
            };
            let performance = SongOptions::new(image).with_song(song).perform().unwrap();
            prop_assert_eq!(performance.key(), key);
            prop_assert!((performance.bpm() - bpm).abs() < 0.05, "{image}");
        }
    }

    #[test]
    fn every_switch_of_a_literal_arpeggio_is_in_the_frames(song in any_song(), key in any_key()) {
        for &image in Image::ALL {
            let rig = Rig::new(image).unwrap();
            let recording = &Recording::of(image, &rig, song, key, &[1]).unwrap()[0];
            let mut options = SongOptions::new(image).with_song(song);
            options.key = Some(key);
            for note in passages(&options, 2, Arpeggio::Literal)[1].part(Voice::Chords) {
                let increment = rig.increment(note.voice, note.pitch);
                let mut frames = recording.during(note).iter();
                prop_assert!(frames.all(|frame| frame.increments[1] == increment), "{note:?}");
            }
        }
    }
}
