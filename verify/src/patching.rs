//! Writes song options into a built image, at the symbols that the firmware marks.

use composer::{TopOctave, classic, shuffle};

use crate::{Binary, Image, Result, SongOptions, studio};

/// An image's flash, being patched.
pub(crate) struct Patcher {
    built: Binary,
    flash: Vec<u8>,
}

impl Patcher {
    fn new(image: Image) -> Self {
        let built = image.binary();
        let flash = built.flash().to_vec();
        Self { built, flash }
    }

    /// Where `symbol` lies in the flash.
    pub(crate) fn address(&self, symbol: &str) -> usize {
        let address = self.built.symbol(symbol);
        address.expect("the tests patch every setting of every image") as usize
    }

    fn bytes_at(&mut self, symbol: &str, length: usize) -> &mut [u8] {
        let address = self.address(symbol);
        &mut self.flash[address..][..length]
    }

    /// Appends what `flash` holds past the end of the image.
    pub(crate) fn extend(&mut self, flash: &[u8]) {
        self.flash.extend(flash.iter().skip(self.flash.len()));
    }

    /// Replaces the table at `symbol`.
    pub(crate) fn table(&mut self, symbol: &str, bytes: &[u8]) {
        self.bytes_at(symbol, bytes.len()).copy_from_slice(bytes);
    }

    /// Replaces the operand of the `ldi` or `subi` at `symbol`. They differ in their top four bits.
    pub(crate) fn byte(&mut self, symbol: &str, value: u8) {
        let instruction = self.bytes_at(symbol, 2);
        instruction[0] = instruction[0] & 0xF0 | value & 0x0F;
        instruction[1] = instruction[1] & 0xF0 | value >> 4;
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
    Ok(Binary::from_flash(patcher.flash))
}
