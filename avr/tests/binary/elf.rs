use bluesbox_avr::Binary;

use crate::assert_refused;
use crate::toolchain::Built;

const SOURCE: &str = r#"
    #include <avr/eeprom.h>
    FUSES = { .low = 0x6A };
    char stored EEMEM = 1;
    volatile char data[2] = {0xAB, 0xCD};
    asm(".section .remark, \"\" \n .ascii \"hello\" \n .text");
    int main(void) { return data[1]; }"#;

fn built(flags: &str) -> Built {
    Built::new("attiny85", "in.c", SOURCE, flags)
}

fn load(built: &Built, file: &str) -> Binary {
    Binary::load(&built.path(file)).unwrap()
}

#[test]
fn the_flash_is_what_avr_objcopy_writes() {
    let built = built("-Os");
    let elf = load(&built, "program.elf");
    assert!(elf.flash().ends_with(&[0xAB, 0xCD]));
    built.run("avr-objcopy -O binary -j .text -j .data program.elf program.bin");
    assert_eq!(elf.flash(), built.read("program.bin"));

    built.run("avr-objcopy -O ihex program.elf with-eeprom-and-fuses.hex");
    built.run("avr-strip program.elf -o stripped.elf");
    for file in ["program.hex", "with-eeprom-and-fuses.hex", "stripped.elf"] {
        assert_eq!(load(&built, file).flash(), elf.flash(), "{file}");
    }
    std::fs::write(built.path("ours.hex"), elf.to_hex()).unwrap();
    built.run("avr-objcopy -I ihex -O binary ours.hex ours.bin");
    assert_eq!(built.read("ours.bin"), elf.flash());
}

#[test]
fn symbols_and_sections_are_found_by_name() {
    let built = built("-Os");
    let elf = load(&built, "program.elf");
    let listing = built.run("avr-nm program.elf");
    for name in ["main", "data"] {
        let line = listing
            .lines()
            .find(|line| line.ends_with(&format!(" {name}")))
            .unwrap();
        assert_eq!(elf.symbol(name), u32::from_str_radix(&line[..8], 16).ok());
    }
    assert_eq!(elf.section(".remark"), Some(&b"hello"[..]));
    assert_eq!((elf.symbol("absent"), elf.section(".absent")), (None, None));
    let hex = load(&built, "program.hex");
    assert_eq!((hex.symbol("main"), hex.section(".text")), (None, None));
}

#[test]
fn other_kinds_of_elf_are_refused() {
    assert_refused(built("-c").read("program.elf"), "give the linked program");
    let mut x86 = built("").read("program.elf");
    (x86[4], x86[18]) = (2, 62);
    assert_refused(x86, "another processor");
}

#[test]
fn a_truncated_elf_is_refused() {
    let elf = built("-Os").read("program.elf");
    for length in 4..elf.len() {
        assert_refused(&elf[..length], "damaged");
    }
}
