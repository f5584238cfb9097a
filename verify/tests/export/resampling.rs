//! The WAV writer, on duty bytes whose sound is known.

use std::f64::consts::TAU;

use bluesbox::export::{Rate, Wav};

use crate::audio::{Audio, cents};

const CHIP_RATES: [f64; 4] = [37_500.0, 31_250.0, 15_625.0, 9_310_000.0 / 256.0];

fn render(duty: &[u8], from_hz: f64, to_hz: u32) -> Audio {
    let wav = Wav::new(duty.len() as u64, from_hz, Rate::new(to_hz).unwrap()).unwrap();
    let wav = wav.with_tags("odd", "even");
    let mut file = Vec::new();
    wav.write_duty(duty, &mut file).unwrap();
    assert_eq!(file.len() as u64, wav.bytes());
    Audio::read(&file)
}

/// One second of a sine over nearly the whole range of duty.
fn sine(hz: f64, rate: f64) -> Vec<u8> {
    let sample = |n| 128.0 + 120.0 * (TAU * hz * f64::from(n) / rate).sin();
    (0..rate as u32).map(|n| sample(n).round() as u8).collect()
}

#[test]
fn a_tone_keeps_its_pitch_level_and_length_at_every_rate() {
    for from in CHIP_RATES {
        for to in [8_000, 44_100, 192_000] {
            let audio = render(&sine(440.0, from), from, to);
            assert!(cents(audio.pitch_hz(), 440.0) < 0.2, "{from} to {to}");
            assert!((audio.peak() - 0.375).abs() < 0.02, "{from} to {to}");
            assert!((audio.seconds() - 1.0).abs() < 1e-4, "{from} to {to}");
        }
    }
}

#[test]
fn the_pass_band_is_flat_from_the_lowest_bass_to_the_treble() {
    for hz in [55.0, 1_001.0, 15_001.0] {
        let audio = render(&sine(hz, 37_500.0), 37_500.0, 44_100).between(0.2, 0.8);
        assert!(
            (audio.peak() - 0.375).abs() < 0.01,
            "{hz}: {}",
            audio.peak()
        );
    }
}

#[test]
fn a_faster_rate_adds_no_images() {
    for from in CHIP_RATES {
        let audio = render(&sine(from * 0.42, from), from, 96_000);
        let images = audio.decibels_above(from / 2.0);
        assert!(images < -70.0, "{from}: {images} dB");
    }
}

#[test]
fn a_slower_rate_folds_nothing_down() {
    let audio = render(&sine(4_301.0, 37_500.0), 37_500.0, 8_000).between(0.1, 0.9);
    // What is left is the rounding of the duty bytes themselves.
    assert!(audio.peak() < 0.003, "{}", audio.peak());
}

#[test]
fn a_steady_duty_is_silence() {
    for duty in [0, 128, 255] {
        assert_eq!(render(&[duty; 20_000], 37_500.0, 44_100).peak(), 0.0);
    }
}

#[test]
fn the_widest_jump_does_not_clip_and_comes_on_time() {
    for from in CHIP_RATES {
        let mut duty = vec![0; 10 * from as usize];
        let jump = duty.len() - 5_000;
        duty[jump..].fill(255);
        let audio = render(&duty, from, 44_100);
        assert!((0.8..0.95).contains(&audio.peak()), "{}", audio.peak());
        let heard = audio.samples.iter().position(|&s| s > 0.4).unwrap();
        let late = heard as f64 / audio.rate - jump as f64 / from;
        assert!(late.abs() < 1e-4, "{from}: {late} s");
    }
}

#[test]
fn every_short_length_gives_a_sound_file() {
    for length in (0..12).chain(3_480..3_486) {
        let audio = render(&sine(440.0, 37_500.0)[..length], 37_500.0, 44_100);
        assert_eq!(
            audio.samples.len(),
            (length as f64 * 1.176).round() as usize
        );
    }
}

#[test]
fn the_limits_of_a_file_are_refused() {
    let refusal = |samples, hz| {
        Wav::new(samples, hz, Rate::default())
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(1 << 31, 44_100.0).contains("48695 seconds"));
    assert!(refusal(100, f64::NAN).contains("samples a second"));
    let longest = Wav::new(48_695 * 44_100, 44_100.0, Rate::default()).unwrap();
    assert!(
        longest
            .with_tags(&"𝄞".repeat(999), &"𝄞".repeat(999))
            .bytes()
            <= u32::MAX.into()
    );
}
