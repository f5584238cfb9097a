//! The command line that flashes a song.

use crate::shell::quote;
use crate::{SongOptions, key_name};

/// What follows `bluesbox flash`: each flag with its value, quoted for a shell.
pub(super) fn flash_options(options: &SongOptions) -> Vec<String> {
    // No `..`: a new song option does not compile until it has its place here.
    let SongOptions {
        image,
        revision: _, // The song's number says it.
        song: _,
        key,
        tempo,
        clock,
        patch,
        tuning_tone: _, // No page is made of it.
    } = options;
    let values = [
        ("--image", Some(image.to_string())),
        ("--song", options.number().map(|song| song.to_string())),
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
