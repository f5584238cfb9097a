//! The bytes that the chip plays.

use crate::score::Voice;

/// Whether each of [`Voice::ALL`] is left out.
pub(crate) type Muted = [bool; 4];

/// What an engine supplies: a closure that fills a buffer with the next samples. A clone goes on alike.
trait Samples: Send {
    fn fill(&mut self, buffer: &mut [u8], muted: Muted);
    fn fork(&self) -> Box<dyn Samples>;
}

impl<F: FnMut(&mut [u8], Muted) + Clone + Send + 'static> Samples for F {
    fn fill(&mut self, buffer: &mut [u8], muted: Muted) {
        self(buffer, muted);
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
    /// `next_frame` gives a frame and its length in samples, and `play` the samples of a frame.
    pub(crate) fn new<Frame: Default + Clone + Send + 'static>(
        mut next_frame: impl FnMut(Muted) -> (Frame, usize) + Clone + Send + 'static,
        mut play: impl FnMut(&Frame, &mut [u8]) + Clone + Send + 'static,
    ) -> Self {
        let (mut frame, mut samples_left) = (Frame::default(), 0);
        let fill = move |mut buffer: &mut [u8], muted| {
            while !buffer.is_empty() {
                if samples_left == 0 {
                    (frame, samples_left) = next_frame(muted);
                }
                let (now, later) = buffer.split_at_mut(samples_left.min(buffer.len()));
                play(&frame, now);
                samples_left -= now.len();
                buffer = later;
            }
        };
        Self {
            samples: Box::new(fill),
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
