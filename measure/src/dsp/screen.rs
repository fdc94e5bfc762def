//! A quick first look for a short field, which passes over data, noise and silence.

use fearless_simd::{f64x4, prelude::*};
use num_complex::Complex64;

use super::simd::kernel;
use super::vector::reals;

/// The most periods in a look.
const MOST_PERIODS: usize = 32;

kernel!(
    /// How many looks, from the start of `samples` on, surely have a [`repetition`](super::repetition) under `least`.
    ///
    /// A `look` and the `step` to the next are counted in periods. Looks overlap, so the sums over each `period`, which
    /// is a multiple of two samples, are worked out only once.
    pub fn plain_looks(simd: S, samples: &[Complex64], period: usize, look: usize, step: usize, least: f64) -> usize {
        let zero = f64x4::splat(simd, 0.0);
        // For each of the latest periods: its sum and its correlation with the one before, and its energy.
        let (mut sums, mut energies) = ([zero; MOST_PERIODS], [0.0; MOST_PERIODS]);
        let (mut before, mut passed, mut next) = (reals(&samples[..period]), 0, look - 1);
        for (number, own) in reals(samples).chunks_exact(2 * period).enumerate() {
            let (mut sum, mut energy, mut straight, mut crossed) = (zero, zero, zero, zero);
            for (own, before) in own.as_chunks::<4>().0.iter().zip(before.as_chunks::<4>().0) {
                let (own, before) = (f64x4::load_array_ref(simd, own), f64x4::load_array_ref(simd, before));
                (sum, energy) = (sum + own, energy + own * own);
                (straight, crossed) = (straight + own * before, crossed + own * simd.swap(before));
            }
            let ([a, b, c, d], [e, f, g, h]) = (sum.to_array(), straight.to_array());
            let ([i, j, k, l], [m, n, o, p]) = (crossed.to_array(), energy.to_array());
            sums[number % MOST_PERIODS] = [a + c, b + d, (e + g) + (f + h), (j + l) - (i + k)].simd_into(simd);
            (energies[number % MOST_PERIODS], before) = ((m + o) + (n + p), own);
            if number < next {
                continue;
            }

            let (first, last) = ((number + 1 - look) % MOST_PERIODS, number % MOST_PERIODS);
            let (mut shared, mut shared_energy) = (zero, 0.0);
            for at in number + 2 - look..number {
                shared += sums[at % MOST_PERIODS];
                shared_energy += energies[at % MOST_PERIODS];
            }
            let ([early, _], [late, correlation]): ([Complex64; 2], [Complex64; 2]) =
                (bytemuck::cast((shared + sums[first]).to_array()), bytemuck::cast((shared + sums[last]).to_array()));
            let (wholes, share) =
                ([shared_energy + energies[first], shared_energy + energies[last]], 1.0 / ((look - 1) * period) as f64);
            let varying = [wholes[0] - early.norm_sqr() * share, wholes[1] - late.norm_sqr() * share];
            // Under a strong DC offset, these differences are mostly rounding.
            let is_sure = varying[0] > 1e-6 * wholes[0] && varying[1] > 1e-6 * wholes[1];
            let is_plain =
                (correlation - late * early.conj() * share).norm_sqr() < 0.99 * least * least * varying[0] * varying[1];
            if !(is_sure && is_plain || wholes[0] == 0.0 || wholes[1] == 0.0) {
                break;
            }
            (passed, next) = (passed + 1, next + step);
        }
        passed
    }
);

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::dsp::{repetition, simd::at_every_level};

    #[test]
    fn it_stops_at_the_first_look_that_repeats_and_hardly_sooner() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for (period, look, step) in [(16, 7, 2), (16, 28, 4), (8, 7, 1)] {
            let mut samples = vec![Complex64::ZERO; 200];
            for n in 200..4000 {
                let noise = Complex64::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
                samples.push(noise + samples[n - period] * Complex64::from_polar(n as f64 / 4500.0, 1.0));
            }
            samples[200..].iter_mut().for_each(|sample| *sample += 0.1);
            let sizes: Vec<f64> = samples
                .windows(look * period)
                .step_by(step * period)
                .map(|own| repetition(own, period).norm())
                .collect();
            let passed = at_every_level(|| plain_looks(&samples, period, look, step, 0.5));
            assert!(passed > 10 && sizes[..passed].iter().all(|&size| size < 0.5) && sizes[passed] > 0.495, "{passed}");
        }
    }
}
