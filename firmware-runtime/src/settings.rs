//! The bytes that `bluesbox` patches in a built image. It finds them by their symbols.

use composer::{Key, Song};

/// Reads a one-byte setting from flash. It is the operand of an `ldi`, at a quarter of the cost of
/// an `lpm`, and the compiler cannot fold it. A second use of a name fails to assemble.
#[macro_export]
macro_rules! setting {
    ($symbol:literal, $default:expr) => {{
        let value: u8;
        // SAFETY: loads a constant into the output register and does nothing else.
        unsafe {
            core::arch::asm!(
                concat!(".global ", $symbol),
                concat!($symbol, ": ldi {value}, {default}"),
                value = out(reg_upper) value,
                default = const $default,
                options(nomem, nostack, preserves_flags),
            );
        }
        value
    }};
}

/// The song that was patched in, if any.
#[inline(always)]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
pub fn song() -> Option<Song> {
    (setting!("SETTING_SONG_IS_SET", 0) & 1 != 0).then(|| {
        Song(u16::from_le_bytes([
            setting!("SETTING_SONG_LOW", 0),
            setting!("SETTING_SONG_HIGH", 0),
        ]))
    })
}

/// The key that was patched in, or else the song's own.
#[inline(always)]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
pub fn key(own: Key) -> Key {
    own.unless_set(setting!("SETTING_KEY", 0xFF))
}
