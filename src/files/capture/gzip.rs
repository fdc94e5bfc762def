//! Compressed captures. A small file can unpack to a huge one, and a pipe may never end, so both have limits.

use std::io::{self, Cursor, ErrorKind, Read, Take};

use anyhow::{Context, Result, bail};
use flate2::bufread::MultiGzDecoder;

use super::is_capture;
use crate::files::Input;

const MAGIC: [u8; 2] = [0x1f, 0x8b];

/// The magic numbers of other compressors, and the programs that undo them.
const OTHERS: [(&[u8], &str); 5] = [
    (b"\x28\xb5\x2f\xfd", "unzstd"),
    (b"\x04\x22\x4d\x18", "unlz4"),
    (b"\xfd7zX", "unxz"),
    (b"BZh", "bunzip2"),
    (b"PK\x03\x04", "unzip"),
];

/// Any input may unpack to this many octets.
const ALWAYS_ALLOWED: u64 = 64 << 20;

/// A file may also unpack to this many times its size.
const LARGEST_RATIO: u64 = 100;

/// The most compressed octets in a row that may give nothing. A header can take 192 KiB.
const LONGEST_PAUSE: u64 = 256 << 10;

/// Whether an input is a capture that gzip has compressed. Nothing of it is used up.
pub(super) fn holds_capture(input: &mut Input) -> Result<bool> {
    if !input.head().starts_with(&MAGIC) {
        return Ok(false);
    }
    let mut head = [0; 4];
    let read = MultiGzDecoder::new(&input.peek(LONGEST_PAUSE as usize)?[..]).read_exact(&mut head);
    Ok(read.is_ok() && is_capture(&head))
}

/// The input, unpacked if it is compressed. A pipe is unpacked at once, so that an endless one gives no packet.
pub(super) fn unpacked(input: Input) -> Result<Input> {
    let (name, size) = (input.name().to_owned(), input.size());
    if let Some((_, program)) = OTHERS.iter().find(|(magic, _)| input.head().starts_with(magic)) {
        bail!("{name} is compressed, and only gzip is read; unpack it with {program}");
    }
    if !input.head().starts_with(&MAGIC) {
        return Ok(input);
    }
    let limit = ALWAYS_ALLOWED.max(size.unwrap_or(0).saturating_mul(LARGEST_RATIO));
    let mut unpacker = Unpacker { decoder: MultiGzDecoder::new(input.take(LONGEST_PAUSE)), limit, count: 0 };
    if size.is_some() {
        return Input::new(&name, unpacker);
    }
    let mut whole = Vec::new();
    unpacker.read_to_end(&mut whole).with_context(|| format!("cannot read {name}"))?;
    Input::new(&name, Cursor::new(whole))
}

struct Unpacker {
    decoder: MultiGzDecoder<Take<Input>>,
    limit: u64,
    /// The octets so far: for each read, the more of those that it took and those that it gave.
    count: u64,
}

impl Read for Unpacker {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let refuse = |problem: String| Err(io::Error::new(ErrorKind::InvalidData, problem));
        self.decoder.get_mut().set_limit(LONGEST_PAUSE);
        let read = self.decoder.read(buffer);
        let taken = LONGEST_PAUSE - self.decoder.get_ref().limit();
        let given = match read {
            Ok(0) | Err(_) if taken == LONGEST_PAUSE => {
                return refuse(format!("{} KiB of its compressed data hold nothing", LONGEST_PAUSE >> 10));
            }
            Ok(given) => given,
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            Err(error) => {
                return refuse(format!("its compressed data is cut short or damaged ({error}); gunzip may save some"));
            }
        };
        self.count += taken.max(given as u64);
        if self.count > self.limit {
            return refuse(format!("it unpacks to over {} MiB; if that is right, use gunzip first", self.limit >> 20));
        }
        Ok(given)
    }
}
