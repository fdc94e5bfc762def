//! The IFFT alone, which keeps its input's RMS.

use super::Word;
use crate::sample::{from_word, to_word};
use crate::stage::ifft::{self, Rotation};
use crate::stage::scrambler::Polynomial;
use crate::stage::{limiter::Limiter, mapper::Modulation, mapper::Point};
use crate::{Error, Width};
use num_complex::Complex64;
use std::f64::consts::{SQRT_2, TAU};

/// The bits below the output's lowest that the last rotation keeps, for the limiter to round away.
const FRACTION_BITS: u32 = 2;

/// The first rotation's gain. Four full-scale values sum to at most 4 √2 times full scale, and this brings that just
/// under 2. The result then has one bit more than the input, and at 12 bits the next rotation fits an iCE40's DSP block.
const FIRST_GAIN: f64 = 0.35;

/// x(n) = Σ X(k) exp(j2πkn/N) / √N, in fixed point. No input makes it wrap; only the output saturates.
#[derive(Clone, Debug, PartialEq)]
pub struct Ifft {
    plan: ifft::Ifft,
    width: Width,
}

impl Ifft {
    /// A transform of 16 to 1024 points, between rails of `width`.
    pub fn new(size: usize, width: Width) -> Result<Self, Error> {
        ifft::Ifft::check_size(size)?;
        // Two butterflies double the RMS, so a gain of 1/2 keeps it. Above 256 points the roundings are so many that
        // the values carry one more bit.
        let mut gains = vec![0.5; (size.ilog2() as usize - 1) / 2 - 1];
        if let Some(first) = gains.first_mut() {
            *first = if size > 256 { 2.0 * FIRST_GAIN } else { FIRST_GAIN };
        }
        let overall = f64::from(1 << FRACTION_BITS) / (size as f64).sqrt();
        gains.push(overall / gains.iter().product::<f64>());

        let mut largest = SQRT_2 * f64::from(1 << (width.bits() - 1));
        let rotation = |gain: f64| {
            // The twiddle factors are about as fine as the samples.
            let shift = (f64::from(width.bits()) - gain.log2()).floor() as u32;
            let amplitude = gain * f64::from(1 << shift);
            largest = 4.0 * largest * (amplitude + 1.0) / f64::from(1 << shift) + 1.0;
            Rotation { amplitude, shift, bits: (largest as u32).ilog2() + 2 }
        };
        let rotations: Vec<Rotation> = gains.into_iter().map(rotation).collect();
        Ok(Self { plan: ifft::Ifft::new(size, width.bits(), &rotations)?, width })
    }

    /// The size and the number formats.
    pub fn plan(&self) -> &ifft::Ifft {
        &self.plan
    }

    /// The step from the plan's output to the samples.
    pub fn limiter(&self) -> Limiter {
        Limiter { shift: FRACTION_BITS, width: self.width }
    }

    /// The samples of each whole block of bins in `input`. The bits of a rail below the width are ignored.
    pub fn run(&self, input: &[Word]) -> Vec<Word> {
        let size = self.plan.size();
        let bins: Vec<Point> = input.iter().map(|word| self.width.code(from_word(word.data))).collect();
        let values = bins.chunks_exact(size).flat_map(|block| self.plan.transform(block));
        let word = |(n, value)| Word::new(to_word(self.limiter().limit(value)), 0, (n + 1) % size == 0);
        values.enumerate().map(word).collect()
    }

    /// Blocks that test it: three of one bin each, three at full scale whose sums saturate, and six of random 64-QAM.
    pub fn stimulus(&self) -> Vec<Word> {
        let size = self.plan.size();
        let mut bins = Vec::new();
        for only in [0, 1, size - 3] {
            bins.extend((0..size).map(|k| if k == only { Complex64::new(0.9, -0.4) } else { Complex64::ZERO }));
        }
        for peak in [0, 5, size - 1] {
            let angle = |k: usize| TAU * (0.625 - (k * peak) as f64 / size as f64);
            bins.extend((0..size).map(|k| Complex64::from_polar(SQRT_2, angle(k))));
        }
        let noise: Vec<bool> = Polynomial::trinomial(23, 18).sequence(0x5a5a5).take(6 * size * 6).collect();
        bins.extend(Modulation::Qam64.map(&noise).into_iter().map(|point| point / 4.0));
        bins.into_iter().map(|bin| Word::new(to_word(self.width.quantise(bin)), 0, false)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::{map_rails, to_float};
    use crate::stage::ifft::FloatIfft;

    fn sizes() -> impl Iterator<Item = usize> {
        (4..=10).map(|power| 1 << power)
    }

    /// The error's power over the signal's in dB, for random 64-QAM whose rails have an RMS of `dbfs`. The exact samples
    /// are held within `limit`.
    fn error_db(ifft: &Ifft, dbfs: f64, limit: f64) -> f64 {
        let size = ifft.plan.size();
        let noise: Vec<bool> = Polynomial::trinomial(23, 18).sequence(0x13579).take(6 * 8192).collect();
        let gain = SQRT_2 * 10_f64.powf(dbfs / 20.0);
        let bins: Vec<_> = Modulation::Qam64.map(&noise).iter().map(|bin| ifft.width.quantise(bin * gain)).collect();
        let words: Vec<Word> = bins.iter().map(|&bin| Word::new(to_word(bin), 0, false)).collect();
        let bins: Vec<Complex64> = bins.into_iter().map(to_float).collect();
        let exact = FloatIfft::new(size, (size as f64).sqrt().recip()).transform(&bins);
        let exact: Vec<_> = exact.into_iter().map(|x| map_rails(x, |rail| rail.clamp(-limit, limit))).collect();
        let errors = std::iter::zip(ifft.run(&words), &exact).map(|(word, x)| to_float(from_word(word.data)) - x);
        let power = |values: Vec<Complex64>| values.iter().map(Complex64::norm_sqr).sum::<f64>();
        10.0 * (power(errors.collect()) / power(exact)).log10()
    }

    /// At -13 dBFS a rare peak is past full scale, and is held to its saturated value.
    #[test]
    fn the_error_at_12_bits_is_within_minus_50_db() {
        for size in sizes() {
            let ifft = Ifft::new(size, Width::default()).unwrap();
            let errors =
                [(-18.0, f64::MAX), (-15.0, f64::MAX), (-13.0, 1.0)].map(|(dbfs, limit)| error_db(&ifft, dbfs, limit));
            println!("{size} points: {errors:.1?} dB at -18, -15 and -13 dBFS");
            assert!(errors.iter().all(|&error| error <= -50.0), "{size} points: {errors:?}");
        }
    }

    #[test]
    fn each_further_bit_gains_about_6_db() {
        for bits in [8, 10, 14, 16] {
            let error = error_db(&Ifft::new(256, Width::new(bits).unwrap()).unwrap(), -15.0, f64::MAX);
            assert!(error < 19.0 - 6.0 * f64::from(bits), "{bits} bits: {error} dB");
        }
    }

    #[test]
    fn no_input_wraps_at_any_size_or_width() {
        for (size, bits) in sizes().flat_map(|size| (8..=16).map(move |bits| (size, bits))) {
            let ifft = Ifft::new(size, Width::new(bits).unwrap()).unwrap();
            let corner = -1 << (bits - 1);
            assert!(ifft.plan.headroom(&vec![Point::new(corner, corner); size]) >= 1.0, "{size} points, {bits} bits");
        }
    }

    #[test]
    fn other_sizes_are_refused() {
        for size in [0, 1, 8, 48, 2048] {
            assert_eq!(Ifft::new(size, Width::default()).unwrap_err().parameter(), "IFFT size");
        }
    }
}
