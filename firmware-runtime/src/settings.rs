//! The bytes that `bluesbox` patches in a built image. It finds them by their symbols.

use composer::{Key, Pitch, Song};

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

/// Reads a two-byte setting from flash, as [`setting!`] does. Its symbols end in `_LOW` and `_HIGH`.
#[macro_export]
macro_rules! word_setting {
    ($symbol:literal, $default:expr) => {{
        let value: u16;
        // SAFETY: loads a constant into the output registers and does nothing else.
        unsafe {
            core::arch::asm!(
                concat!(".global ", $symbol, "_LOW, ", $symbol, "_HIGH"),
                concat!($symbol, "_LOW: ldi r24, lo8({default})"),
                concat!($symbol, "_HIGH: ldi r25, hi8({default})"),
                out("r25r24") value,
                default = const $default,
                options(nomem, nostack, preserves_flags),
            );
        }
        value
    }};
}

/// The song that was patched in, or else the drawn one.
#[inline(always)]
pub fn song(drawn: Song) -> Song {
    song_or_else(|| drawn)
}

/// The same, where drawing has effects that a patched image is to be spared.
#[inline(always)]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
pub fn song_or_else(draw: impl FnOnce() -> Song) -> Song {
    if setting!("SETTING_SONG_IS_SET", 0) == 0 {
        draw()
    } else {
        Song(word_setting!("SETTING_SONG", 0))
    }
}

/// The key that was patched in, or else the song's own.
#[inline(always)]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
pub fn key(own: Key) -> Key {
    own.unless_set(setting!("SETTING_KEY", 0xFF))
}

/// The drawn song, unless the host has patched two `ldi` over the instructions that pass it on.
#[inline(always)]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
pub fn song_in_place(Song(mut song): Song) -> Song {
    // SAFETY: as built this changes nothing, and as patched only its operand.
    unsafe {
        core::arch::asm!(
            ".global OPTION_SONG_LOW, OPTION_SONG_HIGH",
            "OPTION_SONG_LOW: mov r24, r24",
            "OPTION_SONG_HIGH: mov r25, r25",
            inout("r25r24") song,
            options(nomem, nostack, preserves_flags),
        );
    }
    Song(song)
}

/// The song's own key, unless the host has patched an `ldi` over the instruction that passes it on.
#[inline(always)]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
pub fn key_in_place(mut key: u8) -> u8 {
    // SAFETY: as built this changes nothing. As patched it changes only its operand.
    unsafe {
        core::arch::asm!(
            ".global OPTION_KEY",
            "OPTION_KEY: mov {key}, {key}",
            key = inout(reg_upper) key,
            options(nomem, nostack, preserves_flags),
        );
    }
    key
}

/// A note's pitch, unless the host has patched in that of the tuning tone, as for [`key_in_place`].
#[inline(always)]
#[allow(named_asm_labels, reason = "the host finds settings by these labels")]
pub fn pitch_in_place(Pitch(mut pitch): Pitch) -> Pitch {
    // SAFETY: as built this changes nothing. As patched it changes only its operand.
    unsafe {
        core::arch::asm!(
            ".global OPTION_PITCH",
            "OPTION_PITCH: mov {pitch}, {pitch}",
            pitch = inout(reg_upper) pitch,
            options(nomem, nostack, preserves_flags),
        );
    }
    Pitch(pitch)
}
