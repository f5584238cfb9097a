//! Intel HEX.

use ihex::{ReaderError, Record};

use super::Flash;

const RECORD_BYTES: usize = 16;

/// Places the data records of `text` in `flash`. An error names its line.
pub(super) fn read(text: &str, flash: &mut Flash) -> Result<(), String> {
    let mut lines = (1..)
        .zip(text.lines())
        .map(|(number, line)| (number, line.trim_matches(is_padding)))
        .filter(|(_, line)| !line.is_empty())
        .peekable();
    if !lines.peek().is_some_and(|(_, line)| line.starts_with(':')) {
        return Err(
            "is neither an ELF file nor Intel HEX, whose lines start with ':'; \
             give the linked program or the output of `avr-objcopy -O ihex`"
                .into(),
        );
    }
    let mut base = 0u32;
    while let Some((number, line)) = lines.next() {
        let at_line = |cause: String| format!("line {number}: {cause}");
        match Record::from_record_string(line).map_err(|cause| at_line(explain(cause)))? {
            Record::Data { offset, value } => {
                flash
                    .place(base + u32::from(offset), &value)
                    .map_err(at_line)?;
            }
            Record::ExtendedSegmentAddress(segment) => base = u32::from(segment) << 4,
            Record::ExtendedLinearAddress(upper) => base = u32::from(upper) << 16,
            Record::StartSegmentAddress { .. } | Record::StartLinearAddress(_) => {}
            Record::EndOfFile => {
                // Programmers differ on whether they write such records, so no size would be right.
                return match lines.find(|(_, line)| line.starts_with(':')) {
                    None => Ok(()),
                    Some((later, _)) => Err(format!(
                        "line {later}: a record follows the end-of-file record; \
                         if two files were joined, delete line {number}"
                    )),
                };
            }
        }
    }
    Err(
        "is cut short: the end-of-file record :00000001FF is missing; copy or build it again"
            .into(),
    )
}

/// Blanks, and the Ctrl-Z or NULs with which some tools end a text file.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\x1A' | '\0')
}

fn explain(cause: ReaderError) -> String {
    let cause = match cause {
        ReaderError::ChecksumMismatch(computed, stated) => {
            format!("bad checksum {stated:02X}, the record's bytes give {computed:02X}")
        }
        ReaderError::RecordTooShort | ReaderError::RecordNotEvenLength => {
            "the record is cut short".into()
        }
        other => other.to_string(),
    };
    format!("{cause}; the file is damaged, so copy or build it again")
}

pub(super) fn write(flash: &[u8]) -> String {
    let mut records = Vec::new();
    for (upper, page) in (0..=u16::MAX).zip(flash.chunks(1 << 16)) {
        if upper > 0 {
            records.push(Record::ExtendedLinearAddress(upper));
        }
        let offsets = (0..=u16::MAX).step_by(RECORD_BYTES);
        for (offset, bytes) in offsets.zip(page.chunks(RECORD_BYTES)) {
            let value = bytes.to_vec();
            records.push(Record::Data { offset, value });
        }
    }
    records.push(Record::EndOfFile);
    ihex::create_object_file_representation(&records)
        .expect("the records are short, and one end-of-file record closes them")
}
