//! Makes each frame take effect whole, on a fixed sample.

/// The data address of r2, in which the sample interrupt counts.
const SAMPLE_COUNT: *const u8 = 2 as *const u8;

/// When the next frame is due: a sample count, with a fraction in the low byte.
#[repr(transparent)]
pub struct Deadline(u16);

impl Deadline {
    /// The first frame is due before the first sample.
    pub const AT_ONCE: Self = Self(0);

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

/// Copies `N` bytes to where the sample interrupt reads them.
///
/// # Safety
/// `from` must be readable and `to` writable for `N` bytes, and no Rust value may live at `to`.
#[inline(always)]
pub unsafe fn hand_over<const N: u8>(mut from: *const u8, mut to: *mut u8) {
    let end = (to as u8).wrapping_add(N);
    loop {
        // SAFETY: the caller vouches for the `N` bytes, and the loop ends after them.
        unsafe {
            to.write_volatile(from.read());
            from = from.add(1);
        }
        to = to.wrapping_add(1);
        if to as u8 == end {
            break;
        }
    }
}
