//! The filters of 802.15.4g, which may also triple the sample rate.

use anyhow::Result;
use num_complex::Complex64;
use ofdmtx_model::phy::sun::{Config, Oversampling};
use ofdmtx_model::{Sample, Width, dac::Level};
use ofdmtx_rtl::{hdl::Pins, phy::sun as rtl, verilog::Design};

use crate::Filters;

pub struct SunFilters {
    pub config: Config,
    pub oversampling: Oversampling,
}

impl Filters for SunFilters {
    fn factor(&self) -> u32 {
        self.oversampling.factor()
    }

    /// The core's own rate is no whole number, so this one is worked out from the symbol's length.
    fn sample_rate(&self, _: f64) -> f64 {
        self.oversampling.sample_rate(self.config.option)
    }

    fn delay(&self) -> usize {
        self.oversampling.delay()
    }

    fn sample_count(&self, samples: usize) -> usize {
        self.oversampling.sample_count(samples)
    }

    fn write(&self, width: Width, level: Level, frame: &[Sample], output: &mut [Sample]) -> u64 {
        let (samples, saturated) = self.oversampling.fixed(width, level, frame);
        output.copy_from_slice(&samples);
        saturated
    }

    fn float(&self, level: Level, frame: &[Complex64]) -> Vec<Complex64> {
        self.oversampling.float(level, frame)
    }

    fn block(&self, width: Width, _: usize) -> Box<dyn Pins> {
        Box::new(rtl::Interpolator::new(self.oversampling, width))
    }

    fn verilog(&self, _: &str, _: Width, _: usize) -> Result<Design> {
        Ok(rtl::interpolator(self.config, self.oversampling))
    }
}
