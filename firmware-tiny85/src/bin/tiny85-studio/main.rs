//! The studio: the shuffle band with wavetables, drums, two knobs, a button and a serial keyboard.

#![no_std]
#![no_main]
#![feature(asm_experimental_arch)]

mod panel;

use core::mem::offset_of;

use composer::shuffle::Tempo;
use composer::studio::{
    Frame, Kit, Knob, Player, Rom, SAMPLES_PER_FRAME, Sound, VoiceFrame, WAVES_AT,
};
use composer::table::Table;
use composer::{Lcg, Pitch, TopOctave};
use firmware_runtime::{Board, settings, stir};
use firmware_tiny85::Tiny85;

/// The data address of r2, in which the sample interrupt counts.
const SAMPLE_COUNT: *const u8 = 2 as *const u8;
/// The bits of that count that pick one of four frames. With four, a slow frame can borrow time.
const TURNS: u8 = 3 * SAMPLES_PER_FRAME;

core::arch::global_asm!(
    include_str!("patch.s"),
    include_str!("sample.s"),
    include_str!("start.s"),
    PLAYER_BYTES = const size_of::<Player>(),
    SOUND_BYTES = const size_of::<Sound>(),
    WAVES_AT = const WAVES_AT,
    FRAME_SPACING = const SAMPLES_PER_FRAME / 2,
    FRAME_BYTES = const size_of::<Frame>(),
    VOICE_BYTES = const size_of::<VoiceFrame>(),
    INCREMENT = const offset_of!(VoiceFrame, increment),
    LEVEL = const offset_of!(VoiceFrame, level),
    WAVE = const offset_of!(VoiceFrame, wave),
    SPREAD = const offset_of!(VoiceFrame, spread),
    CUTOFF = const offset_of!(Frame, cutoff),
    SKIN_SLOPE = const offset_of!(Frame, skin_slope),
    NOISE = const offset_of!(Frame, noise),
);

#[allow(
    improper_ctypes,
    reason = "the assembly only reserves and clears the player's bytes"
)]
unsafe extern "C" {
    static mut PLAYER: Player;
    static mut LUCK: Lcg;
    /// The sample interrupt plays this frame and three more in turn.
    static mut FRAMES: Frame;
    /// The last byte above the space that the sample interrupt has received, or zero.
    static mut KEY: u8;
    safe static STEP_LENGTHS: Table<16>;
    safe static SKINS: Table<{ Kit::ENTRIES }>;
}

struct Studio(Tiny85);

impl Rom for Studio {
    #[inline(always)]
    fn increment(&self, pitch: Pitch) -> u16 {
        self.0.increment(pitch)
    }

    #[inline(always)]
    fn step_length(&self, tempo: Tempo) -> u16 {
        STEP_LENGTHS.word(tempo.offset())
    }

    #[inline(always)]
    fn skin(&self, entry: u8) -> i8 {
        SKINS.byte(entry) as i8
    }
}

// SAFETY: nothing else is named `main`, and start-up code runs on into this section.
#[unsafe(no_mangle)]
#[unsafe(link_section = ".init9")]
extern "C" fn main() -> ! {
    // SAFETY: called once, after start-up.
    let studio = Studio(unsafe { Tiny85::with_outputs(panel::OUTPUTS) });
    #[allow(
        clippy::deref_addrof,
        reason = "a `static mut` may not be borrowed directly"
    )]
    // SAFETY: start-up code has made the player valid, any bytes are a generator, and nothing else
    // names either.
    let (player, luck) = unsafe { (&mut *&raw mut PLAYER, &mut *&raw mut LUCK) };
    let rng = stir(*luck, &studio.0);
    *luck = rng;
    player.start(settings::song(rng.song()), settings::key);
    studio.0.prepare();

    let mut turn = 0u8;
    loop {
        hand_over(player.next_frame(&studio), turn);
        studio.0.output(panel::PULL_UPS);
        turn = turn.wrapping_add(SAMPLES_PER_FRAME);
        // SAFETY: registers are mapped at the start of data space, and no Rust value lives in r2.
        while unsafe { SAMPLE_COUNT.read_volatile() } & TURNS == turn {
            avr_device::asm::sleep();
        }
        read_controls(&studio, player, turn);
    }
}

/// Copies `frame` to where the sample interrupt will find it on its `turn`.
#[inline(always)]
fn hand_over(frame: &Frame, turn: u8) {
    let mut from = (&raw const *frame).cast::<u8>();
    let mut to = (&raw mut FRAMES)
        .cast::<u8>()
        .wrapping_add(usize::from(turn / 2));
    let mut left = size_of::<Frame>() as u8;
    loop {
        // SAFETY: both are frames, and the interrupt has finished with this turn's.
        unsafe {
            to.write_volatile(from.read());
            (from, to) = (from.add(1), to.add(1));
        }
        left -= 1;
        if left == 0 {
            break;
        }
    }
}

#[inline(never)]
fn read_controls(studio: &Studio, player: &mut Player, turn: u8) {
    // SAFETY: a single byte is read and written whole.
    let key = unsafe { (&raw const KEY).read_volatile() };
    // A key costs as much as a note, so it is looked for on one turn in four.
    if key != 0 && turn == 0 {
        // SAFETY: as above.
        unsafe { (&raw mut KEY).write_volatile(0) };
        player.read_key(studio, key);
    }
    if turn & SAMPLES_PER_FRAME == 0 {
        player.read_knob(studio, Knob::Tempo, panel::swap_conversion(Knob::Tone));
        player.read_button(panel::button_is_closed());
    } else {
        player.read_knob(studio, Knob::Tone, panel::swap_conversion(Knob::Tempo));
    }
}
