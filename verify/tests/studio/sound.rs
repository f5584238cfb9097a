//! The sound, measured in the duty bytes. The chip's are the same: see `chip`.

use std::f64::consts::PI;

use bluesbox::score::{Arpeggio, Voice};
use bluesbox::{Patch, SongOptions, parse_key};

use crate::listen::{Clip, LastNote, assert_near, cents, decibels, hertz};
use crate::{RATE, alone, at_tempo, bundled, options, patch};

/// In A, where the lead's last note is 440 Hz and is held for 1.25 s.
pub fn in_a(patch: Patch) -> SongOptions {
    let mut options = at_tempo(options(1, patch), 160.0);
    options.key = parse_key("A").ok();
    options
}

pub fn last_note(voice: Voice, changes: &str) -> (LastNote, Clip) {
    let options = in_a(alone(voice.name(), changes));
    let note = LastNote::of(&options, voice);
    let clip = note.on_chip(&options);
    (note, clip)
}

/// The levels of the first twenty harmonics in `clip`, as shares of the fundamental's.
pub fn harmonics(clip: &Clip, hz: f64) -> Vec<f64> {
    let level = |number: u8| clip.level_at(hz * f64::from(number));
    (1..=20).map(|number| level(number) / level(1)).collect()
}

/// The harmonics of the lead's or the bass's steady note. The chip rounds its pitch, so that is measured.
pub fn steady_harmonics(voice: Voice, changes: &str) -> Vec<f64> {
    let (note, clip) = last_note(voice, changes);
    let clip = clip.between(0.5, 1.0);
    let near = (-20..=20).map(|step| note.hz * (1.0 + f64::from(step) / 1e4));
    let hz = near
        .map(|hz| (clip.level_at(hz), hz))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    harmonics(&clip, hz.unwrap().1)
}

#[track_caller]
pub fn assert_harmonics(measured: &[f64], expected: impl Fn(f64) -> f64, what: &str) {
    for (number, &level) in (1..).zip(measured) {
        let expected = if number <= 16 {
            (expected(f64::from(number)) / expected(1.0)).abs()
        } else {
            0.0
        };
        assert_near(
            level,
            expected,
            0.012,
            &format!("harmonic {number} of {what}"),
        );
    }
}

#[test]
fn each_wave_has_its_harmonics() {
    let odd = |k: f64| k % 2.0;
    let waves: [(&str, &dyn Fn(f64) -> f64); 7] = [
        ("'sine'", &|k| f64::from(k == 1.0)),
        ("'triangle'", &|k| odd(k) / (k * k)),
        ("'saw'", &|k| 1.0 / k),
        ("'square'", &|k| odd(k) / k),
        ("{ square = 20 }", &|k| (0.2 * PI * k).sin() / k),
        ("{ harmonics = [100, 0, -50] }", &|k| {
            [1.0, 0.0, 0.5, 0.0][(k as usize - 1).min(3)]
        }),
        ("{ harmonics = { 1 = 80, 16 = 20 } }", &|k| {
            4.0 * f64::from(k == 1.0) + f64::from(k == 16.0)
        }),
    ];
    for (wave, expected) in waves {
        assert_harmonics(
            &steady_harmonics(Voice::Lead, &format!("wave = {wave}")),
            expected,
            wave,
        );
    }
    assert_harmonics(
        &steady_harmonics(Voice::Bass, "wave = 'saw'"),
        f64::recip,
        "the bass",
    );
}

#[test]
fn a_random_wave_depends_on_its_seed_alone() {
    let [first, again, other] = [1, 1, 2]
        .map(|seed| steady_harmonics(Voice::Lead, &format!("wave = {{ random = {seed} }}")));
    assert_eq!(first, again);
    let distance: f64 = first.iter().zip(other).map(|(a, b)| (a - b).abs()).sum();
    assert!(distance > 0.5, "{distance}");
}

#[test]
fn a_note_morphs_from_one_wave_to_the_other_in_its_time() {
    let (note, clip) = last_note(
        Voice::Lead,
        "morph_to = { harmonics = [0, 0, 100] }\nmorph_ms = 800",
    );
    for (at, share) in [
        (0.03, 0.0),
        (0.21, 0.25),
        (0.41, 0.5),
        (0.61, 0.75),
        (0.9, 1.0),
    ] {
        let clip = clip.between(at - 0.015, at + 0.015);
        let (first, third) = (clip.level_at(note.hz), clip.level_at(3.0 * note.hz));
        assert_near(
            third / (first + third),
            share,
            0.05,
            &format!("the morph at {at} s"),
        );
    }
}

#[test]
fn the_envelope_keeps_its_times_and_its_sustain() {
    for (attack, decay, sustain, release) in [
        (0.1, 0.3, 0.5, 0.4),
        (0.4, 0.1, 0.25, 0.1),
        (0.03, 0.8, 0.36, 0.8),
    ] {
        let [attack_ms, decay_ms, release_ms] =
            [attack, decay, release].map(|seconds| 1e3 * seconds);
        let changes = format!(
            "attack_ms = {attack_ms}\ndecay_ms = {decay_ms}\nsustain = {}\nrelease_ms = {release_ms}",
            100.0 * sustain
        );
        let (note, clip) = last_note(Voice::Lead, &changes);
        let contour = clip.contour(0.003, Clip::peak);
        // Each part is the square of a straight line. A strike damps the last note for 7 ms first.
        let (start, root) = (0.008, f64::sqrt(sustain));
        let expected = |at: f64| match at - start {
            since if since < attack => since / attack,
            since if at < note.held => (1.0 - (1.0 - root) * (since - attack) / decay).max(root),
            _ => (root * (1.0 - (at - note.held) / release)).max(0.0),
        };
        for &(at, level) in contour.iter().filter(|(at, _)| *at > 0.012) {
            // Over a slope, 3 ms of doubt about the time is a doubt about the level.
            let slack = (expected(at + 0.003).powi(2) - expected(at).powi(2)).abs();
            assert_near(
                level / clip.peak(),
                expected(at).powi(2),
                0.05 + slack,
                &format!("{changes} at {at} s"),
            );
        }
        assert_eq!(
            clip.between(note.held + release + 0.01, clip.seconds())
                .peak(),
            0.0
        );
    }
}

#[test]
fn no_attack_release_or_return_of_a_morph_clicks() {
    // The bass's sine moves slowly, so any click stands out.
    let options = in_a(alone(
        "bass",
        "morph_to = { harmonics = [0, 100] }\nmorph_ms = 200\nrelease_ms = 2000",
    ));
    let abrupt = in_a(alone("bass", ""));
    for (options, highest_hz) in [(options, 2.0 * 165.0), (abrupt, 165.0)] {
        let clip = Clip::of_duty(
            &options
                .perform()
                .unwrap()
                .duty(&[])
                .take(20 * RATE as usize),
        );
        // The bass moves on every fourth sample, by up to two entries more of its table.
        let own_slope = clip.peak() * 2.0 * PI * (4.0 * highest_hz / RATE + 2.0 / 128.0);
        assert!(
            clip.peak() > 55.0 && clip.steepest() <= own_slope + 1.0,
            "{} > {own_slope}",
            clip.steepest()
        );
    }
}

#[test]
fn detuned_oscillators_beat_at_the_rate_asked_for() {
    let cases = [
        (Voice::Lead, "oscillators = 2", 3.0),
        (Voice::Lead, "wave = 'fat-saw'\noscillators = 3", 7.0),
        (Voice::Bass, "oscillators = 2", 4.0),
    ];
    for (voice, stack, beat) in cases {
        let (note, clip) = last_note(voice, &format!("{stack}\ndetune_hz = {beat}"));
        let contour = clip
            .between(0.0, note.held)
            .contour(3.0 / note.hz, |clip| clip.level_at(note.hz));
        let mean = contour.iter().map(|(_, level)| level).sum::<f64>() / contour.len() as f64;
        let swell = Clip {
            samples: contour
                .iter()
                .step_by(10)
                .map(|(_, level)| level - mean)
                .collect(),
            rate: 100.0,
        };
        let rates = (100..1000).map(|hundredths| f64::from(hundredths) / 100.0);
        let strongest = rates.max_by(|&a, &b| swell.level_at(a).total_cmp(&swell.level_at(b)));
        assert_near(strongest.unwrap(), beat, 0.02 * beat, stack);
        assert!(swell.peak() > 0.4 * mean, "{stack}");
    }
}

#[test]
fn vibrato_has_its_rate_and_depth_about_the_true_pitch() {
    let (note, clip) = last_note(
        Voice::Lead,
        "vibrato_cents = 40\nvibrato_hz = 5\nvibrato_fade_ms = 400",
    );
    let pitch = |from, to| Clip {
        samples: (clip
            .between(from, to)
            .contour(0.012, |clip| cents(clip.hz(), note.hz))
            .into_iter()
            .step_by(10)
            .map(|(_, cents)| cents))
        .collect(),
        rate: 100.0,
    };
    assert!(pitch(0.02, 0.08).peak() < 12.0);
    let steady = pitch(0.42, 1.23);
    assert_near(steady.hz(), 5.0, 0.1, "the rate");
    assert_near(
        steady.rms(),
        40.0 / 3f64.sqrt(),
        2.5,
        "the depth of a triangle",
    );
    assert_near(
        cents(clip.between(0.42, 1.22).hz(), note.hz),
        0.0,
        4.0,
        "the centre",
    );
}

#[test]
fn the_lead_bends_up_into_blue_notes_alone() {
    let options = at_tempo(
        options(1, alone("lead", "bend_cents = 80\nbend_ms = 200")),
        60.0,
    );
    let performance = options.perform().unwrap();
    let clip = Clip::of_duty(&performance.duty(&[]).take(performance.samples(4) as usize));
    let mut bent = 0;
    for passage in performance.passages(4, Arpeggio::Held) {
        for note in passage.part(Voice::Lead) {
            let start = passage.sample_at(note.tick) as f64 / RATE;
            let off_at = |at: f64| {
                cents(
                    clip.between(start + at - 0.02, start + at + 0.02).hz(),
                    hertz(note.pitch),
                )
            };
            assert_near(off_at(0.25), 0.0, 4.0, "the note in the end");
            if off_at(0.05) < -5.0 {
                bent += 1;
                assert_near(off_at(0.05), -60.0, 8.0, "a quarter of the way");
                assert!([3, 6, 10].contains(&((note.pitch.0 - passage.key.pitch_class()) % 12)));
            }
        }
    }
    assert!(bent > 0);
}

/// What the filter does to each harmonic of a saw at 440 Hz, in decibels against the fundamental.
fn response(filter: &str) -> Vec<f64> {
    let changes = format!("wave = 'saw'\n[filter]\nsweep_hz = 0\nfollow_note = false\n{filter}");
    (1..)
        .zip(steady_harmonics(Voice::Lead, &changes))
        .map(|(k, level)| decibels(level * f64::from(k)))
        .collect()
}

#[test]
fn the_filter_falls_by_12_db_an_octave() {
    let wave = "wave = { harmonics = { 1 = 20, 6 = 100, 12 = 100 } }";
    let filter = "[filter]\nsweep_hz = 0\nfollow_note = false\ncutoff_hz = 900";
    let levels = steady_harmonics(Voice::Lead, &format!("{wave}\n{filter}"));
    assert_near(
        decibels(levels[6 - 1] / levels[12 - 1]),
        12.0,
        1.0,
        "from 2.6 to 5.3 kHz",
    );
}

#[test]
fn the_filter_peaks_at_its_cutoff_and_more_with_each_step_of_resonance() {
    let responses = [0, 1, 2, 3]
        .map(|resonance| response(&format!("cutoff_hz = 1760\nresonance = {resonance}")));
    for pair in responses.windows(2) {
        assert_near(
            pair[1][4 - 1] - pair[0][4 - 1],
            6.5,
            1.5,
            "a step of resonance",
        );
    }
    let highest = (0..16).max_by(|&a, &b| responses[3][a].total_cmp(&responses[3][b]));
    assert_eq!(highest, Some(4 - 1));
}

#[test]
fn the_sweep_starts_each_note_bright() {
    let (note, clip) = last_note(
        Voice::Lead,
        "wave = 'saw'\n[filter]\ncutoff_hz = 500\nsweep_hz = 2500\nsweep_ms = 500\nfollow_note = false",
    );
    let sixth = |at: f64| clip.between(at, at + 0.05).level_at(6.0 * note.hz);
    assert!(sixth(0.02) > 5.0 * sixth(0.25) && sixth(0.25) > 3.0 * sixth(0.55));
}

#[test]
fn no_wave_overflows_the_filter() {
    // The model panics on an overflow, if it is built to check; else the wave jumps by its whole range.
    for wave in [
        "'sine'",
        "'fat-saw'\noscillators = 3",
        "{ square = 5 }",
        "{ harmonics = [100, 100, 100, 100] }",
    ] {
        for (resonance, follows, key) in [
            (0, true, "A"),
            (2, false, "Ab"),
            (3, false, "E"),
            (3, true, "Ab"),
        ] {
            let filter = format!(
                "[filter]\ncutoff_hz = 200\nsweep_hz = 3300\nsweep_ms = 120\nresonance = {resonance}\nfollow_note = {follows}"
            );
            let mut options = at_tempo(
                options(9, alone("lead", &format!("wave = {wave}\n{filter}"))),
                200.0,
            );
            options.key = parse_key(key).ok();
            let performance = options.perform().unwrap();
            let clip = Clip::of_duty(&performance.duty(&[]).take(performance.samples(2) as usize));
            assert!(
                clip.steepest() < 0.9 * clip.peak(),
                "{wave} {filter}: {} of {}",
                clip.steepest(),
                clip.peak()
            );
        }
    }
}

#[test]
fn kick_snare_and_hat_lie_low_wide_and_high() {
    let hit = |levels: &str, key: u8| {
        let text =
            format!("bass.level = 0\nchords.level = 0\nlead.level = 0\ndrums = {{ {levels} }}");
        let performance = at_tempo(options(1, patch(&text)), 60.0).perform().unwrap();
        let theme = performance.passages(1, Arpeggio::Held).last().unwrap();
        let note = theme
            .part(Voice::Drums)
            .find(|note| note.pitch.0 == key)
            .unwrap();
        let start = theme.sample_at(note.tick) as f64 / RATE;
        let clip = Clip::of_duty(&performance.duty(&[]).take(8 * RATE as usize));
        assert_eq!(clip.between(start - 0.1, start).peak(), 0.0);
        assert!(clip.between(start, start + 0.01).peak() > 4.0);
        clip.between(start - 0.1, start + 0.15)
    };
    assert!(hit("snare = 0, hat = 0", 36).share(|hz| hz < 200.0) > 0.97);
    let snare = hit("kick = 0, hat = 0", 38);
    assert!(snare.share(|hz| (120.0..240.0).contains(&hz)) > 0.05);
    assert!(snare.share(|hz| (500.0..8000.0).contains(&hz)) > 0.5);
    assert!(hit("kick = 0, snare = 0", 42).share(|hz| hz > 6000.0) > 0.85);
}

#[test]
fn bundled_patches_are_loud_rarely_limited_and_unlike_each_other() {
    let profiles: Vec<_> = Patch::NAMES
        .iter()
        .map(|name| {
            let performance = at_tempo(options(3, bundled(name)), 150.0)
                .perform()
                .unwrap();
            let duty = performance.duty(&[]).take(performance.samples(2) as usize);
            let limited = duty
                .iter()
                .filter(|&&byte| byte == 0 || byte == 255)
                .count();
            assert!(limited < duty.len() / 1000, "{name}: {limited}");
            let clip = Clip::of_duty(&duty).between(2.0, 18.0);
            assert!(
                clip.rms() > 16.0 && clip.peak() > 90.0,
                "{name}: {}",
                clip.rms()
            );
            let lead = performance
                .duty(&[Voice::Bass, Voice::Chords, Voice::Drums])
                .take(duty.len());
            let spectrum = Clip::of_duty(&lead).between(2.0, 18.0).spectrum();
            let octave = |octave| {
                let lowest = 300.0 * 2f64.powi(octave);
                let bins = spectrum
                    .iter()
                    .filter(|(hz, _)| (lowest..2.0 * lowest).contains(hz));
                decibels(bins.map(|(_, power)| power).sum::<f64>().sqrt())
            };
            (name, (0..5).map(octave).collect::<Vec<_>>())
        })
        .collect();
    for (index, (name, octaves)) in profiles.iter().enumerate() {
        for (other, others) in &profiles[..index] {
            let apart: Vec<_> = octaves.iter().zip(others).map(|(a, b)| a - b).collect();
            let spread = apart.iter().copied().fold(f64::MIN, f64::max)
                - apart.iter().copied().fold(f64::MAX, f64::min);
            assert!(
                spread > 5.0,
                "the leads of {name} and {other} are within {spread} dB"
            );
        }
    }
}
