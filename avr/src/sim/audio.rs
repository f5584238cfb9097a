//! Puts duty bytes, written at whatever times, on the even grid that a sound file needs.

use super::Sample;

/// Writes that are looked at to find the pace.
const PROBE: usize = 256;
/// The shortest step of the grid. A program that writes faster than this is thinned out.
const SHORTEST_PERIOD: u64 = 64;

/// The level of the PWM pin, a byte for each period, from the first duty byte on.
#[derive(Default)]
pub(super) struct Audio {
    waiting: Vec<Sample>,
    grid: Option<Grid>,
    pub levels: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Grid {
    /// Added to a cycle, puts the usual write in the middle of a period.
    shift: u64,
    /// The number of the period that got the first write.
    first: u64,
    period: u64,
}

impl Audio {
    /// Cycles from one level to the next, once two bytes have been written.
    pub fn period(&self) -> Option<u64> {
        self.grid.map(|grid| grid.period)
    }

    /// `timer` is the period of the sample timer. `is_last` ends the wait for more writes to find the pace in.
    pub fn extend(&mut self, samples: &[Sample], timer: Option<u64>, is_last: bool) {
        self.waiting.extend(samples);
        if self.grid.is_none() && (is_last || self.waiting.len() >= PROBE) {
            self.grid = Grid::fit(&self.waiting, timer);
        }
        let Some(grid) = self.grid else {
            return;
        };
        for Sample { cycle, duty } in self.waiting.drain(..) {
            // A period with no write repeats the level, as the pin does.
            let held = self.levels.last().copied().unwrap_or(duty);
            let index = (cycle + grid.shift) / grid.period - grid.first;
            self.levels.resize(index as usize, held);
            self.levels.push(duty);
        }
    }
}

impl Grid {
    fn fit(samples: &[Sample], timer: Option<u64>) -> Option<Self> {
        let mut gaps: Vec<(u64, u64)> = (samples.windows(2))
            .map(|pair| (pair[1].cycle - pair[0].cycle, pair[0].cycle))
            .collect();
        gaps.sort_unstable();
        let (usual, a_usual_write) = *gaps.get(gaps.len() / 2)?;
        // Writes that jitter about the timer's period are paced by it.
        let paced = timer.filter(|&timer| timer.abs_diff(usual) <= timer / 16);
        let period = paced.unwrap_or(usual).max(SHORTEST_PERIOD);
        // In step with a usual write, since the first may come from start-up, at any phase.
        let shift = period + period / 2 - a_usual_write % period;
        let first = (samples[0].cycle + shift) / period;
        Some(Self {
            shift,
            first,
            period,
        })
    }
}
