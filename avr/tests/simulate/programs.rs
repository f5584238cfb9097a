//! Assembles the test programs.

use std::process::Command;

use bluesbox_avr::Chip;
use bluesbox_avr::sim::Machine;

pub const CHIPS: [Chip; 2] = [Chip::Attiny13a, Chip::Attiny85];

/// Names that differ between the chips, and `put` to write a constant to an I/O register.
const PRELUDE: &str = "
#define __SFR_OFFSET 0
#include <avr/io.h>
#ifdef TIMSK0
#define TIMSK TIMSK0
#define DUTY OCR0B
#define OVERFLOW_VECTOR 6
#else
#define DUTY OCR1A
#define OVERFLOW_VECTOR 10
#endif
.macro put register, value
    ldi r16, \\value
    out \\register, r16
.endm
";

/// Builds `source` into a file of an `avr-objcopy` format, such as `binary` or `ihex`.
/// A `$` stands for a line end.
pub fn build(chip: Chip, source: &str, format: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("{PRELUDE}{}\n", source.replace('$', "\n"));
    std::fs::write(folder.path().join("in.S"), text).unwrap();
    let mcu = format!("-mmcu={}", chip.name());
    let steps = [
        ("avr-gcc", vec![&mcu, "-nostdlib", "in.S", "-o", "in.elf"]),
        ("avr-objcopy", vec!["-O", format, "in.elf", "out"]),
    ];
    for (tool, arguments) in steps {
        let output = Command::new(tool)
            .args(arguments)
            .current_dir(&folder)
            .output()
            .unwrap_or_else(|cause| panic!("these tests need {tool}: {cause}"));
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{errors}");
    }
    std::fs::read(folder.path().join("out")).unwrap()
}

pub fn machine(chip: Chip, source: &str) -> Machine {
    Machine::new(chip, &build(chip, source, "binary")).unwrap()
}

/// A program that writes 1, 2, 3... from Timer0's overflow, every 256 cycles at the full clock.
///
/// `handler` runs after the write, with the sample in r20, and `awake` after each sleep. Without
/// them an interrupt takes 16 cycles: wake-up 4, entry 4, `rjmp` 2, `inc` 1, `out` 1 and `reti` 4.
pub fn ramp(handler: &str, awake: &str) -> String {
    format!(
        "   rjmp start
        .org OVERFLOW_VECTOR
            rjmp overflow
        overflow:
            inc r20
            out DUTY, r20
            {handler}
            reti
        start:
            put CLKPR, 0x80
            put CLKPR, 0
            clr r20
            put TCCR0A, 3
            put TCCR0B, 1
            put TIMSK, 1 << TOIE0
            put MCUCR, 1 << SE
            sei
        idle:
            sleep
            {awake}
            rjmp idle"
    )
}

/// Code that takes `3 * turns` cycles on the tenth sample, and goes on at label 9 otherwise.
pub fn stall_at_tenth(turns: u8) -> String {
    format!("cpi r20, 10 $ brne 9f $ ldi r21, {turns} $ 1: dec r21 $ brne 1b $ 9:")
}
