//! The short and long training fields.

use super::{FULL_SCALE, PhyOption};
use crate::stage::{carriers::Layout, ifft::FloatIfft};
use crate::{Sample, Width};
use num_complex::Complex64;

/// The symbol times that the two fields take together.
pub const SYMBOLS: usize = 6;
/// The factor by which the STF is louder than the rest.
pub const BOOST: f64 = 1.25;

/// Bins with `signs` on every `spacing`th tone, and the power of a data symbol.
fn bins(option: PhyOption, spacing: i32, signs: &str) -> Vec<Complex64> {
    let tones: Vec<i32> = option.used_carriers().filter(|k| k % spacing == 0).collect();
    let magnitude = (option.used_carriers().count() as f64 / tones.len() as f64).sqrt();
    let value = |sign: char| Complex64::from(if sign == '+' { magnitude } else { -magnitude });
    let values: Vec<Complex64> = signs.chars().filter(|&sign| sign != ' ').map(value).collect();
    Layout::new(option.size(), tones, &[]).place(&values, &[])
}

/// The STF's bins, before the boost.
pub fn short_bins(option: PhyOption) -> Vec<Complex64> {
    bins(option, option.tables().stf_spacing, option.tables().stf)
}

/// The LTF's bins.
pub fn long_bins(option: PhyOption) -> Vec<Complex64> {
    bins(option, 1, option.tables().ltf)
}

/// The exact transform, scaled so that full scale is 1.
pub fn float_ifft(option: PhyOption) -> FloatIfft {
    FloatIfft::new(option.size(), 1.0 / ((option.size() as f64).sqrt() * FULL_SCALE))
}

/// The samples of both fields.
#[derive(Clone, Debug, PartialEq)]
pub struct Preamble<T> {
    /// The STF: five transforms' length of one periodic signal, of which the last half transform is negated.
    pub short: Vec<T>,
    /// The LTF: two transforms, after a prefix of half a one.
    pub long: Vec<T>,
}

impl Preamble<Complex64> {
    /// The exact samples.
    pub fn float(option: PhyOption) -> Self {
        let (size, ifft) = (option.size(), float_ifft(option));
        let (short, long) = (ifft.transform(&short_bins(option)), ifft.transform(&long_bins(option)));
        let period = size / option.tables().stf_spacing as usize;
        Self {
            short: (0..5 * size).map(|n| short[n % period] * if n < 9 * size / 2 { BOOST } else { -BOOST }).collect(),
            long: [&long[size / 2..], &long, &long].concat(),
        }
    }
}

impl Preamble<Sample> {
    /// The exact samples rounded to `width`. Hardware plays these from a table, not through its IFFT.
    pub fn fixed(option: PhyOption, width: Width) -> Self {
        let Preamble { short, long } = Preamble::float(option);
        let round = |field: Vec<Complex64>| field.into_iter().map(|value| width.quantise(value)).collect();
        Self { short: round(short), long: round(long) }
    }
}

impl<T: Copy> Preamble<T> {
    /// Both fields, in order.
    pub fn samples(&self) -> Vec<T> {
        [&self.short[..], &self.long].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::phy::testing::assert_close;

    /// A wrong sign in any table would raise its peak.
    #[test]
    fn training_fields_have_their_low_peaks() {
        let expected = [(2.06, 3.85), (2.06, 3.16), (2.24, 2.33), (2.24, 1.89)];
        for (option, (short, long)) in std::iter::zip(PhyOption::ALL, expected) {
            for (bins, decibels) in [(short_bins(option), short), (long_bins(option), long)] {
                let ratio = |oversampling: usize| {
                    let (low, high) = bins.split_at(bins.len() / 2);
                    let padded = [low, &vec![Complex64::ZERO; (oversampling - 1) * bins.len()], high].concat();
                    let samples = FloatIfft::new(padded.len(), 1.0).transform(&padded);
                    let peak = samples.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
                    10.0 * (peak / option.used_carriers().count() as f64).log10()
                };
                assert!((ratio(16) - decibels).abs() < 0.02, "{option:?}: {:?}", [1, 4, 8, 16].map(ratio));
            }
        }
    }

    #[test]
    fn the_stf_is_boosted_and_periodic_but_for_its_negated_end() {
        for option in PhyOption::ALL {
            let (size, stf) = (option.size(), Preamble::float(option).short);
            let period = float_ifft(option).transform(&short_bins(option));
            let boosted = |count: usize, boost: f64| period.iter().cycle().take(count).map(move |x| x * boost);
            assert_close(boosted(4 * size + size / 2, 1.25).chain(boosted(size / 2, -1.25)), &stf, 1e-12);
        }
    }
}
