//! The rules for how songs are drawn, and tests that both composers' rules are made of.

use std::ops::RangeInclusive;

use crate::check::parts::Parts;
use crate::check::rule::{Finding, Rule, Test, Verdict, blame, fault};
use crate::check::song_stats::SongStats;
use crate::check::tally::Tally;
use crate::check::theory::{Intervals, above_root, degree, height, keys, root_at, strikes};
use crate::score::{TICKS_PER_BAR, Voice};

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "keys",
        statement: "the twelve keys are equally likely",
        test: Test::AllSongs(keys_are_even),
    },
    Rule {
        name: "neighbours",
        statement: "neighbouring song numbers are no more alike than any two",
        test: Test::AllSongs(neighbours_are_unrelated),
    },
];

/// Every key comes within four standard deviations of a twelfth, as it would from fair dice.
fn keys_are_even(songs: &[SongStats]) -> Finding {
    let counts = keys().map(|key| songs.iter().filter(|song| song.key == key).count());
    let expected = songs.len() as f64 / 12.0;
    let allowed = 4.0 * (expected * 11.0 / 12.0).sqrt();
    let (fewest, most) = counts
        .clone()
        .fold((usize::MAX, 0), |(fewest, most), count| {
            (fewest.min(count), most.max(count))
        });
    Finding {
        holds: counts
            .into_iter()
            .all(|count| (count as f64 - expected).abs() <= allowed),
        measured: format!("{fewest} to {most} songs a key"),
    }
}

/// Neighbours share their key and their lead's notes at most a quarter more often than strangers.
fn neighbours_are_unrelated(songs: &[SongStats]) -> Finding {
    const MARGIN: f64 = 1.25;
    let notes_shared = |partner: fn(usize) -> usize| {
        let shared = songs.iter().enumerate().map(|(number, song)| {
            let other = &songs[partner(number) % songs.len()];
            song.melody.notes_shared_with(&other.melody)
        });
        shared.sum::<usize>() as f64 / songs.len() as f64
    };
    let neighbours = notes_shared(|number| number + 1);
    // Reversing the bits pairs songs in a way that has nothing to do with the generator.
    let strangers =
        notes_shared(|number| (number as u32).wrapping_mul(0x9E37_79B9).reverse_bits() as usize);
    let same_key = Tally::of(songs.windows(2).map(|pair| pair[0].key == pair[1].key));
    Finding {
        holds: neighbours <= MARGIN * strangers && same_key.share() <= MARGIN / 12.0,
        measured: format!(
            "{neighbours:.1} lead notes in common against {strangers:.1}; {:.1}% in the same key",
            same_key.percent()
        ),
    }
}

/// The chorus has twelve bars, each on one of the roots that `form` allows there.
pub(super) fn follows_form(chorus: &Parts, form: [&[u8]; 12]) -> Verdict {
    let roots = &chorus.passage.roots;
    if roots.len() != form.len() {
        return fault(
            Voice::Chords,
            0,
            format!("the chorus has {} bars", roots.len()),
        );
    }
    for (bar, (root, allowed)) in (0..).zip(roots.iter().zip(form)) {
        if !root.is_some_and(|root| allowed.contains(&root)) {
            return fault(
                Voice::Chords,
                bar * TICKS_PER_BAR,
                "the form has another chord here",
            );
        }
    }
    Ok(())
}

/// Each chord has just these intervals above the bar's root, and ends before the root changes.
pub(super) fn chords_are(
    Parts {
        passage, chords, ..
    }: &Parts,
    wanted: Intervals,
) -> Verdict {
    for chord in strikes(chords) {
        let intervals = chord.iter().filter_map(|note| above_root(passage, note));
        if intervals.fold(Intervals::of(&[]), Intervals::with) != wanted {
            return fault(
                Voice::Chords,
                chord[0].tick,
                "these are not the notes of the bar's chord",
            );
        }
    }
    let lingers = chords
        .iter()
        .find(|note| root_at(passage, note.tick) != root_at(passage, note.end().saturating_sub(1)));
    blame(lingers, "rings into the next chord")
}

pub(super) fn lead_is_on(Parts { passage, lead, .. }: &Parts, scale: Intervals) -> Verdict {
    let stray = lead
        .iter()
        .find(|note| !scale.has(degree(passage, note.pitch)));
    blame(stray, "is not on the scale")
}

/// The lead keeps to these semitones above the bass's tonic.
pub(super) fn lead_is_within(
    Parts { passage, lead, .. }: &Parts,
    range: RangeInclusive<u8>,
) -> Verdict {
    let stray = lead
        .iter()
        .find(|note| !range.contains(&height(passage, note.pitch)));
    blame(stray, "is out of range")
}

/// The bass plays notes of at most `ticks`, one every `ticks`, from the first bar to the last.
pub(super) fn bass_keeps_time(Parts { passage, bass, .. }: &Parts, ticks: u32) -> Verdict {
    let mut notes = bass.iter();
    for tick in (0..passage.ticks()).step_by(ticks as usize) {
        if !notes
            .next()
            .is_some_and(|note| note.tick == tick && note.ticks <= ticks)
        {
            return fault(Voice::Bass, tick, "the bass is out of step");
        }
    }
    blame(notes.next(), "is a note too many")
}
