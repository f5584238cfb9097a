//! What the web player's script asks of `bluesbox-songs`: requests in JSON, answers in bytes.
//!
//! `cargo xtask player` builds this as WebAssembly, and puts it into the page of `page/`.

mod choices;
mod song;
#[cfg(target_arch = "wasm32")]
mod wasm;

use bluesbox_songs::export::Link;
use bluesbox_songs::{Error, Result};
use serde::Deserialize;

use song::OpenSong;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    /// Opens a link, with the song `drawn` if it names none, and describes it. With `fit`, whatever
    /// the image lacks is dropped instead of refused.
    Open { link: Link, drawn: u16, fit: bool },
    /// The chart at this time, written so many semitones higher, or `null` after the end.
    Chart { seconds: f64, semitones: u8 },
    /// The times at which this chorus first starts and ends, or `null`.
    Find(u32),
    /// Makes the audio go on from this frame.
    Seek(u64),
    /// So many frames of 16 bits, or fewer at the end.
    Audio(u16),
    /// The file with this extension.
    File(String),
}

/// Answers the page's requests.
#[derive(Default)]
pub struct Player(Option<OpenSong>);

impl Player {
    /// The answer to `request`. After an error, the song that was open still is.
    pub fn answer(&mut self, request: &[u8]) -> Result<Vec<u8>> {
        let request =
            serde_json::from_slice(request).map_err(|cause| Error::failed(cause.to_string()))?;
        let json = |value: serde_json::Value| value.to_string().into_bytes();
        match (request, &mut self.0) {
            (Request::Open { link, drawn, fit }, open) => {
                let song = OpenSong::new(link, composer::Song(drawn), fit, open)?;
                Ok(json(open.insert(song).describe()))
            }
            (_, None) => Err(Error::failed("no song is open")),
            (Request::Chart { seconds, semitones }, Some(song)) => {
                Ok(json(song.chart(seconds, semitones)))
            }
            (Request::Find(chorus), Some(song)) => Ok(json(song.find(chorus))),
            (Request::Seek(frame), Some(song)) => {
                song.seek(frame);
                Ok(Vec::new())
            }
            (Request::Audio(frames), Some(song)) => Ok(song.audio(frames.into())),
            (Request::File(extension), Some(song)) => song.file(extension.parse()?),
        }
    }
}
