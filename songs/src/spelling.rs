//! Images, voices and songs as people type them.

pub(crate) use bluesbox_avr::spelling::suggestion;
use bluesbox_avr::spelling::{chip_name, plain};

use crate::Image;
use crate::score::Voice;

/// An image's or a chip's name, whichever way it is written: `ATtiny13A`, `tiny13` and `t13` agree.
fn part_number(text: &str) -> String {
    let name = chip_name(text);
    let digits = name.find(|character: char| character.is_ascii_digit());
    let (family, number) = name.split_at(digits.unwrap_or(0));
    // The letter after the number is a version of the same chip.
    let rest = number.trim_start_matches(|character: char| character.is_ascii_digit());
    let number = &number[..number.len() - rest.len()];
    let rest = rest
        .strip_prefix(['a', 'p', 'v'])
        .filter(|_| digits.is_some())
        .unwrap_or(rest);
    format!("{family}{number}{rest}")
}

/// The image for the board of this name, or the one with this name, or with this last word in its name,
/// or else the only one for this chip.
pub(crate) fn image(text: &str) -> Option<Image> {
    let typed = plain(text);
    match typed.strip_prefix("arduino").unwrap_or(&typed) {
        "uno" | "unor3" | "nano" | "nanov3" => return Some(Image::Arduino),
        "digistump" => return Some(Image::Digispark),
        _ => {}
    }
    let wanted = part_number(text);
    let only = |names: fn(Image) -> &'static str| {
        let mut found =
            (Image::ALL.iter().copied()).filter(|&image| part_number(names(image)) == wanted);
        found.next().filter(|_| found.next().is_none())
    };
    only(Image::name)
        .or_else(|| only(|image| image.name().rsplit('-').next().unwrap_or_default()))
        .or_else(|| only(|image| image.chip().name()))
}

/// The voice with this name, or with one that musicians use for it.
pub(crate) fn voice(text: &str) -> Option<Voice> {
    match plain(text).as_str() {
        "chord" | "comping" | "arpeggio" => Some(Voice::Chords),
        "melody" | "solo" => Some(Voice::Lead),
        "drum" | "hihat" | "hat" | "percussion" => Some(Voice::Drums),
        name => Voice::ALL.into_iter().find(|voice| voice.name() == name),
    }
}

/// The number in `42`, `#42`, `No. 42`, `song-42` or `200_042`.
pub(crate) fn song_number<T: std::str::FromStr>(text: &str) -> Option<T> {
    let text = text.trim().to_ascii_lowercase();
    let worded = ["song-", "song", "no.", "no"]
        .iter()
        .find_map(|word| text.strip_prefix(word));
    let digits = worded.unwrap_or(&text).trim_start().trim_start_matches('#');
    digits.trim_start().replace('_', "").parse().ok()
}
