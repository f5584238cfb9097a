//! `--hifi`: the same music, without the grit.

use bluesbox::score::Voice;
use bluesbox::{Image, Patch, SongOptions};

use crate::listen::{Clip, LastNote, assert_near, cents, decibels};
use crate::sound::{harmonics, in_a};
use crate::{alone, at_tempo, bundled, options};

fn render(options: &SongOptions, muted: &[Voice], rate: u32, seconds: f64) -> Clip {
    let mut samples = vec![0.0; (seconds * f64::from(rate)) as usize + 1];
    options
        .perform()
        .unwrap()
        .hifi(muted, rate)
        .unwrap()
        .fill(&mut samples);
    Clip {
        samples: samples.into_iter().map(f64::from).collect(),
        rate: rate.into(),
    }
}

fn last_lead_note(options: &SongOptions, rate: u32) -> (LastNote, Clip) {
    let note = LastNote::of(options, Voice::Lead);
    let clip =
        render(options, &[], rate, note.start + 1.1).between(note.start + 0.1, note.start + 1.1);
    (note, clip)
}

#[test]
fn a_saw_is_in_tune_keeps_its_high_harmonics_and_does_not_alias() {
    let options = in_a(alone("lead", "wave = 'saw'"));
    for rate in [44_100, 22_050] {
        let (note, clip) = last_lead_note(&options, rate);
        for (number, level) in (1..).zip(harmonics(&clip, note.hz)) {
            assert_near(level * f64::from(number), 1.0, 0.01, "a harmonic");
        }
        let between_harmonics = |hz: f64| (hz - (hz / note.hz).round() * note.hz).abs() > 20.0;
        let grit = decibels(clip.share(between_harmonics).sqrt());
        assert!(grit < -80.0, "{grit} dB at {rate} Hz");
    }
    let (note, sine) = last_lead_note(&in_a(alone("lead", "")), 44_100);
    assert_near(cents(sine.hz(), note.hz), 0.0, 0.01, "the pitch");
}

#[test]
fn the_filter_is_the_chips() {
    let options = in_a(alone(
        "lead",
        "wave = 'saw'\n[filter]\ncutoff_hz = 1200\nsweep_hz = 0",
    ));
    let (note, clean) = last_lead_note(&options, 44_100);
    let gritty = note.on_chip(&options).between(0.5, 0.6);
    for (clean, gritty) in harmonics(&clean, note.hz)
        .into_iter()
        .zip(harmonics(&gritty, note.hz))
        .take(8)
    {
        assert_near(decibels(clean / gritty), 0.0, 1.5, "a harmonic");
    }
}

#[test]
fn every_voice_of_every_patch_swells_as_on_the_chip() {
    for name in Patch::NAMES {
        let options = at_tempo(options(5, bundled(name)), 140.0);
        assert!(
            (0.3..1.0).contains(&render(&options, &[], 44_100, 12.0).peak()),
            "{name}"
        );
        for voice in Voice::ALL {
            let muted: Vec<_> = Voice::ALL
                .into_iter()
                .filter(|&other| other != voice)
                .collect();
            let gritty = Clip::of_duty(&options.perform().unwrap().duty(&muted).take(200_000));
            let clean = render(&options, &muted, 44_100, gritty.seconds());
            let [a, b] = [&clean, &gritty].map(|clip| -> Vec<f64> {
                (0..150)
                    .map(|step| {
                        clip.between(0.04 * f64::from(step), 0.04 * f64::from(step + 1))
                            .rms()
                    })
                    .collect()
            });
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            let likeness = dot(&a, &b) / (dot(&a, &a) * dot(&b, &b)).sqrt();
            assert!(likeness > 0.97, "the {voice} of {name}: {likeness}");
        }
    }
}

#[test]
fn it_is_refused_for_a_small_image_and_for_a_rate_out_of_range() {
    let refusal = |image, rate| {
        SongOptions::new(image)
            .perform()
            .unwrap()
            .hifi(&[], rate)
            .err()
            .unwrap()
            .to_string()
    };
    assert!(refusal(Image::Tiny85, 44_100).contains("--image tiny85-studio"));
    assert!(refusal(Image::Tiny85Studio, 0).contains("8000 to 192000"));
}
