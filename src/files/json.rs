//! JSON files, whatever editor saved them.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use anyhow::{Context, Result, bail};
use serde::de::DeserializeOwned;

use super::Input;
use super::text::decoded;

/// The longest string, in octets, and the deepest nesting. The parser holds both in memory, even to pass over them.
const LONGEST_STRING: usize = 1 << 20;
const DEEPEST: usize = 100;

/// Parses a file of up to `most_mib` as it is read, so that fields which `T` ignores cost no memory. `what` names the
/// kind of file in a message.
pub fn read<T: DeserializeOwned>(input: Input, what: &str, most_mib: u64) -> Result<T> {
    let name = input.name().to_owned();
    match input.size() {
        None => bail!("{name} is a pipe or a device, which may never end; {what} must be a file"),
        Some(size) if size > most_mib << 20 => bail!("{name} is over {most_mib} MiB, too large for {what}"),
        Some(_) => {}
    }
    let guard = Guard { text: decoded(input), depth: 0, string: None, is_escaped: false };
    serde_json::from_reader(BufReader::new(guard)).with_context(|| format!("{name} cannot be read as {what}"))
}

/// Passes JSON on, and fails at a string that is too long or at nesting that is too deep.
struct Guard {
    text: Box<dyn BufRead + Send>,
    depth: usize,
    /// The length so far of the string that is open.
    string: Option<usize>,
    is_escaped: bool,
}

impl Read for Guard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let refuse = |problem: String| Err(io::Error::new(ErrorKind::InvalidData, problem));
        let count = self.text.read(buffer)?;
        for &octet in &buffer[..count] {
            match (self.string, octet) {
                (Some(_), b'"') if !self.is_escaped => self.string = None,
                (Some(LONGEST_STRING), _) => return refuse("a string is over 1 MiB long".to_owned()),
                (Some(length), _) => {
                    (self.string, self.is_escaped) = (Some(length + 1), octet == b'\\' && !self.is_escaped);
                }
                (None, b'"') => self.string = Some(0),
                (None, b'[' | b'{') if self.depth == DEEPEST => return refuse(format!("it nests over {DEEPEST} deep")),
                (None, b'[' | b'{') => self.depth += 1,
                (None, b']' | b'}') => self.depth = self.depth.saturating_sub(1),
                (None, _) => {}
            }
        }
        Ok(count)
    }
}
