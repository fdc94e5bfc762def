//! Samples that are stored as pairs of binary numbers.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use num_complex::Complex32;

use super::BLOCK;
use crate::files::Input;
use crate::files::text::quoted;

/// How a file stores one rail.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    pub octets: usize,
    /// Fills a block from pairs of rails.
    pub decode: fn(&[u8], &mut [Complex32]),
}

macro_rules! encoding {
    ($type:ty, $from_bytes:ident, $zero:expr, $full_scale:expr) => {
        Encoding {
            octets: size_of::<$type>(),
            decode: |octets, block| {
                let (mut pairs, mut block) = (octets.as_chunks().0.as_chunks().0, block);
                // Iterators would make this most of the analyser's time under `cargo run`, which does not inline.
                while let ([[i, q], later @ ..], [sample, rest @ ..]) = (pairs, block) {
                    sample.re = (<$type>::$from_bytes(*i) as f32 - $zero) / $full_scale;
                    sample.im = (<$type>::$from_bytes(*q) as f32 - $zero) / $full_scale;
                    (pairs, block) = (later, rest);
                }
            },
        }
    };
}

pub(super) use encoding;

impl Encoding {
    pub const SC16Q11: Self = encoding!(i16, from_le_bytes, 0.0, 2048.0);

    /// The encodings by their names in SigMF.
    const NAMED: [(&str, Self); 12] = [
        ("ci8", encoding!(i8, from_le_bytes, 0.0, 128.0)),
        ("cu8", encoding!(u8, from_le_bytes, 127.5, 128.0)),
        ("ci16_le", encoding!(i16, from_le_bytes, 0.0, 32768.0)),
        ("ci16_be", encoding!(i16, from_be_bytes, 0.0, 32768.0)),
        ("cu16_le", encoding!(u16, from_le_bytes, 32768.0, 32768.0)),
        ("cu16_be", encoding!(u16, from_be_bytes, 32768.0, 32768.0)),
        ("ci32_le", encoding!(i32, from_le_bytes, 0.0, 2147483648.0)),
        ("ci32_be", encoding!(i32, from_be_bytes, 0.0, 2147483648.0)),
        ("cf32_le", encoding!(f32, from_le_bytes, 0.0, 1.0)),
        ("cf32_be", encoding!(f32, from_be_bytes, 0.0, 1.0)),
        ("cf64_le", encoding!(f64, from_le_bytes, 0.0, 1.0)),
        ("cf64_be", encoding!(f64, from_be_bytes, 0.0, 1.0)),
    ];

    pub fn named(datatype: &str) -> Result<Self> {
        let wanted = datatype.trim().to_ascii_lowercase().replace("8_le", "8");
        let found = Self::NAMED.iter().find(|(name, _)| *name == wanted);
        found.map(|&(_, encoding)| encoding).with_context(|| {
            let names = Self::NAMED.map(|(name, _)| name).join(", ");
            format!("core:datatype {} cannot be read; it must be one of {names}", quoted(datatype))
        })
    }

    /// The number of samples in `size` octets of the file `name`, which must be whole.
    pub fn whole_samples(self, name: &str, size: u64) -> Result<u64> {
        let each = 2 * self.octets as u64;
        ensure!(
            size.is_multiple_of(each),
            "{name} ends within a sample: it has {size} octets, and a sample takes {each}; \
             cut it to {} octets, or give its real --format",
            size - size % each
        );
        Ok(size / each)
    }
}

/// Octets that are not samples, and the number of the sample that follows them.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub before: u64,
    pub octets: u64,
}

/// Streams the samples of a file, past any gaps.
pub(super) struct Binary {
    input: Input,
    encoding: Encoding,
    /// In the order of their places.
    gaps: VecDeque<Gap>,
    /// The number of samples, if it is known. Whatever follows them is not read.
    pub count: Option<u64>,
    position: u64,
    octets: Vec<u8>,
}

impl Binary {
    /// A file of nothing but samples.
    pub fn bare(input: Input, encoding: Encoding) -> Result<Self> {
        let count = input.size().map(|size| encoding.whole_samples(input.name(), size)).transpose()?;
        Ok(Self::new(input, encoding, Vec::new(), count))
    }

    pub fn new(input: Input, encoding: Encoding, gaps: Vec<Gap>, count: Option<u64>) -> Self {
        Self { input, encoding, gaps: gaps.into(), count, position: 0, octets: Vec::new() }
    }

    pub fn name(&self) -> &str {
        self.input.name()
    }

    /// Replaces `block` with the next samples.
    pub fn read(&mut self, block: &mut Vec<Complex32>) -> Result<()> {
        while let Some(gap) = self.gaps.pop_front_if(|gap| gap.before <= self.position) {
            skip(&mut self.input, gap.octets)?;
        }
        let ends = [self.gaps.front().map(|gap| gap.before), self.count];
        let wanted = ends.into_iter().flatten().fold(BLOCK as u64, |most, end| most.min(end - self.position));
        let each = 2 * self.encoding.octets;
        self.input.read_up_to(wanted as usize * each, &mut self.octets)?;

        let (name, found) = (self.input.name(), self.octets.len() / each);
        if let Some(count) = self.count {
            let end = self.position + found as u64;
            ensure!(found as u64 == wanted, "{name} is cut short: it ends after {end} of its {count} samples");
        }
        self.position = self.encoding.whole_samples(name, self.position * each as u64 + self.octets.len() as u64)?;
        block.resize(found, Complex32::ZERO);
        (self.encoding.decode)(&self.octets, block);
        Ok(())
    }
}

/// Opens a file or a pipe of samples.
pub(super) fn open_input(path: &Path) -> Result<Input> {
    let input = Input::open(path)?;
    ensure!(!input.is_device(), "{} is a device, which may never end; name a file or a pipe", input.name());
    Ok(input)
}

/// Passes over some octets.
pub(super) fn skip(input: &mut Input, octets: u64) -> Result<()> {
    let skipped = io::copy(&mut input.by_ref().take(octets), &mut io::sink());
    let name = input.name();
    ensure!(skipped.with_context(|| format!("cannot read {name}"))? == octets, "{name} is cut short");
    Ok(())
}
