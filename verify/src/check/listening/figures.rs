//! The twelve figures of one song. Each is `None` where the song has nothing to count.

use std::collections::HashSet;

use super::opening::{Habits, Opening, PULSES_PER_BAR, in_chorus};
use crate::check::tally::Tally;
use crate::check::theory::{I, IV, SWEET_NOTES, echoes};

fn share(flags: impl Iterator<Item = bool>) -> Option<f64> {
    Some(Tally::of(flags).share()).filter(|share| share.is_finite())
}

pub fn changes(song: &Opening) -> Option<f64> {
    let in_own = share(
        song.lead
            .iter()
            .map(|note| song.chord_under(note).1.has(note.degree())),
    );
    let in_any = song.lead.iter().flat_map(|note| {
        song.chords
            .iter()
            .map(|(_, chord)| chord.has(note.degree()))
    });
    Some(in_own? - share(in_any)?)
}

pub fn third_switch(song: &Opening) -> Option<f64> {
    let major_over = |root| {
        let thirds = song
            .lead
            .iter()
            .filter(|note| matches!(note.degree(), 3 | 4));
        let over_root = thirds.filter(|note| song.chord_under(note).0 == root);
        share(over_root.map(|note| note.degree() == 4)).unwrap_or(0.0)
    };
    Some(major_over(I) - major_over(IV))
}

pub fn sweet_notes(song: &Opening) -> Option<f64> {
    share(song.lead.iter().map(|note| SWEET_NOTES.has(note.degree())))
}

pub fn sour_landings(song: &Opening) -> Option<f64> {
    let landings = song
        .lead
        .array_windows()
        .filter(|[note, next]| next.pulse - note.pulse >= 3);
    share(landings.map(|[note, _]| {
        let chord = song.chord_under(note).1;
        !chord.has(note.degree()) && chord.has(note.degree() + 11)
    }))
}

pub fn longest_note(song: &Opening) -> Option<f64> {
    song.lead.iter().map(|note| note.beats).reduce(f64::max)
}

pub fn pickups(song: &Opening) -> Option<f64> {
    let lines = (4..song.chords.len() as u32)
        .step_by(4)
        .map(|bar| bar * PULSES_PER_BAR);
    share(lines.map(|line| {
        song.lead
            .iter()
            .any(|note| (line - 6..line).contains(&note.pulse))
    }))
}

pub fn riffs(song: &Opening) -> Option<f64> {
    let bars = song.bars();
    let full = bars.iter().enumerate().filter(|(_, bar)| bar.len() >= 3);
    share(full.map(|(at, bar)| {
        bars[at.saturating_sub(2)..at]
            .iter()
            .any(|earlier| echoes(bar, earlier))
    }))
}

pub fn build(song: &Opening) -> Option<f64> {
    let [first, third] = [0, 2].map(|chorus| in_chorus(&song.lead, chorus).len() as f64);
    Some((third / first).log2()).filter(|growth| growth.is_finite())
}

pub fn bar_rhythms(song: &Opening) -> Option<f64> {
    let rhythm = |bar: Vec<(u32, u8)>| {
        bar.iter()
            .fold(0u16, |pulses, (pulse, _)| pulses | 1 << pulse)
    };
    Some(
        song.bars()
            .into_iter()
            .map(rhythm)
            .collect::<HashSet<_>>()
            .len() as f64,
    )
}

pub fn bass_approach(song: &Opening) -> Option<f64> {
    let degree_at = |pulse| {
        song.bass
            .iter()
            .find(|note| note.pulse == pulse)
            .map(|note| note.degree())
    };
    let changes =
        (1..song.chords.len()).filter(|&bar| song.chords[bar].0 != song.chords[bar - 1].0);
    share(changes.filter_map(|bar| {
        let pulse = bar as u32 * PULSES_PER_BAR;
        Some(matches!(
            degree_at(pulse - 3)?.abs_diff(degree_at(pulse)?),
            1 | 11
        ))
    }))
}

pub fn heard_before(song: &Opening, others: &[&Opening]) -> Option<f64> {
    let known: HashSet<_> = others
        .iter()
        .flat_map(|other| &other.runs)
        .take(1500)
        .collect();
    share(song.runs.iter().map(|run| known.contains(run)))
}

pub fn own_voice(song: &Opening, others: &[&Opening]) -> Option<f64> {
    let distance_to = |habits: &Habits| -> f64 {
        let pairs = song.habits[2]
            .as_flattened()
            .iter()
            .zip(habits.as_flattened());
        pairs.map(|(own, other)| (own - other).abs()).sum()
    };
    let own = distance_to(&song.habits[1]);
    share(
        others
            .iter()
            .map(|other| own < distance_to(&other.habits[1])),
    )
}
