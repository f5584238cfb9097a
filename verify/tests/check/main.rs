//! `bluesbox check` and the yardstick, from outside. The tests that break each rule are beside the
//! rules, in `src/check/tests`.

mod command;
mod yardstick;
