//! From the command, through avrdude and a real bootloader, to the duty bytes.

use bluesbox::{Image, SongOptions};

use crate::bluesbox;
use crate::uno::Uno;

const FLASH: &str = "flash --image arduino --song 200042 --key Bb --patch organ";

/// The bootloader must start the image by itself.
fn assert_plays_the_export(uno: &mut Uno) {
    const COUNT: usize = 100_000;
    let export = FLASH.replacen("flash", "export --choruses 1 --format u8 -o -", 1);
    let exported = bluesbox(&export).output().unwrap().stdout;
    let machine = &mut uno.machine;
    while machine.samples().is_empty() {
        assert!(machine.cycle() < 1 << 28, "the image never starts");
        machine.run_until(machine.cycle() + (1 << 16)).unwrap();
    }
    machine.run_samples(COUNT).unwrap();
    let played = machine.take_samples().into_iter().map(|sample| sample.duty);
    assert!(played.take(COUNT).eq(exported[..COUNT].iter().copied()));
    assert_eq!(machine.figures().missed_samples, 0);
}

#[test]
fn optiboot_takes_the_image_and_starts_it() {
    let mut uno = Uno::with_optiboot();
    let said = uno.serve(&mut bluesbox(FLASH)).expect_success();
    assert!(said.contains("verified") && said.contains("plays song 200042"));
    assert_eq!(uno.bauds, [115_200]);
    assert_plays_the_export(&mut uno);
    // The reset button leads through the bootloader again.
    uno.machine.reset();
    assert_plays_the_export(&mut uno);
}

#[test]
fn an_older_nano_is_found_at_the_second_rate() {
    let mut nano = Uno::with_old_bootloader();
    let outcome = nano.serve(&mut bluesbox(FLASH));
    assert!(
        !outcome.stderr.contains("attempt 3 of"),
        "it waited too long"
    );
    outcome.expect_success();
    assert_eq!(nano.bauds, [115_200, 57_600]);
    assert_plays_the_export(&mut nano);
}

#[test]
fn a_lead_that_is_pulled_in_mid_write_leaves_a_board_that_can_be_flashed_again() {
    let mut uno = Uno::with_optiboot();
    uno.cut_after = 2000;
    let command = || bluesbox("flash --image uno");
    uno.serve(&mut command()).expect_error(1, &["half written"]);
    assert_eq!(std::mem::take(&mut uno.bauds), [115_200]);
    let firmware = SongOptions::new(Image::Arduino).firmware().unwrap();
    assert!(!uno.machine.flash().starts_with(firmware.flash()));

    uno.cut_after = usize::MAX;
    let said = uno.serve(&mut command()).expect_success();
    assert!(said.contains("a new song at each power-up and reset"));
    assert!(uno.machine.flash().starts_with(firmware.flash()));
}
