//! The one place that reads users' files and decodes their text, for all of bluesbox.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{Error, Result};

/// Reads a whole file, refusing one of more than `limit` bytes without reading it all.
/// `what` names the kind of file in messages, such as "a patch".
pub fn read(path: &Path, what: &str, limit: u64) -> Result<Vec<u8>> {
    let unreadable = |cause| {
        Error::bad_input(format!(
            "cannot read {}: {cause}; give the path of {what}",
            path.display()
        ))
    };
    let mut bytes = Vec::new();
    // `take` also bounds pipes and devices, which report no length.
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        return Err(Error::bad_input(format!(
            "{} is too large: {what} may have at most {limit} bytes",
            path.display()
        )));
    }
    Ok(bytes)
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and turns every line end into `\n`.
/// Bytes of other encodings become U+FFFD, which is harmless in a comment and an error elsewhere.
pub fn decode_text(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16_lossy(&units)
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    text.trim_start_matches('\u{FEFF}')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_decodes_to_the_same_text() {
        for saved in ["a = é\nb\n", "\u{FEFF}a = é\r\nb\r\n", "a = é\rb\r"] {
            let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [saved.as_bytes(), &little, &big] {
                assert_eq!(decode_text(bytes), "a = é\nb\n");
            }
        }
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, [7; 10]).unwrap();
        assert_eq!(read(file.path(), "a patch", 10).unwrap(), [7; 10]);
        let error = read(file.path(), "a patch", 9).unwrap_err();
        assert!(error.to_string().contains("at most 9 bytes"), "{error}");
    }
}
