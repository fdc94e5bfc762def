//! Signal processing that serves every standard.

pub mod accuracy;
pub mod bits;
pub mod channel;
pub mod demodulate;
pub mod fcs;
pub mod fit;
pub mod grid;
pub mod interpolate;
pub mod lock;
pub mod mapper;
pub mod matched;
pub mod memo;
pub mod preamble;
pub mod projection;
pub mod qam;
pub mod resample;
pub mod response;
pub mod rows;
pub mod screen;
pub mod simd;
pub mod single;
pub mod slot;
pub mod spectrum;
pub mod tape;
pub mod track;
pub mod training;
pub mod vector;
pub mod viterbi;

use std::f64::consts::TAU;

use num_complex::Complex64;

pub use self::vector::correlate;

/// A power ratio in decibels, held within ±200 so that an exact zero is still a number.
pub fn decibels(power: f64) -> f64 {
    10.0 * power.clamp(1e-20, 1e20).log10()
}

/// The mean of some samples.
pub fn mean(samples: &[Complex64]) -> Complex64 {
    vector::sum(samples) / samples.len() as f64
}

/// The mean power of some samples.
pub fn power(samples: &[Complex64]) -> f64 {
    vector::energy(samples) / samples.len() as f64
}

/// The mean squared distance between `a` and `b`.
pub fn distance(a: &[Complex64], b: &[Complex64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).norm_sqr()).sum::<f64>() / a.len() as f64
}

/// 1 for each `+` in `text`, and -1 for each `-`.
pub fn signs(text: &str) -> Vec<Complex64> {
    text.chars().map(|sign| Complex64::from(if sign == '+' { 1.0 } else { -1.0 })).collect()
}

/// The `size` samples of a symbol with `values` on `carriers`, at unit power and `delay` samples late.
pub fn waveform(size: usize, carriers: &[i32], values: &[Complex64], delay: f64) -> Vec<Complex64> {
    let rms = (power(values) * values.len() as f64).sqrt();
    let sample = |n: usize| -> Complex64 {
        let phase = TAU * (n as f64 - delay) / size as f64;
        carriers.iter().zip(values).map(|(&k, value)| value * Complex64::cis(phase * f64::from(k))).sum()
    };
    (0..size).map(|n| sample(n) / rms).collect()
}

/// The correlation coefficient of `samples` with themselves `lag` earlier, each side less its mean.
///
/// Its size is 1 for a signal of that period at any level, and its angle is the carrier's turn in one period. Silence
/// and pure DC give 0.
pub fn repetition(samples: &[Complex64], lag: usize) -> Complex64 {
    /// A DC offset with more of the energy than this is taken off first, since the rest would be lost in rounding.
    const MOST_DC: f64 = 1.0 - 1e-6;
    let (early, late) = (&samples[..samples.len() - lag], &samples[lag..]);
    let count = early.len() as f64;
    let mut found = vector::moments(late, early);
    let whole = found.energies[1];
    if found.sums.iter().zip(found.energies).any(|(sum, energy)| sum.norm_sqr() > MOST_DC * count * energy) {
        let centred = |side: &[Complex64], sum: Complex64| side.iter().map(|x| x - sum / count).collect::<Vec<_>>();
        found = vector::moments(&centred(late, found.sums[0]), &centred(early, found.sums[1]));
    }
    let varying = |side: usize| (found.energies[side] - found.sums[side].norm_sqr() / count).max(0.0);
    let energy = (varying(0) * varying(1)).sqrt();
    // Below this, what is left of a constant is the rounding of its mean.
    if energy <= 1e-20 * whole {
        return Complex64::ZERO;
    }
    (found.correlation - found.sums[0] * found.sums[1].conj() / count) / energy
}
