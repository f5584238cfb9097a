//! `bluesbox simulate`, as a user runs it.

use std::process::{Command, Output};

use bluesbox::Chip;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::programs::{build, ramp, stall_at_tenth};

/// A folder that holds one program.
struct Desk {
    folder: TempDir,
    chip: Chip,
}

impl Desk {
    fn new(chip: Chip, source: &str, format: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("program"), build(chip, source, format)).unwrap();
        Self { folder, chip }
    }

    fn simulate(&self, arguments: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_bluesbox"))
            .args(["simulate", "program", "--chip", self.chip.name()])
            .args(arguments.split_whitespace())
            .current_dir(&self.folder)
            .output()
            .unwrap()
    }

    #[track_caller]
    fn figures(&self, arguments: &str) -> Value {
        let output = self.simulate(&format!("--json {arguments}"));
        assert!(output.status.success(), "{output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }

    /// Checks the failure, and that it left no file.
    #[track_caller]
    fn refusal(&self, arguments: &str, status: i32, phrase: &str) -> Output {
        let output = self.simulate(arguments);
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        assert!(
            String::from_utf8_lossy(&output.stderr).contains(phrase),
            "{output:?}"
        );
        assert_eq!(self.folder.path().read_dir().unwrap().count(), 1);
        output
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.folder.path().join(name)).unwrap()
    }

    /// The length of a WAV file in seconds, and how often a second its wave falls through zero.
    fn length_and_pitch(&self, name: &str) -> (f64, f64) {
        let mut wav = hound::WavReader::open(self.folder.path().join(name)).unwrap();
        let audio: Vec<i16> = wav.samples().map(Result::unwrap).collect();
        let seconds = audio.len() as f64 / f64::from(wav.spec().sample_rate);
        let falls = audio.windows(2).filter(|pair| pair[0] > 0 && pair[1] <= 0);
        (seconds, falls.count() as f64 / seconds)
    }
}

#[test]
fn hex_and_elf_give_the_figures_the_bytes_and_the_audio() {
    for (format, output) in [("ihex", "out.wav"), ("elf32-avr", "OUT.WAV")] {
        let routed = ramp("", "").replace("TCCR0A, 3", "TCCR0A, 0x23 $ put DDRB, 2");
        let desk = Desk::new(Chip::Attiny13a, &routed, format);
        let expected = json!({
            "name": "program", "chip": "attiny13a", "seconds": 1.0, "clock_hz": 9_600_000,
            "samples": 37_499, "sample_rate": 37_500.0, "missed_samples": 0, "worst_isr_cycles": 16,
            "deepest_stack": 2, "longest_awake_cycles": 19, "stopped": null, "warnings": [], "ok": true,
        });
        assert_eq!(
            desk.figures(&format!("--seconds 1 -o out.u8 -o {output}")),
            expected
        );
        assert!(
            (0..=255)
                .cycle()
                .skip(1)
                .take(37_499)
                .eq(desk.read("out.u8"))
        );
        let (seconds, hz) = desk.length_and_pitch(output);
        assert!(
            (seconds - 1.0).abs() < 1e-3 && (hz - 37_500.0 / 256.0).abs() < 2.0,
            "{hz}"
        );
    }
}

#[test]
fn missed_samples_are_reported_and_keep_their_time_in_the_audio() {
    let desk = Desk::new(Chip::Attiny85, &ramp(&stall_at_tenth(255), ""), "ihex");
    let text = String::from_utf8(desk.simulate("--seconds 1 -o out.wav").stdout).unwrap();
    // Each ramp of 256 samples loses 2 periods, and the second holds 122 stalls.
    for line in [
        "Missed samples   244",
        "783 cycles",
        "at 31250 Hz",
        "Deepest stack    2 B",
    ] {
        assert!(text.contains(line), "{text}");
    }
    assert!((desk.length_and_pitch("out.wav").0 - 1.0).abs() < 1e-3);
}

#[test]
fn a_program_with_its_own_pace_register_and_fuses_plays_at_its_pitch() {
    // 400 cycles a sample, and 64 samples a wave.
    let source = "1: subi r20, -4 $ out OCR0B, r20 $ ldi r21, 132 $ 2: dec r21 $ brne 2b $ rjmp 1b";
    let desk = Desk::new(Chip::Attiny85, source, "ihex");
    desk.refusal("--seconds 0.1 -o out.wav", 1, "name that with --pwm");
    assert_eq!(desk.figures("--pwm ocr0b")["sample_rate"], 2500.0);
    let figures = desk.figures("--pwm OCR0B --clock 16MHz --seconds 0.5 -o out.wav");
    assert_eq!(figures["sample_rate"], 40_000.0);
    assert!(
        figures["warnings"]
            .to_string()
            .contains("Timer0 does not pace")
    );
    assert!((desk.length_and_pitch("out.wav").1 - 625.0).abs() < 5.0);
}

#[test]
fn what_a_chip_would_do_differently_gets_a_warning() {
    let routed = "put TCCR1, 0x61 $ put OCR1C, 255 $ put DDRB, 2";
    for (change, phrase) in [
        ("put PLLCSR, 6", None),
        ("put DDRB, 1", Some("does not reach its pin")),
        ("put TCCR1, 0x41", Some("does not reach its pin")),
        ("put TCCR0A, 1", Some("modes 1, 5 and 7")),
        ("put OCR1C, 99 $ put TIMSK, 6", Some("Timer1's interrupts")),
        (
            "put ADCSRB, 4 $ put ADCSRA, 0xA0",
            Some("trigger for the ADC"),
        ),
    ] {
        // Timer1's overflow has the vector before Timer0's.
        let source = ramp("", "")
            .replace(".org", ".org 8 $ reti $ .org")
            .replace("sei", &format!("{routed} $ {change} $ sei"));
        let output = Desk::new(Chip::Attiny85, &source, "ihex").simulate("--seconds 0.1");
        let warnings = String::from_utf8(output.stderr).unwrap();
        let expected = phrase.map_or(warnings.is_empty(), |phrase| warnings.contains(phrase));
        assert!(expected, "{change}: {warnings}");
    }
}

#[test]
fn the_adc_reads_what_was_given() {
    let source = "1: put ADCSRA, 0xC3 $ in r17, ADCL $ in r18, ADCH $ out DUTY, r17 $ rjmp 1b";
    let desk = Desk::new(Chip::Attiny13a, source, "ihex");
    desk.figures("--adc 300 --seconds 0.01 -o out.u8");
    assert_eq!(desk.read("out.u8").last(), Some(&44));
}

#[test]
fn a_crash_is_reported_with_its_place_and_an_ending_is_no_crash() {
    let at_tenth = |code| ramp("", &format!("cpi r20, 10 $ brne idle $ {code}"));
    let desk = Desk::new(Chip::Attiny13a, &at_tenth("1: rcall 1b"), "ihex");
    let output = desk.refusal("--json -o out.u8", 1, "the stack left RAM at 0x");
    let figures: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        (&figures["ok"], &figures["samples"]),
        (&json!(false), &json!(10))
    );

    let desk = Desk::new(Chip::Attiny13a, &at_tenth("cli"), "ihex");
    assert!(desk.figures("-o out.u8")["stopped"].is_string());
    assert_eq!(desk.read("out.u8"), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
}

#[test]
fn bad_input_is_refused_and_a_file_is_replaced_only_by_force() {
    let desk = Desk::new(Chip::Attiny13a, &ramp("", ""), "ihex");
    for (arguments, phrase) in [
        ("--seconds 0 -o out.wav", "at most 600"),
        ("--seconds 601", "at most 600"),
        ("--seconds NaN", "at most 600"),
        ("--adc 1024", "0..=1023"),
        ("--clock 8", "16kHz to 20MHz"),
        ("--pwm OCR1A", "OCR0B, OCR0A"),
        ("-o out.wav -o out.mp3", ".u8"),
        ("-o nowhere/out.wav", "folder"),
    ] {
        desk.refusal(arguments, 2, phrase);
    }
    Desk::new(Chip::Attiny13a, "nop", "binary").refusal("", 2, "program: ");
    let mut too_large = Desk::new(Chip::Attiny85, ".fill 600, 2, 0", "ihex");
    too_large.chip = Chip::Attiny13a;
    too_large.refusal("", 2, "1200 bytes");

    std::fs::write(desk.folder.path().join("out.u8"), "mine").unwrap();
    assert_eq!(
        desk.simulate("--seconds 0.01 -o out.u8").status.code(),
        Some(2)
    );
    assert_eq!(desk.read("out.u8"), b"mine");
    desk.figures("--seconds 0.01 -o out.u8 --force");
    assert_eq!(desk.read("out.u8")[..3], [1, 2, 3]);
}
