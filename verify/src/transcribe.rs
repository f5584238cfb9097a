//! Writes down what the composers play, a chorus at a time.

use std::sync::LazyLock;

use composer::{Frame, Key, Pitch, classic, shuffle};

use crate::score::{Arpeggio, Note, Passage, Section, TICKS_PER_BAR, TICKS_PER_BEAT, Voice};

/// General MIDI loudness goes with the square of the velocity; a level of 128 is the loudest.
fn velocity(level: u8) -> u8 {
    // `check` asks for millions of these.
    static VELOCITIES: LazyLock<[u8; 256]> = LazyLock::new(|| {
        std::array::from_fn(|level| {
            ((level as f32 / 128.0).sqrt() * 112.0)
                .round()
                .clamp(1.0, 127.0) as u8
        })
    });
    VELOCITIES[usize::from(level)]
}

/// The next chorus of a classic band.
pub(crate) fn classic_chorus(band: &mut classic::Band, key: Key, arpeggio: Arpeggio) -> Passage {
    const STEP: u32 = TICKS_PER_BAR / classic::STEPS_PER_BAR as u32;
    const SWITCH: u8 = classic::FRAMES_PER_ARPEGGIO_NOTE;
    let ticks =
        |frames: u8| u32::from(frames) * TICKS_PER_BEAT / u32::from(classic::FRAMES_PER_BEAT);
    let velocities = classic::LEVELS.map(velocity);
    let mut passage = Passage::new(Section::Solo, key);
    let mut write = |voice: Voice, note: u8, tick: u32, ticks: u32| {
        let note = Note::new(
            voice,
            key.pitch(note),
            velocities[voice as usize],
            tick,
            ticks,
        );
        passage.notes.push(note);
    };
    for tick in (0..12 * TICKS_PER_BAR).step_by(STEP as usize) {
        let step = band.next_step();
        passage.leds.push((tick, band.walk_position()));
        let starts_bar = tick % TICKS_PER_BAR == 0;
        if starts_bar {
            passage.roots.push(Some(step.root));
        }
        write(Voice::Bass, step.bass, tick, STEP);
        if let Some(note) = step.lead {
            write(Voice::Lead, note, tick, STEP);
        }
        let chord_note = |frame| classic::arpeggio(step.root, frame);
        match arpeggio {
            Arpeggio::Held if starts_bar => {
                for frame in [0, SWITCH] {
                    write(Voice::Chords, chord_note(frame), tick, TICKS_PER_BAR);
                }
            }
            Arpeggio::Held => {}
            Arpeggio::Literal => {
                for frame in (0..=u8::MAX).step_by(SWITCH.into()) {
                    write(
                        Voice::Chords,
                        chord_note(frame),
                        tick + ticks(frame),
                        ticks(SWITCH),
                    );
                }
            }
        }
    }
    passage
}

const PULSE: u32 = TICKS_PER_BEAT / shuffle::PULSES_PER_BEAT as u32;
const SWITCH_TICKS: u32 = shuffle_ticks(shuffle::FRAMES_PER_ARPEGGIO_NOTE as u16);

/// How long a note rings, by the level at which it is struck.
const RING_TICKS: [u32; 128] = {
    let (mut ticks, mut level) = ([0; 128], 0);
    while level < ticks.len() {
        ticks[level] = shuffle_ticks(shuffle::ring_frames(level as u8));
        level += 1;
    }
    ticks
};

const fn shuffle_ticks(frames: u16) -> u32 {
    frames as u32 * TICKS_PER_BEAT / shuffle::FRAMES_PER_BEAT as u32
}

/// The notes of the chord on `root`, in the order that the arpeggio takes them.
fn chord_pitches(key: Key, root: u8) -> [Pitch; 4] {
    [0, 1, 2, 3].map(|turn| {
        key.pitch(shuffle::arpeggio(
            root,
            turn * shuffle::FRAMES_PER_ARPEGGIO_NOTE,
        ))
    })
}

/// The next chorus of a shuffle band. Each note lasts until it has died away or is cut short.
pub(crate) fn shuffle_chorus(
    band: &mut shuffle::Band,
    key: Key,
    section: Section,
    arpeggio: Arpeggio,
) -> Passage {
    let [bass_level, chords_level, _] = shuffle::STRIKE_LEVELS;
    let mut passage = Passage::new(section, key);
    let notes = &mut passage.notes;
    let mut sounding = [0..0, 0..0, 0..0];
    let mut strike = |voice: usize, pitches: &[Pitch], level: u8, tick: u32| {
        for note in &mut notes[sounding[voice].clone()] {
            note.ticks = note.ticks.min(tick - note.tick);
        }
        sounding[voice] = notes.len()..notes.len() + pitches.len();
        let ticks = RING_TICKS[usize::from(level)].min(12 * TICKS_PER_BAR - tick);
        notes.extend(
            pitches
                .iter()
                .map(|&pitch| Note::new(Voice::ALL[voice], pitch, velocity(level), tick, ticks)),
        );
    };
    for tick in (0..12 * TICKS_PER_BAR).step_by(PULSE as usize) {
        let pulse = band.next_pulse();
        if tick % TICKS_PER_BAR == 0 {
            passage.roots.push(Some(band.root()));
        }
        if let Some(note) = pulse.bass {
            passage.leds.push((tick, band.walk_position()));
            strike(Frame::BASS, &[key.pitch(note)], bass_level, tick);
        }
        if pulse.chord {
            strike(
                Frame::CHORDS,
                &chord_pitches(key, band.root()),
                chords_level,
                tick,
            );
        }
        if let Some(note) = pulse.lead {
            strike(Frame::LEAD, &[key.pitch(note)], pulse.lead_level, tick);
        }
    }
    if arpeggio == Arpeggio::Literal {
        spell_out_chords(&mut passage);
    }
    passage
}

/// Adds the hi-hat that `tiny13` plays.
pub(crate) fn add_hi_hat(passage: &mut Passage) {
    const CLOSED_HI_HAT: Pitch = Pitch(42);
    let pulses_left = (0..shuffle::PULSES_PER_BEAT).rev().cycle();
    for (tick, pulses_left) in (0..passage.ticks())
        .step_by(PULSE as usize)
        .zip(pulses_left)
    {
        let level = shuffle::hi_hat_level(pulses_left);
        if level > 0 {
            // It has died away sooner, but drums are written with the length of their pulse.
            passage.notes.push(Note::new(
                Voice::Drums,
                CLOSED_HI_HAT,
                velocity(level),
                tick,
                PULSE,
            ));
        }
    }
    passage.notes.sort_by_key(|note| note.tick);
}

/// Replaces each held chord of the shuffle by the arpeggio's single notes.
pub(crate) fn spell_out_chords(passage: &mut Passage) {
    let held: Vec<Note> = passage.part(Voice::Chords).copied().collect();
    passage.notes.retain(|note| note.voice != Voice::Chords);
    for chord in held.chunk_by(|a, b| a.tick == b.tick) {
        let (start, end) = (chord[0].tick, chord[0].end());
        for (tick, note) in (start..end)
            .step_by(SWITCH_TICKS as usize)
            .zip(chord.iter().cycle())
        {
            passage.notes.push(Note {
                tick,
                ticks: SWITCH_TICKS.min(end - tick),
                ..*note
            });
        }
    }
    passage.notes.sort_by_key(|note| note.tick);
}
