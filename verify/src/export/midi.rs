//! Standard MIDI Files.
//!
//! A track begins with its size, and `midly` holds a whole track in memory to learn it. So here it
//! encodes one passage at a time, and each track is composed twice: to measure it, and to write it.

use std::io::{self, Write};

use composer::Key;
use midly::num::{u4, u7, u15, u24, u28};
use midly::{Header, MetaMessage, MidiMessage, Timing, TrackEvent, TrackEventKind};

use super::names;
use super::progress::Progress;
use super::song::{Export, Placed};
use crate::score::{Passage, TICKS_PER_BAR, TICKS_PER_BEAT, Voice};

const FILE_HEADER_BYTES: usize = 14;
const TRACK_HEADER_BYTES: usize = 8;
const HEADER: Header = Header {
    format: midly::Format::Parallel,
    timing: Timing::Metrical(u15::new(TICKS_PER_BEAT as u16)),
};
/// 4/4, with a click on every quarter note.
const FOUR_FOUR: MetaMessage = MetaMessage::TimeSignature(4, 2, 24, 8);

/// An event at a tick of its passage.
type Timed<'a> = (u32, TrackEventKind<'a>);

/// The channel and the General MIDI program, both counted from 0.
const fn instrument(voice: Voice) -> (u4, u7) {
    let (channel, program) = match voice {
        Voice::Bass => (0, 32),   // Acoustic Bass
        Voice::Chords => (1, 16), // Drawbar Organ
        Voice::Lead => (2, 26),   // Electric Guitar (jazz)
        Voice::Drums => (9, 0),   // Standard Kit
    };
    (u4::new(channel), u7::new(program))
}

pub(super) fn write(export: &Export, out: &mut dyn Write, progress: Progress) -> io::Result<()> {
    let tracks: Vec<_> = [None]
        .into_iter()
        .chain(export.voices().map(Some))
        .collect();
    let mut header = Vec::new();
    midly::write_std(&HEADER, tracks.iter().map(|_| &[]), &mut header)?;
    out.write_all(&header[..FILE_HEADER_BYTES])?;

    let mut passes_done = 0.0;
    let mut pass = |voice, sink: &mut dyn FnMut(&[u8]) -> io::Result<()>| {
        let mut track = Track::new(sink);
        let mut conductor = Conductor::default();
        match voice {
            None => track.write(0, &Conductor::opening(&export.title(), &export.origin()))?,
            Some(voice) => track.write(0, &opening(voice))?,
        }
        for placed in export.passages() {
            let passage = &placed.passage;
            match voice {
                None => conductor.write(&mut track, &placed, export.performance.sample_rate())?,
                Some(voice) => track.write(passage.ticks(), &notes(passage, voice))?,
            }
            let share = f64::from(placed.chorus) / f64::from(export.choruses());
            progress((passes_done + share) / (2 * tracks.len()) as f64);
        }
        passes_done += 1.0;
        track.write(0, &[meta(0, MetaMessage::EndOfTrack)])
    };
    for &voice in &tracks {
        let mut size = 0;
        pass(voice, &mut |bytes| {
            size += bytes.len() as u64;
            Ok(())
        })?;
        let size = u32::try_from(size).map_err(|_| io::ErrorKind::FileTooLarge)?;
        out.write_all(b"MTrk")?;
        out.write_all(&size.to_be_bytes())?;
        pass(voice, &mut |bytes| out.write_all(bytes))?;
    }
    Ok(())
}

/// Turns a passage's events into bytes.
struct Track<'a> {
    sink: &'a mut dyn FnMut(&[u8]) -> io::Result<()>,
    /// Ticks from the last event to the start of the next passage.
    waiting: u32,
    encoded: Vec<u8>,
}

impl<'a> Track<'a> {
    fn new(sink: &'a mut dyn FnMut(&[u8]) -> io::Result<()>) -> Self {
        Self {
            sink,
            waiting: 0,
            encoded: Vec::new(),
        }
    }

    /// Writes a passage of `ticks` ticks, whose `events` are in order.
    fn write(&mut self, ticks: u32, events: &[Timed]) -> io::Result<()> {
        let mut now = 0;
        let spaced = events.iter().map(|&(tick, kind)| {
            let delta = u28::new(std::mem::take(&mut self.waiting) + tick - now);
            now = tick;
            TrackEvent { delta, kind }
        });
        let events: Vec<_> = spaced.collect();
        self.waiting += ticks - now;
        self.encoded.clear();
        midly::write_std(&HEADER, [&events], &mut self.encoded)?;
        (self.sink)(&self.encoded[FILE_HEADER_BYTES + TRACK_HEADER_BYTES..])
    }
}

/// The tempo track, with what it has last announced.
#[derive(Default)]
struct Conductor {
    key: Option<Key>,
    beat_microseconds: Option<u32>,
}

impl Conductor {
    fn opening<'a>(title: &'a str, origin: &'a str) -> [Timed<'a>; 3] {
        [
            meta(0, MetaMessage::TrackName(title.as_bytes())),
            meta(0, MetaMessage::Text(origin.as_bytes())),
            meta(0, FOUR_FOUR),
        ]
    }

    fn write(&mut self, track: &mut Track, placed: &Placed, sample_rate: f64) -> io::Result<()> {
        let passage = &placed.passage;
        let mut events = Vec::new();
        if self.key.replace(passage.key) != Some(passage.key) {
            let is_minor = false;
            events.push(meta(
                0,
                MetaMessage::KeySignature(names::sharps(passage.key), is_minor),
            ));
        }
        let beat = (60e6 / passage.bpm(sample_rate)).round() as u32;
        if self.beat_microseconds.replace(beat) != Some(beat) {
            events.push(meta(0, MetaMessage::Tempo(u24::new(beat))));
        }
        let marker = names::section(placed);
        events.push(meta(0, MetaMessage::Marker(marker.as_bytes())));
        let name = |root: &Option<u8>| root.map(|root| names::chord(passage.key, root));
        let chords: Vec<_> = passage.roots.iter().map(name).collect();
        for (bar, chord) in (0..).zip(&chords) {
            let text = chord
                .as_ref()
                .map(|chord| MetaMessage::Text(chord.as_bytes()));
            events.extend(text.map(|text| meta(bar * TICKS_PER_BAR, text)));
        }
        track.write(passage.ticks(), &events)
    }
}

fn opening(voice: Voice) -> [Timed<'static>; 2] {
    let (channel, program) = instrument(voice);
    let message = MidiMessage::ProgramChange { program };
    [
        meta(0, MetaMessage::TrackName(names::voice(voice).as_bytes())),
        (0, TrackEventKind::Midi { channel, message }),
    ]
}

fn notes(passage: &Passage, voice: Voice) -> Vec<Timed<'static>> {
    let (channel, _) = instrument(voice);
    let event = |tick, message| (tick, TrackEventKind::Midi { channel, message });
    let offs = passage.part(voice).map(|note| {
        let (key, vel) = (u7::new(note.pitch.0), u7::new(64));
        event(note.end(), MidiMessage::NoteOff { key, vel })
    });
    let ons = passage.part(voice).map(|note| {
        let (key, vel) = (u7::new(note.pitch.0), u7::new(note.velocity));
        event(note.tick, MidiMessage::NoteOn { key, vel })
    });
    // The sort is stable, so on one tick the offs come first, and a repeated note is not swallowed.
    let mut events: Vec<_> = offs.chain(ons).collect();
    events.sort_by_key(|&(tick, _)| tick);
    events
}

const fn meta(tick: u32, message: MetaMessage<'_>) -> Timed<'_> {
    (tick, TrackEventKind::Meta(message))
}
