//! The musical rules, checked on every song for ever, and the yardstick for the lead.

mod theory;
mod yardstick;

pub use yardstick::{Feature, Measure, Score, YARDSTICK_CHORUSES, YARDSTICK_CREDIT, yardstick};
