//! Which revision of which images a command means.

use bluesbox::{BundledImage, Error, Image, Result, Revision, SongNumber};

/// The revision that `--revision` or the songs' numbers ask for, if they ask for one.
pub fn revision(
    asked: Option<Revision>,
    songs: impl IntoIterator<Item = SongNumber>,
) -> Result<Option<Revision>> {
    let mut songs = songs.into_iter();
    let Some(asked) = asked else {
        return Ok(songs.next().map(|song| song.revision));
    };
    match songs.find(|song| song.revision != asked) {
        None => Ok(Some(asked)),
        Some(song) => Err(Error::bad_input(format!(
            "song {song} belongs to revision {}: leave out --revision {asked}, or give a song of \
             that revision, such as {}",
            song.revision,
            asked.song(song.song)
        ))),
    }
}

/// This revision of `image`, or else its newest.
pub fn image(image: Image, revision: Option<Revision>) -> Result<&'static BundledImage> {
    revision.map_or(Ok(image.newest()), |revision| image.revision(revision))
}

/// The `only` image, or else all that have the revision.
pub fn images(
    only: Option<Image>,
    revision: Option<Revision>,
) -> Result<Vec<&'static BundledImage>> {
    match only {
        Some(only) => Ok(vec![image(only, revision)?]),
        None => Ok((Image::ALL.iter().flat_map(|&each| image(each, revision))).collect()),
    }
}
