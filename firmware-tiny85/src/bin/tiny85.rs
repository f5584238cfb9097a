//! The shuffle composer on the ATtiny85.
