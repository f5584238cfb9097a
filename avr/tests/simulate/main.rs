//! The simulator, on programs whose figures are known by hand.

#![cfg(feature = "sim")]

mod figures;
mod mega;
mod peripherals;
mod programs;
mod stops;
