//! The rules of the classic composer.

use std::ops::RangeInclusive;

use super::common::{bass_keeps_time, chords_are, follows_form, lead_is_on, lead_is_within};
use super::sound::{holds_pitch, turns};
use crate::check::parts::Parts;
use crate::check::recording::Recording;
use crate::check::rule::{Finding, Rule, Test, Verdict, blame, fault};
use crate::check::song_stats::SongStats;
use crate::check::theory::{
    I, IV, MINOR_PENTATONIC, OCTAVE, ROOT_AND_FIFTH, V, degree, height, pairs, root_at, strikes,
};
use crate::check::totals::Totals;
use crate::score::{Note, Passage, TICKS_PER_BAR, TICKS_PER_BEAT, Voice};

const EIGHTH: u32 = TICKS_PER_BEAT / 2;
/// From the fifth in the second octave above the bass's tonic, three octaves up.
const LEAD_RANGE: RangeInclusive<u8> = 19..=55;

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "form",
        statement: "the chords are I I I I, IV IV I I, V V I I",
        test: Test::Chorus(|chorus| {
            follows_form(
                chorus,
                [
                    &[I],
                    &[I],
                    &[I],
                    &[I],
                    &[IV],
                    &[IV],
                    &[I],
                    &[I],
                    &[V],
                    &[V],
                    &[I],
                    &[I],
                ],
            )
        }),
    },
    Rule {
        name: "bass-pattern",
        statement: "the bass plays 0 4 7 9 10 9 7 4 above the root, in eighths",
        test: Test::Chorus(bass_pattern),
    },
    Rule {
        name: "chords",
        statement: "root and fifth of the chord sound through every bar",
        test: Test::Chorus(root_and_fifth),
    },
    Rule {
        name: "lead-rhythm",
        statement: "the lead plays single eighth notes",
        test: Test::Chorus(lead_in_eighths),
    },
    Rule {
        name: "lead-scale",
        statement: "the lead keeps to the key's minor pentatonic",
        test: Test::Chorus(|chorus| lead_is_on(chorus, MINOR_PENTATONIC)),
    },
    Rule {
        name: "lead-range",
        statement: "the lead stays 19 to 55 semitones above the bass's tonic",
        test: Test::Chorus(|chorus| lead_is_within(chorus, LEAD_RANGE)),
    },
    Rule {
        name: "lead-steps",
        statement: "the lead moves by one degree at most",
        test: Test::Chorus(|chorus| moves_by_step(&chorus.passage, pairs(&chorus.lead))),
    },
    Rule {
        name: "lead-walks-on",
        statement: "a chorus's lead starts within a degree of where the last one stopped",
        test: Test::Seam(|this, next| {
            moves_by_step(
                &next.passage,
                this.lead.last().zip(next.lead.first()).into_iter(),
            )
        }),
    },
    Rule {
        name: "lead-reach",
        statement: "the lead uses three octaves",
        test: Test::Totals(three_octaves),
    },
    Rule {
        name: "step-odds",
        statement: "the lead goes up 3 times in 8, down 3, stays 1 and rests 1",
        test: Test::Totals(step_odds),
    },
    Rule {
        name: "tempo",
        statement: "every song runs at 68.66 BPM",
        test: Test::AllSongs(one_tempo),
    },
    Rule {
        name: "arpeggio",
        statement: "root and fifth take turns every 4 ticks",
        test: Test::Sound(arpeggio),
    },
    Rule {
        name: "lead-pitch",
        statement: "the lead holds each written pitch",
        test: Test::Sound(|recording| holds_pitch(recording, &recording.parts.lead)),
    },
    Rule {
        name: "volumes",
        statement: "each voice keeps a volume of its own",
        test: Test::Sound(own_volumes),
    },
];

fn bass_pattern(chorus: &Parts) -> Verdict {
    const WALK: [u8; 8] = [0, 4, 7, 9, 10, 9, 7, 4];
    bass_keeps_time(chorus, EIGHTH)?;
    let passage = &chorus.passage;
    let stray = chorus
        .bass
        .iter()
        .zip(WALK.iter().cycle())
        .find(|&(note, interval)| {
            root_at(passage, note.tick).map(|root| root + interval)
                != Some(height(passage, note.pitch))
        });
    blame(stray.map(|(note, _)| note), "is not the pattern's note")
}

fn root_and_fifth(chorus: &Parts) -> Verdict {
    chords_are(chorus, ROOT_AND_FIFTH)?;
    let mut chords = strikes(&chorus.chords);
    for tick in (0..chorus.passage.ticks()).step_by(TICKS_PER_BAR as usize) {
        let fills_bar = |note: &Note| (note.tick, note.ticks) == (tick, TICKS_PER_BAR);
        if !chords
            .next()
            .is_some_and(|chord| chord.iter().all(fills_bar))
        {
            return fault(Voice::Chords, tick, "the chord does not fill the bar");
        }
    }
    Ok(())
}

fn lead_in_eighths(Parts { lead, .. }: &Parts) -> Verdict {
    let stray = strikes(lead).find(|notes| {
        !matches!(notes, [note] if note.tick.is_multiple_of(EIGHTH) && note.ticks == EIGHTH)
    });
    blame(stray.map(|notes| &notes[0]), "is not a single eighth note")
}

/// No note of the scale is passed over.
fn moves_by_step<'a>(
    passage: &Passage,
    mut moves: impl Iterator<Item = (&'a Note, &'a Note)>,
) -> Verdict {
    let skip = moves.find(|(note, next)| {
        let low = degree(passage, note.pitch.min(next.pitch));
        (1..note.pitch.0.abs_diff(next.pitch.0)).any(|above| MINOR_PENTATONIC.has(low + above))
    });
    blame(
        skip.map(|(_, next)| next),
        "is more than a degree from the note before",
    )
}

fn three_octaves(totals: &Totals) -> Finding {
    let span = totals
        .extremes()
        .map_or(0, |(lowest, highest)| highest - lowest);
    Finding {
        holds: span >= usize::from(3 * OCTAVE),
        measured: format!("{span} semitones"),
    }
}

/// Each within half a percentage point. The two ends of the range, where the lead has to turn
/// back, are left out: with them, any bounded walk goes up as often as down.
fn step_odds(totals: &Totals) -> Finding {
    let (lowest, highest) = totals.extremes().unwrap_or_default();
    let inside = totals.moves.iter().take(highest).skip(lowest + 1);
    let moves = [0, 1, 2].map(|way| inside.clone().map(|counts| counts[way] as f64).sum::<f64>());
    let plays = 100.0 * totals.notes as f64 / (8 * totals.bars) as f64;
    let [down, same, up] = moves.map(|count| plays * count / moves.iter().sum::<f64>());
    let rest = 100.0 - plays;
    let errors = [up - 37.5, down - 37.5, same - 12.5, rest - 12.5];
    Finding {
        holds: errors.iter().all(|error| error.abs() <= 0.5),
        measured: format!("up {up:.1}%, down {down:.1}%, same {same:.1}%, rest {rest:.1}%"),
    }
}

fn one_tempo(songs: &[SongStats]) -> Finding {
    let other = songs
        .iter()
        .find(|song| !(68.655..68.665).contains(&song.bpm));
    Finding {
        holds: other.is_none(),
        measured: other
            .or(songs.first())
            .map(|song| format!("{:.2} BPM", song.bpm))
            .unwrap_or_default(),
    }
}

fn arpeggio(recording: &Recording) -> Verdict {
    // A beat is 128 of the classic algorithm's ticks.
    let four_ticks = recording.frame_at(TICKS_PER_BEAT / 32);
    for chord in strikes(&recording.parts.chords) {
        if turns(recording.during(&chord[0])).any(|turn| turn.len() != four_ticks) {
            return fault(Voice::Chords, chord[0].tick, "a turn does not last 4 ticks");
        }
    }
    Ok(())
}

fn own_volumes(recording: &Recording) -> Verdict {
    let levels @ [bass, chords, lead] = recording.loudest();
    if bass == chords || chords == lead || lead == bass {
        return fault(Voice::Chords, 0, format!("the levels are {levels:?}"));
    }
    for (voice, _) in recording.parts.pitched() {
        let level = levels[voice as usize];
        let drop = recording
            .frames
            .iter()
            .position(|frame| frame.levels[voice as usize] != level);
        if let Some(frame) = drop {
            return fault(voice, recording.tick_of(frame), "the level changes");
        }
    }
    Ok(())
}
