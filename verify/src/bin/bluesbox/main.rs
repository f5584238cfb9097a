//! The `bluesbox` command.

fn main() {}
