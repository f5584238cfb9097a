//! The rules for the shuffle's lead.

use std::ops::RangeInclusive;

use super::common::{lead_is_on, lead_is_within};
use super::shuffle_band::differs;
use crate::check::parts::Parts;
use crate::check::rule::{Finding, Rule, Test, Verdict, blame, fault};
use crate::check::song_stats::{SongStats, median_points, unique_leads};
use crate::check::tally::Tally;
use crate::check::theory::{
    BLUES_SCALE, FLAT_FIFTH, degree, endings, is_chord_tone, leaps, pairs, phrases,
};
use crate::check::totals::Totals;
use crate::score::{Section, TICKS_PER_BAR, TICKS_PER_BEAT, Voice};

/// Two to five octaves above the bass's tonic. In the highest key that ends on G♯7.
const LEAD_RANGE: RangeInclusive<u8> = 24..=60;
/// A line of the blues is four bars.
pub(super) const LINE: u32 = 4 * TICKS_PER_BAR;

pub(super) const RULES: &[Rule] = &[
    Rule {
        name: "lead-scale",
        statement: "the lead keeps to the minor pentatonic and the flat fifth",
        test: Test::Chorus(|chorus| lead_is_on(chorus, BLUES_SCALE)),
    },
    Rule {
        name: "lead-range",
        statement: "the lead stays two to five octaves above the bass's tonic",
        test: Test::Chorus(|chorus| lead_is_within(chorus, LEAD_RANGE)),
    },
    Rule {
        name: "flat-fifth",
        statement: "the flat fifth only passes between fourth and fifth",
        test: Test::Chorus(flat_fifth_passes),
    },
    Rule {
        name: "phrases",
        statement: "the lead plays in each line of four bars, in two phrases a chorus or more",
        test: Test::Chorus(plays_phrases),
    },
    Rule {
        name: "breath",
        statement: "the lead rests for a beat or more between choruses",
        test: Test::Seam(breathes),
    },
    Rule {
        name: "lead-rhythm",
        statement: "notes within a song's phrases come at three different distances or more",
        test: Test::Song(rhythms_vary),
    },
    Rule {
        name: "leaps",
        statement: "a song's phrases leap a fourth or more somewhere",
        test: Test::Song(leaps_somewhere),
    },
    Rule {
        name: "leap-odds",
        statement: "2% to 25% of the moves within phrases are leaps",
        test: Test::Totals(leaps_now_and_then),
    },
    Rule {
        name: "last-phrase",
        statement: "a chorus's last phrase ends on a tone of the sounding chord",
        test: Test::Chorus(|Parts { passage, lead, .. }| {
            let open = lead.last().filter(|note| !is_chord_tone(passage, note));
            blame(open, "ends the chorus, and is not in the chord")
        }),
    },
    Rule {
        name: "chorus-endings",
        statement: "at least half of a chorus's phrases end on a chord tone",
        test: Test::Chorus(half_resolve),
    },
    Rule {
        name: "song-endings",
        statement: "more than half of a song's phrases end on a chord tone",
        test: Test::Song(most_resolve),
    },
    Rule {
        name: "all-endings",
        statement: "more than half of all phrases end on a chord tone",
        test: Test::Totals(|totals| Finding {
            holds: totals.resolved.share() > 0.5,
            measured: format!("{:.1}%", totals.resolved.percent()),
        }),
    },
    Rule {
        name: "theme",
        statement: "the first chorus is a call, the same call again, and another answer",
        test: Test::Song(|choruses| choruses.first().map_or(Ok(()), states_theme)),
    },
    Rule {
        name: "solos",
        statement: "a solo's three lines all differ",
        test: Test::Chorus(improvises),
    },
    Rule {
        name: "lead-varies",
        statement: "the lead differs from the chorus before",
        test: Test::Seam(|this, next| differs(this, next, Voice::Lead)),
    },
    Rule {
        name: "variety",
        statement: "99% of songs open with a lead that no other has, key aside",
        test: Test::AllSongs(|songs| {
            let unique = unique_leads(songs);
            Finding {
                holds: 100 * unique.yes >= 99 * unique.all,
                measured: format!("{:.2}%", unique.percent()),
            }
        }),
    },
    Rule {
        name: "yardstick",
        statement: "the median song scores 12 or more against human solos",
        test: Test::AllSongs(|songs| measures_up(songs, 12.0)),
    },
];

fn flat_fifth_passes(Parts { passage, lead, .. }: &Parts) -> Verdict {
    for phrase in phrases(lead) {
        for (index, note) in phrase.iter().enumerate() {
            if degree(passage, note.pitch) != FLAT_FIFTH {
                continue;
            }
            let neighbours = [phrase[..index].last(), phrase.get(index + 1)];
            let steps = neighbours
                .map(|other| other.map(|other| i16::from(other.pitch.0) - i16::from(note.pitch.0)));
            if !matches!(steps, [Some(-1), Some(1)] | [Some(1), Some(-1)]) {
                return blame(Some(note), "does not pass between fourth and fifth");
            }
        }
    }
    Ok(())
}

/// The onsets and pitches of a line of four bars, as if it were the first.
pub(super) fn line(chorus: &Parts, number: u32) -> impl Iterator<Item = (u32, u8)> {
    let notes = chorus
        .lead
        .iter()
        .filter(move |note| note.tick / LINE == number);
    notes.map(|note| (note.tick % LINE, note.pitch.0))
}

fn plays_phrases(chorus: &Parts) -> Verdict {
    if let Some(silent) = (0..3).find(|&number| line(chorus, number).next().is_none()) {
        return fault(
            Voice::Lead,
            silent * LINE,
            "the lead is silent for four bars",
        );
    }
    if phrases(&chorus.lead).nth(1).is_none() {
        return fault(Voice::Lead, 0, "the lead never rests for a beat");
    }
    Ok(())
}

fn breathes(this: &Parts, next: &Parts) -> Verdict {
    let hasty = this.lead.last().zip(next.lead.first());
    let hasty = hasty
        .filter(|(last, first)| this.passage.ticks() + first.tick < last.end() + TICKS_PER_BEAT);
    blame(
        hasty.map(|(_, first)| first),
        "comes less than a beat after the chorus before",
    )
}

fn rhythms_vary(choruses: &[Parts]) -> Verdict {
    let moves = choruses
        .iter()
        .flat_map(|chorus| phrases(&chorus.lead))
        .flat_map(pairs);
    let mut distances = Vec::new();
    for distance in moves.map(|(note, next)| next.tick - note.tick) {
        if !distances.contains(&distance) {
            distances.push(distance);
        }
        if distances.len() == 3 {
            return Ok(());
        }
    }
    fault(
        Voice::Lead,
        0,
        "four choruses pass in one or two note values",
    )
}

fn leaps_somewhere(choruses: &[Parts]) -> Verdict {
    if choruses
        .iter()
        .flat_map(|chorus| leaps(&chorus.lead))
        .any(|leap| leap)
    {
        return Ok(());
    }
    fault(Voice::Lead, 0, "four choruses pass without a leap")
}

fn leaps_now_and_then(totals: &Totals) -> Finding {
    let leaps = totals.leaps.percent();
    Finding {
        holds: (2.0..=25.0).contains(&leaps),
        measured: format!("{leaps:.1}%"),
    }
}

fn resolutions(Parts { passage, lead, .. }: &Parts) -> impl Iterator<Item = bool> {
    endings(lead).map(|note| is_chord_tone(passage, note))
}

fn half_resolve(chorus: &Parts) -> Verdict {
    let Tally { yes, all } = Tally::of(resolutions(chorus));
    if 2 * yes >= all {
        return Ok(());
    }
    let open = endings(&chorus.lead).find(|note| !is_chord_tone(&chorus.passage, note));
    blame(
        open,
        &format!("ends a phrase off the chord; only {yes} of {all} end on it"),
    )
}

fn most_resolve(choruses: &[Parts]) -> Verdict {
    let Tally { yes, all } = Tally::of(choruses.iter().flat_map(resolutions));
    if 2 * yes > all {
        return Ok(());
    }
    fault(
        Voice::Lead,
        0,
        format!("only {yes} of {all} phrases in four choruses end on the chord"),
    )
}

fn states_theme(chorus: &Parts) -> Verdict {
    if line(chorus, 1).ne(line(chorus, 0)) {
        return fault(Voice::Lead, LINE, "bars 5 to 8 do not repeat the call");
    }
    if line(chorus, 2).eq(line(chorus, 0)) {
        return fault(
            Voice::Lead,
            2 * LINE,
            "bars 9 to 12 are the call again, and no answer",
        );
    }
    Ok(())
}

fn improvises(chorus: &Parts) -> Verdict {
    let mut lines = [(0, 1), (0, 2), (1, 2)].into_iter();
    match lines.find(|&(earlier, later)| line(chorus, earlier).eq(line(chorus, later))) {
        Some((_, later)) if chorus.passage.section == Section::Solo => fault(
            Voice::Lead,
            later * LINE,
            "the solo repeats an earlier line",
        ),
        _ => Ok(()),
    }
}

pub(super) fn measures_up(songs: &[SongStats], least: f64) -> Finding {
    let median = median_points(songs);
    Finding {
        holds: median >= least,
        measured: format!("{median}"),
    }
}
