//! Finds a known waveform that is sent twice in a row, through a channel with echoes.

use num_complex::Complex64;

use super::{correlate, mean, power};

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
    let size = template.len();
    let share = |window: &[Complex64]| {
        let (whole, matched) = (power(window), (correlate(window, template) / size as f64).norm_sqr());
        let varying = whole - mean(window).norm_sqr();
        if varying > 1e-9 * whole { matched / varying } else { 0.0 }
    };
    let single: Vec<f64> = samples.windows(size).map(share).collect();
    let both: Vec<f64> = single.iter().zip(&single[size..]).map(|(first, second)| first.min(*second)).collect();
    let scores = both.windows(prefix + 1).map(|paths| paths.iter().map(|share| share * share).sum::<f64>());
    let (first, score) = scores.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let at = (first..=first + prefix).max_by(|&a, &b| both[a].total_cmp(&both[b])).unwrap_or(first);
    Match { at, strongest: both[at], score }
}
