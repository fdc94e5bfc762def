//! How much of a channel a set of neighbouring paths explains, wherever their centre lies.
//!
//! With orthonormal terms t, the energy explained at centre c is the sum over all pairs of carriers k and l of
//! g(k) conj(g(l)) P(k, l) exp(2πj (k - l) c / size), where P(k, l) is the sum of conj(t(k)) t(l). The pairs at each
//! distance k - l are summed first, and one transform then gives every centre. P is real, as the paths lie
//! symmetrically about their centre.

use std::sync::{Arc, OnceLock};

use fearless_simd::{f64x4, prelude::*};
use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::vector::{dot, reals};
use super::{rows::Rows, simd::kernel};

pub struct Projection {
    /// The carriers lie on a ladder whose rungs are so many apart.
    spacing: usize,
    /// The rung of each carrier, from 0.
    rungs: Vec<usize>,
    /// For each number of terms, the diagonals of P from the main one on. Each is filled up to whole vectors.
    diagonals: Vec<OnceLock<Vec<[f64; 4]>>>,
    ifft: Arc<dyn Fft<f64>>,
}

impl Projection {
    /// For the rising `carriers` of a symbol of `size`, and at most so many `terms`.
    pub fn new(size: usize, carriers: &[i32], terms: usize) -> Self {
        let distances = carriers.iter().map(|carrier| (carrier - carriers[0]) as usize);
        let spacing = 1 << distances.clone().fold(size, |all, distance| all | distance).trailing_zeros();
        Self {
            spacing,
            rungs: distances.map(|distance| distance / spacing).collect(),
            diagonals: vec![OnceLock::new(); terms + 1],
            ifft: FftPlanner::new().plan_fft_inverse(size),
        }
    }

    /// The rungs from the first carrier to the last.
    fn length(&self) -> usize {
        self.rungs[self.rungs.len() - 1] + 1
    }

    fn diagonals(&self, terms: &Rows<Complex64>, count: usize) -> Vec<[f64; 4]> {
        let (length, mut all) = (self.length(), Vec::new());
        let mut columns = vec![vec![Complex64::ZERO; count]; length];
        for (number, term) in terms.iter().take(count).enumerate() {
            self.rungs.iter().zip(term).for_each(|(&rung, &value)| columns[rung][number] = value);
        }
        for distance in 0..length {
            all.extend(columns.iter().zip(&columns[distance..]).map(|(low, high)| dot(reals(low), reals(high))));
            all.resize(all.len().next_multiple_of(4), 0.0);
        }
        all.as_chunks().0.to_vec()
    }

    /// The energy of the `links` that the first `count` of the `terms` explain, for each centre from `-reach` to `reach`.
    /// The count is odd, and the terms are the same in every call.
    pub fn explained(&self, terms: &Rows<Complex64>, count: usize, links: &Rows<Complex64>, reach: i64) -> Vec<f64> {
        let (count, size, padded) = (count.min(terms.len()), self.ifft.len(), self.length() + 4);
        let diagonals = self.diagonals[count].get_or_init(|| self.diagonals(terms, count));
        let (mut sums, mut rails) = (vec![Complex64::ZERO; size], vec![0.0; 2 * padded]);
        let (re, im) = rails.split_at_mut(padded);
        for link in links.iter() {
            self.rungs.iter().zip(link).for_each(|(&rung, gain)| (re[rung], im[rung]) = (gain.re, gain.im));
            add_pairs(re, im, diagonals, self.spacing, &mut sums);
        }
        // Each distance but 0 stands for its negative too.
        sums[0] /= 2.0;
        self.ifft.process(&mut sums);
        (-reach..=reach).map(|centre| 2.0 * sums[centre.rem_euclid(size as i64) as usize].re).collect()
    }
}

kernel!(
    /// Adds the pairs at each distance to `sums`. The gains' rails end in four zeros.
    fn add_pairs(simd: S, re: &[f64], im: &[f64], diagonals: &[[f64; 4]], spacing: usize, sums: &mut [Complex64]) {
        let (length, mut diagonals) = (re.len() - 4, diagonals);
        for distance in 0..length {
            let (own, later) = diagonals.split_at((length - distance).div_ceil(4));
            let low = re.as_chunks::<4>().0.iter().zip(im.as_chunks::<4>().0);
            let high = re[distance..].as_chunks::<4>().0.iter().zip(im[distance..].as_chunks::<4>().0);
            let (mut real, mut imaginary) = (f64x4::splat(simd, 0.0), f64x4::splat(simd, 0.0));
            for ((weights, (c, d)), (a, b)) in own.iter().zip(low).zip(high) {
                let (a, b) = (f64x4::load_array_ref(simd, a), f64x4::load_array_ref(simd, b));
                let (c, d) = (f64x4::load_array_ref(simd, c), f64x4::load_array_ref(simd, d));
                real += (a * c + b * d) * f64x4::load_array_ref(simd, weights);
                imaginary += (b * c - a * d) * f64x4::load_array_ref(simd, weights);
            }
            let ([a, b, c, d], [e, f, g, h]) = (real.to_array(), imaginary.to_array());
            sums[distance * spacing] += Complex64::new((a + c) + (b + d), (e + g) + (f + h));
            diagonals = later;
        }
    }
);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{correlate, grid::ramp, simd::at_every_level, vector::tests::list};

    #[test]
    fn it_is_the_energy_of_the_shares_of_the_terms() {
        for carriers in [vec![-7, -6, -5, -2, 1, 2, 3, 6, 7], vec![-6, -4, -2, 2, 4, 6]] {
            let (mut terms, mut links) = (Rows::new(carriers.len(), 3), Rows::new(carriers.len(), 2));
            [0.0, 1.0, -1.0].into_iter().for_each(|delay| terms.push(&ramp(16, &carriers, delay, 0.0)));
            links.push(&list(2 * carriers.len(), 0.7));
            let found = at_every_level(|| Projection::new(16, &carriers, 3).explained(&terms, 3, &links, 4));
            for (found, centre) in found.into_iter().zip(-4..) {
                let paths = [0, 1, -1].map(|delay| ramp(16, &carriers, -f64::from(centre + delay), 0.0));
                let shares = links.iter().flat_map(|link| paths.iter().map(|path| correlate(link, path).norm_sqr()));
                assert!((found - shares.sum::<f64>()).abs() < 1e-9, "{centre}");
            }
        }
    }
}
