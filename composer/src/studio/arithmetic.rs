//! The arithmetic of the control rate. Levels have seven bits, so that a sign shows an overshoot:
//! the compiler's tests for overflow are long on AVR.

/// `value` times `factor`, where that fits. The chip has no multiplier, and the library's routine
/// is longer and slower than this loop.
#[cfg_attr(target_arch = "avr", inline(never))]
pub(super) fn times(mut value: i16, mut factor: u8) -> i16 {
    let mut product = 0i16;
    loop {
        if factor & 1 != 0 {
            // Keeps this a branch, which is shorter and quicker than what the compiler would make.
            core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::SeqCst);
            product = product.wrapping_add(value);
        }
        value <<= 1;
        factor >>= 1;
        if factor == 0 {
            return product;
        }
    }
}

/// A level's square, in 256ths: 0 to 63.
#[cfg_attr(target_arch = "avr", inline(never))]
pub(super) fn square(level: u8) -> u8 {
    high(times(level.into(), level))
}

#[inline(always)]
pub(super) const fn high(word: i16) -> u8 {
    (word >> 8) as u8
}

/// A thirty-second of `value`, rounded down. Its ten shifts are worth sharing.
#[cfg_attr(target_arch = "avr", inline(never))]
pub(super) const fn thirty_second(value: i16) -> i16 {
    value >> 5
}
