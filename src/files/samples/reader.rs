//! Reads samples in any [`SampleFormat`].

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use num_complex::{Complex, Complex32, Complex64};

use super::binary::{Binary, Encoding, open_input};
use super::npy::Npy;
use super::scale::{Scale, WHOLE_SCALE};
use super::sigmf::{self, Global, Pair};
use super::wav::Wav;
use super::{BLOCK, Format, SampleFormat};
use crate::files::{Input, Lines, MemReader, Table};

enum Source {
    Binary(Binary),
    Csv(Table),
    Mem(MemReader),
    Npy(Npy),
    Wav(Wav),
}

/// Streams the samples of a file, with full scale at 1.0. Every value is finite.
pub struct SampleReader {
    name: String,
    format: SampleFormat,
    source: Box<Source>,
    /// For a table or an array.
    scale: Scale,
    global: Option<Global>,
    position: u64,
    block: Vec<Complex32>,
}

impl SampleReader {
    /// As [`open_as`](Self::open_as), for a [`Format`].
    pub fn open(path: impl AsRef<Path>, format: Option<Format>) -> Result<Self> {
        Self::open_as(path, format.map(SampleFormat::from))
    }

    /// Opens a file, in the format of its extension unless one is given. A SigMF recording may be
    /// named by either of its files, or be an archive.
    pub fn open_as(path: impl AsRef<Path>, format: Option<SampleFormat>) -> Result<Self> {
        let path = path.as_ref();
        let format = SampleFormat::choose(format, path)?;
        let (source, global, name) = if format == SampleFormat::Sigmf {
            let (binary, global) = sigmf::open(path)?;
            let name = binary.name().to_owned();
            (Source::Binary(binary), Some(global), name)
        } else {
            let path = Pair::of(path).map_or(path.to_owned(), |pair| pair.data);
            let input = open_input(&path)?;
            let name = input.name().to_owned();
            (Source::open(input, &path, format)?, None, name)
        };
        let mut scale = Scale::default();
        if let Source::Csv(table) = &source {
            (scale.stated_bits, scale.is_raw) = (table.signal_bits(), table.raw_bits().is_some());
        }
        Ok(Self { name, format, source: Box::new(source), scale, global, position: 0, block: Vec::new() })
    }

    /// The sample rate in hertz, if the file states it.
    pub fn sample_rate(&self) -> Option<f64> {
        match &*self.source {
            Source::Wav(wav) => Some(wav.sample_rate()),
            _ => self.global.as_ref()?.sample_rate,
        }
    }

    /// What the file says that it holds.
    pub fn description(&self) -> Option<&str> {
        self.global.as_ref()?.description.as_deref()
    }

    /// The number of samples, if it is known without reading them.
    pub fn sample_count(&self) -> Option<u64> {
        match &*self.source {
            Source::Binary(binary) => binary.count,
            Source::Npy(npy) => Some(npy.count),
            Source::Wav(wav) => Some(wav.count()),
            Source::Csv(_) | Source::Mem(_) => None,
        }
    }

    /// Leaves unsigned values as they are, for a caller that diagnoses them itself.
    pub(crate) fn literal(mut self) -> Self {
        self.scale.is_literal = true;
        self
    }

    /// What the values of a table or an array were divided by, if they have turned out to be whole numbers.
    pub(crate) fn whole_scale(&self) -> Option<f64> {
        self.scale.is_whole().then_some(WHOLE_SCALE)
    }

    /// The next samples, or `None` at the end.
    pub fn read_block(&mut self) -> Result<Option<&[Complex<f32>]>> {
        let block = &mut self.block;
        match &mut *self.source {
            Source::Binary(binary) => binary.read(block)?,
            Source::Wav(wav) => wav.read(block)?,
            Source::Mem(words) => read_words(words, block)?,
            Source::Csv(table) => {
                let (mut values, lines) = read_rows(table, self.scale.is_settled())?;
                let scaled = self.scale.apply(&self.name, &mut values);
                scaled.map_err(|(place, problem)| anyhow!("{}, line {}: {problem}", self.name, lines[place]))?;
                narrow(&values, block);
            }
            Source::Npy(npy) => {
                npy.read(block)?;
                let mut values: Vec<Complex64> = block.iter().map(|x| Complex::new(x.re.into(), x.im.into())).collect();
                self.scale.apply(&self.name, &mut values).map_err(|(place, problem)| {
                    anyhow!("{}, sample {}: {problem}", self.name, self.position + place as u64)
                })?;
                narrow(&values, block);
            }
        }
        self.check_range()?;
        self.position += self.block.len() as u64;
        Ok(Some(&self.block[..]).filter(|block| !block.is_empty()))
    }

    fn check_range(&self) -> Result<()> {
        let (limit, problem) = match self.format {
            SampleFormat::Ci16 | SampleFormat::Cs8 | SampleFormat::Cu8 | SampleFormat::Mem => return Ok(()),
            SampleFormat::Sc16q11 => (1.0, "is outside -2048 to 2048"),
            _ => (f32::MAX, "is not a finite number"),
        };
        if let Some(index) = self.block.iter().position(|x| !(x.re.abs() <= limit && x.im.abs() <= limit)) {
            let (name, index, format) = (&self.name, self.position + index as u64, self.format);
            bail!("{name}: sample {index} {problem}; if the file is not {format}, give --format");
        }
        Ok(())
    }
}

impl Source {
    fn open(input: Input, path: &Path, format: SampleFormat) -> Result<Self> {
        let encoding = match format {
            SampleFormat::Ci16 | SampleFormat::Sigmf => Encoding::named("ci16_le")?,
            SampleFormat::Cf32 => Encoding::named("cf32_le")?,
            SampleFormat::Cs8 => Encoding::named("ci8")?,
            SampleFormat::Cu8 => Encoding::named("cu8")?,
            SampleFormat::Sc16q11 => Encoding::SC16Q11,
            SampleFormat::Csv => return Ok(Self::Csv(Table::new(Lines::new(input), &Table::IQ)?)),
            SampleFormat::Mem => return Ok(Self::Mem(MemReader::new(Lines::new(input), 32))),
            SampleFormat::Npy => return Ok(Self::Npy(Npy::open(input, path)?)),
            SampleFormat::Wav => return Ok(Self::Wav(Wav::open(input)?)),
        };
        Binary::bare(input, encoding).map(Self::Binary)
    }
}

fn read_words(words: &mut MemReader, block: &mut Vec<Complex32>) -> Result<()> {
    block.clear();
    while block.len() < BLOCK
        && let Some(word) = words.next_word()?
    {
        let rail = |bits: u64| f32::from(bits as i16) / WHOLE_SCALE as f32;
        block.push(Complex::new(rail(word), rail(word >> 16)));
    }
    Ok(())
}

/// A block of rows, and the numbers of their lines. The block that settles the scale is a whole one from its first
/// value other than zero.
fn read_rows(table: &mut Table, mut has_begun: bool) -> Result<(Vec<Complex64>, Vec<u64>)> {
    let (mut values, mut lines, mut most) = (Vec::new(), Vec::new(), BLOCK);
    while values.len() < most
        && let Some(&[i, q]) = table.next_row()?
    {
        if !has_begun && (i, q) != (0.0, 0.0) {
            (has_begun, most) = (true, values.len() + BLOCK);
        }
        values.push(Complex::new(i, q));
        lines.push(table.line());
    }
    Ok((values, lines))
}

fn narrow(values: &[Complex64], block: &mut Vec<Complex32>) {
    block.clear();
    block.extend(values.iter().map(|value| Complex::new(value.re as f32, value.im as f32)));
}
