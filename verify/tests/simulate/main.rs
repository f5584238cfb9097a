//! The `simulate` command, on programs whose figures are known by hand.

#[cfg(feature = "sim")]
mod command;
#[cfg(feature = "sim")]
#[allow(dead_code, reason = "the simulator's own tests use the rest")]
#[path = "../../../avr/tests/simulate/programs.rs"]
mod programs;

#[cfg(not(feature = "sim"))]
#[test]
fn a_build_without_the_simulator_says_how_to_get_it() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_bluesbox"))
        .args(["simulate", "song.hex", "--chip", "attiny85"])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("--features sim"));
}
