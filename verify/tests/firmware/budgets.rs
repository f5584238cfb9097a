//! The budgets that no compiler may break. The image table holds the bundled images tighter.

use std::process::Command;

use bluesbox::Image;
use bluesbox::budget::{self, Limits};

use crate::SHUFFLE;

#[test]
fn each_image_keeps_its_hard_budget() {
    for (image, flash, ram, isr_cycles) in [
        (Image::Tiny13Classic, 600, 56, 96),
        (Image::Tiny13, 1023, 60, 96),
        (Image::Tiny85, 1023, 128, 160),
    ] {
        let mut limits = Limits::of(image);
        (limits.flash, limits.ram, limits.isr_cycles) = (Some(flash), Some(ram), Some(isr_cycles));
        let report = budget::measure_image(image, limits);
        assert!(report.ok, "{}", budget::to_text(&[report]));
    }
}

/// The interrupt finds the live frame through Y, so Y must be set once and then left alone.
#[test]
fn y_changes_only_before_interrupts_are_enabled() {
    for image in SHUFFLE {
        let elf = format!("{}/../songs/images/{image}.elf", env!("CARGO_MANIFEST_DIR"));
        let listing = Command::new("avr-objdump")
            .args(["-d", &elf])
            .output()
            .expect("avr-objdump is installed");
        let listing = String::from_utf8(listing.stdout).unwrap();
        let changes_y = |line: &&str| {
            let operands = line.split('\t').nth(3).unwrap_or_default().trim();
            let steps_y = operands
                .split(", ")
                .any(|operand| operand == "Y+" || operand == "-Y");
            steps_y || operands.starts_with("r28") || operands.starts_with("r29")
        };
        let (start_up, running) = listing.split_once("\tsei").unwrap();
        assert!(
            start_up.lines().any(|line| changes_y(&line)),
            "{image}: main has no frame"
        );
        assert_eq!(running.lines().find(changes_y), None, "{image}");
    }
}
