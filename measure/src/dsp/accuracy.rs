//! The error vectors of a frame whose every point is known.
//!
//! A channel estimate from two training symbols has half the noise of a data symbol, and a phase from four pilots an
//! eighth: together they make an EVM read about 2 dB high. Here the channel is fitted to all the symbols, and each
//! phase to all the carriers. What little noise those fits absorb is known, and is put back.

use num_complex::Complex64;

use super::track::{Drift, Offset};
use super::{equalise, power};

/// Rounds of fitting the phases and the channel in turn.
const ROUNDS: usize = 3;

/// One OFDM symbol, carrier by carrier.
pub struct Symbol {
    /// When it came, in samples.
    pub time: f64,
    /// What came, with no equalisation, and the clock's drift taken out as far as it is known.
    pub received: Vec<Complex64>,
    /// What was sent, in a constellation of unit mean power.
    pub sent: Vec<Complex64>,
    /// The places and values of a data symbol's pilots.
    pub pilots: Vec<(usize, f64)>,
}

/// The outcome of the fit.
pub struct Accuracy {
    /// The gain on each carrier.
    pub channel: Vec<Complex64>,
    /// The data symbols' equalised points, symbol after symbol.
    pub points: Vec<Complex64>,
    /// The squared error of each of `points`.
    pub errors: Vec<f64>,
    /// The clock drift, in samples a sample, that was left in the symbols.
    pub drift: f64,
    /// The standard error of `drift`.
    pub drift_uncertainty: f64,
    /// The mean squared error before equalisation of the points that owe nothing to the decoder, and their number.
    known: (f64, usize),
}

impl Accuracy {
    /// Each data symbol's error power over the signal's power. Unlike in the EVM, a faded carrier counts for little.
    pub fn noise_by_symbol(&self) -> Vec<f64> {
        let signal = (power(&self.channel) * self.channel.len() as f64).max(f64::MIN_POSITIVE);
        let noise = |errors: &[f64]| errors.iter().zip(&self.channel).map(|(e, gain)| e * gain.norm_sqr()).sum::<f64>();
        self.errors.chunks(self.channel.len()).map(|errors| noise(errors) / signal).collect()
    }

    /// The mean of [`Self::noise_by_symbol`].
    pub fn noise(&self) -> f64 {
        self.noise_by_symbol().iter().sum::<f64>() / (self.errors.len() / self.channel.len()) as f64
    }

    /// The mean squared error.
    pub fn mean_error(&self) -> f64 {
        self.errors.iter().sum::<f64>() / self.errors.len() as f64
    }

    /// For a frame that may have been decoded wrongly, so that its errors are distances from the wrong points. If the
    /// training, the header and the pilots clearly show another level of noise, the errors are scaled to that.
    pub fn trust_known_points(&mut self) {
        /// Wrong decisions overstate the noise by less than this. Data that is worse still has a fault of its own.
        const MOST_OVERSTATED: f64 = 2.0;
        let (known, count) = self.known;
        let ratio = known / (self.noise() * power(&self.channel));
        let is_clear = ratio.ln().abs() > 2.0 / (count as f64).sqrt();
        if is_clear && ratio.is_finite() && ratio > 1.0 / MOST_OVERSTATED {
            self.errors.iter_mut().for_each(|error| *error *= ratio);
        }
    }
}

/// Measures `symbols`, of which the first `training` help the fit but are not counted. `frequencies` are the carriers'
/// in radians a sample, and `channel` is a first estimate. A carrier that only one symbol uses keeps that estimate,
/// since a fit would leave it no error.
pub fn measure(
    frequencies: &[f64],
    mut channel: Vec<Complex64>,
    mut symbols: Vec<Symbol>,
    training: usize,
) -> Accuracy {
    let carriers = frequencies.len();
    let energy: Vec<f64> = (0..carriers).map(|k| symbols.iter().map(|s| s.sent[k].norm_sqr()).sum()).collect();
    let fitted: Vec<bool> =
        (0..carriers).map(|k| symbols.iter().filter(|s| s.sent[k] != Complex64::ZERO).nth(1).is_some()).collect();
    let (mut drift, mut line) = (0.0, Drift::default());
    for round in 0..ROUNDS {
        let offsets: Vec<Offset> = symbols.iter().map(|symbol| offset(frequencies, &channel, symbol)).collect();
        line = Drift::default();
        for (symbol, offset) in symbols.iter().zip(&offsets) {
            line.add(symbol.time, offset.delay, offset.weight);
        }
        // The last round settles the phases alone.
        let slope = if round + 1 < ROUNDS { line.slope(0.0) } else { 0.0 };
        drift += slope;

        let mut fit = vec![Complex64::ZERO; carriers];
        for (symbol, offset) in symbols.iter_mut().zip(&offsets) {
            for k in 0..carriers {
                symbol.received[k] *= Complex64::cis(frequencies[k] * slope * symbol.time - offset.phase);
                fit[k] += symbol.received[k] * symbol.sent[k].conj() / energy[k];
            }
        }
        (0..carriers).filter(|&k| fitted[k]).for_each(|k| channel[k] = fit[k]);
    }

    // A phase takes up half of one carrier's noise, and a carrier's gain each point's share of its energy.
    let left_by_phase = 1.0 - 0.5 / carriers as f64;
    let (mut points, mut errors, mut noise, mut known) = (Vec::new(), Vec::new(), 0.0, (0.0, 0));
    for (number, symbol) in symbols.iter().enumerate() {
        for k in 0..carriers {
            let point = equalise(symbol.received[k], channel[k]);
            let left_by_gain = if fitted[k] { 1.0 - symbol.sent[k].norm_sqr() / energy[k] } else { 1.0 };
            let error = (point - symbol.sent[k]).norm_sqr() / (left_by_gain * left_by_phase);
            if number < training || symbol.pilots.iter().any(|pilot| pilot.0 == k) {
                known = (known.0 + error * channel[k].norm_sqr(), known.1 + 1);
            }
            if number >= training {
                noise += error * channel[k].norm_sqr();
                points.push(point);
                errors.push(error);
            }
        }
    }
    let drift_uncertainty = line.uncertainty(noise / errors.len() as f64);
    Accuracy { channel, points, errors, drift, drift_uncertainty, known: (known.0 / known.1.max(1) as f64, known.1) }
}

fn offset(frequencies: &[f64], channel: &[Complex64], symbol: &Symbol) -> Offset {
    Offset::fit((0..frequencies.len()).map(|k| (frequencies[k], symbol.received[k], channel[k] * symbol.sent[k])))
}
