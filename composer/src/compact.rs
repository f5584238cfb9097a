//! Hints that make the chip's code smaller. On other targets they do nothing.

/// Keeps the compiler from merging what comes before with what comes after. On AVR a plain branch
/// is shorter than the arithmetic that it would make of one.
#[inline(always)]
pub(crate) fn stepwise() {
    #[cfg(target_arch = "avr")]
    core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::SeqCst);
}

/// Reads a byte of the state anew. Otherwise the compiler keeps it in a word with its neighbour,
/// and works on both.
#[inline(always)]
pub(crate) fn fresh(byte: &u8) -> u8 {
    if cfg!(target_arch = "avr") {
        // SAFETY: a reference may always be read.
        unsafe { core::ptr::read_volatile(byte) }
    } else {
        *byte
    }
}

/// The second half of an `&&` or `||`, which is to stay a branch of its own.
#[inline(always)]
pub(crate) fn then(condition: bool) -> bool {
    stepwise();
    condition
}
