//! MusicXML, read back and compared with the score.

use bluesbox::score::{Arpeggio, Voice};
use roxmltree::{Document, Node, ParsingOptions};

use crate::folder::{Folder, every_image, text};

fn all<'a>(node: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants()
        .filter(move |node| node.has_tag_name(name))
}

fn word<'a>(node: Node<'a, 'a>, name: &'static str) -> &'a str {
    all(node, name)
        .next()
        .and_then(|node| node.text())
        .unwrap_or("0")
}

fn number(node: Node, name: &'static str) -> i32 {
    word(node, name).parse().unwrap()
}

fn semitones(step: &str, alter: i32) -> i32 {
    "C D EF G A B".find(step).unwrap() as i32 + alter
}

fn has_tie(note: Node, kind: &str) -> bool {
    all(note, "tie").any(|tie| tie.attribute("type") == Some(kind))
}

/// The tick and pitch of each note of a part, with plain eighths swung where the part is marked so.
fn played(part: Node, swung: &[bool]) -> Vec<(u32, u8)> {
    let (quarter, mut notes, mut is_tied) = (number(part, "divisions"), Vec::new(), false);
    for (bar, measure) in all(part, "measure").enumerate() {
        let mut now = 0;
        for note in all(measure, "note") {
            let (length, is_triplet) =
                (number(note, "duration"), number(note, "actual-notes") == 3);
            let names = ["32nd", "16th", "eighth", "quarter", "half", "whole"];
            let name = names
                .iter()
                .position(|name| *name == word(note, "type"))
                .unwrap_or(5);
            let printed = (quarter << name) * (2 + all(note, "dot").count() as i32) / 16;
            assert_eq!(
                printed,
                if is_triplet { length * 3 / 2 } else { length },
                "bar {bar}"
            );
            assert_eq!(has_tie(note, "stop"), is_tied, "bar {bar}");
            if all(note, "pitch").next().is_some() && !is_tied {
                let is_upbeat = swung[bar] && !is_triplet && now % quarter == quarter / 2;
                let tick = 1920 * bar as i32 + 480 * now / quarter + if is_upbeat { 80 } else { 0 };
                let pitch = 12 * (number(note, "octave") + 1)
                    + semitones(word(note, "step"), number(note, "alter"));
                notes.push((tick as u32, pitch as u8));
            }
            is_tied = has_tie(note, "start");
            now += length;
        }
        assert_eq!(now, 4 * quarter, "bar {bar} is full");
    }
    notes
}

fn parse(xml: &str) -> Document<'_> {
    Document::parse_with_options(
        xml,
        ParsingOptions {
            allow_dtd: true,
            ..Default::default()
        },
    )
    .unwrap()
}

#[test]
fn the_staves_have_the_notes_and_chords_of_the_score() {
    for (song, performance) in [0, 42, 999].into_iter().flat_map(every_image) {
        let xml =
            text(&Folder::new().export(&format!("{song} --choruses 6 --format musicxml -o -")));
        let document = parse(&xml);
        let parts: Vec<_> = all(document.root(), "part").collect();
        let feels = all(parts[0], "measure").scan(false, |is_swung, measure| {
            *is_swung = all(measure, "words")
                .next()
                .map_or(*is_swung, |words| words.text() == Some("Swing "));
            Some(*is_swung)
        });
        let swung: Vec<_> = feels.collect();
        assert_eq!(parts.len(), 2);
        for (&part, voice) in parts.iter().zip([Voice::Lead, Voice::Bass]) {
            let (mut wanted, mut start) = (Vec::new(), 0);
            for passage in performance.passages(6, Arpeggio::Held) {
                wanted.extend(
                    passage
                        .part(voice)
                        .map(|note| (start + note.tick, note.pitch.0)),
                );
                start += passage.ticks();
            }
            assert_eq!(played(part, &swung), wanted, "{song}, {voice}");
        }
        let root = |chord| {
            semitones(word(chord, "root-step"), number(chord, "root-alter")).rem_euclid(12) as u8
        };
        let printed =
            all(parts[0], "measure").map(|measure| all(measure, "harmony").next().map(root));
        let roots = performance.passages(6, Arpeggio::Held).flat_map(|passage| {
            let tonic = passage.key.pitch_class();
            passage
                .roots
                .into_iter()
                .map(move |root| root.map(|root| (tonic + root) % 12))
        });
        assert!(printed.eq(roots), "{song}");
    }
}

#[test]
fn a_shuffle_is_marked_and_written_in_plain_eighths() {
    let xml = text(&Folder::new().export("--song 42 --key Bb --format musicxml -o -"));
    let document = parse(&xml);
    let root = document.root();
    assert_eq!(
        (word(root, "words"), number(root, "fifths")),
        ("Swing ", -2)
    );
    let plain = |note: &Node| word(*note, "type") == "eighth" && number(*note, "actual-notes") == 0;
    assert!(all(root, "note").filter(plain).count() > 50);
    // A swung pair is never spelt out as a triplet that starts with a quarter note.
    let opens = |tuplet: Node| tuplet.attribute("type") == Some("start");
    let mut firsts = all(root, "note").filter(|&note| all(note, "tuplet").any(opens));
    assert!(firsts.all(|note| word(note, "type") == "eighth"));
}

#[test]
fn without_the_lead_it_is_a_chord_chart() {
    let xml = text(
        &Folder::new().export("--song 42 --choruses 1 --mute lead,bass --format musicxml -o -"),
    );
    let document = parse(&xml);
    let counts = ["part", "pitch", "harmony"].map(|name| all(document.root(), name).count());
    assert_eq!(counts, [1, 0, 12]);
}
