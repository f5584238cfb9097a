//! Names, formats, replacing, and many songs at once.

use std::fs;

use bluesbox::export::{Batch, Format, Output, Settings, Targets};
use bluesbox::{Image, SongOptions};

use crate::folder::{Folder, json, text};

#[test]
fn a_pipe_gets_the_same_bytes_as_a_file() {
    const SONG: &str = "--song 2 --choruses 1 --tempo 240";
    for format in Format::ALL {
        let folder = Folder::new();
        let name = format!("SONG.{}", format.extension().to_uppercase());
        folder.export(&format!("{SONG} -o {name}"));
        let piped = folder.run(&format!("export {SONG} --format {format} -o -"));
        assert!(piped.stdout == folder.read(&name), "{format}");
        assert!(text(&piped.stderr).starts_with("song 2 in "));
        assert_eq!(folder.names(), [name]);
    }
}

#[test]
fn format_serves_a_lone_output_or_those_without_an_extension() {
    let folder = Folder::new();
    let piped = folder.export("--song 2 -o a.midi -o notes.txt -o - --format JSON");
    assert!(folder.read("a.midi").starts_with(b"MThd"));
    folder.export("--song 2 -o lone.mid --format json");
    assert_eq!(json(&piped)["song"], 2);
    assert!(folder.read("notes.txt") == piped && folder.read("lone.mid") == piped);
}

#[test]
fn a_file_is_replaced_only_with_force_and_only_by_a_whole_one() {
    let folder = Folder::new();
    fs::write(folder.path("old.mid"), "precious").unwrap();
    folder.refusal("-o new.mid -o old.mid", &["old.mid", "--force"]);
    folder.refusal("-o old.mid -o absent/a.mid --force", &["does not exist"]);
    assert_eq!(folder.read("old.mid"), b"precious");
    folder.export("-o old.mid --force");
    assert!(folder.read("old.mid").starts_with(b"MThd"));
    assert_eq!(folder.names(), ["old.mid"]);
}

#[test]
fn a_file_that_turns_up_during_the_work_is_kept_and_the_others_are_taken_back() {
    let folder = Folder::new();
    let outputs = ["a.u8", "b.u8"].map(|name| Output::new(&folder.path(name), false).unwrap());
    fs::write(folder.path("b.u8"), "precious").unwrap();
    assert!(
        Output::commit(outputs)
            .unwrap_err()
            .to_string()
            .contains("b.u8")
    );
    assert_eq!(folder.names(), ["b.u8"]);
    assert_eq!(folder.read("b.u8"), b"precious");
}

#[test]
fn many_songs_get_a_file_each() {
    let folder = Folder::new();
    let said = text(&folder.export("--songs 1-3,65535,2 -o s{song}.json -o s{song}.hex"));
    assert_eq!((folder.names().len(), said.lines().count()), (8, 4));
    for song in [1, 2, 3, 65535] {
        for format in ["json", "hex"] {
            let alone = folder.export(&format!("--song {song} --format {format} -o -"));
            assert!(folder.read(&format!("s{song}.{format}")) == alone);
        }
    }
    folder.refusal("--songs 0-1 -o s{song}.json", &["s1.json", "--force"]);
}

#[test]
fn a_drawn_song_can_name_its_file() {
    let folder = Folder::new();
    folder.export("-o {song}.hex");
    let name = folder.names().remove(0);
    let song = name.strip_suffix(".hex").unwrap();
    assert_eq!(
        folder.read(&name),
        folder.export(&format!("--song {song} --format hex -o -"))
    );
}

#[test]
fn progress_rises_to_the_end_in_small_steps_in_every_long_format() {
    for (name, choruses) in [
        ("a.mid", 30),
        ("a.json", 30),
        ("a.u8", 1),
        ("a.wav", 1),
        ("a.flac", 1),
        ("a.mp3", 1),
        ("a.musicxml", 30),
    ] {
        let (folder, mut settings, mut targets) =
            (Folder::new(), Settings::default(), Targets::default());
        settings.choruses = choruses.to_string().parse().unwrap();
        settings.rate = "8000".parse().unwrap();
        targets.paths.push(folder.path(name));
        let batch = Batch::new(&SongOptions::new(Image::Tiny13), &settings, &targets).unwrap();
        let mut shares = vec![0.0];
        batch.write(|share| shares.push(share)).unwrap();
        assert!(
            shares
                .windows(2)
                .all(|pair| (0.0..0.05).contains(&(pair[1] - pair[0]))),
            "{name}"
        );
        assert_eq!(shares.last(), Some(&1.0));
    }
}
