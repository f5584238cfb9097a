//! What the composers' building blocks promise to firmware, over their whole ranges. The musical
//! rules are in `bluesbox check`.

use composer::shuffle::{self, FRAMES_PER_BEAT, FRAMES_PER_PULSE, Tempo};
use composer::timing::FrameLength;
use composer::{Frame, Key, Lcg, Pitch, Song, TopOctave, Tuning, classic, flash_table};
use rand_core::{Rng, SeedableRng};

const RATE: f64 = 37_500.0;
const TUNING: Tuning = Tuning::new(RATE);

#[test]
fn the_generator_passes_every_song_before_it_returns() {
    let mut rng = Lcg::new(Song(0));
    let period = (1..=1 << 16).find(|_| {
        rng.draw();
        rng.song() == Song(0)
    });
    assert_eq!(period, Some(1 << 16));
}

#[test]
fn the_rand_core_traits_give_the_same_draws() {
    let (mut rng, mut same) = (Lcg::from_seed([0x34, 0x12]), Lcg::new(Song(0x1234)));
    let mut filled = [0; 3];
    rng.fill_bytes(&mut filled);
    let (word, long) = (rng.next_u32().to_le_bytes(), rng.next_u64().to_le_bytes());
    assert_eq!(
        [&filled[..], &word, &long].concat(),
        [(); 15].map(|()| same.draw())
    );
}

#[test]
fn a_key_survives_as_a_pitch_class_and_as_a_setting() {
    let other = Key::from_pitch_class(5).unwrap();
    for class in 0..12 {
        let key = Key::from_pitch_class(class).unwrap();
        assert_eq!(key.pitch_class(), class);
        assert!((33..=44).contains(&key.pitch(0).0));
        assert_eq!(other.unless_set(key.to_setting()), key);
    }
    for none in 12..=u8::MAX {
        assert_eq!(
            (Key::from_pitch_class(none), other.unless_set(none)),
            (None, other)
        );
    }
}

#[test]
fn every_increment_is_the_nearest_to_equal_temperament() {
    flash_table! {
        static IN_FLASH: [u8; 24] = TUNING.to_bytes();
    }
    assert_eq!(IN_FLASH.steady(), None);
    for pitch in (33..=104).map(Pitch) {
        let hertz = 440.0 * ((f64::from(pitch.0) - 69.0) / 12.0).exp2();
        for rate in [25_000.0, 31_250.0, RATE, 45_000.0] {
            let nearest = (65_536.0 * hertz / rate).round() as u16;
            assert_eq!(
                Tuning::new(rate).increment(pitch),
                nearest,
                "{pitch:?} at {rate}"
            );
        }
        assert_eq!(IN_FLASH.increment(pitch), TUNING.increment(pitch));
    }
}

#[test]
fn the_tuning_tone_is_a_steady_a() {
    let mut player = shuffle::Player::new(Song(1), None).0;
    for _ in 0..4 * FRAMES_PER_BEAT {
        let frame = player.next_frame(&TUNING.only_a());
        assert_eq!(frame.increments, [TUNING.increment(Pitch(69)); 3]);
    }
}

#[test]
fn a_frame_is_from_one_sample_to_under_255_and_does_not_drift() {
    let of = |samples: f64| FrameLength::new(2.0 * samples, 30.0, 4).map(FrameLength::to_bits);
    let lengths = [0.99, 1.0, 10.001, 10.003, 254.5, 255.0].map(of);
    assert_eq!(
        lengths,
        [None, Some(256), Some(2560), Some(2561), Some(65_152), None]
    );

    let length = FrameLength::new(RATE, 125.0, FRAMES_PER_BEAT).unwrap();
    assert_eq!(length.bpm(RATE, FRAMES_PER_BEAT), 125.0);
    assert_eq!(
        length.start_of(125 * u64::from(FRAMES_PER_BEAT)),
        60 * 37_500
    );
}

#[test]
fn the_table_of_frame_lengths_has_each_song_at_its_tempo() {
    let table = Tempo::frame_lengths(RATE).unwrap();
    for song in (0..200).map(Song) {
        let tempo = shuffle::Player::new(song, None).1;
        let length = FrameLength::new(RATE, tempo.bpm().into(), FRAMES_PER_BEAT).unwrap();
        assert_eq!(tempo, shuffle::Band::new(song).1.tempo);
        assert_eq!(
            table[tempo.offset().into()..][..2],
            length.to_bits().to_le_bytes()
        );
    }
    assert_eq!(Tempo::frame_lengths(1e6), None);
}

#[test]
fn the_classic_tick_is_256_samples() {
    let length = FrameLength::new(RATE, classic::BPM, classic::FRAMES_PER_BEAT).unwrap();
    assert_eq!(length.start_of(4), 256);
}

#[test]
fn the_leds_count_the_notes_of_the_bass() {
    let mut classic = classic::Player::new(Song(3), None);
    let mut shuffle = shuffle::Player::new(Song(3), None).0;
    for frame in 0..20 * FRAMES_PER_BEAT {
        classic.next_frame(&TUNING);
        shuffle.next_frame(&TUNING);
        assert_eq!(u16::from(classic.walk_position()), frame / 256 % 8);
        assert_eq!(
            u16::from(shuffle.walk_position()),
            frame / FRAMES_PER_BEAT % 8
        );
    }
}

#[test]
fn a_chord_rings_for_as_long_as_ring_frames_says() {
    let mut player = shuffle::Player::new(Song(3), None).0;
    let frames = 0..48 * FRAMES_PER_BEAT;
    let sounding: Vec<_> = frames
        .map(|_| player.next_frame(&TUNING).levels[Frame::CHORDS] > 0)
        .collect();
    let shortest = sounding
        .split(|sounds| !sounds)
        .map(<[_]>::len)
        .filter(|&run| run > 0)
        .min();
    let ring = shuffle::ring_frames(shuffle::STRIKE_LEVELS[Frame::CHORDS]);
    assert_eq!(shortest, Some(ring.into()));
}

#[test]
fn the_arpeggio_takes_a_pulse_for_its_four_notes() {
    let notes: Vec<_> = (0..FRAMES_PER_PULSE)
        .map(|frame| shuffle::arpeggio(0, frame))
        .collect();
    let turns: Vec<_> = notes.chunk_by(u8::eq).map(<[_]>::len).collect();
    assert_eq!(turns, [usize::from(shuffle::FRAMES_PER_ARPEGGIO_NOTE); 4]);
}

#[test]
fn a_band_started_again_plays_as_a_new_one() {
    let (mut band, _) = shuffle::Band::new(Song(9));
    (0..200).for_each(|_| _ = band.next_pulse());
    *band.rng() = Lcg::new(Song(10));
    let (mut new, setup) = shuffle::Band::new(Song(10));
    assert_eq!(band.start(), setup);
    assert!(band.carried().2, "the theme is still to come");
    assert!((0..144).all(|_| band.next_pulse() == new.next_pulse()));
    assert!(!band.carried().2);
}

#[test]
fn a_player_gives_out_a_generator_that_moves_on() {
    let mut player = shuffle::Player::new(Song(5), None).0;
    let [first, second] = [(); 2].map(|()| {
        (0..FRAMES_PER_BEAT).for_each(|_| _ = player.next_frame(&TUNING));
        player.rng()
    });
    assert_ne!(first, second);
}
