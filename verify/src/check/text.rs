//! A report as the command prints it.

use std::fmt::{self, Display, Formatter};

use super::listening::{Listening, ListeningFigure};
use super::report::{Failure, Outcome, Report, Yardstick};
use super::rule::Scope;
use super::yardstick::Feature;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (repeat, sound) = (&self.shortest_repeat, &self.sound);
        match self.number {
            Some(song) => write!(f, "{}, song {song}", self.image)?,
            None => write!(f, "{}, all {} songs", self.image, self.songs)?,
        }
        writeln!(f, ", revision {}", self.revision)?;
        writeln!(f, "  states visited   {}", self.states)?;
        writeln!(
            f,
            "  first repeat     after {} ({} choruses of song {})",
            duration(repeat.seconds),
            repeat.choruses,
            repeat.number
        )?;
        writeln!(
            f,
            "  kinds of note    {}, heard in {} passages",
            sound.kinds_of_note, sound.passages_played
        )?;
        writeln!(
            f,
            "  tuning           within {:.1} cents, {:.1} from middle C up",
            sound.worst_cents, sound.worst_cents_from_middle_c
        )?;
        writeln!(f, "  highest duty     {} of 255", sound.highest_duty)?;
        for group in self.rules.chunk_by(|a, b| a.scope == b.scope) {
            writeln!(f, "\n  {}", group[0].scope)?;
            group
                .iter()
                .try_for_each(|outcome| write_outcome(f, outcome))?;
        }
        write_yardstick(f, &self.yardstick)?;
        if let Some(listening) = &self.listening {
            write_listening(f, listening)?;
        }
        writeln!(f, "  {}", self.yardstick.credit)?;
        let count = |ok| self.rules.iter().filter(|rule| rule.ok == Some(ok)).count();
        match (count(true), count(false)) {
            (kept, 0) => write!(f, "\n{}: all {kept} rules hold", self.image),
            (kept, broken) => write!(
                f,
                "\n{}: {broken} of {} rules broken",
                self.image,
                kept + broken
            ),
        }
    }
}

impl Display for Scope {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::EveryChorus => "In every chorus, for ever",
            Self::EverySong => "In every song's first four choruses",
            Self::EveryKindOfNote => "In the frames of every kind of note",
            Self::AllChoruses => "Over all choruses together",
            Self::AllSongs => "Over all songs together",
            Self::EveryLine => "In every line of four bars, for ever",
            Self::SampleOfSongs => "Over a sample of songs",
        })
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "song {}, chorus {}", self.number, self.chorus)?;
        if self.section != "chorus" {
            write!(f, " ({})", self.section)?;
        }
        write!(
            f,
            ", bar {}, beat {}, {}: {}",
            self.bar, self.beat, self.voice, self.what
        )
    }
}

fn write_outcome(f: &mut Formatter<'_>, outcome: &Outcome) -> fmt::Result {
    let (mark, measured) = match outcome.ok {
        Some(true) => ("ok", outcome.measured.as_deref()),
        Some(false) => ("FAIL", outcome.measured.as_deref()),
        None => ("-", Some("not checked for one song")),
    };
    write!(f, "  {mark:5}{:16}{}", outcome.name, outcome.statement)?;
    match measured {
        Some(measured) => writeln!(f, " ({measured})")?,
        None => writeln!(f)?,
    }
    if let Some(failure) = &outcome.first_failure {
        writeln!(f, "       first of {}: {failure}", outcome.failures)?;
        writeln!(f, "       {}", failure.command)?;
    }
    Ok(())
}

fn write_yardstick(f: &mut Formatter<'_>, yardstick: &Yardstick) -> fmt::Result {
    writeln!(
        f,
        "\n  Yardstick: median {} of {} features in band; 99% of songs reach {}",
        yardstick.median,
        yardstick.features.len(),
        yardstick.first_percentile
    )?;
    writeln!(
        f,
        "  feature                 median  human p10 to p90  songs in band"
    )?;
    for spread in &yardstick.features {
        let Feature { name, p10, p90, .. } = spread.feature;
        let median = spread
            .median
            .map_or_else(|| "-".into(), |median| format!("{median:.3}"));
        let share = 100.0 * spread.share_in_band;
        writeln!(
            f,
            "  {name:22}{median:>8}  {p10:6.3} to {p90:6.3}  {share:12.1}%"
        )?;
    }
    Ok(())
}

fn write_listening(f: &mut Formatter<'_>, listening: &Listening) -> fmt::Result {
    let Listening {
        passed,
        songs,
        figures,
    } = listening;
    writeln!(
        f,
        "\n  Listening: {passed} of {} figures in band, over {songs} songs",
        figures.len()
    )?;
    writeln!(f, "  figure                   value  band")?;
    for figure in figures {
        let ListeningFigure {
            name,
            value,
            low,
            high,
            judged_by,
            ..
        } = figure;
        let mark = if figure.ok { "ok" } else { "out" };
        writeln!(
            f,
            "  {name:22}{value:8.3}  {low:6.3} to {high:6.3}  {mark:3} by the {judged_by}"
        )?;
    }
    Ok(())
}

/// In the largest unit that it has two of.
pub(super) fn duration(seconds: f64) -> String {
    let units = [("days", 86_400.0), ("hours", 3_600.0), ("minutes", 60.0)];
    let fitting = units.into_iter().find(|(_, size)| seconds >= 2.0 * size);
    let (unit, size) = fitting.unwrap_or(("seconds", 1.0));
    format!("{:.1} {unit}", seconds / size)
}
