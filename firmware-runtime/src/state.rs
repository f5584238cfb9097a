//! Start-up for the main loop's state.
//!
//! The state is a local of `main`, not a static. The compiler reaches a local through Y with
//! two-byte instructions, and a static with four-byte ones.

use core::mem::MaybeUninit;

/// Clears `memory`, but for its `FIRST` and `LAST` bytes. Those keep what power-up or the last run left.
///
/// # Safety
/// `T` must consist of integers, so that any bytes are a valid value, and be longer than what is kept.
#[inline(always)]
pub unsafe fn clear<T, const FIRST: usize, const LAST: usize>(
    memory: &mut MaybeUninit<T>,
) -> &mut T {
    // SAFETY: the loop stays inside `memory`. To the compiler the block has written all of it, so
    // the kept bytes are initialised too, with values that it cannot know.
    unsafe {
        core::arch::asm!(
            "ldi {left}, {count}",
            "1: st Z+, r1",
            "dec {left}",
            "brne 1b",
            count = const size_of::<T>() - FIRST - LAST,
            left = out(reg_upper) _,
            inout("Z") memory.as_mut_ptr().byte_add(FIRST) => _,
            options(nostack),
        );
        memory.assume_init_mut()
    }
}
