//! Turns UTF-16 into UTF-8 as it is read.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use super::Input;

/// Octets converted at a time.
const BLOCK: usize = 8192;

/// The input as UTF-8 if its first octets show it to be UTF-16, and otherwise as it is. A byte-order mark stays.
pub(super) fn without_utf16(input: Input) -> Box<dyn BufRead + Send> {
    let unit = match *input.head() {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f] => u16::from_be_bytes,
        _ => return Box::new(input),
    };
    Box::new(BufReader::new(Utf16 { input, unit, converted: Cursor::default() }))
}

struct Utf16 {
    input: Input,
    unit: fn([u8; 2]) -> u16,
    converted: Cursor<String>,
}

impl Utf16 {
    fn convert(&mut self) -> io::Result<String> {
        let mut octets = Vec::with_capacity(BLOCK + 2);
        self.input.by_ref().take(BLOCK as u64).read_to_end(&mut octets)?;
        let is_first_of_pair = |&last: &[u8; 2]| (0xd800..0xdc00).contains(&(self.unit)(last));
        if octets.last_chunk().is_some_and(is_first_of_pair) {
            self.input.by_ref().take(2).read_to_end(&mut octets)?;
        }
        let (units, []) = octets.as_chunks() else {
            return Err(io::Error::new(ErrorKind::InvalidData, "it is UTF-16, and ends within a character"));
        };
        Ok(String::from_utf16_lossy(&units.iter().copied().map(self.unit).collect::<Vec<u16>>()))
    }
}

impl Read for Utf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.converted.fill_buf()?.is_empty() {
            self.converted = Cursor::new(self.convert()?);
        }
        self.converted.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pair_of_units_may_straddle_two_blocks() {
        let text = "a".repeat(BLOCK / 2 - 1) + "\u{1f4e1}b";
        let octets: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(io::read_to_string(without_utf16(Input::new("t", Cursor::new(octets)).unwrap())).unwrap(), text);
    }
}
