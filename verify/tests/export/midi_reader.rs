//! A strict reader of Standard MIDI Files, written from the specification. It shares nothing with
//! `midly`, and panics on whatever would trouble another program.

#[derive(Debug)]
pub struct Midi {
    pub format: u32,
    pub ticks_per_beat: u32,
    pub tracks: Vec<Track>,
}

#[derive(Debug, Default)]
pub struct Track {
    /// Tick, type and data.
    metas: Vec<(u32, u8, Vec<u8>)>,
    pub channel: Option<u8>,
    pub program: Option<u8>,
    /// In order of their start.
    pub notes: Vec<Note>,
    /// The number and value of each control change.
    pub controls: Vec<(u8, u8)>,
    /// Each tick on which the pitch wheel moves, and where to, from −1 to 1.
    pub wheel: Vec<(u32, f64)>,
    pub end: u32,
}

#[derive(Debug, Clone, Copy)]
pub struct Note {
    pub pitch: u8,
    pub velocity: u8,
    pub start: u32,
    pub end: u32,
}

pub const TEXT: u8 = 0x01;
pub const NAME: u8 = 0x03;
pub const MARKER: u8 = 0x06;
const END_OF_TRACK: u8 = 0x2F;
pub const TEMPO: u8 = 0x51;
pub const TIME_SIGNATURE: u8 = 0x58;
pub const KEY_SIGNATURE: u8 = 0x59;

struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, count: u32) -> &'a [u8] {
        self.0
            .split_off(..count as usize)
            .expect("the file is cut short")
    }

    fn number(&mut self, bytes: u32) -> u32 {
        big_endian(self.take(bytes))
    }

    fn data(&mut self) -> u8 {
        let byte = self.take(1)[0];
        assert!(byte < 0x80, "a status byte where data belongs");
        byte
    }

    fn variable(&mut self) -> u32 {
        let mut value = 0;
        for _ in 0..4 {
            let byte = self.number(1);
            value = value << 7 | byte & 0x7F;
            if byte < 0x80 {
                return value;
            }
        }
        panic!("a number of more than four bytes");
    }

    fn chunk(&mut self, id: &[u8]) -> Self {
        assert_eq!(self.take(4), id);
        let size = self.number(4);
        Self(self.take(size))
    }
}

pub fn big_endian(bytes: &[u8]) -> u32 {
    bytes
        .iter()
        .fold(0, |value, &byte| value << 8 | u32::from(byte))
}

impl Midi {
    pub fn read(file: &[u8]) -> Self {
        let mut file = Bytes(file);
        let mut header = file.chunk(b"MThd");
        let [format, tracks, ticks_per_beat] = [2; 3].map(|bytes| header.number(bytes));
        let tracks = (0..tracks)
            .map(|_| Track::read(file.chunk(b"MTrk")))
            .collect();
        assert!(file.0.is_empty(), "bytes after the last track");
        Self {
            format,
            ticks_per_beat,
            tracks,
        }
    }

    /// The time of `tick`, by the tempo track.
    pub fn seconds(&self, tick: u32) -> f64 {
        let (mut seconds, mut until) = (0.0, tick);
        for (from, tempo) in self.tracks[0].metas(TEMPO).into_iter().rev() {
            let beats = f64::from(until.saturating_sub(from)) / f64::from(self.ticks_per_beat);
            seconds += beats * f64::from(big_endian(&tempo)) / 1e6;
            until = until.min(from);
        }
        seconds
    }
}

impl Track {
    fn read(mut bytes: Bytes) -> Self {
        let mut track = Self::default();
        let mut running = None;
        // Indices of the notes whose keys are down.
        let mut down = Vec::<usize>::new();
        loop {
            track.end += bytes.variable();
            let now = track.end;
            if bytes.0[0] >= 0x80 {
                running = Some(bytes.take(1)[0]);
            }
            let status = running.expect("data without a status");
            if status == 0xFF {
                running = None;
                let (kind, size) = (bytes.data(), bytes.variable());
                if kind == END_OF_TRACK {
                    assert!(
                        size == 0 && bytes.0.is_empty(),
                        "bytes after the end of a track"
                    );
                    assert!(down.is_empty(), "a note is left on");
                    return track;
                }
                track.metas.push((now, kind, bytes.take(size).to_vec()));
                continue;
            }
            let channel = status & 15;
            assert_eq!(*track.channel.get_or_insert(channel), channel);
            let first = bytes.data();
            if status >> 4 == 0xC {
                assert!(track.notes.is_empty(), "the program comes late");
                track.program = Some(first);
                continue;
            }
            let is_this_pitch = |&index: &usize| track.notes[index].pitch == first;
            match (status >> 4, bytes.data()) {
                (0x8, _) | (0x9, 0) => {
                    let place = down.iter().position(is_this_pitch);
                    let index = down.remove(place.expect("a note-off without its note"));
                    assert!(track.notes[index].start < now, "a note without length");
                    track.notes[index].end = now;
                }
                (0x9, velocity) => {
                    assert!(!down.iter().any(is_this_pitch), "struck while it sounds");
                    down.push(track.notes.len());
                    track.notes.push(Note {
                        pitch: first,
                        velocity,
                        start: now,
                        end: 0,
                    });
                }
                (0xB, value) => track.controls.push((first, value)),
                (0xE, high) => {
                    let position = f64::from(high) * 128.0 + f64::from(first);
                    track.wheel.push((now, position / 8192.0 - 1.0));
                }
                _ => panic!("unexpected status {status:#x}"),
            }
        }
    }

    /// The tick and data of each meta event of one type.
    pub fn metas(&self, kind: u8) -> Vec<(u32, Vec<u8>)> {
        let found = self.metas.iter().filter(|meta| meta.1 == kind);
        found.map(|(tick, _, data)| (*tick, data.clone())).collect()
    }

    pub fn texts(&self, kind: u8) -> Vec<(u32, String)> {
        let decode = |(tick, data)| (tick, String::from_utf8(data).unwrap());
        self.metas(kind).into_iter().map(decode).collect()
    }

    pub fn name(&self) -> String {
        self.texts(NAME).remove(0).1
    }
}
