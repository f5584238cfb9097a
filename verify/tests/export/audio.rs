//! Instruments for measuring sound.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

/// A decoded WAV file, with samples from -1 to 1.
pub struct Audio {
    pub rate: f64,
    pub samples: Vec<f64>,
}

impl Audio {
    /// Reads a 16-bit mono file, whose chunks must add up to its size exactly.
    pub fn read(file: &[u8]) -> Self {
        let size_at = |at: usize| u32::from_le_bytes(file[at..][..4].try_into().unwrap()) as usize;
        assert_eq!(size_at(4) + 8, file.len(), "size of the RIFF chunk");
        let mut at = 12;
        while at < file.len() {
            at += 8 + size_at(at + 4).next_multiple_of(2);
        }
        assert_eq!(at, file.len(), "sizes of the chunks");
        let reader = hound::WavReader::new(file).unwrap();
        let spec = reader.spec();
        assert_eq!((spec.channels, spec.bits_per_sample), (1, 16));
        let samples = reader.into_samples::<i16>();
        Self {
            rate: spec.sample_rate.into(),
            samples: samples.map(|s| f64::from(s.unwrap()) / 32_767.0).collect(),
        }
    }

    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / self.rate
    }

    pub fn between(&self, from_seconds: f64, to_seconds: f64) -> Self {
        let [from, to] = [from_seconds, to_seconds].map(|s| (s * self.rate).round() as usize);
        Self {
            rate: self.rate,
            samples: self.samples[from..to].to_vec(),
        }
    }

    pub fn peak(&self) -> f64 {
        self.samples.iter().fold(0.0, |peak, s| s.abs().max(peak))
    }

    pub fn mean(&self) -> f64 {
        self.samples.iter().sum::<f64>() / self.samples.len() as f64
    }

    /// The frequency and power of each bin, under a Hann window and padded to at least a second.
    fn spectrum(&self) -> Vec<(f64, f64)> {
        let count = self.samples.len();
        let window = |n: usize| 0.5 - 0.5 * (TAU * n as f64 / count as f64).cos();
        let mut input: Vec<f64> = (0..count).map(|n| self.samples[n] * window(n)).collect();
        let size = count.max(self.rate as usize).next_power_of_two();
        input.resize(size, 0.0);
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let mut bins = fft.make_output_vec();
        fft.process(&mut input, &mut bins).unwrap();
        let hz = (0..).map(|bin| f64::from(bin) * self.rate / size as f64);
        hz.zip(bins.iter().map(|bin| bin.norm_sqr())).collect()
    }

    /// The frequency of the strongest partial, read between the bins.
    pub fn pitch_hz(&self) -> f64 {
        let spectrum = self.spectrum();
        let strongest = |a: &&[(f64, f64)], b: &&[(f64, f64)]| a[1].1.total_cmp(&b[1].1);
        let top = spectrum.windows(3).max_by(strongest).unwrap();
        let [below, at, above] = [0, 1, 2].map(|bin| top[bin].1.ln());
        top[1].0 + spectrum[1].0 * 0.5 * (below - above) / (below - 2.0 * at + above)
    }

    /// The share of the power that lies above `hz`, in decibels.
    pub fn decibels_above(&self, hz: f64) -> f64 {
        let spectrum = self.spectrum();
        let above =
            |hz| -> f64 { (spectrum.iter().filter(|bin| bin.0 >= hz).map(|bin| bin.1)).sum() };
        10.0 * (above(hz) / above(0.0)).log10()
    }
}

pub fn cents(hz: f64, wanted_hz: f64) -> f64 {
    1200.0 * (hz / wanted_hz).log2().abs()
}
