//! Signal processing that serves every standard.

pub mod accuracy;
pub mod bits;
pub mod demodulate;
pub mod fcs;
pub mod grid;
pub mod interpolate;
pub mod lock;
pub mod matched;
pub mod preamble;
pub mod qam;
pub mod resample;
pub mod response;
pub mod spectrum;
pub mod tape;
pub mod track;
pub mod viterbi;

use std::f64::consts::TAU;

use num_complex::Complex64;

/// A power ratio in decibels, held within ±200 so that an exact zero is still a number.
pub fn decibels(power: f64) -> f64 {
    10.0 * power.clamp(1e-20, 1e20).log10()
}

/// The mean of some samples.
pub fn mean(samples: &[Complex64]) -> Complex64 {
    samples.iter().sum::<Complex64>() / samples.len() as f64
}

/// The mean power of some samples.
pub fn power(samples: &[Complex64]) -> f64 {
    samples.iter().map(Complex64::norm_sqr).sum::<f64>() / samples.len() as f64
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

/// The sum of `a` times the conjugate of `b`.
pub fn correlate(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a * b.conj()).sum()
}

/// The correlation coefficient of `samples` with themselves `lag` earlier, each side less its mean.
///
/// Its size is 1 for a signal of that period at any level, and its angle is the carrier's turn in one period. Silence
/// and pure DC give 0.
pub fn repetition(samples: &[Complex64], lag: usize) -> Complex64 {
    let (early, late) = (&samples[..samples.len() - lag], &samples[lag..]);
    let (early_mean, late_mean) = (mean(early), mean(late));
    let (mut product, mut early_energy, mut late_energy) = (Complex64::ZERO, 0.0, 0.0);
    for (early, late) in early.iter().zip(late) {
        let (early, late) = (early - early_mean, late - late_mean);
        product += late * early.conj();
        early_energy += early.norm_sqr();
        late_energy += late.norm_sqr();
    }
    let energy = (early_energy * late_energy).sqrt();
    // Below this, what is left of a constant is the rounding of its mean.
    if energy <= 1e-18 * early_mean.norm_sqr() {
        return Complex64::ZERO;
    }
    product / energy
}

/// The unequalised value `received` divided by the channel's gain; 0 on a carrier that the channel has removed.
pub fn equalise(received: Complex64, gain: Complex64) -> Complex64 {
    if gain.norm_sqr() > 0.0 { received / gain } else { Complex64::ZERO }
}
