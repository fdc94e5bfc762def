//! Counts the bursts of energy that hold no frame, and measures the noise between bursts.
//!
//! The recording is cut into short blocks, and those into batches. A batch is judged once the next one is complete and
//! its own frames are known. Its noise floor is the weakest block in it or in the batch on either side.

use std::collections::VecDeque;
use std::ops::Range;

use super::mean::Mean;
use crate::dsp::{tape::Tape, vector};

/// Blocks in a batch. Three batches outlast the longest 802.11 frame.
const BATCH: usize = 1024;
/// A burst has at least this many blocks that are [`LOUD`]. The shortest frame of any standard has more.
const LEAST_BLOCKS: u64 = 3;
/// Ratios of a block's power to the floor, which is about half the noise's mean power. A burst ends at a quiet block.
const LOUD: f64 = 4.0;
const QUIET: f64 = 3.0;

/// Samples that a frame accounts for.
pub struct Cover {
    pub span: Range<i64>,
    /// Whether the frame may go on beyond them, as its length is not known.
    pub is_open: bool,
    /// A power that the noise is known to be well under. It stands in for the floor where frames leave no gap.
    pub ceiling: f64,
}

/// A block's mean power over the channels, in two parts.
struct Power {
    dc: f64,
    rest: f64,
}

pub struct Energy {
    /// Samples in a block.
    block: i64,
    /// The first sample of the first block in `powers`.
    start: i64,
    powers: VecDeque<Power>,
    covers: VecDeque<Cover>,
    earlier_floor: f64,
    /// Loud blocks since the last quiet one or the last frame.
    run: u64,
    /// Whether those are the rest of a frame.
    follows_open_frame: bool,
    /// Bursts that held no frame.
    pub empty_bursts: u64,
    /// The power of the quiet blocks outside frames, without their DC.
    pub noise: Mean,
    /// The power of that DC.
    pub dc: Mean,
}

impl Energy {
    /// For a standard whose symbols have `fft_size` samples.
    pub fn new(fft_size: usize) -> Self {
        Self {
            block: fft_size.clamp(32, 128) as i64,
            start: 0,
            powers: VecDeque::new(),
            covers: VecDeque::new(),
            earlier_floor: f64::INFINITY,
            run: 0,
            follows_open_frame: false,
            empty_bursts: 0,
            noise: Mean::default(),
            dc: Mean::default(),
        }
    }

    /// The first sample that has yet to be read.
    pub fn cursor(&self) -> i64 {
        self.start + self.block * self.powers.len() as i64
    }

    /// Notes a frame. A block on each side is left to its echoes and its filter's ringing.
    pub fn cover(&mut self, cover: Cover) {
        self.covers.push_back(Cover { span: cover.span.start - self.block..cover.span.end + self.block, ..cover });
    }

    /// Reads on in `tapes`, at the standard's rate.
    pub fn read(&mut self, tapes: &[Tape]) {
        while self.cursor() + self.block <= tapes[0].end() {
            let (mut whole, mut dc, count) = (0.0, 0.0, (tapes.len() as i64 * self.block) as f64);
            for samples in tapes.iter().map(|tape| tape.read(self.cursor(), self.block as usize)) {
                let (sum, energy) = vector::sum_and_energy(&samples);
                (whole, dc) = (whole + energy / count, dc + sum.norm_sqr() / (count * self.block as f64));
            }
            self.powers.push_back(Power { dc, rest: if whole - dc > 1e-12 * whole { whole - dc } else { 0.0 } });
        }
    }

    /// Judges what it can. Every frame that begins before `settled` has been noted.
    pub fn judge(&mut self, settled: i64) {
        while self.powers.len() >= 2 * BATCH && self.start + self.block * (BATCH as i64 + 1) <= settled {
            self.judge_batch();
        }
    }

    /// Judges what is left, once every frame has been noted.
    pub fn finish(&mut self) {
        while !self.powers.is_empty() {
            self.judge_batch();
        }
        self.end_run();
    }

    fn judge_batch(&mut self) {
        let count = self.powers.len().min(BATCH);
        let end = self.start + self.block * count as i64;
        let least =
            |blocks: usize| self.powers.iter().take(blocks).map(|power| power.rest).fold(f64::INFINITY, f64::min);
        let ceilings = self.covers.iter().filter(|cover| cover.span.start < end).map(|cover| cover.ceiling);
        let floor = ceilings.fold(least(2 * BATCH).min(self.earlier_floor), f64::min);
        self.earlier_floor = least(BATCH);
        while self.start < end
            && let Some(power) = self.powers.pop_front()
        {
            self.judge_block(power, floor);
            self.start += self.block;
        }
    }

    fn judge_block(&mut self, power: Power, floor: f64) {
        while self.covers.pop_front_if(|cover| cover.span.end <= self.start).is_some() {}
        let cover = self.covers.front().filter(|cover| cover.span.start < self.start + self.block);
        if let Some(is_open) = cover.map(|cover| cover.is_open) {
            self.end_run();
            self.follows_open_frame = is_open;
        } else if power.rest > LOUD * floor {
            self.run += 1;
        } else if power.rest <= QUIET * floor {
            self.end_run();
            self.follows_open_frame = false;
            self.noise.add(power.rest);
            self.dc.add(power.dc);
        }
    }

    fn end_run(&mut self) {
        self.empty_bursts += u64::from(self.run >= LEAST_BLOCKS && !self.follows_open_frame);
        self.run = 0;
    }
}
