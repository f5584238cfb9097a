//! The bounds, on programs in C and assembly that are built for each test.

#[cfg(feature = "sim")]
mod against_simavr;
mod damaged;
mod interrupts;
mod memory;
#[cfg(feature = "sim")]
mod random_code;
mod registers;
mod stack;
mod support;
mod toolchain;
