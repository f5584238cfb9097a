//! Writes song options into a built image, at the symbols that the firmware marks.

use composer::{TopOctave, classic, shuffle};

use crate::{Binary, Image, Result, SongOptions, studio};

/// An image's flash, being patched.
pub(crate) struct Patcher {
    built: Binary,
    flash: Vec<u8>,
    /// For each byte of the image, the bits that have been written.
    written: Vec<u8>,
}

impl Patcher {
    fn new(image: Image) -> Self {
        let built = image.binary();
        let flash = built.flash().to_vec();
        let written = vec![0; flash.len()];
        Self {
            built,
            flash,
            written,
        }
    }

    /// Where `symbol` lies in the flash.
    pub(crate) fn address(&self, symbol: &str) -> usize {
        let address = self.built.symbol(symbol);
        address.expect("the tests patch every setting of every image") as usize
    }

    /// Appends what `flash` holds past the end of the image.
    pub(crate) fn extend(&mut self, flash: &[u8]) {
        self.flash.extend(flash.iter().skip(self.flash.len()));
    }

    /// Replaces the table at `symbol`.
    pub(crate) fn table(&mut self, symbol: &str, bytes: &[u8]) {
        self.replace(symbol, bytes, 0xFF);
    }

    /// Replaces the bits of `mask` in each byte from `symbol` on.
    fn replace(&mut self, symbol: &str, bytes: &[u8], mask: u8) {
        for (at, byte) in (self.address(symbol)..).zip(bytes) {
            self.flash[at] = self.flash[at] & !mask | byte & mask;
            self.written[at] |= mask;
        }
    }

    /// Replaces the operand of the `ldi` or `subi` at `symbol`. They differ in their top four bits.
    pub(crate) fn byte(&mut self, symbol: &str, value: u8) {
        self.replace(symbol, &ldi(16, value), 0x0F);
    }

    /// Makes the routine at `symbol` return `value` at once.
    fn constant(&mut self, symbol: &str, value: u16) {
        const RET: [u8; 2] = [0x08, 0x95];
        let [low, high] = value.to_le_bytes();
        self.table(symbol, [ldi(24, low), ldi(25, high), RET].as_flattened());
    }

    /// Replaces a word that is loaded by two `ldi`, at `symbol` with `_LOW` and `_HIGH` added.
    pub(crate) fn word(&mut self, symbol: &str, value: u16) {
        let [low, high] = value.to_le_bytes();
        self.byte(&format!("{symbol}_LOW"), low);
        self.byte(&format!("{symbol}_HIGH"), high);
    }
}

/// The bytes of `ldi`, which is `1110 KKKK dddd KKKK` for registers 16 to 31.
const fn ldi(register: u8, value: u8) -> [u8; 2] {
    [(register - 16) << 4 | value & 0x0F, 0xE0 | value >> 4]
}

pub(crate) fn patch(options: &SongOptions) -> Result<Binary> {
    Ok(Binary::from_flash(patched(options)?.flash))
}

/// Whether `program` differs from `image` only where song options are written.
pub(crate) fn is_export_of(image: Image, program: &Binary) -> bool {
    let mut options = SongOptions::new(image).with_song(composer::Song(0));
    options.key = Some(composer::Key::default());
    options.tuning_tone = image != Image::Tiny85Studio;
    let Patcher { flash, written, .. } = patched(&options).expect("these options suit any image");
    let mut bytes = program.flash().iter().zip(&flash).zip(&written);
    let takes_wavetables = image == Image::Tiny85Studio;
    let extra = program.flash().len().checked_sub(written.len());
    extra.is_some_and(|extra| extra == 0 || takes_wavetables)
        && bytes.all(|((found, own), written)| (found ^ own) & !written == 0)
}

fn patched(options: &SongOptions) -> Result<Patcher> {
    let mut patcher = Patcher::new(options.image);
    if let Some(song) = options.song {
        patcher.byte("SETTING_SONG_IS_SET", 1);
        patcher.word("SETTING_SONG", song.0);
    }
    if let Some(key) = options.key {
        patcher.byte("SETTING_KEY", key.to_setting());
    }
    let tuning = options.tuning()?;
    patcher.table("TUNING", &tuning.to_bytes());
    if let Some(increment) = tuning.steady() {
        patcher.constant("TUNE", increment);
    }
    match options.image {
        Image::Tiny13Classic => {
            let length = options.frame_length(classic::BPM, classic::FRAMES_PER_BEAT)?;
            patcher.word("SETTING_FRAME", length.to_bits());
        }
        Image::Tiny13 | Image::Tiny85 => {
            let mut lengths = Vec::new();
            for bpm in shuffle::Tempo::BPM {
                let length = options.frame_length(bpm.into(), shuffle::FRAMES_PER_BEAT)?;
                lengths.extend(length.to_bits().to_le_bytes());
            }
            patcher.table("FRAME_LENGTHS", &lengths);
        }
        Image::Tiny85Studio => studio::write_patch(options, &mut patcher)?,
    }
    Ok(patcher)
}
