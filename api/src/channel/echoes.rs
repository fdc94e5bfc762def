//! Fixed echoes and Rayleigh fading.

use num_complex::Complex32;
use rand::Rng;

use super::gaussian;

/// A fading profile ends where the paths that are left hold this share of the power. Leaving them out shortens the
/// RMS delay spread by less than 0.1%.
const NEGLIGIBLE: f64 = 1e-5;

/// The mean powers of paths that are one sample apart. They fall exponentially, and add up to 1.
pub(super) struct Profile(Vec<f64>);

impl Profile {
    /// The profile whose RMS delay spread is `spread` samples.
    pub fn new(spread: f64) -> Self {
        // Powers that fall by q from path to path have a spread of √q / (1 - q), which is solved here for q. The usual
        // q = exp(-1 / spread) is nearly the same for a spread of many samples, but gives too little below one.
        let fall = (2.0 * spread / (1.0 + (1.0 + 4.0 * spread * spread).sqrt())).powi(2);
        let powers = std::iter::successors(Some(1.0), |power| Some(power * fall));
        let mut powers: Vec<f64> = powers.take_while(|&power| power > NEGLIGIBLE).collect();
        // The first weak path counts too: in a very short spread it is the only echo.
        if fall > 0.0 {
            powers.push(fall.powi(powers.len() as i32));
        }
        let total: f64 = powers.iter().sum();
        Self(powers.iter().map(|power| power / total).collect())
    }

    /// One channel of this profile: each path has a Rayleigh amplitude and any phase.
    pub fn draw(&self, generator: &mut impl Rng) -> Vec<Complex32> {
        self.0.iter().map(|power| gaussian(generator) * power.sqrt() as f32).collect()
    }
}

/// `samples` with their echoes, which make them longer. There is at least one tap.
pub(super) fn convolve(samples: &[Complex32], taps: &[Complex32]) -> Vec<Complex32> {
    let mut output = vec![Complex32::ZERO; samples.len() + taps.len() - 1];
    for (delay, tap) in taps.iter().enumerate().filter(|(_, tap)| **tap != Complex32::ZERO) {
        for (sum, sample) in output[delay..].iter_mut().zip(samples) {
            *sum += sample * tap;
        }
    }
    output
}
