//! The knobs, the button and the keyboard, worked in simavr and judged by ear.

use bluesbox::composer::{Key, Pitch};
use bluesbox::score::{Arpeggio, Voice};
use bluesbox::sim::{Machine, io};
use bluesbox::{Binary, Clock, Image, Patch, SongOptions};

use crate::chip::{assert_plays_as_exported, noise, power_up};
use crate::listen::{Clip, assert_near, cents, hertz};
use crate::sound::in_a;
use crate::{RATE, alone, at_tempo, bundled, options, patch};

const HZ: f64 = 8e6;
const BUTTON: u8 = 0;
const SERIAL: u8 = 2;
const TEMPO_CHANNEL: u8 = 3;
const TONE_CHANNEL: u8 = 2;
const BLUES_SCALE: [u8; 13] = [0, 3, 5, 6, 7, 10, 12, 15, 17, 18, 19, 22, 24];

fn cycle(seconds: f64) -> u64 {
    (seconds * HZ) as u64
}

pub fn listen(machine: &mut Machine, seconds: f64) -> Clip {
    let duty = machine.run_samples((seconds * RATE) as usize).unwrap();
    assert_eq!(machine.figures().missed_samples, 0);
    Clip::of_duty(&duty)
}

/// Turns the knobs as `position` says for a channel and a time, from 0 to 1, with ±12 of 1,024 of noise.
pub fn turn_knobs(machine: &mut Machine, position: impl Fn(u8, f64) -> f64 + 'static) {
    machine.set_adc(move |admux, cycle| {
        let reading = (1023.0 * position(admux & 15, cycle as f64 / HZ)) as u16;
        (reading + noise(cycle, 25)).saturating_sub(12)
    });
}

/// Presses the button, which bounces for 10 ms as it closes and as it opens.
pub fn press(machine: &mut Machine, at: f64, seconds: f64) {
    for (start, is_open) in [(at, false), (at + seconds, true)] {
        for bounce in 0..20 {
            let when = cycle(start + 0.0005 * f64::from(bounce));
            machine.drive_pin(when, BUTTON, noise(when, 2) == 0);
        }
        machine.drive_pin(cycle(start + 0.01), BUTTON, is_open);
    }
}

/// Sends `bytes` back to back, at `speed` times 9600 baud.
pub fn send(machine: &mut Machine, at: f64, bytes: &[u8], speed: f64) {
    let bits = bytes
        .iter()
        .flat_map(|&byte| (0..10).map(move |bit| (0x200 | u16::from(byte) << 1) >> bit & 1 == 1));
    for (index, high) in (0..).zip(bits) {
        machine.drive_pin(
            cycle(at + f64::from(index) / (9600.0 * speed)),
            SERIAL,
            high,
        );
    }
}

fn lead_hz(key: Key, degree: usize) -> f64 {
    hertz(key.pitch(24 + BLUES_SCALE[degree]))
}

/// The hi-hat alone, which in the theme is struck on every beat and before it.
fn clicks() -> SongOptions {
    options(
        1,
        patch(
            "bass.level = 0\nchords.level = 0\nlead.level = 0\ndrums = { kick = 0, snare = 0, hat = 100, hat_ms = 20 }",
        ),
    )
}

#[test]
fn noisy_knobs_and_a_crackling_button_leave_the_song_as_exported() {
    for position in [0.0, 0.37, 1.0] {
        let options = options(4, Patch::default());
        let mut machine = power_up(&options);
        turn_knobs(&mut machine, move |_, _| position);
        press(&mut machine, 1.0, 0.011);
        send(&mut machine, 2.0, b"qwerty 123\r\n\x1b\x07\xE1", 1.0);
        assert_plays_as_exported(&mut machine, &options, 200_000);
    }
}

#[test]
fn controls_that_a_patch_switches_off_do_nothing() {
    let options = options(
        4,
        patch(
            "controls = { tempo_knob = false, tone_knob = false, button = false, keyboard = false }",
        ),
    );
    let mut machine = power_up(&options);
    turn_knobs(&mut machine, |_, seconds| seconds % 1.0);
    press(&mut machine, 0.5, 0.1);
    press(&mut machine, 1.0, 1.0);
    send(&mut machine, 2.0, b"asdf", 1.0);
    assert_plays_as_exported(&mut machine, &options, 250_000);
}

#[test]
fn the_tempo_knob_runs_from_60_to_180_and_holds_steady_under_noise() {
    for (position, bpm) in [(0.0, 60.0), (0.5, 90.0), (1.0, 180.0)] {
        let mut machine = power_up(&clicks());
        turn_knobs(&mut machine, move |channel, seconds| {
            if channel == TEMPO_CHANNEL && seconds > 0.6 {
                position
            } else {
                0.3
            }
        });
        let onsets = listen(&mut machine, 5.0 + 240.0 / bpm).onsets();
        let beats: Vec<_> = onsets[4..].iter().step_by(2).collect();
        assert!(beats.len() > 4);
        for pair in beats.windows(2) {
            assert_near(60.0 / (pair[1] - pair[0]), bpm, 0.025 * bpm, "the tempo");
        }
    }
}

#[test]
fn the_tone_knob_opens_the_filter() {
    let brightness = [0.05, 0.5, 1.0].map(|position| {
        let filter = "wave = 'saw'\n[filter]\nsweep_hz = 0\nfollow_note = false\nresonance = 3";
        let mut machine = power_up(&at_tempo(in_a(alone("lead", filter)), 40.0));
        turn_knobs(&mut machine, move |channel, seconds| {
            if channel == TONE_CHANNEL && seconds > 0.6 {
                position
            } else {
                0.3
            }
        });
        send(&mut machine, 1.1, b"a", 1.0);
        let spectrum = listen(&mut machine, 1.5).between(1.2, 1.5).spectrum();
        // Against a saw's own slope, the strongest harmonic is the one at the cut-off.
        let harmonics = spectrum.into_iter().filter(|&(hz, _)| hz < 3600.0);
        harmonics
            .max_by(|a, b| (a.0 * a.0 * a.1).total_cmp(&(b.0 * b.0 * b.1)))
            .unwrap()
            .0
    });
    for (hz, expected) in brightness.into_iter().zip([220.0, 1760.0, 3520.0]) {
        assert_near(hz, expected, 230.0, "the cut-off");
    }
}

#[test]
fn a_bouncing_press_starts_the_next_song_and_no_later_one() {
    let bpm = |song| options(song, Patch::default()).perform().unwrap().bpm();
    let song = (0..)
        .find(|&song| bpm(song) > 140.0 && bpm(song + 1) < 120.0)
        .unwrap();
    let options = options(song, alone("bass", ""));
    let mut machine = power_up(&options);
    press(&mut machine, 2.0, 0.12);
    let clip = listen(&mut machine, 13.0).between(2.8, 13.0);
    let (onsets, beat) = (clip.onsets(), 60.0 / bpm(song + 1));
    // The count-in starts within a pulse of the button's release.
    assert_near(2.8 + onsets[0], 2.23 + 4.0 * beat, 0.09, "the first note");
    assert_near(onsets[10] - onsets[0], 10.0 * beat, 0.005, "ten beats");
    let next = options
        .perform()
        .unwrap()
        .passages(5, Arpeggio::Held)
        .last()
        .unwrap();
    for (onset, note) in onsets[..10].iter().zip(next.part(Voice::Bass)) {
        assert_near(
            cents(
                clip.between(onset + 0.02, onset + 0.3).hz(),
                hertz(note.pitch),
            ),
            0.0,
            5.0,
            "a note",
        );
    }
}

#[test]
fn a_long_press_gives_the_lead_to_the_tone_knob_and_another_takes_it_back() {
    let options = in_a(alone("lead", ""));
    let mut machine = power_up(&options);
    press(&mut machine, 0.3, 0.9);
    // From the fifth second, a note each half second, from the top down.
    turn_knobs(&mut machine, |channel, seconds| match channel {
        TONE_CHANNEL if seconds > 5.0 => (12.5 - (2.0 * (seconds - 5.0)).floor().min(12.0)) / 13.0,
        _ => 0.0,
    });
    press(&mut machine, 13.0, 0.9);
    let clip = listen(&mut machine, 20.0);
    assert_eq!(clip.between(0.0, 4.9).peak(), 0.0);
    for (step, degree) in (0..).zip((0..13).rev()) {
        let at = 5.36 + 0.5 * f64::from(step);
        let heard = clip.between(at, at + 0.12).hz();
        assert_near(
            cents(heard, lead_hz(options.key.unwrap(), degree)),
            0.0,
            5.0,
            "the knob's note",
        );
    }
    assert_eq!(clip.between(12.0, 13.4).peak(), 0.0);
    assert!(clip.between(14.0, 20.0).peak() > 50.0);
}

#[test]
fn each_key_plays_its_note_with_serial_two_per_cent_fast_or_slow() {
    for (speed, hz) in [
        (0.98, 8e6),
        (1.0, 8e6),
        (1.02, 8e6),
        (1.0, 7.3e6),
        (1.0, 8.8e6),
    ] {
        let mut options = at_tempo(in_a(alone("lead", "")), 40.0);
        options.clock = Some(Clock::from_hz(hz as u32));
        let mut machine = power_up(&options);
        // The simulator counts cycles, so to a chip with another clock the line and the notes seem off.
        let seeming = HZ / hz;
        let keys = b"asdfghjkl;'ASDFGHJKL"
            .iter()
            .zip((0..11).cycle())
            .cycle()
            .take(120);
        // The odd interval tries each key at many places between two samples.
        let strokes: Vec<_> = (0..)
            .zip(keys)
            .map(|(index, key)| (0.1 + 0.040_003_7 * f64::from(index), key))
            .collect();
        for &(at, (&key, _)) in &strokes {
            send(
                &mut machine,
                at,
                &[b'~', key, b'\r', b'\n'],
                speed * seeming,
            );
        }
        let clip = listen(&mut machine, 5.0);
        let late = machine.samples()[0].cycle as f64 / HZ;
        for (at, (&key, degree)) in strokes {
            let heard = clip.between(at - late + 0.026, at - late + 0.044).hz();
            let expected = hertz(Pitch(57 + BLUES_SCALE[degree % 20 % 11])) * seeming;
            assert_near(
                cents(heard, expected),
                0.0,
                20.0,
                &format!("{} at {speed} and {hz} Hz", key as char),
            );
        }
    }
}

#[test]
fn a_keys_note_has_the_leads_envelope() {
    let mut machine = power_up(&at_tempo(
        in_a(alone(
            "lead",
            "attack_ms = 200\ndecay_ms = 200\nsustain = 50\nrelease_ms = 300",
        )),
        40.0,
    ));
    send(&mut machine, 0.5, b"j", 1.0);
    let clip = listen(&mut machine, 3.2);
    let level = |at: f64| clip.between(at, at + 0.005).peak() / clip.peak();
    assert!(level(0.55) < 0.1 && level(0.705) > 0.9 && level(2.9) == 0.0);
    assert_near(level(1.5), 0.5, 0.03, "the sustain");
}

/// Every envelope and fade is high and moving, which makes the multiplications long.
pub const HARDEST: &str = "lead = { level = 100, sustain = 100, vibrato_cents = 50, vibrato_fade_ms = 0, bend_ms = 2000 }\n\
        bass = { level = 100, sustain = 100, release_ms = 2000 }\nchords = { sustain = 100, release_ms = 2000 }\n\
        drums = { snare = 100, snare_ms = 500, hat = 100, hat_ms = 200 }";

/// The cycles of the main loop for each frame that it makes, over `seconds`.
pub fn work_per_frame(machine: &mut Machine, binary: &Binary, seconds: f64) -> Vec<u64> {
    // No code lies between the sample interrupt and the waves.
    let [first, end] = ["sample", "WAVES"].map(|symbol| binary.symbol(symbol).unwrap() as u16);
    machine.run_samples(1).unwrap();
    // The main loop writes this once a frame.
    machine.watch(&[io::TCCR0B]);
    let mut frames = Vec::new();
    while machine.cycle() < cycle(seconds) {
        let (pc, began, frame) = (machine.pc(), machine.cycle(), machine.writes().len());
        machine.step().unwrap();
        let entry = if machine.pc() == first { 4 } else { 0 };
        frames.resize(frame + 1, 0);
        // Time in the loop around `sleep` is spare time.
        let sleeps = |address: u16| {
            binary.flash().get(address.into()..usize::from(address) + 2) == Some(&[0x88, 0x95])
        };
        let is_waiting = (0..7).any(|words| sleeps(pc + 2 * words)) || sleeps(pc.saturating_sub(2));
        if !is_waiting && !(first..end).contains(&pc) {
            frames[frame] += machine.cycle() - began - entry;
        }
    }
    frames
}

#[test]
fn with_every_control_in_use_the_main_loop_keeps_within_its_share() {
    let mut slowest = 0;
    for (song, jams) in [(3, false), (9, true)] {
        let mut machine = power_up(&options(song, patch(HARDEST)));
        turn_knobs(&mut machine, |_, seconds| {
            0.5 + 0.5 * (40.0 * seconds).sin()
        });
        send(&mut machine, 0.1, &b"';".repeat(3000), 1.02);
        press(&mut machine, 0.3, if jams { 0.7 } else { 0.1 });
        // Three frames are made ahead, so it is any three in a row that must fit.
        let frames = work_per_frame(&mut machine, &Image::Tiny85Studio.binary(), 6.0);
        slowest = frames
            .windows(3)
            .map(|three| three.iter().sum::<u64>() / 3)
            .fold(slowest, u64::max);
        assert_eq!(machine.figures().missed_samples, 0);
    }
    let share = u64::from(Patch::CONTROL_CYCLES);
    assert!(
        (share * 8 / 10..share * 97 / 100).contains(&slowest),
        "{slowest}"
    );
}

#[test]
fn a_flood_on_the_serial_line_leaves_every_bundled_patch_as_exported() {
    for name in Patch::NAMES {
        let options = at_tempo(options(6, bundled(name)), 240.0);
        let mut machine = power_up(&options);
        // Bytes that are no keys take longest to look up. A late frame would change the samples.
        send(&mut machine, 0.1, &[b'~'; 4000], 1.02);
        assert_plays_as_exported(&mut machine, &options, 125_000);
    }
}
