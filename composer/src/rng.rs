//! Song numbers and the random generator that they seed.

use core::convert::Infallible;

use rand_core::{SeedableRng, TryRng};

/// A song's number. It decides every note.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Song(pub u16);

/// Small, since a draw takes this many additions, and good in the spectral test to five dimensions.
const MULTIPLIER: u8 = 93;

/// The generator x ← 93·x + 1 (mod 65,536). The multiplier is 1 mod 4 and the increment odd, so
/// the period is the full 65,536. Only the high byte is given out: the low bits cycle quickly.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Lcg(u16);

impl Lcg {
    /// The generator that composes `song`.
    #[inline]
    pub const fn new(song: Song) -> Self {
        Self(song.0)
    }

    /// The song that a generator in this state would compose.
    #[inline]
    pub const fn song(self) -> Song {
        Song(self.0)
    }

    /// Steps the generator and gives its high byte.
    #[inline(always)]
    pub fn draw(&mut self) -> u8 {
        let high;
        (self.0, high) = step(self.0);
        high
    }

    /// Moves to another place in the cycle: to add noise, or to leave the draws just made behind.
    #[inline(always)]
    pub fn jump(&mut self, distance: u16) {
        self.0 = self.0.wrapping_add(distance);
    }
}

/// The next state, and its high byte apart, which keeps callers' comparisons to eight bits.
#[cfg_attr(target_arch = "avr", inline(never))]
#[cfg_attr(not(target_arch = "avr"), inline)]
fn step(state: u16) -> (u16, u8) {
    // Repeated addition is the smallest multiply on the chip; other targets fold it into one.
    let (mut next, mut left) = (1u16, MULTIPLIER);
    loop {
        next = next.wrapping_add(state);
        left -= 1;
        if left == 0 {
            return (next, (next >> 8) as u8);
        }
    }
}

impl TryRng for Lcg {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(u32::from_le_bytes(core::array::from_fn(|_| self.draw())))
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(u64::from_le_bytes(core::array::from_fn(|_| self.draw())))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        bytes.fill_with(|| self.draw());
        Ok(())
    }
}

impl SeedableRng for Lcg {
    type Seed = [u8; 2];

    fn from_seed(seed: [u8; 2]) -> Self {
        Self(u16::from_le_bytes(seed))
    }
}
