//! NumPy's `.npy` arrays.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use num_complex::Complex32;
use serde::Deserialize;

use super::BLOCK;
use super::binary::{Binary, Encoding, encoding, skip};
use crate::files::Input;
use crate::files::text::quoted;

const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own limit.
const LONGEST_HEADER: usize = 10_000;

#[derive(Deserialize)]
struct Header {
    /// The elements' type, such as `<c8`.
    descr: String,
    fortran_order: bool,
    shape: Vec<u64>,
}

/// The header of `count` samples of `complex64`. It is as long for any count, so that it can be written again.
pub(super) fn header(count: u64) -> Vec<u8> {
    const TEXT: u16 = 118;
    let fields = format!("{{'descr': '<c8', 'fortran_order': False, 'shape': ({count},), }}");
    let text = format!("{fields:width$}\n", width = usize::from(TEXT) - 1);
    [MAGIC, &[1, 0], &TEXT.to_le_bytes(), text.as_bytes()].concat()
}

/// Streams an array's values as they stand.
pub(super) struct Npy {
    pub count: u64,
    values: Values,
}

enum Values {
    Interleaved(Binary),
    /// All of I and then all of Q, each through an input of its own.
    Planar {
        rails: [Input; 2],
        encoding: Encoding,
        left: u64,
    },
}

impl Npy {
    pub fn open(mut input: Input, path: &Path) -> Result<Self> {
        let name = input.name().to_owned();
        let (header, header_octets) =
            read_header(&mut input).with_context(|| format!("{name} cannot be read as npy"))?;
        let (encoding, is_complex) = rail_encoding(&header.descr).context(name.clone())?;
        let shape: Vec<u64> = header.shape.iter().copied().filter(|&length| length != 1).collect();
        let (count, is_planar) = match (is_complex, &shape[..]) {
            (true, []) | (false, [2]) => (1, false),
            (true, &[count]) => (count, false),
            (false, &[count, 2]) => (count, header.fortran_order),
            (false, &[2, count]) => (count, !header.fortran_order),
            _ => bail!(
                "{name} has the type {} and the shape {:?}; save complex numbers, or I and Q as two columns",
                quoted(&header.descr),
                header.shape
            ),
        };
        let rail_octets = count.saturating_mul(encoding.octets as u64);
        let expected = rail_octets.saturating_mul(2).saturating_add(header_octets);
        if let Some(size) = input.size() {
            ensure!(size >= expected, "{name} is cut short: it has {size} octets of {expected}");
            ensure!(size == expected, "{name} goes on after its array; save one array in a file");
        }
        if !is_planar {
            return Ok(Self {
                count,
                values: Values::Interleaved(Binary::new(input, encoding, Vec::new(), Some(count))),
            });
        }
        ensure!(input.size().is_some(), "{name} has all of I before Q, so it must be a file, not a pipe");
        let mut second = Input::open(path)?;
        skip(&mut second, header_octets + rail_octets)?;
        Ok(Self { count, values: Values::Planar { rails: [input, second], encoding, left: count } })
    }

    /// Replaces `block` with the next values.
    pub fn read(&mut self, block: &mut Vec<Complex32>) -> Result<()> {
        let (rails, encoding, left) = match &mut self.values {
            Values::Interleaved(binary) => return binary.read(block),
            Values::Planar { rails, encoding, left } => (rails, encoding, left),
        };
        let (count, mut i, mut q) = ((*left).min(BLOCK as u64) as usize, Vec::new(), Vec::new());
        rails[0].read_up_to(count * encoding.octets, &mut i)?;
        rails[1].read_up_to(count * encoding.octets, &mut q)?;
        ensure!(q.len() == count * encoding.octets, "{} is cut short", rails[1].name());
        let pairs = i.chunks(encoding.octets).zip(q.chunks(encoding.octets));
        let octets: Vec<u8> = pairs.flat_map(|(i, q)| i.iter().chain(q)).copied().collect();
        block.resize(count, Complex32::ZERO);
        (encoding.decode)(&octets, block);
        *left -= count as u64;
        Ok(())
    }
}

/// The header, and its length in octets.
fn read_header(input: &mut Input) -> Result<(Header, u64)> {
    let (mut start, mut length, mut text) = (Vec::new(), Vec::new(), Vec::new());
    input.read_up_to(MAGIC.len() + 2, &mut start)?;
    ensure!(!start.starts_with(b"PK"), "it is a .npz archive; save the array with numpy.save");
    let Some(&[version @ 1..=3, _]) = start.strip_prefix(MAGIC) else {
        bail!("it does not begin as an array of version 1 to 3 does");
    };
    input.read_up_to(if version == 1 { 2 } else { 4 }, &mut length)?;
    let stated = length.iter().rev().fold(0, |sum, &octet| sum << 8 | usize::from(octet));
    ensure!(stated <= LONGEST_HEADER, "its header is over {LONGEST_HEADER} octets long");
    input.read_up_to(stated, &mut text)?;

    // The text is a Python dictionary, which is JSON but for its spelling. The crates that parse it as Python need a C
    // compiler and a parser generator, which every first build would wait for.
    let json = String::from_utf8_lossy(&text).replace(char::is_whitespace, "");
    let spellings =
        [("'", "\""), ("(", "["), (")", "]"), (",]", "]"), (",}", "}"), ("True", "true"), ("False", "false")];
    let json = spellings.into_iter().fold(json, |json, (python, same)| json.replace(python, same));
    let header = serde_json::from_str(&json).ok().context("its header is damaged, or its elements are records")?;
    Ok((header, (start.len() + length.len() + stated) as u64))
}

/// How a rail is stored, and whether an element has two.
fn rail_encoding(description: &str) -> Result<(Encoding, bool)> {
    macro_rules! plain {
        ($type:ty, $order:expr) => {
            match $order {
                ">" => encoding!($type, from_be_bytes, 0.0, 1.0),
                _ => encoding!($type, from_le_bytes, 0.0, 1.0),
            }
        };
    }
    let (order, kind) = description.split_at_checked(1).unwrap_or_default();
    let encoding = match kind {
        "c8" | "f4" => plain!(f32, order),
        "c16" | "f8" => plain!(f64, order),
        "i1" => Encoding::named("ci8")?,
        "u1" => Encoding::named("cu8")?,
        "i2" => plain!(i16, order),
        "u2" => plain!(u16, order),
        "i4" => plain!(i32, order),
        "i8" => plain!(i64, order),
        _ => bail!("the type {} cannot be read; save the array as complex64", quoted(description)),
    };
    Ok((encoding, kind.starts_with('c')))
}
