//! Follows the carrier's phase and the sampling clock from symbol to symbol.
//!
//! A carrier's frequency is in radians a sample, so a delay of one sample turns it back by that much.

use num_complex::Complex64;

/// The largest sampling-clock offset that is followed.
pub const MAX_DRIFT: f64 = 200e-6;

/// The spread of offsets expected. It keeps a short, noisy frame from being fitted with a wild one.
const LIKELY_DRIFT: f64 = 50e-6;

/// How far a symbol lies from where it was expected.
pub struct Offset {
    /// The phase common to its carriers, in radians.
    pub phase: f64,
    /// Its lateness, in samples.
    pub delay: f64,
    /// The variance of `delay` is the noise power on a carrier divided by this.
    pub weight: f64,
    /// The energy of the carriers as expected. The variance of `phase` is half the noise power divided by this.
    pub energy: f64,
}

impl Offset {
    /// Fits a phase and a small delay to carriers given as (frequency, received value, expected value).
    pub fn fit(carriers: impl Iterator<Item = (f64, Complex64, Complex64)>) -> Self {
        let (mut sum, mut moment) = (Complex64::ZERO, Complex64::ZERO);
        let mut energy = [0.0; 3];
        for (frequency, received, expected) in carriers {
            let (product, power) = (received * expected.conj(), expected.norm_sqr());
            sum += product;
            moment += product * frequency;
            energy[0] += power;
            energy[1] += power * frequency;
            energy[2] += power * frequency * frequency;
        }
        let (phase, spread) = (sum.arg(), energy[2] - energy[1] * energy[1] / energy[0]);
        if spread > 0.0 {
            Self {
                phase,
                delay: -(moment * Complex64::cis(-phase)).im / spread,
                weight: 2.0 * spread,
                energy: energy[0],
            }
        } else {
            Self { phase, delay: 0.0, weight: 0.0, energy: energy[0] }
        }
    }
}

/// The likeliest phases of consecutive symbols, given the power of the `noise` on a carrier.
///
/// A few pilots give a noisy phase, and the mean of the neighbouring symbols a steadier one. A symbol's own departure
/// from that mean is kept as far as the departures exceed the noise, so an oscillator's real wander is still followed.
pub fn smooth_phases(offsets: &[Offset], noise: f64) -> Vec<f64> {
    /// Neighbours on each side.
    const REACH: usize = 8;
    if noise == 0.0 {
        return offsets.iter().map(|offset| offset.phase).collect();
    }
    let phasors: Vec<Complex64> = offsets.iter().map(|own| Complex64::from_polar(own.energy, own.phase)).collect();
    let departure = |at: usize| {
        let near: Complex64 = phasors[at.saturating_sub(REACH)..phasors.len().min(at + REACH + 1)].iter().sum();
        (phasors[at] * near.conj()).arg()
    };
    let departures: Vec<f64> = (0..offsets.len()).map(departure).collect();
    let excess: f64 = offsets.iter().zip(&departures).map(|(own, by)| own.energy * by * by - noise / 2.0).sum();
    let wander = (excess / offsets.iter().map(|own| own.energy).sum::<f64>()).max(0.0);
    let noise_share = |own: &Offset| noise / (noise + 2.0 * own.energy * wander);
    offsets.iter().zip(departures).map(|(own, by)| own.phase - by * noise_share(own)).collect()
}

/// A straight line fitted to delay against time. Its intercept is free, as the channel estimate has a delay of its own.
#[derive(Default)]
pub struct Drift {
    weight: f64,
    mean_time: f64,
    mean_delay: f64,
    time_spread: f64,
    covariance: f64,
}

impl Drift {
    /// Adds a symbol at `time` that came `delay` samples late, with the weight of its [`Offset`].
    pub fn add(&mut self, time: f64, delay: f64, weight: f64) {
        if weight > 0.0 {
            self.weight += weight;
            let step = time - self.mean_time;
            self.mean_time += step * weight / self.weight;
            self.mean_delay += (delay - self.mean_delay) * weight / self.weight;
            self.time_spread += weight * step * (time - self.mean_time);
            self.covariance += weight * step * (delay - self.mean_delay);
        }
    }

    /// Samples of delay for each sample of time, given the power of the `noise` on a carrier.
    pub fn slope(&self, noise: f64) -> f64 {
        let spread = self.time_spread + noise / LIKELY_DRIFT.powi(2);
        if spread > 0.0 { (self.covariance / spread).clamp(-MAX_DRIFT, MAX_DRIFT) } else { 0.0 }
    }

    /// The standard error of the slope.
    pub fn uncertainty(&self, noise: f64) -> f64 {
        (noise / self.time_spread).sqrt()
    }
}
