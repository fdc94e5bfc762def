//! One frame as text, in the forms that people save it: hex, a hex dump, or a literal of source code.
//!
//! Each form has a grammar, and text that fits none is refused. A literal is read as its own language reads it.
//!
//! ```
//! use ofdmtx::files::hex;
//!
//! assert_eq!(hex::parse("--hex", "0x04, 0x02, 0xFF")?, [4, 2, 255]);
//! assert_eq!(hex::parse("--hex", "00000000: 0402 6869  ..hi")?, *b"\x04\x02hi");
//! assert_eq!(hex::parse("--hex", r"b'\x04,hi'")?, *b"\x04,hi");
//! assert_eq!(hex::parse("--hex", "[16, 0x20]")?, [16, 32]);
//! # anyhow::Ok(())
//! ```

mod dump;
mod list;
mod number;
mod source;
mod strings;
#[cfg(test)]
mod tests;
mod tokens;
mod words;

use anyhow::{Result, anyhow, ensure};

use super::{Input, Lines};

/// The most characters of text, comments included.
const LONGEST_TEXT: usize = 1 << 20;

/// The most lines: two for each octet of the longest frame.
const MOST_LINES: usize = 1 << 17;

/// What is wrong, and the index of its line.
type Problem = (usize, String);

/// What is known of a text before it is read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    /// The base of numbers with no prefix, if the user has given it: 2, 10 or 16.
    pub radix: Option<u32>,
    /// An option or the file's name says hex, so numbers outside brackets are not in doubt.
    pub is_named_hex: bool,
    /// A lone digit is an octet, as in `$readmemh`.
    pub has_short_words: bool,
}

/// The octets of a text.
#[derive(Debug, Default)]
pub(crate) struct Found {
    pub octets: Vec<u8>,
    /// A warning, if the text may have been meant otherwise.
    pub doubt: Option<String>,
}

/// Reads a whole file of hex, or one literal.
///
/// With `short_words`, a lone digit is an octet, as in `$readmemh`. Without, it is a mistake.
pub fn read(input: Input, short_words: bool) -> Result<Vec<u8>> {
    Ok(read_as(input, Reading { radix: None, is_named_hex: true, has_short_words: short_words })?.octets)
}

/// Parses text. `name` says in a message where the text is from.
pub fn parse(name: &str, text: &str) -> Result<Vec<u8>> {
    read(Input::new(name, std::io::Cursor::new(text.to_owned()))?, false)
}

pub(crate) fn read_as(input: Input, reading: Reading) -> Result<Found> {
    let mut reader = Lines::new(input);
    let (mut lines, mut length) = (Vec::new(), 0);
    while let Some(line) = reader.next_line()? {
        reader.found_data();
        length += line.len() + 1;
        let name = reader.name();
        ensure!(length <= LONGEST_TEXT, "{name} is over 1 MiB of text, too long for one frame");
        ensure!(lines.len() < MOST_LINES, "{name} is over {MOST_LINES} lines, too long for one frame");
        lines.push(line);
    }
    let name = reader.name();
    let found = parse_lines(&lines, reading).map_err(|(index, problem)| match lines.len() {
        1 => anyhow!("{name}: {problem}"),
        _ => anyhow!("{name}, line {}: {problem}", index + 1),
    })?;
    ensure!(!found.octets.is_empty(), "{name} has no octets; a frame needs at least one");
    Ok(found)
}

fn parse_lines(lines: &[String], reading: Reading) -> Result<Found, Problem> {
    if matches!(reading.radix, None | Some(16))
        && let Some(found) = dump::parse(lines)
    {
        return found.map(|found| Found { doubt: found.doubt.filter(|_| reading.radix.is_none()), ..found });
    }
    if let Some(index) = lines.iter().position(|line| source::is_intel_record(line)) {
        return Err((index, "this is Intel HEX; convert it with objcopy -I ihex -O binary".into()));
    }
    let mut found = source::parse(&tokens::split(&lines.join("\n"), 0)?, reading)?;
    if reading.radix.is_none() && dump::is_words_of_od(lines) {
        found.doubt = Some(dump::MAY_BE_SWAPPED.to_owned());
    } else if reading.radix.is_none() && !reading.is_named_hex && found.doubt.is_none() && is_bits(&found.octets) {
        found.doubt = Some("every octet is 0 or 1; if they are bits, pack them first, and if not, give --radix".into());
    }
    Ok(found)
}

/// Whether these are more likely the bits of a frame, as MATLAB keeps a PSDU, than its octets.
fn is_bits(octets: &[u8]) -> bool {
    octets.len() >= 16 && octets.len().is_multiple_of(8) && octets.iter().max() == Some(&1) && octets.contains(&0)
}

/// Octets as lower-case hex, with no separators.
pub fn encode(octets: &[u8]) -> String {
    octets.iter().map(|octet| format!("{octet:02x}")).collect()
}

fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|c| c.is_ascii_hexdigit())
}

/// Whether a word is an octet in decimal, with no leading zero.
fn is_decimal(text: &str) -> bool {
    text.parse::<u8>().is_ok_and(|value| value.to_string() == text)
}

/// The octets of an even number of hex digits.
fn decode(digits: &str) -> Option<Vec<u8>> {
    if !is_hex(digits) || !digits.len().is_multiple_of(2) {
        return None;
    }
    let pairs = (0..digits.len()).step_by(2);
    pairs.map(|at| u8::from_str_radix(&digits[at..at + 2], 16).ok()).collect()
}
