//! Makes each frame take effect whole, on a fixed sample.

/// The data address of r2, in which the sample interrupt counts.
const SAMPLE_COUNT: *const u8 = core::ptr::without_provenance(2);

/// When the next frame is due: a sample count, with a fraction in the low byte. At zero, the
/// first frame is due before the first sample.
#[repr(transparent)]
pub struct Deadline(u16);

impl Deadline {
    /// Sleeps until the frame is due, and makes the next one due `length` 256ths of a sample later.
    /// The caller then has the rest of this sample's period to hand the frame over.
    #[inline(always)]
    pub fn wait(&mut self, length: u16) {
        let due = (self.0 >> 8) as u8;
        self.0 = self.0.wrapping_add(length);
        // SAFETY: registers are mapped at the start of data space, and no Rust value lives in r2.
        while unsafe { SAMPLE_COUNT.read_volatile() } != due {
            avr_device::asm::sleep();
        }
    }
}
