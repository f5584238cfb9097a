//! The bytes that the chip plays.

use crate::score::Voice;

/// Whether each of [`Voice::ALL`] is left out.
pub(crate) type Muted = [bool; 4];

/// What an engine supplies: a closure that gives the next sample. A clone goes on alike.
trait Samples: Send {
    fn fill(&mut self, buffer: &mut [u8], muted: Muted);
    fn fork(&self) -> Box<dyn Samples>;
}

impl<F: FnMut(Muted) -> u8 + Clone + Send + 'static> Samples for F {
    fn fill(&mut self, buffer: &mut [u8], muted: Muted) {
        buffer.fill_with(|| self(muted));
    }

    fn fork(&self) -> Box<dyn Samples> {
        Box::new(self.clone())
    }
}

/// An endless stream of the bytes that the chip writes to its PWM register.
pub struct Duty {
    samples: Box<dyn Samples>,
    muted: Muted,
}

impl Duty {
    pub(crate) fn new(next_sample: impl FnMut(Muted) -> u8 + Clone + Send + 'static) -> Self {
        Self {
            samples: Box::new(next_sample),
            muted: Muted::default(),
        }
    }

    /// Leaves out these voices from now on, and no others.
    pub(crate) fn mute(&mut self, muted: &[Voice]) {
        self.muted = Voice::ALL.map(|voice| muted.contains(&voice));
    }

    /// Fills `buffer` with the next samples.
    pub fn fill(&mut self, buffer: &mut [u8]) {
        self.samples.fill(buffer, self.muted);
    }

    /// The next `count` samples.
    pub fn take(&mut self, count: usize) -> Vec<u8> {
        let mut samples = vec![0; count];
        self.fill(&mut samples);
        samples
    }
}

impl Clone for Duty {
    fn clone(&self) -> Self {
        Self {
            samples: self.samples.fork(),
            muted: self.muted,
        }
    }
}
