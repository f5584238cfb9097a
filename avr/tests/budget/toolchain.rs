//! Builds programs with avr-gcc.

use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

/// A linked program as `program.elf` and `program.hex`, in a folder that goes with it.
pub struct Built(TempDir);

impl Built {
    /// Builds `source` as a file of this name, whose extension picks the language.
    pub fn new(mcu: &str, name: &str, source: &str, flags: &str) -> Self {
        let built = Self(tempfile::tempdir().unwrap());
        std::fs::write(built.path(name), source).unwrap();
        std::fs::write(built.path("common.h"), include_str!("programs/common.h")).unwrap();
        let language = if flags.contains("-std=c++") {
            "-x c++"
        } else {
            ""
        };
        built.run(&format!(
            "avr-gcc -mmcu={mcu} {language} {name} {flags} -o program.elf"
        ));
        built.run("avr-objcopy -O ihex -R .eeprom -R .fuse -R .signature program.elf program.hex");
        built
    }

    /// Runs a tool in the folder, and returns what it prints.
    pub fn run(&self, line: &str) -> String {
        let mut words = line.split_whitespace();
        let output = Command::new(words.next().unwrap())
            .args(words)
            .current_dir(&self.0)
            .output()
            .unwrap_or_else(|cause| panic!("these tests need the AVR tools: {line}: {cause}"));
        assert!(
            output.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }
}
