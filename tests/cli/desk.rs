//! An empty directory in which to run the programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use assert_cmd::assert::OutputAssertExt;
use ofdmtx::model::phy::dot11a::{Config, Frame, Rate, Seed, Transmitter};
use ofdmtx::model::sample::to_word;

pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with_a_space_in_its_path() -> Self {
        Self(tempfile::Builder::new().prefix("my desk").tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    /// The names in the directory, hidden ones too.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A command line, split at spaces. Its first word is the program.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(match words.next().unwrap() {
            "ofdmtx" => env!("CARGO_BIN_EXE_ofdmtx"),
            "emit-verilog" => env!("CARGO_BIN_EXE_emit-verilog"),
            other => other,
        });
        command.args(words).current_dir(self.0.path()).env("OFDMTX", env!("CARGO_BIN_EXE_ofdmtx"));
        command
    }

    /// Runs a command that must succeed, and returns its standard output.
    #[track_caller]
    pub fn ok(&self, line: &str) -> Vec<u8> {
        self.command(line).assert().success().get_output().stdout.clone()
    }

    /// The same, with standard input.
    #[track_caller]
    pub fn pipe(&self, line: &str, input: &[u8]) -> Vec<u8> {
        let mut command = assert_cmd::Command::from_std(self.command(line));
        command.write_stdin(input).assert().success().get_output().stdout.clone()
    }

    /// Runs a command that must exit with `status`, say all of `phrases` and leave no new file.
    #[track_caller]
    pub fn refuses(&self, line: &str, status: i32, phrases: &[&str]) {
        let before = self.names();
        let output = self.command(line).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{line}: {message}");
        assert_says(&message, phrases);
        assert!(output.stdout.is_empty(), "{line} printed a result");
        assert_eq!(self.names(), before, "{line} left a file");
    }

    /// The `.ci16` bytes of `wave` with these options, and no gaps.
    #[track_caller]
    pub fn wave(&self, options: &str) -> Vec<u8> {
        self.ok(&format!("ofdmtx wave {options} --gap 0 --format ci16 -o -"))
    }
}

#[track_caller]
pub fn assert_says(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "{phrase:?} is not in:\n{text}");
    }
}

pub fn frame(mbps: u32, psdu: &[u8]) -> Frame {
    Frame::new(Rate::from_mbps(mbps).unwrap(), Seed::default(), psdu).unwrap()
}

/// The plain model's `.ci16` bytes.
pub fn model_with(config: Config, frame: &Frame) -> Vec<u8> {
    Transmitter::new(config).samples(frame).into_iter().flat_map(|sample| to_word(sample).to_le_bytes()).collect()
}

pub fn model(mbps: u32, psdu: &[u8]) -> Vec<u8> {
    model_with(Config::default(), &frame(mbps, psdu))
}

/// The rails of `.ci16` bytes.
pub fn rails(bytes: &[u8]) -> Vec<i16> {
    bytes.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair)).collect()
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}
