//! One frame as hex text, in the forms that people save it.
//!
//! ```
//! use ofdmtx::files::hex;
//!
//! assert_eq!(hex::parse("--hex", "0x04, 0x02, 0xFF")?, [4, 2, 255]);
//! assert_eq!(hex::parse("--hex", "00000000: 0402 6869  ..hi")?, *b"\x04\x02hi");
//! # anyhow::Ok(())
//! ```

mod dump;
mod plain;

use anyhow::{Result, anyhow, ensure};

use super::{Input, Lines};

/// The most characters of text, comments included.
const LONGEST_TEXT: usize = 1 << 20;

/// The most lines: two for each octet of the longest frame.
const MOST_LINES: usize = 1 << 17;

/// What is wrong, and the index of its line.
type Problem = (usize, String);

/// Reads a whole file of hex.
///
/// With `short_words`, a lone digit is an octet, as in `$readmemh`. Without, it is a mistake.
pub fn read(input: Input, short_words: bool) -> Result<Vec<u8>> {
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
    let octets = dump::parse(&lines).unwrap_or_else(|| plain::parse(&lines, short_words));
    let octets = octets.map_err(|(index, problem)| match lines.len() {
        1 => anyhow!("{name}: {problem}"),
        _ => anyhow!("{name}, line {}: {problem}", index + 1),
    })?;
    ensure!(!octets.is_empty(), "{name} has no octets; a frame needs at least one");
    Ok(octets)
}

/// Parses hex text. `name` says in a message where the text is from.
pub fn parse(name: &str, text: &str) -> Result<Vec<u8>> {
    read(Input::new(name, std::io::Cursor::new(text.to_owned()))?, false)
}

/// Octets as lower-case hex, with no separators.
pub fn encode(octets: &[u8]) -> String {
    octets.iter().map(|octet| format!("{octet:02x}")).collect()
}

fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|c| c.is_ascii_hexdigit())
}

/// The octets of an even number of hex digits.
fn decode(digits: &str) -> Option<Vec<u8>> {
    if !is_hex(digits) || !digits.len().is_multiple_of(2) {
        return None;
    }
    let pairs = (0..digits.len()).step_by(2);
    pairs.map(|at| u8::from_str_radix(&digits[at..at + 2], 16).ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its text column looks like hex and like a comment.
    const MESSAGE: &[u8] = b"\x04\x02\x00 ab cd /* #\xff12beef";

    #[test]
    fn lists_are_read_in_every_spelling() {
        for text in [
            "0402ab",
            "04 02 AB\r\n",
            "\u{feff}04:02:ab",
            "04-02-AB",
            "0x0402ab",
            "0x4, 0x2, 0XAB,",
            "04;02;\"ab\"",
            "b'\\x04\\x02\\xab'",
            "8'h04 8'h02 8'hAB",
            "04h 02h abh",
            "0402\nab",
            "\u{1b}[1;32m04\u{1b}[0m02ab",
            "0402 ab",
            "# beef\n04 // 11\n/* 22\n33 */ 02 ab",
            "@0\n04 02\n@2 ab",
            "static const unsigned char face[3] = {\n0x04, 0x02, /* .. */\n0xab\n};\nint n = 3;",
            "frame = [0x04, 0x02, 0xab]",
        ] {
            assert_eq!(parse("t", text).expect(text), [4, 2, 0xab], "{text}");
        }
    }

    #[test]
    fn dumps_lose_their_offsets_and_text() {
        for text in [
            // xxd, xxd -g1, Wireshark, hexdump -C, tcpdump -XX, od -Ax -tx1z, od -tx1
            "00000000: 0402 0020 6162 2063 6420 2f2a 2023 ff31  ... ab cd /* #.1\n\
             00000010: 3262 6565 66                             2beef\n",
            "00000000: 04 02 00 20 61 62 20 63 64 20 2f 2a 20 23 ff 31 32 62 65  ... ab cd /* #.12be\n\
             00000013: 65 66  ef\n",
            "Frame 1 (21 bytes):\n\
             0000   04 02 00 20 61 62 20 63 64 20 2f 2a 20 23 ff 31   ··· ab cd /* #·1\n\
             0010   32 62 65 65 66                                    2beef\n",
            "00000000  04 02 00 20 61 62 20 63  64 20 2f 2a 20 23 ff 31  |... ab cd /* #.1|\n\
             00000010  32 62 65 65 66                                    |2beef|\n00000015\n",
            "\t0x0000:  0402 0020 6162 2063 6420 2f2a 2023 ff31  ....ab.cd./*.#.1\n\
             \t0x0010:  3262 6565 66                             2beef\n",
            "000000 04 02 00 20 61 62 20 63 64 20 2f 2a 20 23 ff 31  >... ab cd /* #.1<\n\
             000010 32 62 65 65 66                                   >2beef<\n000015\n",
            "0000000 04 02 00 20 61 62 20 63 64 20 2f 2a 20 23 ff 31\n0000020 32 62 65 65 66\n0000025",
        ] {
            assert_eq!(parse("t", text).expect(text), MESSAGE, "{text}");
        }
    }

    #[test]
    fn a_star_repeats_the_line_above() {
        let octets = parse("t", "00000000  01 02 |..|\n*\n00000006  03 |.|\n00000007").unwrap();
        assert_eq!(octets, [1, 2, 1, 2, 1, 2, 3]);
    }

    #[test]
    fn a_dump_that_was_edited_is_read_by_its_hex() {
        let octets = parse("t", "00000000: 0402 9999  ..ab\n00000004: 77    cd").unwrap();
        assert_eq!(octets, [4, 2, 0x99, 0x99, 0x77]);
    }

    #[test]
    fn what_is_unclear_is_refused_with_its_place() {
        for (text, message) in [
            ("04 02\n0g", "t, line 2: \"0g\" is not hex"),
            ("04 2 ab", "odd number of digits"),
            ("# nothing", "has no octets"),
            ("04 /* 02", "never closed"),
            ("@4 01", "should be @0"),
            ("0000  01 02\n0010  03", "line 2: the offset is 0010, but"),
            ("0000  01 02\n0002  03 0g 04", "line 2: \"0g\" is not hex"),
            ("0000  01 02\n\n0000  03", "line 3: a second dump"),
            ("000g  01 02\n0002  03 04\n0004  05", "line 1"),
            ("0000000 0204 2e00\n0000004", "hexdump -C"),
            ("00000000: 64636261  abcd", "hexdump -C"),
            ("00000000  01 02\n*\nfffffff0  03", "too long"),
            (":0300300002337A1E\n:00000001FF", "Intel HEX"),
        ] {
            let error = parse("t", text).expect_err(text).to_string();
            assert!(error.contains(message), "{text}: {error}");
        }
    }
}
