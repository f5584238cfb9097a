//! The yardstick's features, on a lead written to meet every edge of their definitions.

use bluesbox::check::{Feature, yardstick};
use bluesbox::composer::{Key, Pitch};
use bluesbox::score::{Note, Passage, Section, Voice};

/// Twelve bars in C, with a lead of these ticks, lengths and pitches.
fn passage(section: Section, lead: &[(u32, u32, u8)]) -> Passage {
    let mut passage = Passage::new(section, Key::from_pitch_class(0).unwrap());
    passage.roots = [0, 0, 0, 0, 5, 5, 0, 0, 7, 5, 0, 0].map(Some).to_vec();
    passage
        .notes
        .push(Note::new(Voice::Bass, Pitch(36), 90, 0, 480));
    for &(tick, ticks, pitch) in lead {
        passage
            .notes
            .push(Note::new(Voice::Lead, Pitch(pitch), 90, tick, ticks));
    }
    passage
}

/// It has notes that overlap or start together, silences of a beat and a tick less, and onsets a
/// twelfth of a beat off the beat and a tick more.
fn two_choruses() -> Vec<Passage> {
    #[rustfmt::skip]
    let first = [
        (2400, 300, 60), (2720, 400, 63), (2880, 160, 55), (2880, 160, 65), (3080, 120, 65),
        (3319, 481, 58), (4280, 240, 70), (7680, 480, 69), (8160, 20, 67), (8180, 780, 63),
        (9439, 100, 61), (15360, 480, 67), (15840, 480, 62),
    ];
    let second = [(0, 480, 60), (1440, 720, 64)];
    vec![
        passage(Section::Theme, &first),
        passage(Section::Solo, &second),
    ]
}

#[test]
fn every_feature_has_the_value_that_a_second_implementation_gave() {
    let expected = [
        ("long_rest_share", 0.7733),
        ("notes_per_bar", 1.0769),
        ("phrase_notes", 1.5),
        ("phrase_beats", 1.75),
        ("int_repeat", 0.0769),
        ("int_1_2", 0.3846),
        ("int_3_4", 0.2308),
        ("int_5_7", 0.2308),
        ("int_8_up", 0.0769),
        ("direction_change", 0.5455),
        ("pitch_range", 12.0),
        ("offbeat_share", 0.2857),
        ("ioi_distinct", 11.0),
        ("ioi_entropy_bits", 3.3927),
        ("phrase_end_chord_tone", 0.8333),
    ];
    let score = yardstick(&two_choruses());
    let values: Vec<_> = score
        .measures()
        .map(|it| (it.feature.name, it.value.unwrap()))
        .collect();
    assert_eq!(values, expected);
    let in_band: Vec<_> = score
        .measures()
        .filter(|it| it.in_band)
        .map(|it| it.feature.name)
        .collect();
    assert_eq!(in_band, ["int_repeat", "int_3_4"]);
    assert!(score.to_string().ends_with("\n2 of 15 in band"));
}

#[test]
fn only_the_first_four_choruses_count() {
    let four = [two_choruses(), two_choruses()].concat();
    let other = |section| vec![passage(section, &[(0, 480, 90)])];
    let padded = [
        other(Section::CountIn),
        four.clone(),
        other(Section::Ending),
        other(Section::Solo),
    ];
    assert_eq!(yardstick(&padded.concat()), yardstick(&four));
    assert_ne!(yardstick(&four[..3]), yardstick(&four));
}

#[test]
fn too_few_notes_leave_features_without_a_value() {
    let defined = |lead| {
        let score = yardstick(&[passage(Section::Solo, lead)]);
        score.measures().filter(|it| it.value.is_some()).count()
    };
    assert_eq!([defined(&[]), defined(&[(0, 0, 60)])], [0, 9]);
    assert_eq!(yardstick(&[]).points(), 0);
}

#[test]
fn a_band_holds_its_ends() {
    for feature in Feature::ALL {
        let tried = [
            feature.p10 - 1e-4,
            feature.p10,
            feature.p50,
            feature.p90,
            feature.p90 + 1e-4,
        ];
        assert_eq!(
            tried.map(|value| feature.admits(value)),
            [false, true, true, true, false]
        );
    }
}
