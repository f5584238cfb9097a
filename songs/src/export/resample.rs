//! From duty bytes to audio: what the coupling capacitor and an ideal filter would make of the pin.

use std::io::{self, Read};

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{
    Async, FixedAsync, Resampler, SincInterpolationParameters, SincInterpolationType,
    WindowFunction,
};

use super::coupling::Coupling;

/// Steps of duty that make full scale. A jump over all 255, with the filter's overshoot, still fits.
const FULL_SCALE: f64 = 320.0;
/// The filter's length, in samples of the slower side.
const TAPS: f64 = 64.0;
const BLOCK: usize = 4096;

/// A stream of duty bytes at one rate, as audio at another.
pub(super) struct Resampled<R> {
    duty: R,
    resampler: Async<f32>,
    from_hz: f64,
    /// `None` until the start of the duty has been seen.
    coupling: Option<Coupling>,
    bytes: Vec<u8>,
    input: Vec<f32>,
    output: Vec<f32>,
    /// How much of `output` is used up. It starts past the end by the filter's delay.
    position: usize,
}

impl<R: Read> Resampled<R> {
    pub(super) fn new(duty: R, from_hz: f64, to_hz: f64) -> io::Result<Self> {
        let ratio = to_hz / from_hz;
        let taps = (TAPS / ratio.min(1.0)) as usize;
        let filter = SincInterpolationParameters::new(taps, WindowFunction::Blackman)
            .oversampling_factor(128)
            .interpolation(SincInterpolationType::Linear);
        let resampler = Async::new_sinc(ratio, 1.0, &filter, BLOCK, 1, FixedAsync::Output)
            .map_err(io::Error::other)?;
        Ok(Self {
            duty,
            from_hz,
            coupling: None,
            bytes: Vec::new(),
            input: Vec::new(),
            output: vec![0.0; BLOCK],
            position: BLOCK + resampler.output_delay(),
            resampler,
        })
    }

    /// Fills `audio` with the next samples. Silence follows the last duty byte.
    pub(super) fn fill(&mut self, mut audio: &mut [f32]) -> io::Result<()> {
        while !audio.is_empty() {
            while self.position >= BLOCK {
                self.next_block()?;
                self.position -= BLOCK;
            }
            let count = audio.len().min(BLOCK - self.position);
            let (now, later) = audio.split_at_mut(count);
            now.copy_from_slice(&self.output[self.position..][..count]);
            self.position += count;
            audio = later;
        }
        Ok(())
    }

    fn next_block(&mut self) -> io::Result<()> {
        let wanted = self.resampler.input_frames_next();
        self.bytes.clear();
        (self.duty.by_ref().take(wanted as u64)).read_to_end(&mut self.bytes)?;
        // Starting from the mean of the first block spares the song a thump.
        let mut coupling = self.coupling.unwrap_or_else(|| {
            let sum: f64 = self.bytes.iter().copied().map(f64::from).sum();
            Coupling::new(self.from_hz, sum / self.bytes.len().max(1) as f64)
        });
        let audio = |&byte: &u8| (coupling.pass(byte.into()) * (1.0 / FULL_SCALE)) as f32;
        self.input.clear();
        self.input.extend(self.bytes.iter().map(audio));
        self.coupling = Some(coupling);
        self.input.resize(wanted, 0.0);
        let input = InterleavedSlice::new(&self.input, 1, wanted).map_err(io::Error::other)?;
        let mut output =
            InterleavedSlice::new_mut(&mut self.output, 1, BLOCK).map_err(io::Error::other)?;
        self.resampler
            .process_into_buffer(&input, &mut output, None)
            .map_err(io::Error::other)?;
        Ok(())
    }
}
