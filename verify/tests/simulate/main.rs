//! The simulator and the `simulate` command, on programs whose figures are known by hand.

#[cfg(feature = "sim")]
mod command;
#[cfg(feature = "sim")]
mod figures;
#[cfg(feature = "sim")]
mod peripherals;
#[cfg(feature = "sim")]
mod programs;
#[cfg(feature = "sim")]
mod stops;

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
