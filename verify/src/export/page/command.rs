//! The command line that flashes a song.

use crate::{SongOptions, key_name};

/// What follows `bluesbox flash`: each flag with its value, quoted for a POSIX shell.
pub(super) fn flash_options(options: &SongOptions) -> Vec<String> {
    // No `..`: a new song option does not compile until it has its place here.
    let SongOptions {
        image,
        song,
        key,
        tempo,
        clock,
        patch,
        tuning_tone: _, // No page is made of it.
    } = options;
    let values = [
        ("--image", Some(image.to_string())),
        ("--song", song.map(|song| song.0.to_string())),
        ("--key", key.map(|key| key_name(key).to_owned())),
        ("--tempo", tempo.map(|tempo| tempo.to_string())),
        ("--clock", clock.map(|clock| clock.to_string())),
        ("--patch", patch.as_ref().map(|patch| patch.name().into())),
        ("--programmer", Some("usbasp".to_owned())),
    ];
    let written = values.into_iter().filter_map(|(flag, value)| {
        let value = value?;
        // After a space, a value that starts with a dash would be read as a flag.
        let joint = if value.starts_with('-') { '=' } else { ' ' };
        Some(format!("{flag}{joint}{}", quote(&value)))
    });
    written.collect()
}

fn quote(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
