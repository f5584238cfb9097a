//! The images under 1 kB, run in simavr from the HEX that ships.

#![cfg(feature = "sim")]

mod budgets;
mod deadline;
mod peripherals;
mod samples;
mod seeding;

use std::path::Path;

use bluesbox::composer::Song;
use bluesbox::sim::Machine;
use bluesbox::{Binary, Image, SongOptions};

const SMALL: [Image; 3] = [Image::Tiny13Classic, Image::Tiny13, Image::Tiny85];
const SHUFFLE: [Image; 2] = [Image::Tiny13, Image::Tiny85];

/// The HEX file that lies in the repository.
fn shipped(image: Image) -> Binary {
    let images = Path::new(env!("CARGO_MANIFEST_DIR")).join("../songs/images");
    Binary::load(&images.join(format!("{image}.hex"))).unwrap()
}

fn song(image: Image, number: u16) -> SongOptions {
    SongOptions::new(image).with_song(Song(number))
}

/// A chip that has just been flashed with these options.
fn flashed(options: &SongOptions) -> Machine {
    Machine::new(options.image.chip(), options.firmware().unwrap().flash()).unwrap()
}

/// The first `count` duty bytes as the host computes them.
fn model(options: &SongOptions, count: usize) -> Vec<u8> {
    options.perform().unwrap().duty(&[]).take(count)
}

/// Compares two long runs of samples, and names only the first difference.
#[track_caller]
fn assert_same(chip: &[u8], host: &[u8], context: impl std::fmt::Debug) {
    assert_eq!(chip.len(), host.len(), "{context:?}");
    if let Some(at) = chip.iter().zip(host).position(|(chip, host)| chip != host) {
        panic!(
            "{context:?}: sample {at} is {} on the chip, {} on the host",
            chip[at], host[at]
        );
    }
    assert!(
        host.iter().any(|&duty| duty != host[0]),
        "{context:?} is silent"
    );
}
