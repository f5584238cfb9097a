//! Random arithmetic, branches and loops, with simavr as the judge.

use bluesbox_avr::Binary;
use bluesbox_avr::budget::{self, Limits, Report};
use bluesbox_avr::sim::Machine;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::TINY13;

/// Few registers, so that results feed one another. They include two pairs for `adiw` and `movw`.
const REGISTERS: std::ops::Range<u16> = 24..28;
const COUNTER: u16 = 20;
const STATUS_COPY: u16 = 21;
const RETI: u16 = 0x9518;

const fn with_constant(opcode: u16, register: u16, value: u16) -> u16 {
    opcode | (value & 0xF0) << 4 | (register - 16) << 4 | value & 0xF
}

const fn ldi(register: u16, value: u16) -> u16 {
    with_constant(0xE000, register, value)
}

fn brne(offset: i16) -> u16 {
    0xF401 | (offset as u16 & 0x7F) << 3
}

fn one_of(opcodes: &'static [u16]) -> impl Strategy<Value = u16> {
    proptest::sample::select(opcodes)
}

fn operation() -> impl Strategy<Value = u16> {
    let two = one_of(&[
        0x0400, 0x0800, 0x0C00, 0x1400, 0x1800, 0x1C00, 0x2000, 0x2400, 0x2800, 0x2C00,
    ]);
    let immediate = one_of(&[0x3000, 0x4000, 0x5000, 0x6000, 0x7000, 0x7000, 0xE000]);
    let constant = prop_oneof![0..256u16, one_of(&[0, 1, 3, 7, 15, 0x7F, 0x80, 0xFF])];
    let one = one_of(&[
        0x9400, 0x9401, 0x9402, 0x9403, 0x9405, 0x9406, 0x9407, 0x940A, 0xF802, 0xFA07,
    ]);
    prop_oneof![
        4 => (two, REGISTERS, REGISTERS).prop_map(|(op, d, r)| op | 0x200 | d << 4 | r & 0xF),
        4 => (immediate, REGISTERS, constant).prop_map(|(op, d, k)| with_constant(op, d, k)),
        3 => (one, REGISTERS).prop_map(|(op, d)| op | d << 4),
        // adiw and sbiw; then movw both ways, sec, clc and sez.
        1 => (0..0x200u16).prop_map(|bits| 0x9600 | bits & !0x20),
        1 => one_of(&[0x01CD, 0x01DC, 0x9408, 0x9488, 0x9418]),
    ]
}

/// An operation, or some that a branch or skip may pass over.
fn piece() -> impl Strategy<Value = Vec<u16>> {
    let branch = (
        one_of(&[0xF000, 0xF400]),
        0..7u16,
        prop::collection::vec(operation(), 1..4),
    );
    let skip = prop_oneof![
        (one_of(&[0xFC00, 0xFE00]), REGISTERS, 0..8u16).prop_map(|(op, r, bit)| op | r << 4 | bit),
        (REGISTERS, REGISTERS).prop_map(|(d, r)| 0x1200 | d << 4 | r & 0xF),
    ];
    prop_oneof![
        4 => operation().prop_map(|word| vec![word]),
        2 => branch.prop_map(|(op, flag, body)| [vec![op | (body.len() as u16) << 3 | flag], body].concat()),
        1 => (skip, operation()).prop_map(|(skip, word)| vec![skip, word]),
    ]
}

/// Pieces, some of them in a counted loop.
fn code() -> impl Strategy<Value = Vec<u16>> {
    let pieces = || prop::collection::vec(piece(), 0..10).prop_map(|pieces| pieces.concat());
    (pieces(), 1..5u16, pieces(), pieces()).prop_map(|(before, rounds, body, after)| {
        let close = vec![0x940A | COUNTER << 4, brne(-(body.len() as i16) - 2)];
        [before, vec![ldi(COUNTER, rounds)], body, close, after].concat()
    })
}

/// A program whose handler is `code`, and whose main loop sleeps.
fn program(code: &[u16]) -> Vec<u8> {
    // Reset writes TIMSK0 and jumps over the handler. Then: TCCR0B, MCUCR, sei, sleep for ever.
    let over = 0xC000 | (code.len() as u16 + 1);
    let start = [0xBF03, ldi(16, 0x20), 0xBF05, 0x9478, 0x9588, 0xCFFE];
    let words = [&[ldi(16, 2), 0xBF09, over], code, &[RETI], &start].concat();
    words.into_iter().flat_map(u16::to_le_bytes).collect()
}

/// The chip after one interrupt, from registers that hold garbage.
fn simulate(flash: &[u8], seed: u64) -> Machine {
    let mut machine = Machine::new(TINY13, flash).unwrap();
    machine.scramble(seed);
    while machine.figures().worst_interrupt_cycles == 0 {
        machine.step().unwrap();
    }
    machine
}

fn measure(flash: Vec<u8>) -> Report {
    budget::measure(
        "random",
        &Binary::from_flash(flash),
        TINY13,
        Limits::default(),
    )
}

/// `code`, then a trap that springs only if the registers and flags are those of simavr's run.
/// It pushes a byte and takes more than 700 cycles.
fn with_trap(mut code: Vec<u16>, seed: u64) -> Vec<u8> {
    code.push(0xB60F | STATUS_COPY << 4);
    let machine = simulate(&program(&code), seed);
    let mut trap = vec![
        0x920F,
        0x900F,
        ldi(COUNTER, 250),
        0x940A | COUNTER << 4,
        brne(-2),
    ];
    for register in REGISTERS.chain([STATUS_COPY]) {
        let compare = with_constant(0x3000, register, machine.read(register).into());
        trap = [vec![compare, brne(trap.len() as i16)], trap].concat();
    }
    program(&[code, trap].concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(12),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn known_inputs_give_the_exact_cycles(inputs: [u8; 5], code in code()) {
        let registers = [STATUS_COPY].into_iter().chain(REGISTERS);
        let mut set_up: Vec<u16> = registers.zip(inputs).map(|(r, k)| ldi(r, k.into())).collect();
        set_up[0] &= !0x0800; // Leave I clear in the byte that goes to SREG.
        set_up.push(0xBE0F | STATUS_COPY << 4);
        let flash = with_trap([set_up, code].concat(), 0);
        let seen = simulate(&flash, 0).figures().worst_interrupt_cycles;
        prop_assert!(seen > 700);
        prop_assert_eq!(measure(flash).isr_cycles_bound, Some(seen as u32));
    }

    #[test]
    fn no_outcome_of_unknown_inputs_is_ruled_out(seed: u64, code in code()) {
        let flash = with_trap(code, seed);
        let seen = simulate(&flash, seed).figures();
        let report = measure(flash);
        prop_assert_eq!((report.stack_bound, seen.deepest_stack), (Some(3), 3));
        prop_assert!(report.isr_cycles_bound >= Some(seen.worst_interrupt_cycles as u32));
    }

    #[test]
    fn every_register_that_changes_is_reported(seed: u64, code in code()) {
        let flash = program(&code);
        let mut before = Machine::new(TINY13, &flash).unwrap();
        before.scramble(seed);
        let after = simulate(&flash, seed);
        let changes = measure(flash).interrupts[0].changes;
        for register in REGISTERS.filter(|&register| before.read(register) != after.read(register)) {
            let named = format!("r{register}").parse().unwrap();
            prop_assert_eq!(changes & named, named);
        }
    }
}
