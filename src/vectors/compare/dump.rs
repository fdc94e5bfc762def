//! Reads the values that someone's own RTL gave.

use std::collections::VecDeque;
use std::path::Path;

use anyhow::{Result, ensure};
use num_complex::Complex64;

use super::options::{DumpFormat, Options};
use crate::files::{self, Comments, Format, Input, Lines, MemReader, SampleFormat, SampleReader, Table};
use crate::message::usage;
use crate::vectors::{Kind, Stage};

/// Values read at a time.
const BLOCK: usize = 16384;

enum Source {
    Hex(MemReader, u32),
    Table(Table),
    Bits(Lines, Comments),
    Octets(Input),
    Samples(SampleReader),
}

/// Streams a dump's values, in the units of the stage's files.
pub(super) struct Dump {
    source: Source,
    kind: Kind,
    /// The value that stands for 1.0 in the stage.
    unity: f64,
    /// What multiplies a table's values: settled by the first block that is not all zeros.
    table_scale: Option<f64>,
    pending: VecDeque<Complex64>,
    has_ended: bool,
}

impl Dump {
    pub fn open(path: &Path, stage: &Stage, options: &Options) -> Result<Self> {
        let is_bits = stage.kind == Kind::Bits;
        let unity = stage.scale.unwrap_or(1.0);
        let dump = |source| Self {
            source,
            kind: stage.kind,
            unity,
            table_scale: None,
            pending: VecDeque::new(),
            has_ended: false,
        };
        let format = match (options.format, files::extension(path).as_str()) {
            (Some(format), _) => format,
            (_, "mem" | "hex") => DumpFormat::Hex,
            (_, "csv" | "tsv") => DumpFormat::Table,
            (_, "bin") => DumpFormat::Raw,
            _ if SampleFormat::choose(None, path).is_ok() => {
                ensure!(!is_bits, usage(format!("{} holds samples, but {} is bits", path.display(), stage.name)));
                return Ok(dump(Source::Samples(SampleReader::open(path, None)?.literal())));
            }
            _ if options.word_bits.is_some() => DumpFormat::Hex,
            _ if is_bits => DumpFormat::Bits,
            _ => DumpFormat::Table,
        };
        let width = options.word_bits.unwrap_or(stage.word_bits);
        ensure!(options.word_bits.is_none() || format == DumpFormat::Hex, usage("--word-bits needs --format hex"));
        ensure!(is_bits || width.is_multiple_of(2), usage(format!("--word-bits {width}: I and Q need an even number")));
        ensure!(is_bits || format != DumpFormat::Bits, usage(format!("{} is not a stage of bits", stage.name)));
        let lines = || Input::open(path).map(Lines::new);
        Ok(match format {
            DumpFormat::Hex => dump(Source::Hex(MemReader::new(lines()?, width), width)),
            DumpFormat::Table if is_bits => dump(Source::Table(Table::new(lines()?, &[&["bit", "value"]])?)),
            DumpFormat::Table => dump(Source::Table(Table::new(lines()?, &Table::IQ)?)),
            DumpFormat::Bits => dump(Source::Bits(lines()?, Comments::default())),
            DumpFormat::Raw if is_bits => dump(Source::Octets(Input::open(path)?)),
            DumpFormat::Raw => {
                Self { unity: 32768.0, ..dump(Source::Samples(SampleReader::open(path, Some(Format::Ci16))?)) }
            }
        })
    }

    pub fn next_value(&mut self) -> Result<Option<Complex64>> {
        if self.pending.is_empty() && !self.has_ended {
            self.read_block()?;
            self.has_ended = self.pending.is_empty();
        }
        Ok(self.pending.pop_front())
    }

    fn read_block(&mut self) -> Result<()> {
        let block = &mut self.pending;
        match &mut self.source {
            Source::Hex(words, width) => match words.next_word()? {
                Some(word) if self.kind == Kind::Bits => block.extend(bits(word, *width)),
                Some(word) => {
                    let half = *width / 2;
                    block.push_back(Complex64::new(signed(word, half), signed(word >> half, half)));
                }
                None => {}
            },
            Source::Table(table) => {
                read_rows(table, block)?;
                if self.table_scale.is_none() && block.iter().any(|value| value.l1_norm() > 0.0) {
                    let is_whole = block.iter().all(|value| value.re.fract() == 0.0 && value.im.fract() == 0.0);
                    self.table_scale = Some(if is_whole { 1.0 } else { self.unity });
                }
                block.iter_mut().for_each(|value| *value *= self.table_scale.unwrap_or(1.0));
            }
            Source::Bits(lines, comments) => {
                while block.is_empty()
                    && let Some(line) = lines.next_line()?
                {
                    for c in comments.strip(&line).chars().filter(|&c| !c.is_whitespace() && !",_".contains(c)) {
                        let problem = || format!("{c:?} is not a bit; for hex words, give --word-bits");
                        block.extend(bits(c.to_digit(2).ok_or_else(|| lines.error(problem()))?.into(), 1));
                        lines.found_data();
                    }
                }
            }
            Source::Octets(input) => {
                let mut octets = Vec::new();
                input.read_up_to(BLOCK / 8, &mut octets)?;
                block.extend(octets.into_iter().flat_map(|octet| bits(octet.into(), 8)));
            }
            Source::Samples(reader) => {
                let samples = reader.read_block()?.unwrap_or_default().iter();
                block.extend(samples.map(|sample| Complex64::new(sample.re.into(), sample.im.into())));
                // As in a table, whole numbers are in the stage's own units.
                let scale = reader.whole_scale().unwrap_or(self.unity);
                block.iter_mut().for_each(|value| *value *= scale);
            }
        }
        Ok(())
    }
}

/// Adds a block of rows, each of I and Q, or of a bit or a signal's word of bits.
fn read_rows(table: &mut Table, block: &mut VecDeque<Complex64>) -> Result<()> {
    /// Wider words would lose bits in a table's `f64`.
    const WIDEST: u32 = f64::MANTISSA_DIGITS;
    let (raw_bits, word_bits) = (table.raw_bits(), table.signal_bits().unwrap_or(1));
    while block.len() < BLOCK
        && let Some(row) = table.next_row()?
    {
        match (row, raw_bits) {
            (&[i, q], Some(width)) => block.push_back(Complex64::new(signed(i as u64, width), signed(q as u64, width))),
            (&[i, q], None) => block.push_back(Complex64::new(i, q)),
            _ if word_bits > WIDEST => {
                return Err(table.error(format!("words of over {WIDEST} bits need --format hex")));
            }
            (&[word], _) if word.fract() == 0.0 && (0.0..(1_u64 << word_bits) as f64).contains(&word) => {
                block.extend(bits(word as u64, word_bits));
            }
            _ => {
                let value = row[0];
                return Err(table.error(format!("{value} is not a bit")));
            }
        }
    }
    Ok(())
}

/// A word's bits, from bit 0.
fn bits(word: u64, width: u32) -> impl Iterator<Item = Complex64> {
    (0..width).map(move |n| Complex64::from((word >> n & 1) as f64))
}

/// The two's-complement number in a word's low bits.
fn signed(word: u64, width: u32) -> f64 {
    ((word << (64 - width)) as i64 >> (64 - width)) as f64
}
