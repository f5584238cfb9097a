//! Revision 2 of the small composer: a trio whose lead follows the changes.
//!
//! A [`Trio`] decides what is struck on each pulse, a triplet eighth. A [`Player`] gives those
//! notes their envelopes, bends and arpeggios. The music goes round in sets of four choruses, a
//! theme and three solos, and each set has a new theme.
//!
//! ```
//! use composer::Song;
//! use composer::trio::Trio;
//!
//! let mut trio = Trio::new(Song(42));
//! let downbeat = trio.next_strikes();
//! assert!(downbeat.bass.is_some_and(|note| note % 12 == 0));
//! ```

mod band;
mod character;
mod envelope;
mod groove;
mod harmony;
mod licks;
mod phrasing;
mod player;
mod position;
mod strikes;
mod transposition;

pub use band::Trio;
#[doc(hidden)]
pub use player::Clock;
pub use player::Player;
pub use strikes::{LeadNote, Strikes};
#[doc(hidden)]
pub use transposition::Transposition;
