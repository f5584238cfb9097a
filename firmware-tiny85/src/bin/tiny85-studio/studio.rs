//! What both revisions of the studio share: the assembly, the tables in flash and the main loop.

use composer::shuffle::Tempo;
use composer::studio::{Kit, Knob, Leader, Performer, Rom, SAMPLES_PER_FRAME};
use composer::table::Table;
use composer::{Lcg, Pitch, Song, TopOctave, quartet};
use firmware_runtime::{Board, settings, stir};
use firmware_tiny85::Tiny85;

use crate::{frames, panel};

/// The patch, the sample interrupt and start-up, for a revision's player and frame.
macro_rules! assembly {
    ($revision:literal, $patch:literal, $player:ty, $frame:ty) => {
        core::arch::global_asm!(
            concat!(".set REVISION, ", $revision),
            include_str!($patch),
            include_str!("sample.s"),
            include_str!("start.s"),
            PLAYER_BYTES = const size_of::<$player>(),
            SOUND_BYTES = const size_of::<composer::studio::Sound>(),
            WAVES_AT = const composer::studio::WAVES_AT,
            FRAME_SPACING = const FRAME_SPACING,
            LEADER_AT = const <$player>::LEADER_AT,
            FRAME_BYTES = const size_of::<$frame>(),
            VOICE_BYTES = const size_of::<composer::studio::VoiceFrame>(),
            INCREMENT = const core::mem::offset_of!(composer::studio::VoiceFrame, increment),
            LEVEL = const core::mem::offset_of!(composer::studio::VoiceFrame, level),
            WAVE = const core::mem::offset_of!(composer::studio::VoiceFrame, wave),
            SPREAD = const core::mem::offset_of!(composer::studio::VoiceFrame, spread),
            CUTOFF = const core::mem::offset_of!(Frame, cutoff),
            SKIN_SLOPE = const core::mem::offset_of!(Frame, skin_slope),
            NOISE = const core::mem::offset_of!(Frame, noise),
            SECOND_NOTE = const size_of::<Frame>(),
        );
    };
}
pub(crate) use assembly;

#[allow(improper_ctypes, reason = "the assembly only reserves these bytes")]
unsafe extern "C" {
    static mut PLAYER: u8;
    static mut LUCK: Lcg;
    /// The last byte above the space that the sample interrupt has received, or zero.
    static mut KEY: u8;
    /// Revision 1 has only the first eight.
    safe static STEP_LENGTHS: Table<{ 2 * quartet::TEMPOS.len() }>;
    safe static SKINS: Table<{ Kit::ENTRIES }>;
}

pub struct Studio(Tiny85);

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

impl quartet::Rom for Studio {
    #[inline(always)]
    fn step_length_at(&self, tempo: u8) -> u16 {
        STEP_LENGTHS.word(2 * tempo)
    }
}

impl Studio {
    /// Sets up the chip and picks a song.
    ///
    /// # Safety
    /// Call it once, after start-up code, with the player that [`assembly`] was given.
    #[inline(always)]
    pub unsafe fn start<Player>() -> (Self, &'static mut Player, Song) {
        // SAFETY: the caller's promise is passed on.
        let studio = Self(unsafe { Tiny85::with_outputs(panel::OUTPUTS) });
        #[allow(
            clippy::deref_addrof,
            reason = "a `static mut` may not be borrowed directly"
        )]
        // SAFETY: start-up code has made the player valid, any bytes are a generator, and nothing
        // else names either.
        let (player, luck) = unsafe { (&mut *(&raw mut PLAYER).cast(), &mut *&raw mut LUCK) };
        let rng = stir(*luck, &studio.0);
        *luck = rng;
        (studio, player, settings::song(rng.song()))
    }

    /// Plays for ever. `hand_over` computes the frame for a turn.
    #[inline(always)]
    pub fn play<L: Leader>(
        &self,
        player: &mut Performer<L>,
        hand_over: impl Fn(&mut Performer<L>, u8),
    ) -> ! {
        self.0.prepare();
        let mut turn = 0u8;
        loop {
            hand_over(player, turn);
            self.0.output(panel::PULL_UPS);
            turn = turn.wrapping_add(SAMPLES_PER_FRAME);
            frames::wait_for(turn);
            read_controls(self, player, turn);
        }
    }
}

#[inline(never)]
fn read_controls(studio: &Studio, player: &mut Performer<impl Leader>, turn: u8) {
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
