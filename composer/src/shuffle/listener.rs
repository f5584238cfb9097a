//! How the band tells of its strikes.

/// Hears each strike as it is decided, which on the chip is far smaller than returning a `Pulse`.
pub(super) trait Listener {
    fn bass(&mut self, note: u8);
    fn chord(&mut self);
    /// The lead has made this move, to its present note.
    fn lead(&mut self, lick_move: u8);
}
