//! Finds a known waveform that is sent twice in a row, through a channel with echoes.

use std::ops::Add;

use num_complex::Complex64;

use super::single::{narrow, narrowed, slide, widen};

/// Where the waveform is most likely to be.
pub struct Match {
    /// Where the first copy begins, by the strongest path.
    pub at: usize,
    /// The share of the power that this path holds. Other signals give about 1 over the waveform's length.
    pub strongest: f64,
    /// The sum of the squared shares of all paths within a prefix. It tells a weak channel's paths from chance.
    pub score: f64,
}

/// Looks in `samples` for two copies of `template`, which has unit power, by paths up to `prefix` samples apart.
pub fn find_pair(samples: &[Complex64], template: &[Complex64], prefix: usize) -> Match {
    let (size, powers) = (template.len(), samples.iter().map(Complex64::norm_sqr).collect::<Vec<_>>());
    let sums = window_sums(samples, size).into_iter().zip(window_sums(&powers, size));
    // In this unit, any recording's samples fit in single precision.
    let unit = super::vector::energy(samples).sqrt().max(f64::MIN_POSITIVE);
    let scaled: Vec<_> = samples.iter().map(|sample| narrow(sample * unit.recip())).collect();
    let single = slide(&scaled, &narrowed(template)).into_iter().zip(sums).map(|(correlation, (sum, energy))| {
        let (whole, matched) = (energy * size as f64, (widen(correlation) * unit).norm_sqr());
        let varying = whole - sum.norm_sqr();
        if varying > 1e-9 * whole { matched / varying } else { 0.0 }
    });
    let single: Vec<f64> = single.collect();
    let both: Vec<f64> = single.iter().zip(&single[size..]).map(|(first, second)| first.min(*second)).collect();
    let scores = window_sums(&both.iter().map(|share| share * share).collect::<Vec<_>>(), prefix + 1).into_iter();
    let (first, score) = scores.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let at = (first..=first + prefix).max_by(|&a, &b| both[a].total_cmp(&both[b])).unwrap_or(first);
    Match { at, strongest: both[at], score }
}

/// The sum of each window of `size`. A window is the end of one block of that size and the beginning of the next.
/// Nothing is subtracted, so a huge value leaves no rounding error in the windows after it.
fn window_sums<T: Copy + Default + Add<Output = T>>(values: &[T], size: usize) -> Vec<T> {
    let mut sums = values.to_vec();
    for (number, block) in sums.chunks_exact_mut(size).enumerate() {
        let (mut end, mut beginning) = (T::default(), T::default());
        for sum in block.iter_mut().rev() {
            end = end + *sum;
            *sum = end;
        }
        for (sum, &value) in block[1..].iter_mut().zip(&values[(number + 1) * size..]) {
            beginning = beginning + value;
            *sum = *sum + beginning;
        }
    }
    sums.truncate(values.len() + 1 - size);
    sums
}
