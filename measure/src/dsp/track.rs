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
    /// The phase common to its carriers, as a phasor of unit size.
    pub turn: Complex64,
    /// Its lateness, in samples.
    pub delay: f64,
    /// The variance of `delay` is the noise power on a carrier divided by this.
    pub weight: f64,
}

/// The first part of an [`Offset`] alone.
pub struct Phase {
    pub turn: Complex64,
    /// The energy of the carriers as expected. The variance of the phase is half the noise power divided by this.
    energy: f64,
}

/// Sums over carriers, weighted by rising powers of their frequencies.
#[derive(Clone, Copy, Default)]
pub struct OffsetSums {
    /// Of the received value times the conjugate of the expected one.
    products: [Complex64; 2],
    /// Of the expected power.
    energies: [f64; 3],
}

impl OffsetSums {
    #[inline]
    pub fn add_carrier(&mut self, frequency: f64, received: Complex64, expected: Complex64) {
        let (product, power) = (received * expected.conj(), expected.norm_sqr());
        self.add(([product, product * frequency], [power, power * frequency, power * frequency * frequency]));
    }

    #[inline]
    pub fn add(&mut self, (products, energies): ([Complex64; 2], [f64; 3])) {
        self.products = [0, 1].map(|power| self.products[power] + products[power]);
        self.energies = [0, 1, 2].map(|power| self.energies[power] + energies[power]);
    }
}

impl From<OffsetSums> for Phase {
    #[inline]
    fn from(OffsetSums { products: [sum, _], energies: [energy, ..] }: OffsetSums) -> Self {
        let size = sum.norm_sqr().sqrt();
        Self { turn: if size > 1e-150 { sum * size.recip() } else { Complex64::ONE }, energy }
    }
}

impl From<OffsetSums> for Offset {
    #[inline]
    fn from(sums: OffsetSums) -> Self {
        let (OffsetSums { products: [_, moment], energies: energy }, Phase { turn, .. }) = (sums, sums.into());
        let spread = energy[2] - energy[1] * energy[1] / energy[0];
        if spread > 0.0 {
            Self { turn, delay: -(moment * turn.conj()).im / spread, weight: 2.0 * spread }
        } else {
            Self { turn, delay: 0.0, weight: 0.0 }
        }
    }
}

impl FromIterator<(f64, Complex64, Complex64)> for OffsetSums {
    /// From each carrier's frequency, its received value and its expected one.
    fn from_iter<I: IntoIterator<Item = (f64, Complex64, Complex64)>>(carriers: I) -> Self {
        let mut sums = Self::default();
        carriers
            .into_iter()
            .for_each(|(frequency, received, expected)| sums.add_carrier(frequency, received, expected));
        sums
    }
}

/// The phase of the latest symbol, counted on through whole turns.
#[derive(Clone, Copy)]
pub struct Course {
    pub time: i64,
    pub phase: f64,
    turn: Complex64,
}

impl Course {
    /// With a phase of 0 at `time`.
    pub fn new(time: i64) -> Self {
        Self { time, phase: 0.0, turn: Complex64::ONE }
    }

    /// After a symbol at `time` whose phase is that of `turn`.
    pub fn then(self, time: i64, turn: Complex64) -> Self {
        Self { time, phase: self.phase + angle(turn * self.turn.conj()), turn }
    }
}

/// Within this many radians, the series below are right to a millionth of the angle.
const SMALL: f64 = 0.35;

/// The same as `value.arg()`, but quicker for the small angles between neighbouring symbols.
#[inline]
fn angle(value: Complex64) -> f64 {
    if value.im.abs() >= SMALL * value.re {
        return value.arg();
    }
    let tangent = value.im / value.re;
    tangent * series(tangent * tangent, [1.0, 1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0, 1.0 / 9.0, 1.0 / 11.0])
}

/// The same for `Complex64::cis`.
#[inline]
fn phasor(angle: f64) -> Complex64 {
    if angle.abs() >= SMALL {
        return Complex64::cis(angle);
    }
    let cosine = series(angle * angle, [1.0, 1.0 / 2.0, 1.0 / 24.0, 1.0 / 720.0]);
    Complex64::new(cosine, angle * series(angle * angle, [1.0, 1.0 / 6.0, 1.0 / 120.0, 1.0 / 5040.0]))
}

/// The sum of the `factors` times rising powers of `-square`.
#[inline]
fn series<const N: usize>(square: f64, factors: [f64; N]) -> f64 {
    factors.into_iter().rev().reduce(|sum, factor| factor - square * sum).unwrap_or(0.0)
}

/// What turns back the likeliest phases of consecutive symbols, given the power of the `noise` on a carrier.
///
/// A few pilots give a noisy phase, and the mean of the neighbouring symbols a steadier one. A symbol's own departure
/// from that mean is kept as far as the departures exceed the noise, so an oscillator's real wander is still followed.
pub fn smooth_turns(phases: &[Phase], noise: f64) -> Vec<Complex64> {
    /// Neighbours on each side.
    const REACH: usize = 8;
    if noise == 0.0 {
        return phases.iter().map(|phase| phase.turn.conj()).collect();
    }
    let mut sums = vec![Complex64::ZERO; phases.len() + 1];
    phases.iter().enumerate().for_each(|(at, own)| sums[at + 1] = sums[at] + own.turn * own.energy);
    let departure = |at: usize| {
        let near = sums[phases.len().min(at + REACH + 1)] - sums[at.saturating_sub(REACH)];
        angle(phases[at].turn * near.conj())
    };
    let departures: Vec<f64> = (0..phases.len()).map(departure).collect();
    let excess: f64 = phases.iter().zip(&departures).map(|(own, by)| own.energy * by * by - noise / 2.0).sum();
    let wander = (excess / phases.iter().map(|own| own.energy).sum::<f64>()).max(0.0);
    let noise_share = |own: &Phase| noise / (noise + 2.0 * own.energy * wander);
    phases.iter().zip(departures).map(|(own, by)| own.turn.conj() * phasor(by * noise_share(own))).collect()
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
            let (step, share) = (time - self.mean_time, weight / self.weight);
            self.mean_time += step * share;
            self.mean_delay += (delay - self.mean_delay) * share;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_are_right_to_a_millionth() {
        for radians in (-300..=300).map(|step| f64::from(step) / 100.0) {
            let (exact, allowed) = (Complex64::cis(radians), 1e-6 * radians.abs());
            assert!((angle(3.0 * exact) - radians).abs() <= allowed && (phasor(radians) - exact).norm() <= allowed);
        }
    }
}
