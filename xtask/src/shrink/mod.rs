//! Rewrites the compiler's assembly for an image into shorter code that does the same.
//!
//! It touches only what `main` can reach, so the sample interrupt stays as written. It takes on no
//! register that the compiler left alone. The firmware's tests run what comes out, sample for sample.

mod branches;
mod calls;
mod effects;
mod flow;
mod listing;
mod registers;
mod simplify;
mod statics;
#[cfg(test)]
mod tests;

use anyhow::Result;

use flow::Flow;
use listing::Listing;

/// Tries to shorten the code at one instruction, and says whether it has changed the listing.
type Rewrite = fn(&mut Listing, &Flow, usize) -> bool;

/// In the order that they are tried. Each makes the code shorter, or lets another do so.
const REWRITES: &[Rewrite] = &[
    simplify::unused_result,
    simplify::repeated_test,
    simplify::value_at_hand,
    simplify::load_after_store,
    simplify::two_subtractions,
    simplify::compare_after_subtracting,
    simplify::zero_at_hand,
    registers::needless_copy,
    registers::copy_to_read,
    registers::copy_of_sum,
    branches::jump_to_next,
    branches::bit_test,
    branches::guarded_constant,
    branches::test_that_waits,
    branches::skip_over_jump,
    branches::skip_if_equal,
    branches::common_tail,
    branches::branch_over_jump,
    branches::branch_to_same_jump,
];

/// These save nothing themselves. They are kept only where the rewrites then gain more.
const GAMBLES: &[Rewrite] = &[
    registers::split_copy,
    registers::make_room,
    branches::move_target_here,
    branches::move_before_target,
];

/// Their time grows with the cube of the size.
const MOST_WORDS_TO_GAMBLE: usize = 600;

/// What may be given up for bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Price {
    /// The code gets no slower, and its stack no deeper.
    Nothing,
    /// It may take more cycles and more stack.
    Time,
}

/// The shorter assembly. `main` must never return, and must start with interrupts disabled.
pub fn shrink(assembly: &str, price: Price) -> Result<String> {
    let mut listing = Listing::parse(assembly);
    simplify::prologue_of_main(&mut listing)?;
    statics::through_y(&mut listing)?;
    rewrite(&mut listing)?;
    calls::inline_only_calls(&mut listing)?;
    rewrite(&mut listing)?;
    if listing.words() <= MOST_WORDS_TO_GAMBLE {
        gamble(&mut listing)?;
    }
    statics::move_y(&mut listing)?;
    if price == Price::Time {
        calls::share_repeated_runs(&mut listing)?;
    }
    calls::jump_for_last_calls(&mut listing)?;
    Ok(listing.to_string())
}

fn gamble(listing: &mut Listing) -> Result<()> {
    for gamble in GAMBLES {
        let mut flow = Flow::of(listing)?;
        for at in (0..listing.len()).rev() {
            let mut trial = listing.clone();
            if flow.lines().any(|line| line == at) && gamble(&mut trial, &flow, at) {
                rewrite(&mut trial)?;
                if trial.words() < listing.words()
                    && branches::all_reach(&trial, &Flow::of(&trial)?)
                {
                    (flow, *listing) = (Flow::of(&trial)?, trial);
                }
            }
        }
    }
    Ok(())
}

fn rewrite(listing: &mut Listing) -> Result<()> {
    loop {
        let flow = Flow::of(listing)?;
        let mut attempts =
            (REWRITES.iter()).flat_map(|rewrite| flow.lines().map(move |at| (rewrite, at)));
        if !attempts.any(|(rewrite, at)| rewrite(listing, &flow, at)) {
            return Ok(());
        }
    }
}
