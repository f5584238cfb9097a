//! The build guide's circuits in ngspice, driven by each image's duty bytes.

use std::fmt::Write;
use std::process::Command;

use bluesbox::composer::Song;
use bluesbox::{Image, SongOptions};

use crate::folder::bare_chip_images;

const NETLIST: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/circuit.cir");
const SUPPLY_VOLTS: f64 = 5.0;

/// What ngspice prints for two seconds from the second chorus of song 42.
fn simulate(image: Image) -> String {
    let options = SongOptions::of(image.newest()).with_song(Song(42));
    let performance = options.perform().unwrap();
    let rate = f64::from(image.clock_hz() / image.cycles_per_sample());
    let mut duty = performance.duty(&[]);
    duty.take(performance.samples(1) as usize);
    let mut samples = String::new();
    for (index, byte) in (0..).zip(duty.take((2.1 * rate) as usize)) {
        let volts = SUPPLY_VOLTS * f64::from(byte) / 255.0;
        writeln!(samples, "{:.7} {volts:.4}", f64::from(index) / rate).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("pin.txt"), samples).unwrap();
    let mut ngspice = Command::new("ngspice");
    let output = ngspice.args(["-b", NETLIST]).current_dir(&folder).output();
    String::from_utf8(output.expect("this test needs ngspice").stdout).unwrap()
}

#[test]
fn line_out_has_line_level_and_neither_the_amplifier_nor_the_pin_is_overloaded() {
    for image in bare_chip_images() {
        let printed = simulate(image);
        for (name, allowed) in [
            // Consumer line level is 316 mV. Full volume is at most 6 dB under it, and 10 dB over.
            ("line_47k_rms", 0.158..1.0),
            ("line_10k_rms", 0.158..1.0),
            // The LM386 stands 0.4 V either way.
            ("amplifier_peak", 0.05..0.4),
            ("speaker_rms", 0.01..0.06),
            ("pin_current", 0.015..0.02),
        ] {
            let line = printed.lines().find(|line| line.starts_with(name));
            let value = line.and_then(|line| line.split([' ', '=']).find_map(|it| it.parse().ok()));
            let value: f64 = value.unwrap_or_else(|| panic!("no {name} in {printed}"));
            println!("{image}: {name} {:.1}e-3", 1e3 * value);
            assert!(allowed.contains(&value), "{image}: {name} is {value}");
        }
    }
}
