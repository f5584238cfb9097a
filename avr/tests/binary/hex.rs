use bluesbox_avr::Binary;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::assert_refused;

const FIRST: &str = ":02000000ABCD86\n";
const SECOND: &str = ":01001000EF00\n";
const END: &str = ":00000001FF\n";

fn flash(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    Binary::from_bytes("given", bytes.as_ref())
        .unwrap()
        .flash()
        .to_vec()
}

#[test]
fn ordinary_variants_read_as_the_clean_file() {
    let clean = [FIRST, SECOND, END].concat();
    let expected = [&[0xAB, 0xCD][..], &[0xFF; 14], &[0xEF]].concat();
    let variants = [
        clean.clone(),
        clean.to_lowercase(),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', " \t\n\n  "),
        clean.trim_end().into(),
        format!("\u{FEFF}\n{clean}\x1A"),
        [SECOND, FIRST, FIRST, END].concat(),
        // Segment, linear and start addresses; then a byte for the EEPROM.
        [FIRST, ":020000020001FB\n:01000000EF10\n", END].concat(),
        [
            ":020000040000FA\n",
            FIRST,
            SECOND,
            ":0400000300000000F9\n:0400000500000000F7\n",
            END,
        ]
        .concat(),
        [FIRST, SECOND, ":02000004008179\n:01000000EF10\n", END].concat(),
    ];
    for text in variants {
        assert_eq!(flash(&text), expected, "{text:?}");
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(flash(utf16), expected, "{text:?} in UTF-16");
    }
}

#[test]
fn a_fault_names_its_line() {
    let after_a_blank_line = |record: &str| [FIRST, "\n", record, END].concat();
    assert_refused(
        after_a_blank_line(":01001000EF01\n"),
        "line 3: bad checksum 01, the record's bytes give 00",
    );
    assert_refused(
        after_a_blank_line(":01001\n"),
        "line 3: the record is cut short",
    );
    assert_refused(
        after_a_blank_line(":01001000EG00\n"),
        "line 3: invalid characters",
    );
    assert_refused(
        after_a_blank_line(":01000000EF10\n"),
        "line 3: address 0x0 is given two different values",
    );
    assert_refused(
        after_a_blank_line(":0200000400708A\n:01000000EF10\n"),
        "line 4: address 0x700000 is past",
    );
    assert_refused(
        [FIRST, END, SECOND, END].concat(),
        "line 3: a record follows the end",
    );
}

#[test]
fn a_file_that_holds_no_whole_program_is_refused() {
    assert_refused(
        [FIRST, SECOND].concat(),
        "end-of-file record :00000001FF is missing",
    );
    assert_refused(END, "holds nothing for the flash");
    assert_refused("", "neither an ELF file nor Intel HEX");
    assert_refused(
        [0x0E, 0xC0, 0xFF, 0xCF],
        "neither an ELF file nor Intel HEX",
    );
}

#[test]
fn a_flash_past_64_kib_is_written_and_read_back() {
    let bytes: Vec<u8> = (0..70_000u32).map(|n| (n % 251) as u8).collect();
    assert_eq!(flash(Binary::from_flash(bytes.clone()).to_hex()), bytes);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damage_is_refused_or_changes_nothing(
        bytes in prop::collection::vec(any::<u8>(), 1..100),
        place: Index,
        byte: u8,
    ) {
        let mut hex = Binary::from_flash(bytes.clone()).to_hex().into_bytes();
        prop_assert_eq!(&flash(&hex), &bytes);
        let cut = hex[..place.index(hex.len())].to_vec();
        *place.get_mut(&mut hex) = byte;
        for damaged in [cut, hex] {
            match Binary::from_bytes("given", &damaged) {
                Ok(binary) => prop_assert_eq!(binary.flash(), &bytes),
                Err(error) => prop_assert_eq!(error.exit_status(), 2),
            }
        }
    }
}
