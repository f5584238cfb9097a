//! The bytes that the chip plays.

type Fill = dyn FnMut(&mut [u8]) + Send;

/// An endless stream of the bytes that the chip writes to its PWM register.
pub struct Duty(Box<Fill>);

impl Duty {
    pub(crate) fn new(mut next_sample: impl FnMut() -> u8 + Send + 'static) -> Self {
        Self(Box::new(move |buffer| buffer.fill_with(&mut next_sample)))
    }

    /// Fills `buffer` with the next samples.
    pub fn fill(&mut self, buffer: &mut [u8]) {
        (self.0)(buffer);
    }

    /// The next `count` samples.
    pub fn take(&mut self, count: usize) -> Vec<u8> {
        let mut samples = vec![0; count];
        self.fill(&mut samples);
        samples
    }
}
