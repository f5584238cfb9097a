//! Reading ELF and Intel HEX files, clean and damaged.

mod elf;
mod hex;
#[path = "../budget/toolchain.rs"]
mod toolchain;

use bluesbox_avr::Binary;

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let error = Binary::from_bytes("given", bytes.as_ref()).unwrap_err();
    let text = error.to_string();
    assert_eq!(error.exit_status(), 2);
    assert!(
        text.starts_with("given: ") && text.contains(cause),
        "{text}"
    );
}

#[test]
fn a_file_past_the_stated_size_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(1 << 30).unwrap();
    let error = Binary::load(file.path()).unwrap_err().to_string();
    assert!(error.contains("at most 33554432 bytes"), "{error}");
}
