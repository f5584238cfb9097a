//! Names as people type them, and what a near miss was meant to be.

/// The letters and digits of `text`, in lower case.
pub fn plain(text: &str) -> String {
    let kept = text.chars().filter(|character| character.is_alphanumeric());
    kept.flat_map(char::to_lowercase).collect()
}

/// What to put between a cause and its fix: "did you mean tiny85? Otherwise ", or nothing.
pub fn suggestion<'a>(text: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let typed = plain(text);
    let distance = |name: &str| {
        // A name of two words is also known by its second.
        let words = [name, name.rsplit('-').next().unwrap_or(name)].map(plain);
        let slips = |word: &String| match strsim::osa_distance(&typed, word) {
            _ if typed.len() >= 3 && word.starts_with(&typed) => Some(1),
            slips => (slips <= typed.len().max(word.len()) / 3).then_some(slips),
        };
        words.iter().filter_map(slips).min()
    };
    let near = names
        .into_iter()
        .filter_map(|name| Some((distance(name)?, name)));
    let nearest = near.min_by_key(|&(slips, _)| slips);
    nearest.map_or_else(String::new, |(_, name)| {
        format!("did you mean {name}? Otherwise ")
    })
}

/// A chip's name with its family in full: `t85`, `tiny85` and `ATtiny-85` give `attiny85`.
pub fn chip_name(text: &str) -> String {
    let name = plain(text);
    let digits = name.find(|character: char| character.is_ascii_digit());
    match name.split_at(digits.unwrap_or(0)) {
        ("t" | "tiny", number) => format!("attiny{number}"),
        ("m" | "mega", number) => format!("atmega{number}"),
        _ => name,
    }
}
