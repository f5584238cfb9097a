//! The main loop of the shuffle images, which differ only in their chip.

use composer::shuffle::Player;
use composer::table::Table;
use composer::{Frame, Lcg};

use crate::pacing::{Deadline, hand_over};
use crate::settings;

/// Readings stirred into a drawn song. Each brings about a bit of noise, and a song has sixteen.
const READINGS: u8 = 63;

/// Everything in RAM but the stack. It holds integers only, so whatever bytes power-up or a reset
/// left there are a valid value.
#[repr(C)]
pub struct State {
    player: Player,
    deadline: Deadline,
    frame_length: u16,
}

unsafe extern "C" {
    /// The frame that the sample interrupt plays. Start-up code reserves it.
    static mut LIVE_FRAME: Frame;
}

/// Picks a song and plays it for ever. `output` is called with the LEDs' pins after each frame is
/// handed over, and starts the sample timer.
#[inline(always)]
pub fn play(
    state: &mut State,
    tuning: &Table<24>,
    frame_lengths: &Table<16>,
    read_temperature: impl Fn() -> u16,
    output: impl Fn(u8),
) -> ! {
    // The generator still holds what it had before a reset, so even a constant reading draws anew.
    let rng = state.player.rng();
    let mut left = READINGS;
    while left != 0 {
        rng.jump(read_temperature());
        rng.draw();
        left -= 1;
    }
    if let Some(song) = settings::song() {
        *rng = Lcg::new(song);
    }
    let tempo = state.player.start(settings::key);
    state.frame_length = frame_lengths.word(tempo.offset());
    state.deadline = Deadline::AT_ONCE;
    loop {
        let frame: *const Frame = state.player.next_frame(tuning);
        state.deadline.wait(state.frame_length);
        // SAFETY: both are a `Frame`, and only the interrupt reads the live one.
        unsafe {
            hand_over::<{ size_of::<Frame>() as u8 }>(frame.cast(), (&raw mut LIVE_FRAME).cast());
        }
        output(crate::leds(state.player.walk_position()));
    }
}
