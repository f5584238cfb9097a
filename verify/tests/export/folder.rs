//! Runs the command in an empty folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use bluesbox::composer::Song;
use bluesbox::{Image, Performance, SongOptions};
use tempfile::TempDir;

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `bluesbox` with the words of `line`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bluesbox"));
        command.current_dir(&self.0).args(line.split_whitespace());
        command
    }

    /// Runs a command that must succeed.
    pub fn run(&self, line: &str) -> Output {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success(), "{line}: {}", text(&output.stderr));
        output
    }

    /// Runs `bluesbox export`, which must succeed, and gives its standard output.
    pub fn export(&self, line: &str) -> Vec<u8> {
        self.run(&format!("export {line}")).stdout
    }

    /// Runs `bluesbox export`, which must refuse with all of `words` and leave the folder as it was.
    pub fn refusal(&self, line: &str, words: &[&str]) -> String {
        let before = self.names();
        let output = self.command(&format!("export {line}")).output().unwrap();
        let message = text(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{line}: {message}");
        for word in words {
            assert!(message.contains(word), "{line}: no {word:?} in {message}");
        }
        assert_eq!((self.names(), output.stdout), (before, vec![]), "{line}");
        message
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Everything in the folder, hidden files too, in order.
    pub fn names(&self) -> Vec<String> {
        let name = |entry: fs::DirEntry| entry.file_name().to_string_lossy().into_owned();
        let mut names: Vec<_> = fs::read_dir(&self.0).unwrap().flatten().map(name).collect();
        names.sort();
        names
    }
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

pub fn json(bytes: &[u8]) -> serde_json::Value {
    serde_json::from_slice(bytes).unwrap()
}

/// The images but for the boards', whose exports are shown to be the studio's.
pub fn bare_chip_images() -> impl Iterator<Item = Image> {
    let images = Image::ALL.iter().copied();
    images.filter(|image| image.bootloader().is_none())
}

/// The options that name `song` in each revision of each of those.
pub fn every_image(song: u16) -> impl Iterator<Item = (String, Performance)> {
    let rows = bare_chip_images().flat_map(Image::revisions);
    rows.map(move |bundled| {
        let performance = SongOptions::of(bundled)
            .with_song(Song(song))
            .perform()
            .unwrap();
        (
            format!(
                "--image {} --song {}",
                bundled.image(),
                performance.number()
            ),
            performance,
        )
    })
}
