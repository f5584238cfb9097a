//! Songs written out by hand that keep every rule, and ways to spoil them. They owe nothing to the
//! composers, so a change to the music leaves these tests alone.

use composer::{Key, Pitch};

use crate::score::{Note, Passage, Section, TICKS_PER_BAR as BAR, TICKS_PER_BEAT as BEAT, Voice};

pub const TRIPLET: u32 = BEAT / 3;
pub const EIGHTH: u32 = BEAT / 2;
pub const LINE: u32 = 4 * BAR;
/// The songs are in E, whose tonic in the bass is E2.
const TONIC: u8 = 40;

/// A note at this height above the bass's tonic.
pub fn note(voice: Voice, height: u8, tick: u32, ticks: u32) -> Note {
    let velocity = if voice == Voice::Lead { 100 } else { 60 };
    Note::new(voice, Pitch(TONIC + height), velocity, tick, ticks)
}

/// Bars on these roots, with no notes yet.
pub fn bars(section: Section, roots: &[u8]) -> Passage {
    let mut passage = Passage::new(section, Key::from_pitch_class(TONIC % 12).unwrap());
    passage.roots = roots.iter().copied().map(Some).collect();
    passage
}

pub const CLASSIC_FORM: [u8; 12] = [0, 0, 0, 0, 5, 5, 0, 0, 7, 7, 0, 0];

/// A classic chorus with a lead of these heights, an eighth each.
pub fn classic_chorus(form: &[u8], lead: impl IntoIterator<Item = Option<u8>>) -> Passage {
    let mut chorus = bars(Section::Solo, form);
    for (bar, root) in (0..).zip(form) {
        for (step, interval) in (8 * bar..).zip([0, 4, 7, 9, 10, 9, 7, 4]) {
            chorus.add(note(Voice::Bass, root + interval, step * EIGHTH, EIGHTH));
        }
        for interval in [12, 19] {
            chorus.add(note(Voice::Chords, root + interval, bar * BAR, BAR));
        }
    }
    for (step, height) in (0..96).zip(lead) {
        chorus
            .notes
            .extend(height.map(|height| note(Voice::Lead, height, step * EIGHTH, EIGHTH)));
    }
    chorus.sorted()
}

/// The same bar of lead over and over, starting and ending low in the range.
pub fn classic_lead() -> impl Iterator<Item = Option<u8>> {
    let bar = [19, 22, 24, 24, 0, 27, 24, 22];
    bar.into_iter()
        .cycle()
        .map(|height| (height > 0).then_some(height))
}

pub fn classic_song() -> Vec<Passage> {
    vec![classic_chorus(&CLASSIC_FORM, classic_lead()); 5]
}

pub const SHUFFLE_FORM: [u8; 12] = [0, 0, 0, 0, 5, 5, 0, 0, 7, 5, 0, 7];

/// Each line has a phrase in its first bar that ends on the fifth, and one in its third bar that
/// differs with the line's number and ends on the tonic. Five of the six end on the chord.
pub fn shuffle_chorus(section: Section, form: &[u8], walk: [u8; 4], lines: [usize; 3]) -> Passage {
    const FIRST: [u8; 12] = [34, 36, 39, 36, 39, 41, 43, 39, 41, 43, 39, 41];
    const SECOND: [u8; 12] = [36, 36, 36, 39, 39, 39, 39, 41, 41, 41, 43, 43];
    let mut chorus = bars(section, form);
    for (bar, root) in (0..).zip(form) {
        for (beat, interval) in (4 * bar..).zip(walk) {
            chorus.add(note(Voice::Bass, root + interval, beat * BEAT, BEAT));
        }
        for interval in [0, 4, 7, 10] {
            let height = 12 + (root + interval) % 12;
            chorus.add(note(
                Voice::Chords,
                height,
                bar * BAR + 2 * TRIPLET,
                2 * TRIPLET,
            ));
        }
    }
    for (start, number) in (0..).step_by(LINE as usize).zip(lines) {
        let (first, second) = (FIRST[number], SECOND[number]);
        // Pulse, height and length in pulses.
        #[rustfmt::skip]
        let line = [
            (0, 36, 2), (2, 39, 1), (3, 41, 1), (4, 42, 1), (5, 43, 3), (8, 48, 1), (9, 43, 5),
            (24, first, 2), (26, second, 1), (27, 39, 2), (29, 36, 5),
        ];
        for (pulse, height, pulses) in line {
            chorus.add(note(
                Voice::Lead,
                height,
                start + pulse * TRIPLET,
                pulses * TRIPLET,
            ));
        }
    }
    chorus.sorted()
}

pub const WALKS: [[u8; 4]; 2] = [[0, 4, 7, 9], [0, 12, 7, 7]];

/// A theme and four solos. All their leaps are those up to the octave and back.
pub fn shuffle_song() -> Vec<Passage> {
    let theme = shuffle_chorus(Section::Theme, &SHUFFLE_FORM, WALKS[0], [0, 0, 1]);
    let solos = [[1, 4, 5], [6, 9, 10], [11, 2, 3], [5, 4, 1]]
        .into_iter()
        .zip(1..);
    let solos = solos.map(|(lines, number)| {
        shuffle_chorus(Section::Solo, &SHUFFLE_FORM, WALKS[number % 2], lines)
    });
    std::iter::once(theme).chain(solos).collect()
}

/// Edits to a passage.
pub trait Edit {
    fn add(&mut self, note: Note);
    fn sorted(self) -> Self;
    /// Changes the notes of `voice` that start within `ticks`.
    fn change(
        &mut self,
        voice: Voice,
        ticks: impl std::ops::RangeBounds<u32>,
        change: impl FnMut(&mut Note),
    );
    fn remove(&mut self, voice: Voice, ticks: impl std::ops::RangeBounds<u32>);

    /// Moves the notes of `voice` at `tick` to this height above the bass's tonic.
    fn set(&mut self, voice: Voice, tick: u32, height: u8) {
        self.change(voice, tick..=tick, |note| {
            note.pitch = Pitch(TONIC + height)
        });
    }
}

impl Edit for Passage {
    fn add(&mut self, note: Note) {
        let place = self
            .notes
            .partition_point(|earlier| earlier.tick <= note.tick);
        self.notes.insert(place, note);
    }

    fn sorted(mut self) -> Self {
        self.notes.sort_by_key(|note| note.tick);
        self
    }

    fn change(
        &mut self,
        voice: Voice,
        ticks: impl std::ops::RangeBounds<u32>,
        change: impl FnMut(&mut Note),
    ) {
        let notes = self.notes.iter_mut();
        notes
            .filter(|note| note.voice == voice && ticks.contains(&note.tick))
            .for_each(change);
    }

    fn remove(&mut self, voice: Voice, ticks: impl std::ops::RangeBounds<u32>) {
        self.notes
            .retain(|note| note.voice != voice || !ticks.contains(&note.tick));
    }
}
