//! The filters and the power level that follow a core.

use anyhow::Result;
use num_complex::Complex64;
use ofdmtx_model::dac::{Cascade, Interpolator, Level};
use ofdmtx_model::{Sample, Width};
use ofdmtx_rtl::{dac, hdl::Pins, verilog::Design};

/// Filters that raise a core's sample rate. A [`Cascade`] of half-band filters serves most standards.
pub trait Filters: Send + Sync {
    /// Output samples for each input sample.
    fn factor(&self) -> u32;

    /// Output samples a second, for a core that gives `core_rate`.
    fn sample_rate(&self, core_rate: f64) -> f64 {
        core_rate * f64::from(self.factor())
    }

    /// The output samples that come before a frame's first.
    fn delay(&self) -> usize;

    /// The output samples for a frame of `samples`.
    fn sample_count(&self, samples: usize) -> usize;

    /// Filters one chain of a frame, bit for bit as in hardware, and returns the number of samples that saturated.
    /// The length of `output` is the frame's [`sample_count`](Self::sample_count).
    fn write(&self, width: Width, level: Level, frame: &[Sample], output: &mut [Sample]) -> u64;

    /// One chain of a frame in floating point.
    fn float(&self, level: Level, frame: &[Complex64]) -> Vec<Complex64>;

    /// The hardware for so many `chains`, for rust-hdl's simulator.
    fn block(&self, width: Width, chains: usize) -> Box<dyn Pins>;

    /// The same as Verilog, named after the `core` that it follows.
    fn verilog(&self, core: &str, width: Width, chains: usize) -> Result<Design>;
}

impl Filters for Cascade {
    fn factor(&self) -> u32 {
        Self::factor(*self)
    }

    fn delay(&self) -> usize {
        Self::delay(*self)
    }

    fn sample_count(&self, samples: usize) -> usize {
        Self::sample_count(*self, samples)
    }

    fn write(&self, width: Width, level: Level, frame: &[Sample], output: &mut [Sample]) -> u64 {
        let mut path = Interpolator::new(*self, width, level);
        path.write(frame, output);
        path.clipped()
    }

    fn float(&self, level: Level, frame: &[Complex64]) -> Vec<Complex64> {
        Self::float(*self, level, frame)
    }

    fn block(&self, width: Width, chains: usize) -> Box<dyn Pins> {
        match chains {
            1 => Box::new(dac::Interpolator::new(*self, width)),
            _ => Box::new(dac::InterpolatorPair::new(*self, width)),
        }
    }

    fn verilog(&self, core: &str, width: Width, chains: usize) -> Result<Design> {
        let emit = if chains == 1 { dac::verilog } else { dac::pair_verilog };
        Ok(emit(core, *self, width)?)
    }
}
