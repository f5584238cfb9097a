//! Single-cycle WAV files.

use std::ops::RangeInclusive;
use std::path::Path;

use hound::{SampleFormat, WavReader};

use super::wave::{CHIP_HARMONICS, Wave};
use crate::input;

const MAX_FILE_BYTES: u64 = 1 << 20;
/// Samples to a cycle. The most is a cycle of 6 Hz at 96 kHz: anything longer is a recording.
pub(super) const CYCLE_LENGTHS: RangeInclusive<usize> = 4..=16_384;

/// Reads the cycle in a WAV file, with its channels mixed.
pub(super) fn read(path: &Path) -> Result<Wave, String> {
    let bytes = input::read(path, "a single-cycle WAV file", MAX_FILE_BYTES)
        .map_err(|error| error.to_string())?;
    let name = path.display();
    let samples = decode(&without_other_chunks(&bytes)).map_err(|cause| {
        format!("cannot read {name} ({cause}): save it as a WAV of 8 to 32-bit PCM or 32-bit float")
    })?;
    wave_of(&samples).map_err(|cause| format!("{name} {cause}"))
}

/// The wave of one cycle, or what is wrong with it, to follow the cycle's name.
pub(super) fn wave_of(samples: &[f64]) -> Result<Wave, String> {
    if !CYCLE_LENGTHS.contains(&samples.len()) {
        let (shortest, longest) = CYCLE_LENGTHS.into_inner();
        return Err(format!(
            "has {} samples: give one cycle of {shortest} to {longest}",
            samples.len()
        ));
    }
    if !samples.iter().all(|sample| sample.is_finite()) {
        return Err("has samples that are not numbers: save it again".into());
    }
    Wave::from_cycle(samples).ok_or_else(|| {
        format!(
            "is silent in its first {CHIP_HARMONICS} harmonics: give exactly one cycle of a sound"
        )
    })
}

fn decode(bytes: &[u8]) -> hound::Result<Vec<f64>> {
    let reader = WavReader::new(bytes)?;
    let spec = reader.spec();
    let samples: hound::Result<Vec<f64>> = match spec.sample_format {
        SampleFormat::Float => (reader.into_samples::<f32>().map(|s| s.map(f64::from))).collect(),
        SampleFormat::Int => (reader.into_samples::<i32>().map(|s| s.map(f64::from))).collect(),
    };
    let frames = samples?;
    let frames = frames.chunks(spec.channels.into());
    Ok(frames.map(|channels| channels.iter().sum()).collect())
}

/// The file with its format and data alone. `hound` loses its place after a chunk of odd length.
fn without_other_chunks(bytes: &[u8]) -> Vec<u8> {
    let (header, mut rest) = bytes.split_at(bytes.len().min(12));
    let mut kept = header.to_vec();
    while let Some([id, size]) = rest.as_chunks::<4>().0.first_chunk() {
        let padded = (u64::from(u32::from_le_bytes(*size)) + 9) & !1;
        let chunk;
        (chunk, rest) = rest.split_at(padded.min(rest.len() as u64) as usize);
        if id == b"fmt " || id == b"data" {
            kept.extend(chunk);
        }
    }
    kept
}
