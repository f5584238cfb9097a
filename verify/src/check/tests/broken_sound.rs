//! For each rule about frames, recordings that break it and no other.

use std::ops::Range;

use composer::{Frame, Song, Tuning};

use super::images::*;
use super::written::*;
use super::{assert_all_rules_broken, faults};
use crate::check::Scope;
use crate::check::failures::Failures;
use crate::check::instrument::Instrument;
use crate::check::location::Location;
use crate::check::parts::Parts;
use crate::check::recording::Recording;
use crate::check::rules::rules;
use crate::check::theory::strikes;
use crate::score::Voice::{Bass, Chords, Lead};
use crate::score::{Passage, TICKS_PER_BEAT as BEAT, Voice};

/// The one fault expected, as `rule: passage, tick, voice`, or none; and the edit that causes it.
pub type Case = (&'static str, fn(&mut Recording));

/// Plays the notes as an ideal player would: steady for the classic rules, else fading to a quarter.
pub fn play(recording: &mut Recording, strike_levels: [u8; 3]) {
    let fades = recording.parts.chords.len() > 24;
    let turn = recording.frame_at(if fades { TRIPLET / 4 } else { BEAT / 32 });
    let mut frames = vec![Frame::default(); recording.frames.len()];
    for (voice, part) in recording.parts.pitched() {
        let level = usize::from(strike_levels[voice as usize]);
        if !fades {
            frames
                .iter_mut()
                .for_each(|frame| frame.levels[voice as usize] = level as u8);
        }
        for notes in strikes(part) {
            let span = recording.frame_at(notes[0].tick)..recording.frame_at(notes[0].end());
            for (age, frame) in frames[span.clone()].iter_mut().enumerate() {
                let pitch = notes[age / turn % notes.len()].pitch;
                frame.increments[voice as usize] = recording.instrument.increment(voice, pitch);
                if fades {
                    frame.levels[voice as usize] =
                        (level - 3 * level * age / (4 * span.len())) as u8;
                }
            }
        }
    }
    for hit in &recording.parts.drums {
        frames[recording.frame_at(hit.tick)].hi_hat = 3;
    }
    recording.frames = frames;
}

const LEVELS: [u8; 3] = [60, 32, 120];

pub fn record(image: Bundled, passage: Passage) -> Recording {
    let instrument = Instrument::new(image).unwrap();
    let mut recording = Recording {
        frames: vec![Frame::default(); 48 * instrument.probe.frames_per_beat as usize],
        parts: Parts::new(passage),
        lead_in: Frame::default(),
        instrument,
    };
    play(&mut recording, LEVELS);
    recording
}

pub fn frames(recording: &mut Recording, ticks: Range<u32>) -> &mut [Frame] {
    let span = recording.frame_at(ticks.start)..recording.frame_at(ticks.end);
    &mut recording.frames[span]
}

pub fn set_level(recording: &mut Recording, voice: Voice, ticks: Range<u32>, level: u8) {
    for frame in frames(recording, ticks) {
        frame.levels[voice as usize] = level;
    }
}

fn set_hi_hat(recording: &mut Recording, ticks: Range<u32>, level: u8) {
    for frame in frames(recording, ticks) {
        frame.hi_hat = level;
    }
}

pub fn detune(recording: &mut Recording, voice: Voice, ticks: Range<u32>, cents: f64) {
    for frame in frames(recording, ticks) {
        let increment = &mut frame.increments[voice as usize];
        *increment = (f64::from(*increment) * (cents / 1200.0).exp2()).round() as u16;
    }
}

/// Plays again with one note of the table, this far below G♯, made sharper.
fn mistune(recording: &mut Recording, below_top: usize, cents: f64) {
    let entry = &mut recording.instrument.tuning.0[below_top];
    *entry = (f64::from(*entry) * (cents / 1200.0).exp2()) as u16;
    play(recording, LEVELS);
}

pub fn ring_on(recording: &mut Recording, ticks: Range<u32>) {
    let last = *frames(recording, 0..ticks.start).last().unwrap();
    for frame in frames(recording, ticks) {
        frame.increments[Frame::LEAD] = last.increments[Frame::LEAD];
        frame.levels[Frame::LEAD] = 1;
    }
}

pub fn judge(image: Bundled, good: &Recording, cases: &[Case]) {
    for (number, (expected, edit)) in cases.iter().enumerate() {
        let (mut recording, mut failures) = (good.clone(), Failures::default());
        edit(&mut recording);
        let (place, key) = (Location::start_of(Song(0)), good.parts.passage.key);
        failures.judge_sound(&rules(image), place, key, &recording);
        assert_eq!(
            faults(&failures).join("; "),
            *expected,
            "{image}, case {number}"
        );
    }
}

fn try_cases(image: Bundled, passage: &Passage, cases: &[&[Case]]) {
    judge(image, &record(image, passage.clone()), &cases.concat());
    let names = cases.iter().copied().flatten().map(|case| case.0);
    assert_all_rules_broken(image, &[Scope::EveryKindOfNote], names);
}

const BOTH: &[Case] = &[
    ("", |_| {}),
    ("band-pitch: 0, 0, bass", |it| {
        detune(it, Bass, 100..120, 100.0)
    }),
    ("tuning: 0, 0, bass", |it| mistune(it, 4, 12.0)),
    // Middle C itself is held to the finer limit.
    ("tuning: 0, 0, bass", |it| {
        it.parts.bass[0].pitch = composer::Pitch(60);
        it.parts
            .passage
            .notes
            .iter_mut()
            .find(|note| note.voice == Bass)
            .unwrap()
            .pitch = composer::Pitch(60);
        mistune(it, 8, 6.0)
    }),
];

const CLASSIC: &[Case] = &[
    ("timing: 0, 960, lead", |it| {
        frames(it, 960..975)[0].increments[Frame::LEAD] = 500
    }),
    ("band-pitch: 0, 0, chords", |it| {
        detune(it, Chords, 0..15, 100.0)
    }),
    ("arpeggio: 0, 0, chords", |it| {
        let root = it.frames[0].increments[Frame::CHORDS];
        frames(it, 15..30)[0].increments[Frame::CHORDS] = root;
    }),
    ("lead-pitch: 0, 240, lead", |it| {
        detune(it, Lead, 300..330, 20.0)
    }),
    ("volumes: 0, 0, chords", |it| play(it, [70, 70, 100])),
    ("volumes: 0, 0, chords", |it| play(it, [100, 70, 70])),
    ("volumes: 0, 0, chords", |it| play(it, [70, 100, 70])),
    ("volumes: 0, 960, bass", |it| {
        set_level(it, Bass, 960..1200, 50)
    }),
    ("", |it| play(it, [85, 50, 120])),
    ("mix: 0, 0, lead", |it| play(it, [86, 50, 120])),
    // G sharp is only in the bass, which may be further out than the lead's G.
    ("", |it| mistune(it, 0, 5.5)),
    ("tuning: 0, 1200, lead", |it| mistune(it, 1, 6.0)),
];

/// The lead's first notes are the tonic, and from tick 320 to 480 the flat third. It holds the
/// fifth from 1440 to 2240.
const SHUFFLE: &[Case] = &[
    ("timing: 0, 2000, lead", |it| {
        set_level(it, Lead, 2000..2240, 0)
    }),
    ("timing: 0, 2240, lead", |it| ring_on(it, 2240..2250)),
    ("band-pitch: 0, 320, chords", |it| {
        detune(it, Chords, 320..330, 100.0)
    }),
    ("", |it| set_level(it, Lead, 10..320, 84)),
    ("struck: 0, 320, lead", |it| {
        set_level(it, Lead, 10..320, 85)
    }),
    ("struck: 0, 0, bass", |it| it.lead_in.levels = LEVELS),
    ("decay: 0, 320, chords", |it| {
        set_level(it, Chords, 320..640, 32)
    }),
    ("decay: 0, 480, bass", |it| {
        set_level(it, Bass, 700..710, 59)
    }),
    ("arpeggio: 0, 320, chords", |it| {
        let root = frames(it, 480..520)[0].increments[Frame::CHORDS];
        frames(it, 560..600)
            .iter_mut()
            .for_each(|frame| frame.increments[Frame::CHORDS] = root);
    }),
    ("balance: 0, 0, lead", |it| play(it, [60, 60, 40])),
    ("balance: 0, 320, lead", |it| it.parts.lead[1].velocity = 60),
    ("", |it| {
        detune(it, Lead, 320..360, -190.0);
        detune(it, Lead, 360..400, -70.0);
    }),
    ("lead-pitch: 0, 0, lead", |it| {
        detune(it, Lead, 0..40, -100.0)
    }),
    ("lead-pitch: 0, 320, lead", |it| {
        detune(it, Lead, 320..360, -300.0)
    }),
    ("lead-pitch: 0, 320, lead", |it| {
        detune(it, Lead, 320..480, -100.0)
    }),
    ("lead-pitch: 0, 320, lead", |it| {
        detune(it, Lead, 320..360, 100.0)
    }),
    ("lead-pitch: 0, 320, lead", |it| {
        detune(it, Lead, 400..440, -100.0)
    }),
    ("lead-pitch: 0, 320, lead", |it| {
        detune(it, Lead, 320..360, -70.0);
        detune(it, Lead, 360..400, -190.0);
    }),
    // The flat third from 4320 to 4640 is long enough for a slow bend.
    ("", |it| detune(it, Lead, 4320..4560, -100.0)),
    ("lead-pitch: 0, 4320, lead", |it| {
        detune(it, Lead, 4320..4570, -100.0)
    }),
    ("", |it| {
        detune(it, Lead, 1800..1900, 40.0);
        detune(it, Lead, 1900..2000, -40.0);
    }),
    ("lead-pitch: 0, 1440, lead", |it| {
        detune(it, Lead, 1800..1900, 40.0)
    }),
    // Too short to show a vibrato's centre.
    ("", |it| detune(it, Lead, 1100..1200, 40.0)),
];

#[test]
fn each_classic_rule_can_be_broken_alone() {
    try_cases(CLASSIC_1, &classic_song()[0], &[BOTH, CLASSIC]);
}

#[test]
fn each_shuffle_rule_can_be_broken_alone() {
    const SQUARES: &[Case] = &[
        ("", |it| play(it, [100, 32, 120])),
        ("mix: 0, 480, lead", |it| play(it, [101, 32, 120])),
        ("hi-hat: 0, 800, drums", |it| set_hi_hat(it, 800..810, 0)),
        ("hi-hat: 0, 640, drums", |it| set_hi_hat(it, 640..650, 3)),
        ("hi-hat: 0, 480, drums", |it| set_hi_hat(it, 480..640, 3)),
        ("hi-hat: 0, 480, drums", |it| set_hi_hat(it, 500..510, 3)),
        ("hi-hat: 0, 22880, drums", |it| it.parts.drums.truncate(95)),
    ];
    let mut chorus = shuffle_song().remove(0);
    for triplet in (0..144).filter(|triplet| triplet % 3 != 1) {
        chorus.add(note(Voice::Drums, 2, triplet * TRIPLET, TRIPLET));
    }
    try_cases(TINY13_1, &chorus, &[BOTH, SHUFFLE, SQUARES]);
}

#[test]
fn the_balance_and_the_mix_follow_the_shapes_of_the_waves() {
    // On the ATtiny85 the bass is twice its level and the chords half, and a saw has little power.
    const SHAPES: &[Case] = &[
        ("", |it| play(it, [20, 124, 120])),
        ("balance: 0, 0, lead", |it| play(it, [20, 124, 96])),
        ("mix: 0, 480, lead", |it| play(it, [63, 48, 120])),
    ];
    try_cases(TINY85_1, &shuffle_song()[0], &[BOTH, SHAPES, SHUFFLE]);
}

#[test]
fn the_studio_may_take_a_moment_to_start_and_stop_a_note() {
    const STUDIO: &[Case] = &[
        ("", |_| {}),
        ("", |it| set_level(it, Lead, 1440..1480, 0)),
        ("timing: 0, 2200, lead", |it| {
            set_level(it, Lead, 2200..2240, 0)
        }),
        ("", |it| ring_on(it, 2240..2480)),
        ("timing: 0, 2480, lead", |it| ring_on(it, 2240..2490)),
        ("struck: 0, 1440, lead", |it| {
            set_level(it, Lead, 1290..1480, 50)
        }),
        ("balance: 0, 0, lead", |it| play(it, [20, 40, 10])),
        ("mix: 0, 480, lead", |it| play(it, [63, 36, 63])),
    ];
    let mut good = record(STUDIO_1, shuffle_song().remove(0));
    play(&mut good, [30, 16, 60]);
    judge(STUDIO_1, &good, STUDIO);
}

#[test]
fn a_timing_fault_says_which_way_it_went() {
    let good = record(TINY13_1, shuffle_song().remove(0));
    let cases: [Case; 2] = [
        ("is silent", |it| set_level(it, Lead, 2000..2240, 0)),
        ("no note is written", |it| ring_on(it, 2240..2250)),
    ];
    for (words, edit) in cases {
        let (mut recording, mut failures) = (good.clone(), Failures::default());
        edit(&mut recording);
        let (place, key) = (Location::start_of(Song(0)), good.parts.passage.key);
        failures.judge_sound(&rules(TINY13_1), place, key, &recording);
        let what = &failures.0["timing"].fault.what;
        assert!(what.contains(words), "{what}");
    }
}

#[test]
fn the_table_in_flash_is_the_one_that_exports_use() {
    for image in BundledImage::all() {
        let instrument = Instrument::new(image).unwrap();
        let in_flash = instrument.tuning.0.map(u16::to_le_bytes);
        assert_eq!(
            in_flash.as_flattened(),
            Tuning::new(instrument.sample_rate()).to_bytes(),
            "{image}"
        );
    }
}
