//! Songs as WAV files, by measurement.

use bluesbox::Image;
use bluesbox::composer::REVISION;

use crate::audio::{Audio, cents};
use crate::folder::{Folder, bare_chip_images, json, text};

/// One quick chorus: its audio, and its JSON.
fn render(options: &str) -> (Audio, serde_json::Value) {
    let folder = Folder::new();
    folder.export(&format!("{options} --choruses 1 -o a.wav -o a.json"));
    (
        Audio::read(&folder.read("a.wav")),
        json(&folder.read("a.json")),
    )
}

fn seconds(song: &serde_json::Value, samples: &serde_json::Value) -> f64 {
    samples.as_f64().unwrap() / song["sample_rate"].as_f64().unwrap()
}

/// Checks that each note of the bass, which must play alone, has its pitch at its time.
fn assert_bass_in_tune(options: &str) {
    let (audio, song) = render(options);
    let notes = song["notes"].as_array().unwrap();
    assert!(notes.len() >= 48);
    for note in &notes[..48] {
        let (start, length) = (
            seconds(&song, &note["start"]),
            seconds(&song, &note["length"]),
        );
        let heard = audio
            .between(start + 0.02, start + length - 0.02)
            .pitch_hz();
        let wanted = 440.0 * ((note["pitch"].as_f64().unwrap() - 69.0) / 12.0).exp2();
        assert!(
            cents(heard, wanted) < 8.0,
            "{options}: {heard} Hz for {note}"
        );
    }
}

/// Checks the length, the level, the DC and the two ends.
fn assert_clean(options: &str) {
    let (audio, song) = render(options);
    let length = seconds(&song, &song["samples"]);
    assert_eq!(audio.rate, 44_100.0);
    assert!((audio.seconds() - length).abs() <= 0.5 / audio.rate);
    assert!(
        (0.2..0.98).contains(&audio.peak()),
        "{options}: peak {}",
        audio.peak()
    );
    assert!(audio.mean().abs() < 3e-4, "{options}: DC {}", audio.mean());
    assert_eq!(
        [audio.samples[0], audio.samples[audio.samples.len() - 1]],
        [0.0; 2]
    );
    for end in [
        audio.between(0.0, 3e-4),
        audio.between(length - 1e-3, length),
    ] {
        assert!(end.peak() < 0.01, "{options}: a click of {}", end.peak());
    }
}

/// The options that leave only the bass of `image`.
fn bass_of(image: Image) -> String {
    let voices = bluesbox::SongOptions::new(image)
        .perform()
        .unwrap()
        .voices();
    let others: Vec<_> = voices[1..].iter().map(|voice| voice.name()).collect();
    format!(
        "--image {image} --song 42 --key E --mute {}",
        others.join(",")
    )
}

#[test]
fn a_song_is_whole_and_clean() {
    for image in bare_chip_images() {
        assert_clean(&format!("--image {image} --song 42 --tempo 200"));
    }
}

#[test]
fn the_bass_is_in_tune_and_on_time_at_any_clock_and_rate() {
    for image in bare_chip_images() {
        assert_bass_in_tune(&format!("{} --tempo 100", bass_of(image)));
        assert_bass_in_tune(&format!(
            "{} --tempo 90 --clock 8.77MHz --rate 8k",
            bass_of(image)
        ));
    }
}

#[test]
fn nothing_sounds_above_half_the_chips_rate() {
    for image in bare_chip_images() {
        let (audio, song) = render(&format!(
            "--image {image} --song 1 --tempo 240 --rate 96000"
        ));
        let limit = song["sample_rate"].as_f64().unwrap() / 2.0;
        let above = audio.between(4.0, 6.0).decibels_above(limit);
        assert!(
            audio.rate == 96_000.0 && above < -70.0,
            "{image}: {above} dB"
        );
    }
}

#[test]
fn a_backing_track_is_the_song_less_its_lead() {
    let [whole, backing, lead] = ["", "--mute lead", "--mute bass --mute chords,drums"]
        .map(|mute| render(&format!("--song 6 --tempo 240 {mute}")).0);
    assert!(lead.peak() > 0.1 && backing.peak() > 0.1);
    for (at, sample) in whole.samples.iter().enumerate() {
        assert!((sample - backing.samples[at] - lead.samples[at]).abs() < 1e-4);
    }
}

#[test]
fn hifi_is_the_same_song_in_tune_and_clean() {
    assert_clean("--image tiny85-studio --hifi --song 42 --tempo 200");
    let bass = bass_of(Image::Tiny85Studio);
    assert_bass_in_tune(&format!("{bass} --hifi --tempo 100 --rate 8000"));
    let [chip, hifi] = ["", "--hifi"].map(|hifi| render(&format!("{bass} --tempo 240 {hifi}")).0);
    let [grit, rest] = [chip, hifi].map(|audio| audio.between(2.0, 6.0).decibels_above(5_000.0));
    assert!(rest < grit - 10.0, "{rest} dB against the chip's {grit} dB");
}

#[test]
fn the_tags_say_where_the_song_came_from() {
    let file = Folder::new().export("--song 77 --tempo 240 --choruses 1 --format wav -o -");
    let tags = text(&file[file.len() - 120..]);
    assert!(tags.contains("INFOINAM"), "{tags}");
    assert!(tags.contains(&format!("image tiny13, song 77, revision {REVISION}\0")));
}
