//! Streams words and values into a set's files.

use std::io::Write;
use std::iter::zip;

use anyhow::Result;
use sha2::{Digest, Sha256};

use super::text::{CELL_OCTETS, START_OCTETS, Start, Text};
use super::{FileEntry, Kind, Stage, Stimulus, Value};
use crate::api::Trace;
use crate::files::{OutputDir, OutputFile, hex};

/// The octets that are summed and written at a time.
const PIECE: usize = 1 << 17;

/// A text file that keeps its own checksum.
struct Summed {
    name: String,
    file: OutputFile,
    sum: Sha256,
    text: Text,
}

impl Summed {
    fn create(directory: &mut OutputDir, name: String, top: &str) -> Result<Self> {
        Ok(Self { file: directory.file(&name)?, name, sum: Sha256::new(), text: Text::new(top) })
    }

    fn flush(&mut self) -> Result<()> {
        let octets = self.text.take();
        self.sum.update(octets);
        Ok(self.file.write_all(octets)?)
    }

    fn finish(mut self, directory: &mut OutputDir) -> Result<FileEntry> {
        self.flush()?;
        directory.add(self.file);
        Ok(FileEntry { file: self.name, sha256: hex::encode(&self.sum.finalize()) })
    }
}

/// `NAME.mem` and `NAME.csv`, which have a line for each word.
struct Pair {
    mem: Summed,
    csv: Summed,
    digits: usize,
    count: u64,
}

impl Pair {
    fn create(directory: &mut OutputDir, name: &str, word_bits: u32, headings: &str) -> Result<Self> {
        let mem = Summed::create(directory, format!("{name}.mem"), "")?;
        let csv = Summed::create(directory, format!("{name}.csv"), &format!("{headings}\n"))?;
        Ok(Self { mem, csv, digits: word_bits.div_ceil(4) as usize, count: 0 })
    }

    /// Adds words, whose rows have just been added to the CSV text.
    fn push(&mut self, words: impl ExactSizeIterator<Item = u64>) -> Result<()> {
        let digits = self.digits;
        self.count += words.len() as u64;
        self.mem.text.append(words.len() * (digits + 1), |lines| {
            for word in words {
                // A constant for the usual lengths spares them the loop over digits.
                match digits {
                    1 => lines.hex_line(word, 1),
                    8 => lines.hex_line(word, 8),
                    _ => lines.hex_line(word, digits),
                }
            }
        });
        for file in [&mut self.mem, &mut self.csv] {
            if file.text.length() >= PIECE {
                file.flush()?;
            }
        }
        Ok(())
    }
}

/// Writes one input of the bench. `frames` gives each frame's words.
pub(super) fn write_stimulus(
    directory: &mut OutputDir,
    (name, word_bits, description): (&str, u32, &str),
    frames: impl Iterator<Item = Vec<u64>>,
) -> Result<Stimulus> {
    let mut pair = Pair::create(directory, name, word_bits, "frame,index,value")?;
    for (frame, words) in frames.enumerate() {
        let start = Start::new(&format!("{frame},"));
        pair.csv.text.append(words.len() * (START_OCTETS + 2 * CELL_OCTETS), |row| {
            for (index, &word) in words.iter().enumerate() {
                row.start(&start);
                row.cell(index);
                row.cell(word);
                row.end_row();
            }
        });
        pair.push(words.into_iter())?;
    }
    Ok(Stimulus {
        name: name.to_owned(),
        description: description.to_owned(),
        word_bits,
        count: pair.count,
        mem: pair.mem.finish(directory)?,
        csv: pair.csv.finish(directory)?,
    })
}

impl Stage {
    /// The entry for a stage of bits that is yet to be written.
    pub(super) fn bits(name: &str, description: &str) -> Self {
        Self {
            name: name.to_owned(),
            description: description.to_owned(),
            kind: Kind::Bits,
            word_bits: 1,
            bit_order: "one bit a word, in the order of sending".to_owned(),
            significant_bits: None,
            scale: None,
            count: 0,
            mem: FileEntry::default(),
            csv: FileEntry::default(),
        }
    }

    /// The same for complex values whose rails have `bits` bits, and in which `scale` stands for 1.0.
    pub(super) fn complex(name: &str, description: &str, kind: Kind, bits: u32, scale: f64) -> Self {
        let rail = bits.next_multiple_of(16);
        let word_bits = 2 * rail;
        Self {
            kind,
            word_bits,
            bit_order: format!("I in bits {}:0 and Q in bits {}:{rail}, two's complement", rail - 1, word_bits - 1),
            significant_bits: Some(bits),
            scale: Some(scale),
            ..Self::bits(name, description)
        }
    }

    /// The same entry, for words that hold a value of each of two chains.
    pub(super) fn of_two_chains(self) -> Self {
        let bits = self.word_bits;
        let bit_order =
            format!("{}; that is chain 0, and chain 1 is the same in bits {}:{bits}", self.bit_order, 2 * bits - 1);
        Self { word_bits: 2 * bits, bit_order, ..self }
    }
}

/// The files of one stage, under way.
pub(super) struct StageWriter {
    stage: Stage,
    chains: usize,
    pair: Pair,
}

impl StageWriter {
    pub fn create(directory: &mut OutputDir, stage: Stage, chains: usize) -> Result<Self> {
        let values = match (stage.kind, chains) {
            (Kind::Bits, _) => "bit",
            (_, 1) => "i,q",
            _ => "i0,q0,i1,q1",
        };
        let headings = format!("frame,symbol,{},{values}", stage.kind.position());
        Ok(Self { pair: Pair::create(directory, &stage.name, stage.word_bits, &headings)?, stage, chains })
    }

    /// Adds the stage's values for frame number `frame`.
    pub fn push(&mut self, frame: usize, trace: &Trace) -> Result<()> {
        let rail = self.stage.word_bits / (2 * self.chains as u32);
        let field = |value: i32| value as u64 & ((1 << rail) - 1);
        let word = |Value { re, im }: Value| field(im) << rail | field(re);
        let (chains, is_bits) = (self.chains, self.stage.kind == Kind::Bits);
        for values in trace.values(&self.stage.name).chunk_by(|one, next| one.symbol == next.symbol) {
            let start = Start::new(&format!("{frame},{},", values[0].symbol));
            let most = values.len() * (START_OCTETS + 3 * CELL_OCTETS);
            if is_bits {
                self.pair.csv.text.append(most, |row| {
                    for bit in values {
                        row.start(&start);
                        row.cell(bit.position);
                        row.cell(bit.value.re);
                        row.end_row();
                    }
                });
                self.pair.push(values.iter().map(|bit| bit.value.re as u64))?;
                continue;
            }
            self.pair.csv.text.append(most, |row| {
                for instant in values.chunks(chains) {
                    row.start(&start);
                    row.cell(instant[0].position);
                    for placed in instant {
                        row.cell(placed.value.re);
                        row.cell(placed.value.im);
                    }
                    row.end_row();
                }
            });
            self.pair.push(values.chunks(chains).map(|instant| {
                zip(0.., instant).map(|(chain, placed)| word(placed.value) << (2 * rail * chain)).sum()
            }))?;
        }
        Ok(())
    }

    pub fn finish(self, directory: &mut OutputDir) -> Result<Stage> {
        let Pair { mem, csv, count, .. } = self.pair;
        Ok(Stage { count, mem: mem.finish(directory)?, csv: csv.finish(directory)?, ..self.stage })
    }
}
