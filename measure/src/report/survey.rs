//! A look at the whole recording, frames or not: its power against time, its spectrum and its strongest stretch.

use super::traces::Shown;
use crate::dsp::{decibels, power, spectrum::Spectrum, tape::Tape};

/// The most points of power against time. When there are so many, each two become one.
const MOST_COLUMNS: usize = 1024;
/// Blocks in a stretch, which is what is read at a time.
const STRETCH: i64 = 64;

pub struct Survey {
    sample_rate: f64,
    /// Samples that each power is the mean of.
    block: i64,
    cursor: i64,
    /// The highest power of a block, for each `column_blocks` of them.
    columns: Vec<f64>,
    column_blocks: i64,
    /// These two are kept up only until a frame is decoded.
    pub spectrum: Spectrum,
    pub strongest: Option<(f64, Shown)>,
}

impl Survey {
    /// For a recording in which a symbol has about `symbol` samples.
    pub fn new(sample_rate: f64, symbol: f64, resolution: f64) -> Self {
        let (block, spectrum) = (((symbol / 4.0) as i64).max(16), Spectrum::new(sample_rate, resolution, false));
        Self { sample_rate, block, cursor: 0, columns: Vec::new(), column_blocks: 1, spectrum, strongest: None }
    }

    /// The first sample that it may yet read.
    pub fn oldest(&self) -> i64 {
        self.cursor - self.spectrum.lead_in()
    }

    /// Passes over what `input` has so far.
    pub fn skip(&mut self, input: &Tape) {
        self.cursor = input.end();
    }

    /// Reads on in `tapes`. Of each stretch it takes the stronger channel.
    pub fn watch(&mut self, tapes: &[Tape], has_decoded: bool) {
        let (input, length) = (&tapes[0], STRETCH * self.block);
        while self.cursor + if input.is_closed() { 0 } else { length + self.spectrum.lead_in() } < input.end() {
            let end = input.end().min(self.cursor + length);
            let input = Tape::strongest(tapes, self.cursor..end);
            let samples = input.read(self.cursor, (end - self.cursor) as usize);
            let mut energy = 0.0;
            for (number, block) in (self.cursor / self.block..).zip(samples.chunks(self.block as usize)) {
                let power = power(block);
                self.add_block(number, power);
                energy += power;
            }
            if !has_decoded {
                self.spectrum.add_sparsely(input, self.cursor..end);
                if self.strongest.as_ref().is_none_or(|strongest| energy > strongest.0) {
                    let name = "no frame, the strongest stretch".to_owned();
                    self.strongest = Some((energy, Shown::new(name, &samples, self.cursor, self.sample_rate)));
                }
            }
            self.cursor = end;
        }
    }

    fn add_block(&mut self, number: i64, power: f64) {
        if number / self.column_blocks == MOST_COLUMNS as i64 {
            self.columns = self.columns.chunks(2).map(|pair| pair[0].max(pair[1])).collect();
            self.column_blocks *= 2;
        }
        match self.columns.get_mut((number / self.column_blocks) as usize) {
            Some(column) => *column = column.max(power),
            None => self.columns.push(power),
        }
    }

    /// (seconds, the level of each of I and Q in dBFS).
    pub fn power(&self) -> Vec<(f64, f64)> {
        let width = (self.column_blocks * self.block) as f64 / self.sample_rate;
        self.columns.iter().zip(0..).map(|(power, n)| (width * (f64::from(n) + 0.5), decibels(power / 2.0))).collect()
    }
}
