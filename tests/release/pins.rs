//! Reads the pinned data, and runs the programs on it.

use std::path::{Path, PathBuf};
use std::process::Command;

use sha2::{Digest, Sha256};

pub fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release/data").join(name)
}

/// A data file's lines, less comments and blank ones.
pub fn lines(name: &str) -> Vec<String> {
    let text = std::fs::read_to_string(data(name)).unwrap();
    let lines: Vec<_> =
        text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(Into::into).collect();
    assert!(!lines.is_empty(), "{name} pins nothing");
    lines
}

/// A data file's headings, each with the indented lines below it.
pub fn sections(name: &str) -> Vec<(String, Vec<String>)> {
    let mut sections: Vec<(String, Vec<String>)> = Vec::new();
    for line in lines(name) {
        match line.strip_prefix("  ") {
            Some(item) => sections.last_mut().unwrap().1.push(item.into()),
            None => sections.push((line, Vec::new())),
        }
    }
    sections
}

/// A new directory that holds the input files which the pinned command lines name.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for input in std::fs::read_dir(data("inputs")).unwrap() {
            let input = input.unwrap();
            std::fs::copy(input.path(), desk.0.path().join(input.file_name())).unwrap();
        }
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A command line, split at spaces. `OFDMTX_RELEASE_BIN` names a folder with other builds of the programs.
    pub fn command(&self, line: &str) -> Command {
        let built = Path::new(env!("CARGO_BIN_EXE_ofdmtx")).parent().unwrap();
        let folder = std::env::var_os("OFDMTX_RELEASE_BIN").map_or(built.into(), PathBuf::from);
        let mut words = line.split_whitespace();
        let mut command = Command::new(folder.join(words.next().unwrap()));
        command.args(words).current_dir(self.0.path());
        command
    }

    /// The standard output of a command, or its message if it fails.
    pub fn run(&self, line: &str) -> Result<Vec<u8>, String> {
        let output = self.command(line).output().unwrap();
        match output.status.success() {
            true => Ok(output.stdout),
            false => Err(format!("`{line}` failed: {}", String::from_utf8_lossy(&output.stderr).trim())),
        }
    }
}

/// The first 16 hex digits of the SHA-256.
pub fn digest(bytes: &[u8]) -> String {
    format!("{:.16x}", Sha256::digest(bytes))
}

/// Fails with every broken promise, not just the first.
#[track_caller]
pub fn assert_kept(results: impl IntoIterator<Item = Result<(), String>>) {
    let results: Vec<_> = results.into_iter().collect();
    let broken: Vec<&str> = results.iter().filter_map(|result| result.as_ref().err()).map(String::as_str).collect();
    assert!(
        broken.is_empty(),
        "{} of {} pins of the release broke:\n{}",
        broken.len(),
        results.len(),
        broken.join("\n")
    );
}
