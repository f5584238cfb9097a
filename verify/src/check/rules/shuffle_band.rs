//! The rules for the shuffle's groove, form, bass and chords.

use super::common::{bass_keeps_time, chords_are, follows_form};
use crate::check::parts::Parts;
use crate::check::rule::{Finding, Rule, Test, Verdict, blame, fault};
use crate::check::song_stats::SongStats;
use crate::check::tally::Tally;
use crate::check::theory::{DOMINANT_SEVENTH, I, IV, OCTAVE, V, above_root, pairs, strikes};
use crate::score::{Note, TICKS_PER_BAR, TICKS_PER_BEAT, Voice};

const TRIPLET: u32 = TICKS_PER_BEAT / 3;

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "swing",
        statement: "notes fall on triplets, and more on the last of a beat than on the middle one",
        test: Test::Chorus(swings),
    },
    Rule {
        name: "tempo",
        statement: "songs draw their tempo, from 80 to 150 BPM",
        test: Test::AllSongs(tempos_are_drawn),
    },
    Rule {
        name: "form",
        statement: "the chords are I, I or IV, I I, IV IV I I, V IV I V",
        test: Test::Chorus(|chorus| {
            follows_form(
                chorus,
                [
                    &[I],
                    &[I, IV],
                    &[I],
                    &[I],
                    &[IV],
                    &[IV],
                    &[I],
                    &[I],
                    &[V],
                    &[IV],
                    &[I],
                    &[V],
                ],
            )
        }),
    },
    Rule {
        name: "both-forms",
        statement: "a quarter to three quarters of the songs have the quick change",
        test: Test::AllSongs(both_forms),
    },
    Rule {
        name: "bass-walks",
        statement: "the bass plays quarter notes, three pitches a bar or more, an octave apart at most",
        test: Test::Chorus(bass_walks),
    },
    Rule {
        name: "bass-roots",
        statement: "the bass starts every bar on the root",
        test: Test::Chorus(bass_on_roots),
    },
    Rule {
        name: "bass-varies",
        statement: "the bass differs from the chorus before",
        test: Test::Seam(|this, next| differs(this, next, Voice::Bass)),
    },
    Rule {
        name: "chords",
        statement: "each chord is the bar's dominant seventh, and ends before a change",
        test: Test::Chorus(|chorus| chords_are(chorus, DOMINANT_SEVENTH)),
    },
    Rule {
        name: "chord-rhythm",
        statement: "chords are struck in every bar, some off the beat, with rests between",
        test: Test::Chorus(chords_have_rhythm),
    },
    Rule {
        name: "chords-below",
        statement: "the chords lie below the lead",
        test: Test::Chorus(chords_lie_below),
    },
];

fn swings(Parts { passage, .. }: &Parts) -> Verdict {
    let mut onsets = [0; 3];
    for note in &passage.notes {
        if !note.tick.is_multiple_of(TRIPLET) {
            return blame(Some(note), "is off the triplet grid");
        }
        onsets[(note.tick / TRIPLET % 3) as usize] += u32::from(note.voice != Voice::Drums);
    }
    match onsets {
        [_, middle, last] if last > middle => Ok(()),
        _ => fault(
            Voice::Lead,
            0,
            "the offbeats do not lean on the last triplet",
        ),
    }
}

/// Slow and fast songs both come up, and no tempo takes more than a quarter of them.
fn tempos_are_drawn(songs: &[SongStats]) -> Finding {
    let mut tempos: Vec<_> = songs.iter().map(|song| song.bpm.round() as u32).collect();
    tempos.sort_unstable();
    let slowest = tempos.first().copied().unwrap_or(0);
    let fastest = tempos.last().copied().unwrap_or(0);
    let groups = tempos.chunk_by(u32::eq);
    Finding {
        holds: (80..=90).contains(&slowest)
            && (140..=150).contains(&fastest)
            && groups.clone().all(|group| 4 * group.len() <= songs.len()),
        measured: format!("{} tempos from {slowest} to {fastest} BPM", groups.count()),
    }
}

fn both_forms(songs: &[SongStats]) -> Finding {
    let quick = Tally::of(songs.iter().map(|song| song.second_bar == Some(IV))).percent();
    Finding {
        holds: (25.0..=75.0).contains(&quick),
        measured: format!("{quick:.1}%"),
    }
}

fn bass_walks(chorus: &Parts) -> Verdict {
    bass_keeps_time(chorus, TICKS_PER_BEAT)?;
    for bar in chorus.bass.chunks(4) {
        let is_new = |index: &usize| {
            bar[..*index]
                .iter()
                .all(|note| note.pitch != bar[*index].pitch)
        };
        if (0..bar.len()).filter(is_new).count() < 3 {
            return blame(bar.first(), "starts a bar that does not walk");
        }
        let jump = pairs(bar).find(|(note, next)| note.pitch.0.abs_diff(next.pitch.0) > OCTAVE);
        blame(
            jump.map(|(_, next)| next),
            "is more than an octave from the note before",
        )?;
    }
    Ok(())
}

fn bass_on_roots(Parts { passage, bass, .. }: &Parts) -> Verdict {
    let mut downbeats = bass
        .iter()
        .filter(|note| note.tick.is_multiple_of(TICKS_PER_BAR));
    blame(
        downbeats.find(|note| above_root(passage, note) != Some(0)),
        "is not the root",
    )
}

/// Of two choruses in a row, the second has other notes in `voice`.
pub(super) fn differs(this: &Parts, next: &Parts, voice: Voice) -> Verdict {
    let tune = |note: &Note| (note.tick, note.pitch);
    let [before, after] = [this, next].map(|parts| parts.passage.part(voice).map(tune));
    if this.passage.section.is_chorus() && before.eq(after) {
        return fault(voice, 0, "the chorus before had the same notes");
    }
    Ok(())
}

fn chords_have_rhythm(
    Parts {
        passage, chords, ..
    }: &Parts,
) -> Verdict {
    let mut bars = chords.chunk_by(|a, b| a.tick / TICKS_PER_BAR == b.tick / TICKS_PER_BAR);
    for bar in 0..passage.roots.len() as u32 {
        if bars
            .next()
            .is_none_or(|notes| notes[0].tick / TICKS_PER_BAR != bar)
        {
            return fault(
                Voice::Chords,
                bar * TICKS_PER_BAR,
                "no chord is struck in this bar",
            );
        }
    }
    if strikes(chords).all(|chord| chord[0].tick.is_multiple_of(TICKS_PER_BEAT)) {
        return fault(Voice::Chords, 0, "every chord falls on a beat");
    }
    if pairs(chords).all(|(note, next)| next.tick <= note.end()) {
        return fault(Voice::Chords, 0, "the chords never rest");
    }
    Ok(())
}

fn chords_lie_below(Parts { chords, lead, .. }: &Parts) -> Verdict {
    let floor = lead.iter().map(|note| note.pitch).min();
    let high = floor.and_then(|floor| chords.iter().find(|note| note.pitch >= floor));
    blame(high, "is not below the lead's lowest note")
}
