//! A hint that saves flash on AVR, and does nothing elsewhere.

/// Hides from the AVR compiler where `state` is. It then reaches the fields through a pointer, with
/// instructions half as long.
#[inline(always)]
pub(super) fn by_pointer<T>(state: &mut T) -> &mut T {
    #[cfg(target_arch = "avr")]
    {
        let mut pointer: *mut T = state;
        // SAFETY: there are no instructions, so the pointer comes out as it went in.
        unsafe {
            core::arch::asm!("", inout("Z") pointer, options(nostack, preserves_flags));
            &mut *pointer
        }
    }
    #[cfg(not(target_arch = "avr"))]
    state
}
