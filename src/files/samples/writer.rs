//! Writes samples in any [`SampleFormat`].

use std::io::{IoSlice, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fixed::types::I1F15;
use num_complex::Complex;

use super::channels::split_paths;
use super::sigmf::{MetaWriter, Pair};
use super::{Annotation, Format, Metadata, SampleFormat, npy, wav, whole};
use crate::api::chains;
use crate::files::OutputFile;
use crate::message::usage;
use crate::model::Sample;

/// Samples converted at a time.
const BLOCK: usize = 8192;

/// Octets that are worth a system call, and still fit the cache.
const LONG_WRITE: usize = 1 << 17;

/// The most runs in one system call: Linux takes no more.
const MOST_PARTS: usize = 1024;

/// Streams samples into a file that appears on [`commit`](Self::commit).
///
/// A format narrower than the samples rounds to nearest, ties to even, and saturates. Where the [`Metadata`] has several
/// channels, each run of samples has them in turn, and a count is that of one channel.
pub struct SampleWriter {
    file: OutputFile,
    meta: Option<MetaWriter>,
    format: SampleFormat,
    sample_rate: f64,
    channels: usize,
    /// The samples so far, on all channels together.
    written: u64,
    encoded: Vec<u8>,
}

impl SampleWriter {
    /// As [`create_as`](Self::create_as), with just a sample rate in hertz and a description.
    pub fn create(path: &Path, format: Option<Format>, sample_rate: f64, description: &str) -> Result<Self> {
        Self::create_as(path, format.map(SampleFormat::from), &Metadata::new(sample_rate, description))
    }

    /// Starts a file, in the format of its extension unless one is given.
    ///
    /// SigMF holds `ci16`, unless `format` is `cf32`, `cs8` or `cu8`.
    pub fn create_as(path: &Path, format: Option<SampleFormat>, metadata: &Metadata) -> Result<Self> {
        let format = SampleFormat::choose(format, path)?;
        let (file, meta) = match Pair::of(path) {
            None if format == SampleFormat::Sigmf => return Err(Pair::misnamed(path)),
            None => (OutputFile::create(path)?, None),
            Some(Pair { data, meta }) => {
                let datatype = match format {
                    SampleFormat::Sigmf | SampleFormat::Ci16 => "ci16_le",
                    SampleFormat::Cf32 => "cf32_le",
                    SampleFormat::Cs8 => "ci8",
                    SampleFormat::Cu8 => "cu8",
                    _ => Err(usage(format!("SigMF holds ci16, cf32, cs8 or cu8, not {format}")))?,
                };
                let file = OutputFile::create(data)?;
                let meta = MetaWriter::create(&meta, datatype, metadata)?;
                (file, Some(meta))
            }
        };
        let is_text = matches!(format, SampleFormat::Csv | SampleFormat::Mem);
        ensure!(
            is_text || !file.is_terminal(),
            usage(format!("{format} is binary, and the output is a terminal; redirect it, or use --format csv"))
        );
        let Metadata { sample_rate, channels, .. } = *metadata;
        let mut writer = Self { file, meta, format, sample_rate, channels, written: 0, encoded: Vec::new() };
        if let Some(header) = writer.counting_header()? {
            let problem = format!("{format} begins with its length, so it needs a file's name; for a pipe, use cf32");
            ensure!(writer.file.can_rewrite(), usage(problem));
            writer.file.write_all(&header)?;
        } else if format == SampleFormat::Csv {
            let numbered: Vec<String> = (0..channels).map(|channel| format!("i{channel},q{channel}")).collect();
            writeln!(writer.file, "{}", if channels == 1 { "i,q".to_owned() } else { numbered.join(",") })?;
        }
        Ok(writer)
    }

    /// The header for the samples so far, if the format has one that counts them.
    fn counting_header(&self) -> Result<Option<Vec<u8>>> {
        Ok(match self.format {
            SampleFormat::Npy => Some(npy::header(self.channels, self.position())),
            SampleFormat::Wav => Some(wav::header(self.sample_rate, self.channels, self.position())?),
            _ => None,
        })
    }

    /// Counts samples that are about to be written.
    fn advance(&mut self, count: usize) -> Result<()> {
        self.written += count as u64;
        let fits = self.format != SampleFormat::Wav || self.written <= wav::MOST_SAMPLES;
        ensure!(fits, "WAV holds at most {} samples; use SigMF", wav::MOST_SAMPLES / self.channels as u64);
        Ok(())
    }

    /// The files that writing or reading `path` touches: two for SigMF, otherwise one. A name with `{chain}` has them
    /// for each chain that there could be.
    pub fn paths(path: &Path) -> Vec<PathBuf> {
        let files = |path: PathBuf| Pair::of(&path).map_or_else(|| vec![path], |pair| vec![pair.data, pair.meta]);
        split_paths(path, chains::MOST).into_iter().flat_map(files).collect()
    }

    /// Whether the samples land on a screen.
    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// How many samples have been written.
    pub fn position(&self) -> u64 {
        self.written / self.channels as u64
    }

    /// Appends fixed-point samples.
    pub fn write(&mut self, samples: &[Sample]) -> Result<()> {
        self.write_parts([samples])
    }

    /// Appends several runs of samples. In `ci16` their memory goes out as it stands, in one system call.
    pub fn write_parts<'a>(&mut self, parts: impl IntoIterator<Item = &'a [Sample]>) -> Result<()> {
        let mut parts = parts.into_iter().filter(|part| !part.is_empty());
        if let Some(encode) = whole::encoder(self.format) {
            return self.encode(parts, encode);
        }
        let is_ci16 = matches!(self.format, SampleFormat::Ci16 | SampleFormat::Sigmf | SampleFormat::Wav);
        if cfg!(target_endian = "big") || !is_ci16 {
            let scale = |rails: [i16; 2]| rails.map(|rail| f64::from(rail) / 32768.0);
            return parts.try_for_each(|part| self.convert(bytemuck::cast_slice(part), scale));
        }
        loop {
            let some = parts.by_ref().take(MOST_PARTS);
            let mut slices: Vec<IoSlice<'_>> = some.map(|part| IoSlice::new(bytemuck::cast_slice(part))).collect();
            if slices.is_empty() {
                return Ok(());
            }
            self.advance(slices.iter().map(|slice| slice.len() / size_of::<Sample>()).sum())?;
            self.file.write_slices(&mut slices)?;
        }
    }

    /// Appends floating-point samples, with full scale at 1.0.
    pub fn write_float(&mut self, samples: &[Complex<f64>]) -> Result<()> {
        self.convert(samples, |sample| [sample.re, sample.im])
    }

    /// Appends zeros.
    pub fn write_silence(&mut self, count: usize) -> Result<()> {
        self.write_parts(Self::silence(count * self.channels))
    }

    /// So many zeros on all channels together, for [`write_parts`](Self::write_parts).
    pub fn silence<'a>(count: usize) -> impl Iterator<Item = &'a [Sample]> {
        static ZEROS: [Sample; BLOCK] = [Complex::new(I1F15::ZERO, I1F15::ZERO); BLOCK];
        (0..count).step_by(BLOCK).map(move |done| &ZEROS[..BLOCK.min(count - done)])
    }

    /// Labels `count` samples from `start`, if the format has labels. Call it in order of `start`.
    pub fn annotate(&mut self, start: u64, count: u64, label: impl FnOnce() -> String) -> Result<()> {
        self.annotate_with(start, count, || Annotation::new(label()))
    }

    /// As [`annotate`](Self::annotate), with more than a label.
    pub fn annotate_with(&mut self, start: u64, count: u64, annotation: impl FnOnce() -> Annotation) -> Result<()> {
        match &mut self.meta {
            Some(meta) => meta.annotate(start, count, annotation()),
            None => Ok(()),
        }
    }

    /// Ends the writing, and hands over the files for [`OutputFile::commit_all`].
    pub fn finish(mut self) -> Result<Vec<OutputFile>> {
        if let Some(header) = self.counting_header()? {
            self.file.rewrite_start(&header)?;
        }
        let meta = self.meta.map(MetaWriter::finish).transpose()?;
        Ok([self.file].into_iter().chain(meta).collect())
    }

    /// Ends the writing and puts the files in place.
    pub fn commit(self) -> Result<()> {
        OutputFile::commit_all(self.finish()?)
    }

    /// Short runs share a system call.
    fn encode<'a>(&mut self, parts: impl Iterator<Item = &'a [Sample]>, encode: whole::Encoder) -> Result<()> {
        self.encoded.resize(LONG_WRITE + BLOCK * whole::MOST_OCTETS, 0);
        let mut length = 0;
        for block in parts.flat_map(|part| part.chunks(BLOCK)) {
            self.advance(block.len())?;
            length += encode(bytemuck::cast_slice(block), &mut self.encoded[length..]);
            if length >= LONG_WRITE {
                self.file.write_all(&self.encoded[..length])?;
                length = 0;
            }
        }
        Ok(self.file.write_all(&self.encoded[..length])?)
    }

    fn convert<T: Copy>(&mut self, samples: &[T], rails: impl Fn(T) -> [f64; 2]) -> Result<()> {
        self.advance(samples.len())?;
        for block in samples.chunks(BLOCK) {
            let out = &mut self.encoded;
            out.clear();
            let block = block.iter().map(|&sample| rails(sample));
            match self.format {
                SampleFormat::Ci16 | SampleFormat::Sigmf | SampleFormat::Wav => {
                    pack(out, block, |x| round(x, 16).to_le_bytes())
                }
                SampleFormat::Sc16q11 => pack(out, block, |x| round(x, 12).to_le_bytes()),
                SampleFormat::Cs8 => pack(out, block, |x| [round(x, 8) as u8]),
                SampleFormat::Cu8 => pack(out, block, |x| [(x * 128.0 + 127.5).round_ties_even() as u8]),
                SampleFormat::Cf32 | SampleFormat::Npy => pack(out, block, |x| (x as f32).to_le_bytes()),
                SampleFormat::Csv => {
                    for (count, [i, q]) in (1_usize..).zip(block) {
                        write!(out, "{i},{q}{}", if count.is_multiple_of(self.channels) { '\n' } else { ',' })?;
                    }
                }
                SampleFormat::Mem => {
                    for instant in block.collect::<Vec<[f64; 2]>>().chunks(self.channels) {
                        for &[i, q] in instant.iter().rev() {
                            write!(out, "{:04x}{:04x}", round(q, 16), round(i, 16))?;
                        }
                        out.push(b'\n');
                    }
                }
            }
            self.file.write_all(out)?;
        }
        Ok(())
    }
}

fn pack<const N: usize>(
    out: &mut Vec<u8>,
    block: impl ExactSizeIterator<Item = [f64; 2]>,
    encode: impl Fn(f64) -> [u8; N],
) {
    out.resize(block.len() * 2 * N, 0);
    for (place, [i, q]) in out.chunks_exact_mut(2 * N).zip(block) {
        place[..N].copy_from_slice(&encode(i));
        place[N..].copy_from_slice(&encode(q));
    }
}

/// A rail as a right-justified integer of `bits` bits. Ties go to even: dropping four bits makes a
/// tie of one value in sixteen, and rounding those one way would add a carrier.
fn round(rail: f64, bits: u32) -> i16 {
    let full_scale = f64::from(1 << (bits - 1));
    let scaled = (rail * full_scale).round_ties_even();
    scaled.clamp(-full_scale, full_scale - 1.0) as i16
}
