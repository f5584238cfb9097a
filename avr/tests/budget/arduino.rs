//! Builds Arduino sketches with the core of Debian's `arduino-core-avr`, and runs them in simavr.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use bluesbox_avr::sim::{Figures, Machine};
use bluesbox_avr::{Binary, Chip};
use tempfile::TempDir;

pub const PLATFORM: &str = "/usr/share/arduino/hardware/arduino/avr";
const LIBRARIES: [&str; 4] = ["EEPROM", "SPI", "SoftwareSerial", "Wire"];
/// The IDE's flags. Each object also holds plain code, so that it links with and without LTO.
const FLAGS: &str = "-Os -w -ffunction-sections -fdata-sections -flto -ffat-lto-objects \
    -DF_CPU=16000000L -DARDUINO=10807 -DARDUINO_ARCH_AVR -DDECIMAL_DIG=9 -DUSB_VID=0x2341 -DUSB_PID=0x8036";
const CPP_FLAGS: &str = "-std=gnu++11 -fpermissive -fno-exceptions -fno-threadsafe-statics";

/// The core and the libraries, compiled for one board.
pub struct Core {
    pub chip: Chip,
    variant: &'static str,
    folder: TempDir,
}

/// The files under a folder that have this extension, in order.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|cause| {
        panic!("this needs Debian's arduino-core-avr: {folder:?}: {cause}")
    });
    let mut found = Vec::new();
    for path in entries.map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

pub fn own_sketches() -> Vec<PathBuf> {
    files(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/budget/sketches"),
        "ino",
    )
}

fn source_folders() -> Vec<PathBuf> {
    let libraries = LIBRARIES.map(|name| format!("libraries/{name}/src"));
    let all = libraries.into_iter().chain(["cores/arduino".into()]);
    all.map(|folder| Path::new(PLATFORM).join(folder)).collect()
}

impl Core {
    pub fn new(chip: Chip, variant: &'static str) -> Self {
        let core = Self {
            chip,
            variant,
            folder: tempfile::tempdir().unwrap(),
        };
        let sources = |extension| {
            source_folders()
                .into_iter()
                .flat_map(move |folder| files(&folder, extension))
        };
        run(core.compiler("-std=gnu11 -c").args(sources("c")));
        run(core.compiler(CPP_FLAGS).arg("-c").args(sources("cpp")));
        run(core.compiler("-c -o assembly.o").args(sources("S")));
        let objects = files(core.folder.path(), "o");
        run(Command::new("avr-gcc-ar")
            .arg("rcs")
            .arg(core.folder.path().join("core.a"))
            .args(objects));
        core
    }

    fn compiler(&self, flags: &str) -> Command {
        let mut command = Command::new("avr-gcc");
        command
            .current_dir(&self.folder)
            .arg(format!("-mmcu={}", self.chip.name()));
        command.args(FLAGS.split_whitespace().chain(flags.split_whitespace()));
        let variant = Path::new(PLATFORM).join("variants").join(self.variant);
        for folder in source_folders().into_iter().chain([variant]) {
            command.arg("-I").arg(folder);
        }
        command
    }

    /// The sketch linked without LTO, and with it.
    pub fn build(&self, sketch: &str) -> [Binary; 2] {
        // The IDE declares each function ahead of the code.
        let heads = sketch.lines().filter_map(|line| {
            let (head, _) = line.split_once(") {")?;
            let is_function =
                head.starts_with(char::is_lowercase) && !head.contains(['<', '&', '*']);
            is_function.then(|| format!("{head});\n"))
        });
        let folder = tempfile::tempdir().unwrap();
        let [source, object, elf] =
            ["in.cpp", "in.o", "out.elf"].map(|name| folder.path().join(name));
        let text = format!(
            "#include <Arduino.h>\n{}{sketch}",
            heads.collect::<String>()
        );
        fs::write(&source, text).unwrap();
        run(self
            .compiler(CPP_FLAGS)
            .arg("-c")
            .arg(&source)
            .arg("-o")
            .arg(&object));
        ["-fno-lto", "-fno-fat-lto-objects -fuse-linker-plugin"].map(|lto| {
            run(self
                .compiler(lto)
                .arg(&object)
                .args(["core.a", "-lm", "-Wl,--gc-sections", "-o"])
                .arg(&elf));
            Binary::load(&elf).unwrap()
        })
    }
}

fn run(command: &mut Command) {
    let output = command.output().expect("this needs avr-gcc");
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
}

/// What simavr observes in so many cycles.
pub fn observe(chip: Chip, program: &Binary, cycles: u64) -> Figures {
    let mut machine = Machine::new(chip, program.flash()).unwrap();
    machine.scramble(1);
    machine.set_adc(|_, cycle| (cycle % 1021) as u16);
    machine.run_until(cycles).unwrap();
    machine.figures()
}
