//! The simulator and the `simulate` command, on programs whose figures are known by hand.
#![cfg(feature = "sim")]

mod figures;
mod peripherals;
mod programs;
mod stops;
