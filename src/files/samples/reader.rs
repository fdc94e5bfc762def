//! Reads samples in any [`Format`].

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use num_complex::Complex;

use super::Format;
use super::sigmf::{self, Pair};
use crate::files::text::quoted;
use crate::files::{Input, Lines, MemReader, Table};

/// The most samples in a block.
const BLOCK: usize = 16384;

const FULL_SCALE_16: f32 = 32768.0;

/// How a binary file stores one rail.
#[derive(Clone, Copy)]
struct Encoding {
    octets: usize,
    decode: fn(&[u8], &mut [Complex<f32>]),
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

impl Encoding {
    const SC16Q11: Self = encoding!(i16, from_le_bytes, 0.0, 2048.0);

    /// The encodings by their names in SigMF.
    const NAMED: [(&str, Self); 10] = [
        ("ci8", encoding!(i8, from_le_bytes, 0.0, 128.0)),
        ("cu8", encoding!(u8, from_le_bytes, 127.5, 128.0)),
        ("ci16_le", encoding!(i16, from_le_bytes, 0.0, 32768.0)),
        ("ci16_be", encoding!(i16, from_be_bytes, 0.0, 32768.0)),
        ("ci32_le", encoding!(i32, from_le_bytes, 0.0, 2147483648.0)),
        ("ci32_be", encoding!(i32, from_be_bytes, 0.0, 2147483648.0)),
        ("cf32_le", encoding!(f32, from_le_bytes, 0.0, 1.0)),
        ("cf32_be", encoding!(f32, from_be_bytes, 0.0, 1.0)),
        ("cf64_le", encoding!(f64, from_le_bytes, 0.0, 1.0)),
        ("cf64_be", encoding!(f64, from_be_bytes, 0.0, 1.0)),
    ];

    fn named(datatype: &str) -> Result<Self> {
        let wanted = datatype.trim().to_ascii_lowercase().replace("8_le", "8");
        let found = Self::NAMED.iter().find(|(name, _)| *name == wanted);
        found.map(|&(_, encoding)| encoding).with_context(|| {
            let names = Self::NAMED.map(|(name, _)| name).join(", ");
            format!("core:datatype {} cannot be read; it must be one of {names}", quoted(datatype))
        })
    }
}

enum Source {
    Binary(Input, Encoding, Vec<u8>),
    /// The full scale is known once a block has had a value other than zero.
    Csv(Table, Option<f32>),
    Mem(MemReader),
}

/// Streams the samples of a file, with full scale at 1.0. Every value is finite.
pub struct SampleReader {
    name: String,
    format: Format,
    source: Source,
    sample_rate: Option<f64>,
    description: Option<String>,
    sample_count: Option<u64>,
    position: u64,
    block: Vec<Complex<f32>>,
}

impl SampleReader {
    /// Opens a file, in the format of its extension unless one is given. A SigMF recording may be
    /// named by either of its files.
    pub fn open(path: impl AsRef<Path>, format: Option<Format>) -> Result<Self> {
        let path = path.as_ref();
        let format = Format::choose(format, path)?;
        let pair = Pair::of(path);
        let input = Input::open(pair.as_ref().map_or(path, |pair| &pair.data))?;
        let name = input.name().to_owned();
        ensure!(!input.is_device(), "{name} is a device, which may never end; name a file or a pipe");
        let (size, mut sample_rate, mut description) = (input.size(), None, None);
        let binary = |input, encoding| Source::Binary(input, encoding, Vec::new());
        let source = match format {
            Format::Ci16 => binary(input, Encoding::named("ci16_le")?),
            Format::Cf32 => binary(input, Encoding::named("cf32_le")?),
            Format::Cs8 => binary(input, Encoding::named("ci8")?),
            Format::Sc16q11 => binary(input, Encoding::SC16Q11),
            Format::Csv => Source::Csv(Table::new(Lines::new(input), &Table::IQ)?, None),
            Format::Mem => Source::Mem(MemReader::new(Lines::new(input), 32)),
            Format::Sigmf => {
                let meta = pair.ok_or_else(|| Pair::misnamed(path))?.meta;
                let global = sigmf::read(&meta)?;
                sample_rate = global.sample_rate;
                description = global.description;
                let encoding = Encoding::named(&global.datatype);
                binary(input, encoding.with_context(|| meta.display().to_string())?)
            }
        };
        let sample_count = match (&source, size) {
            (Source::Binary(_, encoding, _), Some(size)) => Some(whole_samples(&name, size, encoding)?),
            _ => None,
        };
        Ok(Self { name, format, source, sample_rate, description, sample_count, position: 0, block: Vec::new() })
    }

    /// The sample rate in hertz, if the file states it.
    pub fn sample_rate(&self) -> Option<f64> {
        self.sample_rate
    }

    /// What the file says that it holds.
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// The number of samples, if it is known without reading them.
    pub fn sample_count(&self) -> Option<u64> {
        self.sample_count
    }

    /// The next samples, or `None` at the end.
    pub fn read_block(&mut self) -> Result<Option<&[Complex<f32>]>> {
        let block = &mut self.block;
        match &mut self.source {
            Source::Binary(input, encoding, octets) => {
                input.read_up_to(BLOCK * 2 * encoding.octets, octets)?;
                let before = self.position * 2 * encoding.octets as u64;
                let end = whole_samples(&self.name, before + octets.len() as u64, encoding)?;
                block.resize((end - self.position) as usize, Complex::ZERO);
                (encoding.decode)(octets, block);
            }
            Source::Csv(table, full_scale) => read_csv(table, full_scale, block)?,
            Source::Mem(words) => {
                block.clear();
                while block.len() < BLOCK
                    && let Some(word) = words.next_word()?
                {
                    let rail = |bits: u64| f32::from(bits as i16) / FULL_SCALE_16;
                    block.push(Complex::new(rail(word), rail(word >> 16)));
                }
            }
        }
        let bound = match self.format {
            Format::Ci16 | Format::Cs8 | Format::Mem => None,
            Format::Sc16q11 => Some((1.0, "is outside -2048 to 2048")),
            Format::Cf32 | Format::Csv | Format::Sigmf => Some((f32::MAX, "is not a finite number")),
        };
        if let Some((limit, problem)) = bound
            && let Some(index) = block.iter().position(|x| !(x.re.abs() <= limit && x.im.abs() <= limit))
        {
            let (name, index, format) = (&self.name, self.position + index as u64, self.format);
            bail!("{name}: sample {index} {problem}; if the file is not {format}, give --format");
        }
        self.position += block.len() as u64;
        Ok(Some(&block[..]).filter(|block| !block.is_empty()))
    }
}

fn whole_samples(name: &str, size: u64, encoding: &Encoding) -> Result<u64> {
    let each = 2 * encoding.octets as u64;
    ensure!(
        size.is_multiple_of(each),
        "{name} ends within a sample: it has {size} octets, and a sample takes {each}; \
         cut it to {} octets, or give its real --format",
        size - size % each
    );
    Ok(size / each)
}

/// Whole numbers are taken as the 16-bit values of `ci16`, and fractions as they stand.
fn read_csv(table: &mut Table, full_scale: &mut Option<f32>, block: &mut Vec<Complex<f32>>) -> Result<()> {
    let is_whole = |sample: &Complex<f32>| sample.re.fract() == 0.0 && sample.im.fract() == 0.0;
    block.clear();
    while block.len() < BLOCK
        && let Some(&[i, q]) = table.next_row()?
    {
        let sample = Complex::new(i as f32, q as f32);
        if *full_scale == Some(FULL_SCALE_16) && !is_whole(&sample) {
            return Err(table.error("a fraction follows whole numbers, so the scale is unclear"));
        }
        block.push(sample);
    }
    if full_scale.is_none() && block.iter().any(|sample| sample.l1_norm() > 0.0) {
        let whole = block.iter().all(is_whole);
        *full_scale = Some(if whole { FULL_SCALE_16 } else { 1.0 });
    }
    for sample in block {
        *sample /= full_scale.unwrap_or(1.0);
    }
    Ok(())
}
