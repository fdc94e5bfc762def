//! From the core's sample rate to a radio's.

use super::PhyOption;
use crate::dac::{Cascade, HalfBand, Interpolator, Level, dot11a};
use crate::stage::tripler::Tripler;
use crate::{Error, Sample, Width};
use num_complex::Complex64;

/// An equiripple filter of 47 taps that passes 0.41 of the core's sample rate, with images 51 dB down.
const TRIPLER: Tripler = Tripler::new(&[-5, 10, -19, 32, -53, 88, -158, 421, 842, -198, 101, -59, 35, -19, 11, -5], 10);

/// After the tripler the signal fills a third of the band or less, so short filters leave images 60 dB down.
const HALF_BANDS: [HalfBand; 3] =
    [HalfBand::new(&[38, -7, 1], 6), HalfBand::new(&[9, -1], 4), HalfBand::new(&[9, -1], 4)];

/// The filters after a core: a tripler, if the factor is a multiple of three, and then the [DAC path](crate::dac).
///
/// The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Oversampling {
    tripler: Option<Tripler>,
    cascade: Cascade,
}

impl Oversampling {
    /// Oversampling by 1, 2, 3, 4, 6, 12 or 24.
    pub fn new(factor: u32) -> Result<Self, Error> {
        let (tripler, cascade) = if factor.is_multiple_of(3) {
            (Some(TRIPLER), Cascade::new(&HALF_BANDS, factor / 3))
        } else {
            // The tones fill about as much of the band as those of 802.11a do.
            (None, dot11a::cascade(factor))
        };
        let cascade = cascade.map_err(|_| Error::new("oversampling", factor, "1, 2, 3, 4, 6, 12 or 24"))?;
        Ok(Self { tripler, cascade })
    }

    /// The factor that gives 4 MS/s: 3, 6, 12 or 24 in Options 1 to 4.
    pub fn to_4_msps(option: PhyOption) -> Self {
        Self::new(3 << (option.number() - 1)).expect("these factors are valid")
    }

    /// The first filter.
    pub fn tripler(self) -> Option<Tripler> {
        self.tripler
    }

    /// The filters after it.
    pub fn cascade(self) -> Cascade {
        self.cascade
    }

    /// Output samples for each input sample.
    pub fn factor(self) -> u32 {
        self.tripler.map_or(1, |_| 3) * self.cascade.factor()
    }

    /// Output samples a second. It is exact if the factor is a multiple of three.
    pub fn sample_rate(self, option: PhyOption) -> f64 {
        (option.symbol_length() * self.factor() as usize) as f64 * 1e6 / super::SYMBOL_US as f64
    }

    /// The place in the output of a frame's first input sample.
    pub fn delay(self) -> usize {
        self.tripler.map_or(0, Tripler::delay) * self.cascade.factor() as usize + self.cascade.delay()
    }

    /// The length of a frame of `samples` samples once it is filtered.
    pub fn sample_count(self, samples: usize) -> usize {
        self.cascade.sample_count(self.tripler.map_or(samples, |tripler| tripler.sample_count(samples)))
    }

    /// One frame, bit-exact with the hardware, and the number of samples that the DAC path clipped. The tripler
    /// saturates before that, uncounted.
    pub fn fixed(self, width: Width, level: Level, frame: &[Sample]) -> (Vec<Sample>, u64) {
        let tripled = self.tripler.map(|tripler| tripler.fixed(width, frame));
        let mut path = Interpolator::new(self.cascade, width, level);
        (path.frame(tripled.as_deref().unwrap_or(frame)), path.clipped())
    }

    /// One frame in floating point. Nothing rounds or clips.
    pub fn float(self, level: Level, frame: &[Complex64]) -> Vec<Complex64> {
        let tripled = self.tripler.map(|tripler| tripler.float(frame));
        self.cascade.float(level, tripled.as_deref().unwrap_or(frame))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn every_option_reaches_4_msps_and_its_images_are_as_low_as_documented() {
        for (option, limit) in std::iter::zip(PhyOption::ALL, [-51.0, -51.0, -51.0, -25.0]) {
            let oversampling = Oversampling::to_4_msps(option);
            assert_eq!(oversampling.sample_rate(option), 4e6);
            let response = oversampling.float(Level::FULL, &[Complex64::ONE]);
            assert_eq!(response.len(), oversampling.sample_count(1));
            assert_eq!(response[oversampling.delay()], Complex64::ONE);
            let (size, factor) = (option.size() as i32, oversampling.factor() as i32);
            let decibels = |tone: i32| {
                let step = TAU * f64::from(tone) / f64::from(size * factor);
                let sum: Complex64 = (0..).zip(&response).map(|(n, h)| h * Complex64::cis(step * f64::from(n))).sum();
                20.0 * (sum.norm() / f64::from(factor)).log10()
            };
            for tone in option.used_carriers() {
                assert!(decibels(tone).abs() < if limit < -50.0 { 0.05 } else { 0.5 }, "{option:?}, tone {tone}");
                let worst = (1..factor).map(|image| decibels(tone + image * size)).fold(f64::MIN, f64::max);
                assert!(worst < limit, "{option:?}, tone {tone}: {worst} dB");
            }
        }
    }

    #[test]
    fn other_factors_are_refused() {
        let allowed: Vec<_> = (0..100).filter_map(|n| Some(Oversampling::new(n).ok()?.factor())).collect();
        assert_eq!(allowed, [1, 2, 3, 4, 6, 12, 24]);
    }

    #[test]
    fn a_factor_is_a_tripler_and_half_bands() {
        let parts = |factor| Oversampling::new(factor).map(|path| (path.tripler(), path.cascade().factor())).unwrap();
        assert_eq!([4, 12].map(parts), [(None, 4), (Some(TRIPLER), 4)]);
    }
}
