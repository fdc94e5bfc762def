//! Interpolation by three.

use crate::{Sample, Width, sample::map_rails};
use num_complex::{Complex, Complex64};

/// A third-band filter. It keeps every input sample, and puts two new ones between each two.
///
/// A new sample is a weighted sum of the last [`span`](Self::span) inputs, divided by 2^`shift`, rounded with ties
/// upwards, and saturated. Each frame is filtered on its own, between silences, and keeps the whole response.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tripler {
    coefficients: &'static [i32],
    shift: u32,
}

impl Tripler {
    /// `coefficients` make the earlier new sample, from the newest input to the oldest. Reversed, they make the later.
    ///
    /// # Panics
    /// Unless they come in fours, `shift` is 1 to 12 and the gain at DC is exactly 1. For a constant, that is a
    /// compile-time error.
    pub const fn new(coefficients: &'static [i32], shift: u32) -> Self {
        let (mut sum, mut k) = (0, 0);
        while k < coefficients.len() {
            sum += coefficients[k];
            k += 1;
        }
        assert!(k % 4 == 0 && matches!(shift, 1..=12) && sum == 1 << shift, "4n coefficients must sum to 2^shift");
        Self { coefficients, shift }
    }

    /// The number of input samples that make one new sample.
    pub fn span(self) -> usize {
        self.coefficients.len()
    }

    /// The coefficients' fraction bits.
    pub fn shift(self) -> u32 {
        self.shift
    }

    /// For each of the three outputs that follow an input, the weights of the inputs from the newest to the oldest.
    pub fn phases(self) -> [Vec<i32>; 3] {
        let kept = (1..=self.span()).map(|k| i32::from(k == self.span() / 2) << self.shift);
        [self.coefficients.to_vec(), self.coefficients.iter().rev().copied().collect(), kept.collect()]
    }

    /// The place in the output of a frame's first input sample.
    pub fn delay(self) -> usize {
        3 * self.span() / 2 - 1
    }

    /// The length of a frame of `samples` samples once it is filtered.
    pub fn sample_count(self, samples: usize) -> usize {
        3 * (samples + self.span() - 1)
    }

    /// One frame, bit-exact with the hardware.
    pub fn fixed(self, width: Width, frame: &[Sample]) -> Vec<Sample> {
        let codes: Vec<Complex<i32>> = frame.iter().map(|&sample| width.code(sample)).collect();
        let round = |sum: Complex<i32>| map_rails(sum, |rail| (rail + (1 << (self.shift - 1))) >> self.shift);
        self.sums(&codes).into_iter().map(|sum| width.saturate(round(sum))).collect()
    }

    /// One frame in floating point. Nothing rounds or clips.
    pub fn float(self, frame: &[Complex64]) -> Vec<Complex64> {
        let (phases, unit) = (self.phases(), f64::from(1 << self.shift));
        let taps: Vec<f64> = (0..3 * self.span()).map(|n| f64::from(phases[n % 3][n / 3]) / unit).collect();
        let mut output = vec![Complex64::ZERO; self.sample_count(frame.len())];
        for (n, sample) in frame.iter().enumerate() {
            output[3 * n..].iter_mut().zip(&taps).for_each(|(sum, tap)| *sum += sample * tap);
        }
        output
    }

    fn sums(self, codes: &[Complex<i32>]) -> Vec<Complex<i32>> {
        let silence = vec![Complex::ZERO; self.span() - 1];
        let (line, phases) = ([&silence, codes, &silence].concat(), self.phases());
        let sum = |window: &[Complex<i32>], weights: &[i32]| -> Complex<i32> {
            std::iter::zip(window.iter().rev(), weights).map(|(code, &weight)| code * weight).sum()
        };
        line.windows(self.span()).flat_map(|window| phases.each_ref().map(|weights| sum(window, weights))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINEAR: Tripler = Tripler::new(&[0, 3, 5, 0], 3);

    fn filtered(filter: Tripler, codes: &[i32]) -> Vec<i32> {
        let width = Width::new(8).unwrap();
        let frame: Vec<_> = codes.iter().map(|&code| width.saturate(Complex::new(code, 0))).collect();
        filter.fixed(width, &frame).into_iter().map(|sample| width.code(sample).re).collect()
    }

    #[test]
    fn an_impulse_comes_out_whole_after_the_delay_and_ties_round_up() {
        assert_eq!(filtered(LINEAR, &[4]), [0, 0, 0, 2, 3, 4, 3, 2, 0, 0, 0, 0]);
        assert_eq!(filtered(LINEAR, &[-4])[3..8], [-1, -2, -4, -2, -1]);
        assert_eq!((LINEAR.span(), LINEAR.shift()), (4, 3));
        let response = LINEAR.float(&[Complex64::I]);
        assert_eq!((response.len(), response[LINEAR.delay()]), (LINEAR.sample_count(1), Complex64::I));
    }

    #[test]
    fn overshoot_saturates() {
        let cubic = Tripler::new(&[-1, 6, 12, -1], 4);
        assert_eq!(filtered(cubic, &[127, 127])[6], 127);
        assert_eq!(filtered(cubic, &[-128, -128])[6], -128);
    }
}
