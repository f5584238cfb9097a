//! Makes each frame take effect whole, on a fixed sample.

/// The data address of r2, in which the sample interrupt counts.
const SAMPLE_COUNT: *const u8 = core::ptr::without_provenance(2);

/// When the next frame is due: a sample count, with a fraction in the low byte. At zero, the
/// first frame is due before the first sample.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Deadline(u16);

impl Deadline {
    pub const FIRST: Self = Self(0);

    /// Sleeps until the frame is due. The caller then has the rest of this sample's period to hand
    /// the frame over.
    #[inline(always)]
    pub fn sleep(self) {
        // SAFETY: registers are mapped at the start of data space, and no Rust value lives in r2.
        while unsafe { SAMPLE_COUNT.read_volatile() } != (self.0 >> 8) as u8 {
            avr_device::asm::sleep();
        }
    }

    /// Makes the next frame due `length` 256ths of a sample later.
    #[inline(always)]
    pub fn advance(&mut self, length: u16) {
        self.0 = self.0.wrapping_add(length);
    }

    /// Both, for a deadline that is kept in memory.
    #[inline(always)]
    pub fn wait(&mut self, length: u16) {
        let due = *self;
        self.advance(length);
        due.sleep();
    }
}
