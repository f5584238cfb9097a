//! The hi-hat, which spells out the shuffle: firm on the beat, light on the pulse before the next.

/// The level at which it is struck when this many pulses of the beat are left after the present
/// one, or 0. Each level is a mask on noise, and loses a bit with every step of the envelope.
#[inline(always)]
pub const fn hi_hat_level(pulses_left: u8) -> u8 {
    match pulses_left {
        0 => 0b1111,
        1 => 0,
        _ => 0b1_1111,
    }
}
