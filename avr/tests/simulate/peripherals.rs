//! The clock, the ADC, the pins and reset.

use bluesbox_avr::Chip;
use bluesbox_avr::sim::{Machine, io};

use crate::programs::{CHIPS, machine, ramp};

fn log(machine: &Machine) -> Vec<(u64, u8)> {
    let writes = machine.writes().iter();
    writes.map(|write| (write.cycle, write.value)).collect()
}

#[test]
fn the_prescaler_changes_only_by_the_timed_sequence() {
    for (between, divisor) in [(0, 1), (3, 1), (4, 8)] {
        let source =
            format!("put CLKPR, 0x80 $ .fill {between}, 2, 0 $ out CLKPR, r1 $ 1: rjmp 1b");
        let mut machine = machine(Chip::Attiny13a, &source);
        machine.watch(&[io::CLKPR]);
        machine.run_until(20).unwrap();
        assert_eq!(log(&machine), [(1, 0x80), (2 + between, 0)]);
        assert_eq!(machine.clock_hz(), 9_600_000 / divisor);
    }
}

#[test]
fn the_pll_locks_after_100_microseconds() {
    let source = "put PLLCSR, 3 $ 1: in r17, PLLCSR $ sbrs r17, PLOCK $ rjmp 1b
        out DUTY, r17 $ 2: rjmp 2b";
    let mut machine = machine(Chip::Attiny85, source);
    assert_eq!(machine.run_samples(1).unwrap(), [3]);
    assert!((100..110).contains(&machine.samples()[0].cycle));
}

#[test]
fn the_adc_gives_exact_readings_in_the_datasheets_time() {
    let convert = |admux: u8| {
        format!(
            "put ADMUX, {admux}
            2: put ADCSRA, 0xC3 $ 1: sbic ADCSRA, ADSC $ rjmp 1b
            in r17, ADCL $ out DUTY, r17 $ in r17, ADCH $ out DUTY, r17 $ rjmp 2b"
        )
    };
    let cases = [
        (CHIPS[0], 0x02, 0),
        (CHIPS[0], 0x22, 6),
        (CHIPS[1], 0x8F, 0),
    ];
    for (chip, admux, shift) in cases {
        let mut machine = machine(chip, &convert(admux));
        let mut readings = 0..1024;
        machine.set_adc(move |seen, _| {
            assert_eq!(seen, admux);
            readings.next().unwrap()
        });
        let expected = (0..1024_u16).flat_map(|reading| (reading << shift).to_le_bytes());
        assert!(expected.eq(machine.run_samples(2048).unwrap()));
        // 25 and then 13 clocks of 8 cycles, and the few cycles of the loop.
        let samples = machine.samples();
        assert!((200..212).contains(&samples[0].cycle));
        assert!((104..118).contains(&(samples[2].cycle - samples[0].cycle)));
    }
}

#[test]
fn a_free_running_adc_interrupts() {
    let source = "rjmp start $ .org 16 $ in r17, ADCH $ out DUTY, r17 $ reti
        start: put ADMUX, 0x20 $ put ADCSRA, 0xEC $ put MCUCR, 1 << SE $ sei $ 1: sleep $ rjmp 1b";
    let mut machine = machine(Chip::Attiny85, source);
    machine.set_adc(|_, cycle| if cycle < 500 { 40 } else { 800 });
    assert_eq!(machine.run_samples(4).unwrap(), [10, 10, 200, 200]);
    let samples = machine.samples();
    assert_eq!(samples[3].cycle - samples[2].cycle, 13 * 16);
}

#[test]
fn a_driven_pin_beats_its_pull_up_and_wakes_the_chip() {
    let source = "rjmp start $ .org 4 $ in r17, PINB $ out DUTY, r17 $ put PORTB, 5 $ reti
        start: put PORTB, 5 $ put PCMSK, 5 $ put GIMSK, 1 << PCIE $ put MCUCR, 1 << SE $ sei
        1: sleep $ rjmp 1b";
    for chip in CHIPS {
        let mut machine = machine(chip, source);
        machine.drive_pin(3000, 0, true);
        machine.drive_pin(1000, 0, false);
        machine.drive_pin(2000, 2, false);
        machine.watch(&[io::duty(chip)]);
        machine.run_until(4000).unwrap();
        assert_eq!(log(&machine), [(1009, 4), (2009, 0), (3009, 1)]);
        assert!(machine.is_asleep());
        assert_eq!(machine.cycle(), 4000);
    }
}

#[test]
fn a_flag_set_before_its_interrupt_is_enabled_is_served_at_once() {
    let late = "ldi r21, 100 $ 1: dec r21 $ brne 1b $ put TIMSK";
    let mut machine = machine(Chip::Attiny13a, &ramp("", "").replace("put TIMSK", late));
    machine.run_samples(1).unwrap();
    assert!((300..340).contains(&machine.cycle()), "{}", machine.cycle());
}

#[test]
fn pwm_leaves_the_port_register_alone() {
    let source = ramp("", "in r17, PORTB $ or r2, r17 $ rjmp .-6")
        .replace("put TCCR0A, 3", "put TCCR0A, 0x23 $ put DDRB, 2");
    let mut machine = machine(Chip::Attiny13a, &source);
    machine.run_samples(300).unwrap();
    assert_eq!(machine.read(2), 0);
}

#[test]
fn garbage_depends_on_the_seed_and_spares_the_io_registers() {
    let memory = |seed: Option<u64>| {
        let mut machine = machine(Chip::Attiny13a, "1: rjmp 1b");
        seed.inspect(|&seed| machine.scramble(seed));
        (0..0xA0).map(|at| machine.read(at)).collect::<Vec<u8>>()
    };
    let (one, two) = (memory(Some(1)), memory(Some(2)));
    assert_eq!(one, memory(Some(1)));
    assert!(one.iter().zip(&two).filter(|(a, b)| a != b).count() > 90);
    assert_eq!(one[0x20..0x60], memory(None)[0x20..0x60]);
}

#[test]
fn reset_keeps_memory_and_pins_and_clears_the_peripherals() {
    for chip in CHIPS {
        let mut machine = machine(chip, &ramp("sts 0x60, r20 $ mov r2, r20", ""));
        machine.drive_pin(0, 2, true);
        machine.run_samples(5).unwrap();
        let pressed = machine.cycle();
        machine.reset();
        assert_eq!((machine.pc(), machine.cycle()), (0, pressed));
        assert_eq!((machine.read(0x60), machine.read(2)), (4, 4));
        assert_eq!((machine.read(io::TCCR0B), machine.read(io::PINB)), (0, 4));
        assert_eq!(machine.read(io::MCUSR), 3);
        assert_eq!(machine.clock_hz(), chip.nominal_hz() / 8);
        assert_eq!(machine.run_samples(3).unwrap(), [1, 2, 3]);
        assert_eq!(machine.figures().missed_samples, 0);
    }
}
