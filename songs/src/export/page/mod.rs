//! The song page: one HTML file with the audio, the roll, the chart and the downloads in it.

mod command;

use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use serde_json::{Value, json};

use super::format::Format;
use super::names;
use super::progress::Progress;
use super::roll::{BAR_WIDTH, Roll};
use super::song::{Export, Placed};
use crate::key_name;

/// A browser holds the whole page in memory, several times over.
pub(super) const MAX_AUDIO_BYTES: u64 = 64_000_000;
pub(super) const MAX_CHORUSES: u32 = 16;

/// Has `{{name}}` wherever something is filled in.
const TEMPLATE: &str = include_str!("page.html");

/// Writes the song in another format, for the page to hold.
type Writer = fn(&Export, Format, &mut dyn Write, Progress) -> io::Result<()>;

pub(super) fn write(
    export: &Export,
    writer: Writer,
    out: &mut dyn Write,
    progress: Progress,
) -> io::Result<()> {
    let roll = Roll::new(export);
    let (options, song) = (export.performance.options(), export.performance.number());
    let mut rest = TEMPLATE;
    while let Some((before, after)) = rest.split_once("{{") {
        let (name, after) = after
            .split_once("}}")
            .expect("the template's braces pair up");
        out.write_all(before.as_bytes())?;
        match name {
            "style" => out.write_all(include_bytes!("page.css")),
            "script" => out.write_all(include_bytes!("page.js")),
            "title" => write_text(&names::typeset(&export.title()), out),
            "origin" => write_text(&export.origin(), out),
            "chip" => write_text(&options.image.chip().to_string(), out),
            "file" => write_text(&format!("song-{song}"), out),
            "command" => write_command(&command::flash_options(options), out),
            "hifi" if export.settings.hifi => write_text(", but without the chip's grit", out),
            "hifi" => Ok(()),
            "muted" => write_muted(export, out),
            "roll" => roll.write_strip(out),
            "legend" => roll.write_legend(out),
            "data" => write_data(export, &roll.passages, out),
            "midi" => write_base64(export, writer, Format::Midi, out, &mut |_| {}),
            "hex" => write_base64(export, writer, Format::Hex, out, &mut |_| {}),
            "wav" => write_base64(export, writer, Format::Wav, out, progress),
            _ => unreachable!("the template has no {name}"),
        }?;
        rest = after;
    }
    out.write_all(rest.as_bytes())
}

/// Writes text that stays text, in an element or in a quoted attribute.
fn write_text(text: &str, out: &mut dyn Write) -> io::Result<()> {
    text.chars().try_for_each(|character| match character {
        '&' | '<' | '>' | '"' | '\'' | '\r' => write!(out, "&#{};", u32::from(character)),
        _ => write!(out, "{character}"),
    })
}

/// Each option has an element of its own, so that a narrow screen breaks the line between them.
fn write_command(options: &[String], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "bluesbox flash")?;
    options.iter().try_for_each(|option| {
        write!(out, " <span>")?;
        write_text(option, out)?;
        write!(out, "</span>")
    })
}

fn write_muted(export: &Export, out: &mut dyn Write) -> io::Result<()> {
    let voices = export.performance.voices().iter();
    let muted = voices.filter(|voice| export.settings.muted.contains(voice));
    let muted: Vec<_> = muted.map(|voice| voice.name()).collect();
    if muted.is_empty() {
        return Ok(());
    }
    write!(
        out,
        r#"<p id="muted">The audio and the MIDI file leave out the {}. The HEX file and the command give the whole band, as a chip cannot mute a voice.</p>"#,
        muted.join(" and ")
    )
}

fn write_base64(
    export: &Export,
    writer: Writer,
    format: Format,
    out: &mut dyn Write,
    progress: Progress,
) -> io::Result<()> {
    let mut encoder = EncoderWriter::new(out, &STANDARD);
    writer(export, format, &mut encoder, progress)?;
    encoder.finish().map(drop)
}

/// What the script needs to follow the song. It holds no text of the user's.
fn write_data(export: &Export, passages: &[Placed], out: &mut dyn Write) -> io::Result<()> {
    let passages: Vec<_> = passages
        .iter()
        .map(|placed| describe(export, placed))
        .collect();
    write!(
        out,
        "{}",
        json!({ "barWidth": BAR_WIDTH, "passages": passages })
    )
}

fn describe(export: &Export, placed: &Placed) -> Value {
    let (passage, sample_rate) = (&placed.passage, export.performance.sample_rate());
    let seconds = |tick| passage.sample_at(tick) as f64 / sample_rate;
    let bars = passage.roots.iter().map(|&root| match root {
        Some(root) => json!({
            "chord": names::typeset(&names::chord(passage.key, root)),
            "degree": names::numeral(root),
        }),
        None => json!({ "chord": "N.C.", "degree": "" }),
    });
    // The composer that swings is also the one that plays the flat fifth.
    let (scale, notes) = names::scale(passage.key, export.performance.swings());
    let leds = passage
        .leds
        .iter()
        .map(|&(tick, lit)| json!([seconds(tick), lit]));
    json!({
        "name": placed.name(),
        "start": seconds(0),
        "end": seconds(passage.ticks()),
        "key": names::typeset(key_name(passage.key)),
        "tempo": export.feel(passage.bpm(sample_rate)),
        "scale": names::typeset(&scale),
        "notes": names::typeset(&notes.join(" ")),
        "bars": bars.collect::<Vec<_>>(),
        "leds": leds.collect::<Vec<_>>(),
    })
}
