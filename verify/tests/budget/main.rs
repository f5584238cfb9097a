//! `bluesbox budget`: the command, and the bundled images.

mod command;
mod images;
#[allow(dead_code, reason = "the analysis's own tests use the rest")]
#[path = "../../../avr/tests/budget/support.rs"]
mod support;
#[allow(dead_code, reason = "the analysis's own tests use the rest")]
#[path = "../../../avr/tests/budget/toolchain.rs"]
mod toolchain;
