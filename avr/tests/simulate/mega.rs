//! The ATmegas: their vectors, sleep, ADC, stack and longer instructions.

use bluesbox_avr::sim::{Machine, Simulation, Stop, io};
use bluesbox_avr::{Binary, Chip};

use crate::programs::build;

const UNO: Chip = Chip::Atmega328p;

/// `store` writes a constant to a data address. `vector` starts an interrupt's slot.
const MACROS: &str = "
#undef _VECTOR
#define _VECTOR(n) n
.macro store address, value $ ldi r16, \\value $ sts \\address, r16 $ .endm
.macro vector number $ .org 4 * \\number $ .endm";

fn flash(chip: Chip, source: &str) -> Vec<u8> {
    build(chip, &format!("{MACROS} $ {source}"), "binary")
}

/// Writes 1, 2, 3... from the overflow of Timer1 in 9-bit fast PWM.
fn ramp(handler: &str) -> String {
    format!(
        "jmp start $ vector TIMER1_OVF_vect $ jmp 1f
         1: inc r20 $ sts OCR1AL, r20 $ {handler} $ reti
         start: store TCCR1A, 0x82 $ store TCCR1B, 0x09 $ store TIMSK1, 1 << TOIE1
         put DDRB, 0x22 $ put SMCR, 1 << SE $ sei $ 2: sleep $ rjmp 2b"
    )
}

#[test]
fn timer1_paces_samples_and_entry_takes_the_datasheets_cycles() {
    // Wake-up, entry and `reti` take 4 or 5 each; then jmp 3, inc 1 and sts 2.
    for (chip, cycles, stack) in [(UNO, 18, 2), (Chip::Atmega2560, 21, 3)] {
        let mut machine = Machine::new(chip, &flash(chip, &ramp(""))).unwrap();
        assert_eq!(machine.run_samples(4).unwrap(), [1, 2, 3, 4]);
        let [.., third, fourth] = machine.samples() else {
            panic!()
        };
        assert_eq!(fourth.cycle - third.cycle, 512);
        let seen = machine.figures();
        let seen = (
            seen.worst_interrupt_cycles,
            seen.deepest_stack,
            seen.missed_samples,
        );
        assert_eq!(seen, (cycles, stack, 0), "{chip}");
    }
}

#[test]
fn a_slow_handler_misses_samples() {
    let stall =
        "cpi r20, 10 $ brne 9f $ ldi r24, 0x90 $ ldi r25, 1 $ 8: sbiw r24, 1 $ brne 8b $ 9:";
    let mut machine = Machine::new(UNO, &flash(UNO, &ramp(stall))).unwrap();
    machine.run_samples(20).unwrap();
    assert_eq!(machine.figures().missed_samples, 2);
}

#[test]
fn a_simulation_at_16_mhz_finds_the_sample_rate() {
    let mut simulation = Simulation::new(UNO, 0.05);
    simulation.clock_hz = Some(16_000_000);
    let program = Binary::from_flash(flash(UNO, &ramp("")));
    let report = simulation.run(&program, |_| {}).unwrap();
    assert_eq!(
        (report.sample_rate, report.warnings),
        (Some(31_250.0), vec![])
    );
    assert_eq!(io::pwm_register(UNO, "ocr1a"), Ok(io::duty(UNO)));
}

#[test]
fn the_adc_wakes_the_chip_with_its_reading() {
    let source = "jmp start $ vector ADC_vect $ lds r20, ADCH $ sts OCR1AL, r20 $ reti
        start: store ADMUX, (1 << ADLAR) | 3 $ store ADCSRA, (1 << ADEN) | (1 << ADIE) | 7
        put SMCR, (1 << SE) | (1 << SM0) $ sei $ 1: sleep $ rjmp 1b";
    let mut machine = Machine::new(UNO, &flash(UNO, source)).unwrap();
    machine.set_adc(|admux, _| 100 * u16::from(admux & 7));
    assert_eq!(machine.run_samples(2).unwrap(), [75, 75]);
    assert!((25 * 128..25 * 128 + 40).contains(&machine.samples()[0].cycle));
}

#[test]
fn calls_frames_and_extended_registers_are_seen() {
    let source = "call 1f $ 1: mul r0, r1 $ in r28, SPL $ in r29, SPH $ subi r29, 1
        out SPH, r29 $ out SPL, r28 $ 2: sbis PINB, 7 $ rjmp 2b $ store OCR2A, 7
        put SMCR, (1 << SE) | (1 << SM1) $ sei $ sleep";
    let mut machine = Machine::new(UNO, &flash(UNO, source)).unwrap();
    machine.watch(&[io::mega::OCR2A]);
    machine.drive_pin(100, 7, true);
    assert!(matches!(
        machine.run_until(200),
        Err(Stop::PoweredDown { .. })
    ));
    assert_eq!(
        (machine.figures().deepest_stack, machine.writes()[0].value),
        (258, 7)
    );
}

#[test]
fn every_chip_runs_or_is_refused_by_name() {
    for &chip in Chip::ALL {
        // push r0; rjmp to itself
        match Machine::new(chip, &[0x0F, 0x92, 0xFF, 0xCF]) {
            Ok(mut machine) => {
                machine.scramble(1);
                machine.reset();
                machine.run_until(100).unwrap();
                assert_eq!(machine.figures().deepest_stack, 1, "{chip}");
            }
            Err(error) => assert!(
                error
                    .to_string()
                    .contains(&format!("{chip} cannot be simulated"))
            ),
        }
    }
}
