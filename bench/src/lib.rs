//! The workloads that the benchmarks share. `scripts/bench` runs them all.

pub mod meter;

use std::hint::black_box;
use std::sync::Arc;

use anyhow::Result;
use num_complex::Complex32;
use ofdmtx_model::phy::dot11a::{Frame, Rate, Seed, symbol::SIZE};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustfft::{Fft, FftPlanner};

/// The samples of one 802.11a symbol, for which the yardstick does one transform.
pub const SYMBOL: f64 = 80.0;

/// Frames of random octets, one of each length.
///
/// # Panics
/// If the rate or a length does not exist.
pub fn frames(mbps: u32, lengths: impl IntoIterator<Item = usize>) -> Vec<Frame> {
    let frame = |psdu| Frame::new(Rate::from_mbps(mbps)?, Seed::default(), psdu);
    payloads(lengths).map(frame).collect::<Result<_, _>>().expect("a valid frame")
}

/// Random octets of each length. They are the same on every run.
pub fn payloads(lengths: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Vec<u8>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    lengths.into_iter().map(move |length| {
        let mut psdu = vec![0; length];
        random.fill_bytes(&mut psdu);
        psdu
    })
}

/// The yardstick: rustfft's `f32` IFFT and nothing else, in place and within the first-level cache. The default has 64
/// points.
pub struct BareIfft {
    plan: Arc<dyn Fft<f32>>,
    /// Zeros, which stay finite. The transform's time does not depend on them.
    buffer: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl BareIfft {
    /// The transforms of 64 points in one [`run`](Self::run). Larger ones are fewer in proportion.
    const SYMBOLS: usize = 32;

    /// The yardstick of `size` points.
    pub fn new(size: usize) -> Self {
        let plan = FftPlanner::new().plan_fft_inverse(size);
        let scratch = vec![Complex32::ZERO; plan.get_inplace_scratch_len()];
        Self { plan, buffer: vec![Complex32::ZERO; Self::SYMBOLS * SIZE], scratch }
    }

    /// Transforms the buffer.
    fn run(&mut self) {
        self.plan.process_with_scratch(black_box(&mut self.buffer), &mut self.scratch);
    }

    /// The CPU time of one transform, from a million.
    pub fn seconds(&mut self) -> Result<f64> {
        self.seconds_from(1_000_000)
    }

    /// The same from about so many.
    pub fn seconds_from(&mut self, count: usize) -> Result<f64> {
        let each = self.buffer.len() / self.plan.len();
        let runs = count.div_ceil(each);
        let (seconds, ()) = meter::cpu_time(false, || (0..runs).for_each(|_| self.run()))?;
        Ok(seconds / (runs * each) as f64)
    }
}

impl Default for BareIfft {
    fn default() -> Self {
        Self::new(SIZE)
    }
}
