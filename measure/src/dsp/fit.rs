//! The least-squares fit of a channel's gains to symbols that are known.

use num_complex::{Complex32, Complex64};

use super::channel::{Channel, Streams};
use super::rows::Rows;
use super::single::{self, add_correlation, doubled, narrowed, widen};

/// A Hermitian matrix of two rows for each carrier: its diagonal, and the entry below that.
struct Matrices {
    first: Vec<f64>,
    second: Vec<f64>,
    below: Vec<Complex64>,
}

impl Matrices {
    fn times(&self, at: usize, [a, b]: [Complex64; 2]) -> [Complex64; 2] {
        [a * self.first[at] + b * self.below[at].conj(), a * self.below[at] + b * self.second[at]]
    }
}

/// The normal equations of each carrier. One stream is fitted as if there were a second, silent one.
pub struct GainFit {
    /// The inverse of the sums over the symbols of each stream's value times the conjugate of each stream's. Where both
    /// streams send the same, it is the pseudo-inverse, which changes only the sum of their gains. It is 0 on a carrier
    /// with so few points that a fit would leave them no error.
    inverse: Matrices,
    /// The same in single precision.
    diagonals: [Vec<f32>; 2],
    below: Vec<Complex32>,
}

impl GainFit {
    /// For the symbols `sent` through `channel`. The first `data` of them use every carrier.
    pub fn new(sent: &Rows, data: usize, channel: &Channel) -> Self {
        /// Two points of 64-QAM have at least this. Less would show a gain worse than the training does.
        const LEAST_ENERGY: f64 = 0.09;
        /// So many random points are all but sure to tell two streams apart.
        const ENOUGH_FOR_TWO: usize = 8;
        let (carriers, is_single) = (channel.carriers, channel.streams == Streams::One);
        let [mut first, mut second, mut below] = [(); 3].map(|()| vec![Complex32::ZERO; carriers]);
        for symbol in sent.iter() {
            let (a, b) = symbol.split_at(carriers);
            add_correlation(&mut first, a, a);
            if !is_single {
                add_correlation(&mut second, b, b);
                add_correlation(&mut below, a, b);
            }
        }

        let mut known = vec![0; carriers];
        for symbol in sent.iter().skip(data) {
            known.iter_mut().zip(symbol).for_each(|(count, value)| *count += usize::from(*value != Complex32::ZERO));
        }
        let (zeros, none) = (vec![0.0; carriers], vec![Complex64::ZERO; carriers]);
        let mut inverse = Matrices { first: zeros.clone(), second: zeros, below: none };
        for at in 0..carriers {
            let (a, d, c) = (f64::from(first[at].re), f64::from(second[at].re), widen(below[at]));
            let is_shown = if is_single { data + known[at] >= 2 } else { known[at] >= 2 || data >= ENOUGH_FOR_TWO };
            if is_shown && a >= LEAST_ENERGY {
                let (determinant, square) = (a * d - c.norm_sqr(), (a + d) * (a + d));
                (inverse.first[at], inverse.second[at], inverse.below[at]) = if determinant > 1e-6 * square {
                    (d / determinant, a / determinant, -c / determinant)
                } else {
                    (a / square, d / square, c / square)
                };
            }
        }
        let diagonals = [&inverse.first, &inverse.second].map(|diagonal| doubled(diagonal.iter().copied()));
        Self { diagonals, below: narrowed(&inverse.below), inverse }
    }

    /// Corrects `channel`. `sums` has, for each of its gains, what it left unexplained times the conjugate of what was
    /// sent.
    pub fn solve(&self, sums: &[Complex32], channel: &mut Channel) {
        let width = channel.antennas * channel.carriers;
        let (first, second) = channel.gains.split_at_mut(width);
        for (link, at) in (0..channel.carriers).cycle().take(width).enumerate() {
            let other = sums.get(width + link).copied().unwrap_or_default();
            let changes = self.inverse.times(at, [widen(sums[link]), widen(other)]);
            first[link] += changes[0];
            second.get_mut(link).into_iter().for_each(|gain| *gain += changes[1]);
        }
    }

    /// Sets `shares` to how much of its noise the fit leaves to each I and each Q of the symbol `sent`.
    pub fn left(&self, sent: &[Complex32], shares: &mut [f32]) {
        let (a, b) = sent.split_at(shares.len() / 2);
        single::subtract_power(shares, a, &self.diagonals[0]);
        if !b.is_empty() {
            single::subtract_second_power(shares, a, b, &self.diagonals[1], &self.below);
        }
    }
}
