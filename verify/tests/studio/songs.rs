//! The arrangement, and the notes against the sound.

use bluesbox::Patch;
use bluesbox::score::{Arpeggio, Passage, Section, Voice};

use crate::listen::{Clip, assert_near, cents, hertz};
use crate::{RATE, alone, options};

fn passages(song: u16, choruses: u32) -> Vec<Passage> {
    let performance = options(song, Patch::default()).perform().unwrap();
    performance.passages(choruses, Arpeggio::Held).collect()
}

#[test]
fn four_choruses_are_one_whole_song_and_more_run_on_into_the_next() {
    use Section::{CountIn, Ending, Solo, Theme};
    let sections = |choruses| -> Vec<_> {
        passages(7, choruses)
            .iter()
            .map(|passage| passage.section)
            .collect()
    };
    assert_eq!(sections(0), []);
    assert_eq!(sections(3), [CountIn, Theme, Solo, Solo]);
    assert_eq!(sections(4), [CountIn, Theme, Solo, Solo, Theme, Ending]);
    assert_eq!(sections(5)[6..], [CountIn, Theme]);
}

#[test]
fn the_theme_returns_and_the_next_song_has_the_next_number_and_a_new_key() {
    for song in (0..300).chain([u16::MAX]) {
        let (played, next) = (passages(song, 5), passages(song.wrapping_add(1), 1));
        assert_eq!(played[1].notes, played[4].notes);
        assert_ne!(played[1].notes, played[2].notes);
        assert_ne!(played[5].key, played[6].key);
        assert_eq!(played[7].bpm(RATE), next[1].bpm(RATE));
        let melody = |passage: &Passage| -> Vec<_> {
            passage
                .part(Voice::Lead)
                .map(|note| (note.tick, note.pitch.0 - passage.key.pitch(0).0))
                .collect()
        };
        assert_eq!(melody(&played[7]), melody(&next[1]));
    }
}

#[test]
fn the_count_of_samples_is_where_the_passages_end() {
    let performance = options(65_534, Patch::default()).perform().unwrap();
    for choruses in 1..14 {
        let last = performance
            .passages(choruses, Arpeggio::Held)
            .last()
            .unwrap();
        assert_eq!(performance.samples(choruses), last.sample_at(last.ticks()));
    }
    let all_songs = performance.samples(4 << 16);
    assert_eq!(
        performance.samples((12 << 16) + 5),
        3 * all_songs + performance.samples(5)
    );
    assert!(performance.samples(u32::MAX) > 16_383 * all_songs);
}

#[test]
fn every_written_note_sounds_at_its_time_and_pitch_across_a_change_of_song() {
    for voice in [Voice::Bass, Voice::Chords, Voice::Lead] {
        let performance = options(11, alone(voice.name(), "")).perform().unwrap();
        let clip = Clip::of_duty(
            &performance
                .duty(&[])
                .take(performance.samples(5) as usize + 1000),
        );
        let mut silent_from = 0.0;
        for passage in performance.passages(5, Arpeggio::Literal) {
            for note in passage.part(voice) {
                let [start, end] =
                    [note.tick, note.end()].map(|tick| passage.sample_at(tick) as f64 / RATE);
                if start > silent_from {
                    assert_eq!(
                        clip.between(silent_from, start).peak(),
                        0.0,
                        "{voice} before {start} s"
                    );
                }
                // A note is written only to the end of its passage, and may ring on for its gate.
                silent_from = end
                    + if note.end() == passage.ticks() {
                        1.0
                    } else {
                        0.015
                    };
                // The arpeggio's notes last for a few cycles only.
                let tolerance = if voice == Voice::Chords { 25.0 } else { 4.0 };
                let sound = clip.between(start + 0.011, end);
                assert_near(
                    cents(sound.hz(), hertz(note.pitch)),
                    0.0,
                    tolerance,
                    &format!("{voice} at {start} s"),
                );
            }
        }
    }
}

#[test]
fn muted_voices_are_silent_and_the_others_unchanged() {
    let performance = options(2, Patch::default()).perform().unwrap();
    let play = |muted: &[Voice]| Clip::of_duty(&performance.duty(muted).take(300_000));
    assert_eq!(play(&Voice::ALL).peak(), 0.0);
    let mut sum = vec![0.0; 300_000];
    for voice in Voice::ALL {
        let solo = play(
            &Voice::ALL
                .into_iter()
                .filter(|&other| other != voice)
                .collect::<Vec<_>>(),
        );
        assert!(solo.peak() > 10.0, "{voice}");
        sum.iter_mut()
            .zip(solo.samples)
            .for_each(|(sum, sample)| *sum += sample);
    }
    assert!(
        sum.iter()
            .map(|sum| sum.clamp(-128.0, 127.0))
            .eq(play(&[]).samples)
    );
}
