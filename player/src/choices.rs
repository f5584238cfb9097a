//! The page's drop-down lists. Each sets the option of its name, and the script knows none of them.

use bluesbox_songs::{Image, Patch, SongOptions, key_name};
use composer::Key;
use serde_json::{Value, json};

/// The lists that apply with these options.
pub(crate) fn of(options: &SongOptions) -> Vec<Value> {
    let same = |name| (name, name);
    let images = Image::ALL.iter().map(|image| same(image.name()));
    let keys = (0..12)
        .filter_map(Key::from_pitch_class)
        .map(key_name)
        .map(same);
    let mut lists = vec![
        list("image", "Image", images),
        list("key", "Key", [("", "The song's")].into_iter().chain(keys)),
    ];
    if takes_patches(options) {
        // The script adds a page's own patch.
        lists.push(list(
            "patch",
            "Patch",
            Patch::NAMES.iter().copied().map(same),
        ));
    }
    lists
}

fn takes_patches(options: &SongOptions) -> bool {
    (options.image.revision(options.revision)).is_ok_and(|bundled| bundled.engine().takes_patches())
}

/// `entries` are values with their labels. An empty value leaves the option out.
fn list<'a>(name: &str, label: &str, entries: impl Iterator<Item = (&'a str, &'a str)>) -> Value {
    json!({ "name": name, "label": label, "entries": Vec::from_iter(entries) })
}
