//! Lines of text, whatever editor saved them.

use std::fmt::Display;
use std::io::BufRead;

use anyhow::{Context, Result, anyhow};
use memchr::{memchr2, memchr3};

use super::Input;
use super::unicode::without_utf16;

/// The most octets in a line, and in successive lines that hold no data.
const LONGEST: usize = 1 << 20;

/// The most lines in a row that may hold no data.
const MOST_EMPTY_LINES: u64 = 100_000;

/// Reads UTF-8, Latin-1 or UTF-16, with or without a byte-order mark, and with LF, CRLF or CR.
pub struct Lines {
    name: String,
    text: Box<dyn BufRead + Send>,
    number: u64,
    last_with_data: u64,
    /// The octets in the lines after that one.
    passed: usize,
    after_return: bool,
}

impl Lines {
    /// Starts reading. The encoding is told from the first octets.
    pub fn new(input: Input) -> Self {
        let name = input.name().to_owned();
        Self { name, text: without_utf16(input), number: 0, last_with_data: 0, passed: 0, after_return: false }
    }

    /// What to call the input in a message.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of the line last read, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// An error that names the file and the line last read.
    pub fn error(&self, problem: impl Display) -> anyhow::Error {
        anyhow!("{}, line {}: {problem}", self.name(), self.number)
    }

    /// Notes that the line last read held data. Endless text without any is refused.
    pub fn found_data(&mut self) {
        (self.last_with_data, self.passed) = (self.number, 0);
    }

    /// The next line, without its ending.
    pub fn next_line(&mut self) -> Result<Option<String>> {
        self.number += 1;
        if self.number - self.last_with_data > MOST_EMPTY_LINES {
            return Err(self.error(format!("no data in {MOST_EMPTY_LINES} lines")));
        }
        if self.passed > LONGEST {
            return Err(self.error("no data in 1 MiB of text"));
        }
        let mut line = Vec::new();
        loop {
            let held = self.text.fill_buf().with_context(|| format!("cannot read {}", self.name))?;
            if held.is_empty() {
                return Ok((!line.is_empty()).then(|| decode(line)));
            }
            let start = usize::from(self.after_return && held[0] == b'\n');
            let end = memchr3(b'\n', b'\r', 0, &held[start..]).map_or(held.len(), |length| start + length);
            let ending = held.get(end).copied();
            line.extend_from_slice(&held[start..end]);
            self.text.consume(end + usize::from(ending.is_some()));
            self.passed += end - start;
            self.after_return = ending == Some(b'\r');
            match ending {
                Some(0) => return Err(self.error("this is binary data, not text")),
                _ if line.len() > LONGEST => return Err(self.error("the line is over 1 MiB long")),
                Some(_) => return Ok(Some(decode(line))),
                None => {}
            }
        }
    }
}

/// A line that is not UTF-8 is Latin-1.
fn decode(octets: Vec<u8>) -> String {
    let is_plain = octets.is_ascii() && memchr2(0x1a, 0x1b, &octets).is_none();
    let latin = |octets: &[u8]| octets.iter().copied().map(char::from).collect();
    let mut line = String::from_utf8(octets).unwrap_or_else(|error| latin(error.as_bytes()));
    if is_plain {
        return line;
    }
    // Byte-order marks (also where files were joined), zero-width spaces, DOS's end of file.
    line.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
    without_colours(&line)
}

/// Removes a terminal's colour codes, which xxd and simulators write.
fn without_colours(line: &str) -> String {
    let mut parts = line.split("\u{1b}[");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(text) => plain.push_str(text),
            None => plain.extend(["\u{1b}[", part]),
        }
    }
    plain
}

/// Strips `#`, `//` and `/* */` comments from successive lines.
#[derive(Default)]
pub(crate) struct Comments {
    inside_block: bool,
}

impl Comments {
    pub(crate) fn strip(&mut self, mut line: &str) -> String {
        let mut kept = String::new();
        loop {
            if self.inside_block {
                let Some((_, rest)) = line.split_once("*/") else { return kept };
                (self.inside_block, line) = (false, rest);
            }
            let (before, rest) = line.split_at(memchr2(b'#', b'/', line.as_bytes()).unwrap_or(line.len()));
            kept.push_str(before);
            self.inside_block = rest.starts_with("/*");
            if rest.is_empty() || rest.starts_with('#') || rest.starts_with("//") {
                return kept;
            }
            kept.push(if self.inside_block { ' ' } else { '/' });
            line = &rest[1 + usize::from(self.inside_block)..];
        }
    }

    /// Whether a `/*` is still waiting for its `*/`.
    pub(super) fn is_open(&self) -> bool {
        self.inside_block
    }
}

/// A piece of the user's text for a message: quoted, cut short, control characters escaped.
pub(super) fn quoted(text: &str) -> String {
    const SHOWN: usize = 32;
    let start: String = text.chars().take(SHOWN).collect();
    let more = if start.len() < text.len() { "..." } else { "" };
    format!("{start:?}{more}")
}
