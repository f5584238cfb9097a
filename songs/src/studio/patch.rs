//! Patches: the bundled ones, and users' files.

use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use super::build::Built;
use super::cost::{CONTROL_CYCLES, Cost};
use super::patch_file::Source;
use super::settings::Settings;
use super::{build, sections};
use crate::pace::Pace;
use crate::{Error, Result, input, spelling};

const MAX_FILE_BYTES: u64 = 256 << 10;

macro_rules! bundled {
    ($($name:literal),*) => {
        const NAMES: &[&str] = &[$($name),*];
        const TEXTS: &[&str] = &[$(include_str!(concat!("../../patches/", $name, ".toml"))),*];
    };
}

bundled!("combo", "organ", "harp", "fat", "glass", "arcade");

/// The default patch, which sets every key. Users' files of version 1 rest on its values.
static BASE: LazyLock<Patch> = LazyLock::new(|| {
    Patch::over(Settings::default(), NAMES[0], TEXTS[0], Path::new(""))
        .expect("the tests load every bundled patch")
});

/// The sound of `tiny85-studio`: waves, envelopes, detune, filter, mix and controls.
///
/// Every value of this type fits the chip's time.
///
/// ```
/// use bluesbox_songs::{Image, Patch, SongOptions};
///
/// let mut options = SongOptions::new(Image::Tiny85Studio);
/// let text = "version = 1\n[lead]\nwave = { square = 25 }";
/// options.patch = Some(Patch::parse("thin", text, ".".as_ref())?);
/// assert!(options.firmware()?.flash().len() < 8192);
/// # Ok::<(), bluesbox_songs::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Patch {
    name: String,
    settings: Arc<Settings>,
    /// Building takes milliseconds, and a check or a batch asks for it with every song.
    last_built: Arc<Mutex<Option<LastBuilt>>>,
}

/// The pace and the size of image that a patch was built for, and the result.
type LastBuilt = ((Pace, usize), Arc<Built>);

impl Patch {
    /// The names of the bundled patches. The first is the default.
    pub const NAMES: &[&str] = NAMES;

    /// The cycles that are set aside in each frame of 64 samples for notes, envelopes and controls.
    pub const CONTROL_CYCLES: u32 = CONTROL_CYCLES;

    /// The bundled patch of this name, in any letter case, or else the file at this path.
    pub fn find(name_or_path: &Path) -> Result<Self> {
        let name = name_or_path.to_string_lossy();
        let is_it = |bundled: &&str| bundled.eq_ignore_ascii_case(name.trim());
        if let Some(index) = NAMES.iter().position(is_it) {
            return Self::parse(NAMES[index], TEXTS[index], Path::new(""));
        }
        if !name_or_path.exists() {
            return Err(Error::bad_input(format!(
                "there is no patch {name:?}: {}give the path of a TOML file, or one of {}",
                spelling::suggestion(&name, NAMES.iter().copied()),
                NAMES.join(", ")
            )));
        }
        Self::load(name_or_path)
    }

    /// Reads a patch file of at most 256 KiB, and the WAV files that it names.
    pub fn load(path: &Path) -> Result<Self> {
        let text = input::decode_text(&input::read(path, "a patch", MAX_FILE_BYTES)?);
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::parse(&path.display().to_string(), &text, folder)
    }

    /// Reads a patch's text. `name` stands in messages, and WAV files are looked for from `folder`.
    pub fn parse(name: &str, text: &str, folder: &Path) -> Result<Self> {
        Self::over(Settings::clone(&BASE.settings), name, text, folder)
    }

    /// What `--patch` takes for this patch: its bundled name or its path.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A bound on the cycles of the sample interrupt with this patch, entry and wake-up included.
    pub fn isr_cycles_bound(&self) -> u32 {
        self.cost().slowest_sample()
    }

    /// All that it sets, with the waves of its files, for a page to hold.
    pub(crate) fn pack(&self) -> String {
        serde_json::to_string(&*self.settings).expect("settings are numbers")
    }

    /// The patch that [`pack`](Self::pack) has written.
    pub(crate) fn unpack(name: &str, packed: &str) -> Result<Self> {
        let damaged = |_| Error::bad_input(format!("{name} is damaged: export the page again"));
        Ok(Self {
            name: name.into(),
            settings: Arc::new(serde_json::from_str(packed).map_err(damaged)?),
            last_built: Arc::default(),
        })
    }

    pub(crate) fn built(&self, pace: Pace, image_bytes: usize) -> Arc<Built> {
        let mut last = self
            .last_built
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let wanted = (pace, image_bytes);
        last.take_if(|(built_for, _)| *built_for != wanted);
        let build = || {
            (
                wanted,
                Arc::new(Built::new(&self.settings, pace, image_bytes)),
            )
        };
        Arc::clone(&last.get_or_insert_with(build).1)
    }

    fn cost(&self) -> Cost {
        Cost::new(
            build::circuit(&self.settings),
            self.settings.controls.keyboard,
        )
    }

    fn over(mut settings: Settings, name: &str, text: &str, folder: &Path) -> Result<Self> {
        // What a web page or a word processor makes of spaces and quotes is no TOML.
        let straightened =
            (text.replace('\u{A0}', " ").replace(['“', '”'], "\"")).replace(['‘', '’'], "'");
        let as_written = Source { name, text };
        let source = match as_written.parse() {
            Ok(_) => as_written,
            Err(_) => Source {
                name,
                text: &straightened,
            },
        };
        sections::read(source, folder, &mut settings)?;
        let patch = Self {
            name: name.into(),
            settings: Arc::new(settings),
            last_built: Arc::default(),
        };
        match patch.cost().refusal() {
            Some(reason) => Err(Error::bad_input(format!("{name}: {reason}"))),
            None => Ok(patch),
        }
    }
}

impl PartialEq for Patch {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.settings == other.settings
    }
}

impl Default for Patch {
    fn default() -> Self {
        BASE.clone()
    }
}
