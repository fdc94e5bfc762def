//! Arithmetic on whole lists of complex numbers in single precision, four at a time.
//!
//! Lists that go together have the same length, which is at least four. A list of real weights has each weight twice,
//! for I and for Q. The rounding errors lie about 135 dB under the signal, which must be scaled to a level near 1.

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::{f32x8, f64x4, prelude::*};
use num_complex::{Complex32, Complex64};

use super::simd::{Lanes, kernel};

/// Four complex numbers.
type Quad<S> = f32x8<S>;

/// A squared error is held to this, so that the sums of many stay finite.
pub const WORST: f32 = 1e20;

#[inline(always)]
pub fn narrow(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}

#[inline(always)]
pub fn widen(value: Complex32) -> Complex64 {
    Complex64::new(value.re.into(), value.im.into())
}

pub fn narrowed(values: &[Complex64]) -> Vec<Complex32> {
    values.iter().copied().map(narrow).collect()
}

pub fn widened(values: &[Complex32]) -> Vec<Complex64> {
    values.iter().copied().map(widen).collect()
}

/// Each of `weights` twice.
pub fn doubled(weights: impl Iterator<Item = f64>) -> Vec<f32> {
    weights.map(|weight| [weight as f32; 2]).collect::<Vec<_>>().into_flattened()
}

#[inline(always)]
fn all<S: Lanes>(simd: S, Complex32 { re, im }: Complex32) -> Quad<S> {
    [re, im, re, im, re, im, re, im].simd_into(simd)
}

#[inline(always)]
fn conjugate<S: Lanes>(simd: S, quad: Quad<S>) -> Quad<S> {
    quad * all(simd, Complex32::new(1.0, -1.0))
}

/// Each real part plus its imaginary part, in the places of both.
#[inline(always)]
fn paired<S: Lanes>(simd: S, quad: Quad<S>) -> Quad<S> {
    quad + simd.swap_four(quad)
}

#[inline(always)]
fn complex_sum<S: Lanes>(quad: Quad<S>) -> Complex64 {
    let (low, high) = quad.split();
    let [a, b, c, d] = (low + high).to_array();
    widen(Complex32::new(a + c, b + d))
}

#[inline(always)]
fn real_sum<S: Lanes>(quad: Quad<S>) -> f64 {
    let sum = complex_sum(quad);
    sum.re + sum.im
}

/// Hands `work` a vector from each of the `inputs` and the `outputs`. It returns the outputs' new values and `N` terms,
/// which are summed lane by lane. The first output, or else the first input, gives the length.
#[inline(always)]
fn sweep<S: Lanes, const M: usize, const K: usize, const N: usize>(
    simd: S,
    inputs: [&[f32]; M],
    outputs: [&mut [f32]; K],
    work: impl Fn([Quad<S>; M], [Quad<S>; K]) -> ([Quad<S>; K], [Quad<S>; N]),
) -> [Quad<S>; N] {
    const LATE_LANES: [f32; 16] = [0., 0., 0., 0., 0., 0., 0., 0., 1., 1., 1., 1., 1., 1., 1., 1.];
    let (length, zero) = (outputs.first().map_or(inputs[0].len(), |first| first.len()), Quad::splat(simd, 0.0));
    let (mut read, mut old, mut last, mut sums) = ([zero; M], [zero; K], [zero; K], [zero; N]);
    // What does not fill a vector is done first, by one that overlaps the whole ones. It is stored last.
    let (whole, rest) = (length / 8, length % 8);
    if rest > 0 {
        for list in 0..M {
            read[list] = Quad::from_slice(simd, &inputs[list][length - 8..length]);
        }
        for list in 0..K {
            old[list] = Quad::from_slice(simd, &outputs[list][length - 8..length]);
        }
        (last, sums) = work(read, old);
        for sum in &mut sums {
            *sum *= Quad::from_slice(simd, &LATE_LANES[rest..rest + 8]);
        }
    }
    let mut sources = [&[][..]; M];
    for list in 0..M {
        sources[list] = &inputs[list].as_chunks::<8>().0[..whole];
    }
    for at in 0..whole {
        for (read, source) in read.iter_mut().zip(sources) {
            *read = Quad::load_array_ref(simd, &source[at]);
        }
        for (old, output) in old.iter_mut().zip(&outputs) {
            *old = Quad::load_array_ref(simd, &output.as_chunks::<8>().0[at]);
        }
        let (new, terms) = work(read, old);
        for list in 0..K {
            new[list].store_array(&mut outputs[list].as_chunks_mut::<8>().0[at]);
        }
        for sum in 0..N {
            sums[sum] += terms[sum];
        }
    }
    if rest > 0 {
        for list in 0..K {
            last[list].store_slice(&mut outputs[list][length - 8..length]);
        }
    }
    sums
}

/// Calls [`sweep`]. Within the `work`, each list's name stands for a vector of it.
macro_rules! sweep {
    ($simd:ident, [$($input:ident),*], [$($output:ident),*], $work:expr) => {
        sweep(
            $simd,
            [$(cast_slice($input)),*],
            [$(cast_slice_mut($output)),*],
            #[inline(always)]
            |[$($input),*], #[allow(unused_variables)] [$($output),*]| $work,
        )
    };
}

kernel!(
    /// `out *= a`
    pub fn multiply(simd: S, out: &mut [Complex32], a: &[Complex32]) {
        sweep!(simd, [a], [out], ([simd.times_four(out, a)], []));
    }
);

kernel!(
    /// `out = a * b`
    pub fn plain_product(simd: S, out: &mut [Complex32], a: &[Complex32], b: &[Complex32]) {
        sweep!(simd, [a, b], [out], ([simd.times_four(a, b)], []));
    }
);

kernel!(
    /// Whether none of any number of `values` is infinite or NaN.
    pub fn are_finite(_simd: S, values: &[Complex32]) -> bool {
        // With no way out, this loop runs in vectors.
        let mut highest = 0;
        for bits in cast_slice::<_, u32>(values) {
            highest = highest.max(bits << 1);
        }
        highest < f32::INFINITY.to_bits() << 1
    }
);

kernel!(
    /// `out = a * b * factor`
    pub fn product(simd: S, out: &mut [Complex32], a: &[Complex32], b: &[Complex32], factor: Complex32) {
        let factor = all(simd, factor);
        sweep!(simd, [a, b], [out], ([simd.times_four(simd.times_four(a, b), factor)], []));
    }
);

kernel!(
    /// `out += a * b * factor`
    pub fn add_product(simd: S, out: &mut [Complex32], a: &[Complex32], b: &[Complex32], factor: Complex32) {
        let factor = all(simd, factor);
        sweep!(simd, [a, b], [out], ([out + simd.times_four(simd.times_four(a, b), factor)], []));
    }
);

kernel!(
    /// `out += a * conj(b)`
    pub fn add_correlation(simd: S, out: &mut [Complex32], a: &[Complex32], b: &[Complex32]) {
        sweep!(simd, [a, b], [out], ([out + simd.times_four(a, conjugate(simd, b))], []));
    }
);

kernel!(
    /// Multiplies `received` by `ramp` and `turn`. Then `expected` becomes what that differs from it by.
    pub fn turn_and_compare(
        simd: S,
        received: &mut [Complex32],
        ramp: &[Complex32],
        turn: Complex32,
        expected: &mut [Complex32],
    ) {
        let turn = all(simd, turn);
        sweep!(simd, [ramp], [received, expected], {
            let turned = simd.times_four(simd.times_four(received, ramp), turn);
            ([turned, turned - expected], [])
        });
    }
);

kernel!(
    /// Two sums of `a` times the conjugate of `b`, and three of the power of `b`, weighted by rising powers of
    /// `weights`.
    pub fn weighted_moments(simd: S, a: &[Complex32], b: &[Complex32], weights: &[f32]) -> ([Complex64; 2], [f64; 3]) {
        let sums = sweep!(simd, [a, b, weights], [], {
            let (product, weighted) = (simd.times_four(a, conjugate(simd, b)), b * weights);
            ([], [product, product * weights, b * b, b * weighted, weighted * weighted])
        });
        ([complex_sum(sums[0]), complex_sum(sums[1])], [real_sum(sums[2]), real_sum(sums[3]), real_sum(sums[4])])
    }
);

kernel!(
    /// The weighted sum of the squared distances of `values` times `scale` from the nearest odd numbers within `top`.
    pub fn lattice_error(simd: S, values: &[Complex32], weights: &[f32], scale: f32, top: Complex32) -> f64 {
        let (low, high) = (all(simd, -top), all(simd, top));
        let [sum] = sweep!(simd, [values, weights], [], {
            let value = values * scale;
            let error = value - ((value * 0.5).floor() * 2.0 + 1.0).max(low).min(high);
            ([], [(error * error).min(WORST) * weights])
        });
        real_sum(sum)
    }
);

kernel!(
    /// `out = 1 - |a|² * weights`
    pub fn subtract_power(simd: S, out: &mut [f32], a: &[Complex32], weights: &[f32]) {
        sweep!(simd, [a, weights], [out], ([Quad::splat(simd, 1.0) - paired(simd, a * a) * weights], []));
    }
);

kernel!(
    /// `out -= |b|² * weights + 2 * Re(conj(a) * b * cross)`
    pub fn subtract_second_power(
        simd: S,
        out: &mut [f32],
        a: &[Complex32],
        b: &[Complex32],
        weights: &[f32],
        cross: &[Complex32],
    ) {
        sweep!(simd, [a, b, weights, cross], [out], {
            ([out - paired(simd, b * b * weights + a * simd.times_four(b, cross) * 2.0)], [])
        });
    }
);

kernel!(
    /// Sets `errors` to the squares of I and Q of `misses`, divided by `shares` of no less than `least`, and adds them
    /// to `sums`. Returns their plain sum and their weighted one.
    pub fn add_errors(
        simd: S,
        misses: &[Complex32],
        shares: &[f32],
        least: f32,
        weights: &[f32],
        errors: &mut [f32],
        sums: &mut [f32],
    ) -> [f64; 2] {
        let [plain, weighted] = sweep!(simd, [misses, shares, weights], [errors, sums], {
            let error = (misses * misses / shares.max(least)).min(WORST);
            ([error, sums + error], [error, error * weights])
        });
        [real_sum(plain), real_sum(weighted)]
    }
);

kernel!(
    /// `out = (samples - offset) * gain * turns`, for a multiple of four `samples`.
    pub fn mix(
        simd: S,
        out: &mut [Complex32],
        samples: &[Complex64],
        offset: Complex64,
        gain: f64,
        turns: &[Complex32],
    ) {
        /// A rail is held to this, so that no burst of interference overflows the sums of powers.
        const LOUDEST: f32 = 1e6;
        let offset: f64x4<S> = [offset.re, offset.im, offset.re, offset.im].simd_into(simd);
        let (samples, turns) = (samples.as_chunks::<4>().0, turns.as_chunks::<4>().0);
        for ((out, samples), turns) in out.as_chunks_mut::<4>().0.iter_mut().zip(samples).zip(turns) {
            let low = (f64x4::from_slice(simd, cast_slice(&samples[..2])) - offset) * gain;
            let high = (f64x4::from_slice(simd, cast_slice(&samples[2..])) - offset) * gain;
            let near = low.narrow(high).max(-LOUDEST).min(LOUDEST);
            simd.times_four(near, Quad::from_slice(simd, cast_slice(turns))).store_slice(cast_slice_mut(out));
        }
    }
);

kernel!(
    /// `exact *= factors`, and `rounded` gets the same. All have a multiple of four values.
    pub fn advance(simd: S, exact: &mut [Complex64], factors: &[Complex64], rounded: &mut [Complex32]) {
        let (exact, factors) = (exact.as_chunks_mut::<4>().0, factors.as_chunks::<4>().0);
        for ((exact, factors), rounded) in exact.iter_mut().zip(factors).zip(rounded.as_chunks_mut::<4>().0) {
            let ((low, high), factors) = (cast_slice_mut(exact).split_at_mut(4), cast_slice(factors));
            let first = simd.times(f64x4::from_slice(simd, low), f64x4::from_slice(simd, &factors[..4]));
            let second = simd.times(f64x4::from_slice(simd, high), f64x4::from_slice(simd, &factors[4..]));
            first.store_slice(low);
            second.store_slice(high);
            first.narrow(second).store_slice(cast_slice_mut(rounded));
        }
    }
);

kernel!(
    /// For each window of `samples` that is as long as `template`, the sum of it times the conjugate of that. There are
    /// at least sixteen windows.
    pub fn slide(simd: S, samples: &[Complex32], template: &[Complex32]) -> Vec<Complex32> {
        /// Neighbouring windows that are worked side by side. The last block overlaps the one before.
        const BLOCK: usize = 16;
        let mut out = vec![Complex32::ZERO; samples.len() + 1 - template.len()];
        for first in (0..out.len()).step_by(BLOCK) {
            let (first, mut sums) = (first.min(out.len() - BLOCK), [[Quad::splat(simd, 0.0); 2]; BLOCK / 4]);
            for (near, tap) in samples[first..].windows(BLOCK).zip(template) {
                for (at, sums) in sums.iter_mut().enumerate() {
                    let quad = Quad::from_slice(simd, cast_slice(&near[4 * at..][..4]));
                    *sums = [sums[0] + quad * tap.re, sums[1] + quad * tap.im];
                }
            }
            for (out, [by_re, by_im]) in out[first..].as_chunks_mut::<4>().0.iter_mut().zip(sums) {
                (by_re + conjugate(simd, simd.swap_four(by_im))).store_slice(cast_slice_mut(out));
            }
        }
        out
    }
);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{correlate, simd::at_every_level, vector::tests::list};

    #[test]
    fn sums_follow_their_formulas_at_every_level_and_length() {
        for length in 4..14 {
            let [a, b] = [1.0, 2.3].map(|seed| narrowed(&list(length, seed)));
            let weights = doubled((0..length).map(|at| at as f64 - 3.0));
            let terms = |term: &dyn Fn(Complex64, Complex64, f64) -> Complex64| -> Complex64 {
                (0..length).map(|n| term(widen(a[n]), widen(b[n]), n as f64 - 3.0)).sum()
            };
            let (products, powers) = at_every_level(|| weighted_moments(&a, &b, &weights));
            let error = at_every_level(|| lattice_error(&a, &weights, 2.0, Complex32::new(3.0, 0.0)));
            let ([_, weighted], sums) = at_every_level(|| {
                let (mut errors, mut sums) = (vec![9.0; 2 * length], vec![1.0; 2 * length]);
                (add_errors(&a, &weights, 0.5, &weights, &mut errors, &mut sums), sums)
            });
            let miss =
                |x: f64| [-3.0, -1.0, 1.0, 3.0].map(|level| (x - level).powi(2)).into_iter().fold(99.0, f64::min);
            for (found, expected) in [
                (products[1], terms(&|a, b, weight| a * b.conj() * weight)),
                (powers[2].into(), terms(&|_, b, weight| b * b.conj() * weight * weight)),
                (error.into(), terms(&|a, _, weight| (weight * (miss(2.0 * a.re) + 4.0 * a.im * a.im)).into())),
                (weighted.into(), terms(&|a, _, weight| a * a.conj() / weight.max(0.5) * weight)),
                (f64::from(sums.iter().sum::<f32>()).into(), terms(&|a, _, w| 2.0 + a * a.conj() / w.max(0.5))),
            ] {
                assert!((found - expected).norm() < 1e-5 * expected.norm(), "{length}: {found} for {expected}");
            }
            let samples = narrowed(&list(3 * length + 7, 0.3));
            for (found, window) in at_every_level(|| slide(&samples, &b)).into_iter().zip(samples.windows(length)) {
                assert!((widen(found) - correlate(&widened(window), &widened(&b))).norm() < 1e-4, "{length}");
            }
        }
    }

    #[test]
    fn updates_follow_their_formulas_at_every_level_and_length() {
        let c = Complex32::new(0.3, -2.0);
        for length in 4..10 {
            let [old, a, b] = [0.7, 1.0, 2.3].map(|seed| narrowed(&list(length, seed)));
            let check = |change: &dyn Fn(&mut [Complex32]), formula: &dyn Fn(usize) -> Complex32| {
                let found = at_every_level(|| {
                    let mut out = old.clone();
                    change(&mut out);
                    out
                });
                assert!((0..length).all(|n| (found[n] - formula(n)).norm() < 1e-5), "{length}");
            };
            check(&|out| multiply(out, &a), &|n| old[n] * a[n]);
            check(&|out| plain_product(out, &a, &b), &|n| a[n] * b[n]);
            check(&|out| product(out, &a, &b, c), &|n| a[n] * b[n] * c);
            check(&|out| add_product(out, &a, &b, c), &|n| old[n] + a[n] * b[n] * c);
            check(&|out| add_correlation(out, &a, &b), &|n| old[n] + a[n] * b[n].conj());
            check(&|out| turn_and_compare(&mut a.clone(), &b, c, out), &|n| a[n] * b[n] * c - old[n]);
            let halves = vec![0.5; 2 * length];
            let both = |out: &mut [Complex32]| {
                subtract_power(cast_slice_mut(out), &a, &halves);
                subtract_second_power(cast_slice_mut(out), &a, &b, &halves, &old);
            };
            let left =
                |n: usize| 1.0 - (a[n].norm_sqr() + b[n].norm_sqr()) / 2.0 - 2.0 * (a[n].conj() * b[n] * old[n]).re;
            check(&both, &|n| Complex32::new(left(n), left(n)));
            if length % 4 == 0 {
                check(&|out| mix(out, &widened(&a), widen(c), 0.5, &b), &|n| (a[n] - c) * 0.5 * b[n]);
                check(&|out| advance(&mut widened(&a), &widened(&b), out), &|n| a[n] * b[n]);
            }
        }
    }
}
