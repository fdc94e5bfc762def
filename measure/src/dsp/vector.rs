//! Arithmetic on whole lists of complex numbers in double precision, two at a time.
//!
//! Lists that go together have the same length.

use std::array;

use bytemuck::{cast, cast_slice, cast_slice_mut};
use fearless_simd::{f64x4, prelude::*};
use num_complex::Complex64;

use super::simd::{Lanes, kernel};

/// Two complex numbers.
type Pair<S> = f64x4<S>;

#[inline(always)]
fn both<S: Lanes>(simd: S, value: Complex64) -> Pair<S> {
    [value.re, value.im, value.re, value.im].simd_into(simd)
}

/// The first four numbers, or as many as there are and zeros after them.
#[inline(always)]
fn padded<S: Lanes>(simd: S, rest: &[f64]) -> Pair<S> {
    array::from_fn::<f64, 4, _>(|at| rest.get(at).copied().unwrap_or(0.0)).simd_into(simd)
}

/// Sums each of the `N` values that `terms` makes of the `M` lists, lane by lane. Zeros must make zeros.
#[inline(always)]
fn total<S: Lanes, const M: usize, const N: usize>(
    simd: S,
    lists: [&[f64]; M],
    terms: impl Fn([Pair<S>; M]) -> [Pair<S>; N],
) -> [[f64; 4]; N] {
    let zero = Pair::splat(simd, 0.0);
    let (length, mut inputs) = (lists[0].len(), [zero; M]);
    let (whole, mut eights) = (length / 8, [&[][..]; M]);
    for list in 0..M {
        eights[list] = &lists[list].as_chunks::<4>().0.as_chunks::<2>().0[..whole];
    }
    // Two terms are added to each other first, so that a sum seldom waits for its last addition.
    let (mut sums, mut others) = ([zero; N], inputs);
    for at in 0..whole {
        for ((input, other), eights) in inputs.iter_mut().zip(&mut others).zip(eights) {
            *input = Pair::load_array_ref(simd, &eights[at][0]);
            *other = Pair::load_array_ref(simd, &eights[at][1]);
        }
        let (first, second) = (terms(inputs), terms(others));
        for sum in 0..N {
            sums[sum] += first[sum] + second[sum];
        }
    }
    for first in (8 * whole..length).step_by(4) {
        for (input, list) in inputs.iter_mut().zip(lists) {
            *input = padded(simd, &list[first..length]);
        }
        for (sum, term) in sums.iter_mut().zip(terms(inputs)) {
            *sum += term;
        }
    }
    let mut lanes = [[0.0; 4]; N];
    for sum in 0..N {
        lanes[sum] = sums[sum].to_array();
    }
    lanes
}

/// Replaces each of `out` by what `change` makes of it and of the same in `a` and `b`.
#[inline(always)]
fn update<S: Lanes>(
    simd: S,
    out: &mut [Complex64],
    [a, b]: [&[Complex64]; 2],
    change: impl Fn(Pair<S>, Pair<S>, Pair<S>) -> Pair<S>,
) {
    let (a, a_rest) = reals(&a[..out.len()]).as_chunks::<4>();
    let (b, b_rest) = reals(&b[..out.len()]).as_chunks::<4>();
    let (out, rest) = cast_slice_mut::<_, f64>(out).as_chunks_mut::<4>();
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        let old = Pair::load_array_ref(simd, out);
        change(old, Pair::load_array_ref(simd, a), Pair::load_array_ref(simd, b)).store_array(out);
    }
    if !rest.is_empty() {
        let last = change(padded(simd, rest), padded(simd, a_rest), padded(simd, b_rest)).to_array();
        (rest[0], rest[1]) = (last[0], last[1]);
    }
}

/// The real and imaginary parts in turn.
#[inline(always)]
pub fn reals(values: &[Complex64]) -> &[f64] {
    cast_slice(values)
}

#[inline(always)]
fn real_sum([a, b, c, d]: [f64; 4]) -> f64 {
    (a + c) + (b + d)
}

#[inline(always)]
fn complex_sum(lanes: [f64; 4]) -> Complex64 {
    let [first, second]: [Complex64; 2] = cast(lanes);
    first + second
}

/// The sum of `a` times the conjugate of `b`, from the sums of `a * b` and of `a * swap(b)`, lane by lane.
#[inline(always)]
fn conjugate_sum(straight: [f64; 4], crossed: [f64; 4]) -> Complex64 {
    let crossed = complex_sum(crossed);
    Complex64::new(real_sum(straight), crossed.im - crossed.re)
}

kernel!(
    pub fn sum(simd: S, values: &[Complex64]) -> Complex64 {
        complex_sum(
            total(
                simd,
                [reals(values)],
                #[inline(always)]
                |values| values,
            )[0],
        )
    }
);

kernel!(
    /// The sum of the products of real numbers.
    pub fn dot(simd: S, a: &[f64], b: &[f64]) -> f64 {
        real_sum(
            total(
                simd,
                [a, b],
                #[inline(always)]
                |[a, b]| [a * b],
            )[0],
        )
    }
);

/// The sum of the powers.
pub fn energy(values: &[Complex64]) -> f64 {
    dot(reals(values), reals(values))
}

kernel!(
    /// The sum of `a` times the conjugate of `b`.
    pub fn correlate(simd: S, a: &[Complex64], b: &[Complex64]) -> Complex64 {
        let sums = total(
            simd,
            [reals(a), reals(b)],
            #[inline(always)]
            |[a, b]| [a * b, a * simd.swap(b)],
        );
        conjugate_sum(sums[0], sums[1])
    }
);

kernel!(
    /// The [`sum`] and the [`energy`].
    pub fn sum_and_energy(simd: S, values: &[Complex64]) -> (Complex64, f64) {
        let [sum, energy] = total(
            simd,
            [reals(values)],
            #[inline(always)]
            |[value]| [value, value * value],
        );
        (complex_sum(sum), real_sum(energy))
    }
);

kernel!(
    /// The highest of the powers and their sum.
    pub fn peak_and_energy(simd: S, values: &[Complex64]) -> (f64, f64) {
        let (eights, rest) = values.as_chunks::<4>();
        let (mut highest, mut energy) = (Pair::splat(simd, 0.0), Pair::splat(simd, 0.0));
        for eight in eights {
            let (a, b) = (Pair::from_slice(simd, reals(&eight[..2])), Pair::from_slice(simd, reals(&eight[2..])));
            let (a, b) = (a * a + simd.swap(a * a), b * b + simd.swap(b * b));
            (highest, energy) = (highest.max(a.max(b)), energy + (a + b));
        }
        let powers = rest.iter().map(Complex64::norm_sqr);
        let peak = powers.clone().chain(highest.to_array()).fold(0.0, f64::max);
        (peak, real_sum(energy.to_array()) / 2.0 + powers.sum::<f64>())
    }
);

/// What [`moments`] finds of two lists.
pub struct Moments {
    pub sums: [Complex64; 2],
    pub energies: [f64; 2],
    /// The first times the conjugate of the second.
    pub correlation: Complex64,
}

kernel!(
    pub fn moments(simd: S, a: &[Complex64], b: &[Complex64]) -> Moments {
        let [a, b, a_energy, b_energy, straight, crossed] = total(
            simd,
            [reals(a), reals(b)],
            #[inline(always)]
            |[a, b]| [a, b, a * a, b * b, a * b, a * simd.swap(b)],
        );
        Moments {
            sums: [complex_sum(a), complex_sum(b)],
            energies: [real_sum(a_energy), real_sum(b_energy)],
            correlation: conjugate_sum(straight, crossed),
        }
    }
);

kernel!(
    /// `out *= a`
    pub fn multiply(simd: S, out: &mut [Complex64], a: &[Complex64]) {
        update(
            simd,
            out,
            [a, a],
            #[inline(always)]
            |out, a, _| simd.times(out, a),
        );
    }
);

kernel!(
    /// `out = (a - offset) * b`
    pub fn mix(simd: S, out: &mut [Complex64], a: &[Complex64], offset: Complex64, b: &[Complex64]) {
        let offset = both(simd, offset);
        update(
            simd,
            out,
            [a, b],
            #[inline(always)]
            |_, a, b| simd.times(a - offset, b),
        );
    }
);

kernel!(
    /// `out += a * conj(b)`
    pub fn add_correlation(simd: S, out: &mut [Complex64], a: &[Complex64], b: &[Complex64]) {
        let signs = both(simd, Complex64::new(1.0, -1.0));
        update(
            simd,
            out,
            [a, b],
            #[inline(always)]
            |out, a, b| out + simd.times(a, b * signs),
        );
    }
);

kernel!(
    /// `out += a * factor`
    pub fn add_scaled(simd: S, out: &mut [Complex64], a: &[Complex64], factor: Complex64) {
        let factor = both(simd, factor);
        update(
            simd,
            out,
            [a, a],
            #[inline(always)]
            |out, a, _| out + simd.times(a, factor),
        );
    }
);

kernel!(
    /// `count` unit phasors: the first at the angle `first`, and each other `step` radians on.
    pub fn phasors(simd: S, first: f64, step: f64, count: usize) -> Vec<Complex64> {
        let (first, step) = (if first == 0.0 { Complex64::ONE } else { Complex64::cis(first) }, Complex64::cis(step));
        let mut pairs = vec![[first, first * step]; count.div_ceil(2)];
        let (mut factor, mut done) = (both(simd, step), 1);
        // Each round doubles the list.
        while done < pairs.len() {
            let (known, rest) = pairs.split_at_mut(done);
            (factor, done) = (simd.times(factor, factor), 2 * done);
            for (new, known) in rest.iter_mut().zip(known) {
                *new = cast(simd.times(Pair::from_slice(simd, reals(known)), factor).to_array());
            }
        }
        let mut out = pairs.into_flattened();
        out.truncate(count);
        out
    }
);

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::dsp::simd::at_every_level;

    pub fn list(length: usize, seed: f64) -> Vec<Complex64> {
        (0..length).map(|n| Complex64::from_polar(1.0 + n as f64 / 7.0, seed * (n * n + 1) as f64)).collect()
    }

    #[test]
    fn sums_follow_their_formulas_at_every_level_and_length() {
        for length in 0..12 {
            let (a, b) = (list(length, 1.0), list(length, 2.3));
            let terms = |term: &dyn Fn(Complex64, Complex64) -> Complex64| -> Complex64 {
                (0..length).map(|n| term(a[n], b[n])).sum()
            };
            let (peak, whole) = at_every_level(|| peak_and_energy(&a));
            for (found, expected) in [
                (at_every_level(|| sum(&a)), terms(&|a, _| a)),
                (at_every_level(|| energy(&a)).into(), terms(&|a, _| a * a.conj())),
                (peak.into(), a.iter().map(Complex64::norm_sqr).fold(0.0, f64::max).into()),
                (whole.into(), energy(&a).into()),
                (at_every_level(|| correlate(&a, &b)), terms(&|a, b| a * b.conj())),
                (at_every_level(|| moments(&a, &b).correlation), terms(&|a, b| a * b.conj())),
            ] {
                assert!((found - expected).norm() < 1e-10, "{length}: {found} for {expected}");
            }
            assert_eq!(at_every_level(|| sum_and_energy(&a)), (sum(&a), energy(&a)));
        }
    }

    #[test]
    fn updates_follow_their_formulas_at_every_level_and_length() {
        let c = Complex64::new(0.3, -2.0);
        for length in 0..6 {
            let (old, a, b) = (list(length, 0.7), list(length, 1.0), list(length, 2.3));
            let check = |change: &dyn Fn(&mut [Complex64]), formula: &dyn Fn(usize) -> Complex64| {
                let found = at_every_level(|| {
                    let mut out = old.clone();
                    change(&mut out);
                    out
                });
                assert!((0..length).all(|n| (found[n] - formula(n)).norm() < 1e-12));
            };
            check(&|out| multiply(out, &a), &|n| old[n] * a[n]);
            check(&|out| mix(out, &a, c, &b), &|n| (a[n] - c) * b[n]);
            check(&|out| add_correlation(out, &a, &b), &|n| old[n] + a[n] * b[n].conj());
            check(&|out| add_scaled(out, &a, c), &|n| old[n] + a[n] * c);
            check(&|out| out.copy_from_slice(&phasors(1.0, 0.4, length)), &|n| Complex64::cis(1.0 + 0.4 * n as f64));
        }
    }
}
