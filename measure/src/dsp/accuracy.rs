//! The error vectors of a frame whose every point is known.
//!
//! A channel estimate from two training symbols has half the noise of a data symbol, and a phase from four pilots an
//! eighth: together they make an EVM read about 2 dB high. Here the channel is fitted to all the symbols, and each
//! phase to all the carriers. What little noise those fits absorb is known, and is put back.

use std::iter;

use num_complex::{Complex32, Complex64};

use super::channel::{Channel, Equaliser};
use super::fit::GainFit;
use super::grid::{Grid, MovingRamp};
use super::single::{self, doubled, narrow};
use super::track::{Drift, Offset, OffsetSums};
use super::{rows::Rows, slot::Slot, vector};

/// Most frames have no more known symbols than this, so room is kept for as many after the data.
pub const USUAL_KNOWN: usize = 4;
/// The most points that are kept for the plots.
pub const PLOTTED_POINTS: usize = 5000;

/// A frame's data symbols, and after them those that help the fit but are not counted.
pub struct Symbols<'a> {
    /// Of the data symbols.
    pub slots: &'a [Slot],
    /// When each came, in samples.
    pub times: Vec<f64>,
    /// What came, with no equalisation, and the clock's drift taken out as far as it is known.
    pub received: Rows,
    /// What was sent, in a constellation of unit mean power.
    pub sent: Rows,
}

/// The outcome of the fit.
pub struct Accuracy {
    pub channel: Channel,
    /// The first of the data symbols' equalised points.
    pub points: Vec<Complex32>,
    /// The mean squared error on each carrier, and in each data symbol.
    pub by_carrier: Vec<f64>,
    pub by_symbol: Vec<f64>,
    /// Each data symbol's error power over the signal's power. Unlike in the EVM, a faded carrier counts for little.
    pub noise_by_symbol: Vec<f64>,
    /// The mean squared error that noise of unit power on each carrier would cause.
    pub weakness: f64,
    /// The clock drift, in samples a sample, that was left in the symbols.
    pub drift: f64,
    /// The standard error of `drift`.
    pub drift_uncertainty: f64,
    /// The same as [`Self::noise`] for the points that owe nothing to the decoder, and their number.
    known: (f64, usize),
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

impl Accuracy {
    /// The mean of [`Self::noise_by_symbol`].
    pub fn noise(&self) -> f64 {
        mean(&self.noise_by_symbol)
    }

    /// The mean squared error.
    pub fn mean_error(&self) -> f64 {
        mean(&self.by_carrier)
    }

    /// The gains of the link that the first stream comes strongest by.
    pub fn main_link(&self) -> &[Complex64] {
        let links = (0..self.channel.antennas).rev().map(|antenna| self.channel.link(0, antenna));
        links.max_by(|a, b| vector::energy(a).total_cmp(&vector::energy(b))).unwrap_or_default()
    }

    /// The same for symbols that were given in this `unit`.
    pub fn in_unit(mut self, unit: f64) -> Self {
        self.channel.gains.iter_mut().for_each(|gain| *gain *= unit);
        Self { weakness: self.weakness / (unit * unit), ..self }
    }

    /// For a frame that may have been decoded wrongly, so that its errors are distances from the wrong points. If the
    /// training, the header and the pilots clearly show another level of noise, the errors are scaled to that.
    pub fn trust_known_points(&mut self) {
        /// Wrong decisions overstate the noise by less than this. Data that is worse still has a fault of its own.
        const MOST_OVERSTATED: f64 = 2.0;
        let (known, count) = self.known;
        let ratio = known / self.noise();
        let is_clear = ratio.ln().abs() > 2.0 / (count as f64).sqrt();
        if is_clear && ratio.is_finite() && ratio > 1.0 / MOST_OVERSTATED {
            let errors = self.by_carrier.iter_mut().chain(&mut self.by_symbol).chain(&mut self.noise_by_symbol);
            errors.for_each(|error| *error *= ratio);
        }
    }
}

/// Measures `symbols`. `channel` is a first estimate.
pub fn measure(grid: &Grid, mut channel: Channel, mut symbols: Symbols<'_>) -> Accuracy {
    /// If the first slope turns no carrier by more than this, in radians, it needs no second look.
    const SLIGHT: f64 = 0.02;
    let fit = GainFit::new(&symbols.sent, symbols.slots.len(), &channel);
    let (_, mut drift) = symbols.settle(grid, &fit, &mut channel, true);
    let longest = symbols.times.iter().fold(0.0, |longest, time| time.abs().max(longest));
    if drift.abs() * longest * std::f64::consts::PI > SLIGHT {
        drift += symbols.settle(grid, &fit, &mut channel, true).1;
    }
    let (line, _) = symbols.settle(grid, &fit, &mut channel, false);
    let (accuracy, signal) = symbols.errors(&fit, channel);
    Accuracy { drift, drift_uncertainty: line.uncertainty(accuracy.noise() * signal), ..accuracy }
}

impl Symbols<'_> {
    /// Takes out each symbol's phase and, if it `follows_clock`, the slope of their delays. Then it fits `channel`.
    /// Returns the line through the delays, and the slope that was taken out.
    fn settle(&mut self, grid: &Grid, fit: &GainFit, channel: &mut Channel, follows_clock: bool) -> (Drift, f64) {
        let Channel { carriers, antennas, .. } = *channel;
        let (frequencies, gains) = (doubled(grid.frequencies.iter().copied()), channel.narrowed());
        let (mut expected, mut line) = (vec![Complex32::ZERO; carriers], Drift::default());
        let sums = self.received.iter().zip(self.sent.iter()).map(|(received, sent)| {
            let mut sums = OffsetSums::default();
            for antenna in 0..antennas {
                gains.expect(sent, antenna, &mut expected);
                sums.add(single::weighted_moments(
                    &received[antenna * carriers..][..carriers],
                    &expected,
                    &frequencies,
                ));
            }
            sums
        });
        // In a loop of their own, the roots and divisions of several symbols overlap.
        let sums: Vec<OffsetSums> = sums.collect();
        let turns = sums.into_iter().map(Offset::from).zip(&self.times).map(|(offset, &time)| {
            line.add(time, offset.delay, offset.weight);
            narrow(offset.turn.conj())
        });
        let turns: Vec<Complex32> = turns.collect();

        let slope = if follows_clock { line.slope(0.0) } else { 0.0 };
        let (mut ramp, ones) = (MovingRamp::new(grid, iter::repeat(Complex64::ONE)), vec![Complex32::ONE; carriers]);
        // Only the errors are summed, so the rounding of a long sum does no harm.
        let (mut sums, mut misses) = (vec![Complex32::ZERO; channel.gains.len()], expected);
        for (number, (received, sent)) in self.received.iter_mut().zip(self.sent.iter()).enumerate() {
            let ramp = if follows_clock { ramp.move_to(slope * self.times[number], 0.0) } else { &ones };
            for antenna in 0..antennas {
                gains.expect(sent, antenna, &mut misses);
                single::turn_and_compare(
                    &mut received[antenna * carriers..][..carriers],
                    ramp,
                    turns[number],
                    &mut misses,
                );
                for stream in 0..channel.streams.space_time() {
                    let sums = &mut sums[(stream * antennas + antenna) * carriers..][..carriers];
                    single::add_correlation(sums, &misses, &sent[stream * carriers..]);
                }
            }
        }
        fit.solve(&sums, channel);
        (line, slope)
    }

    /// What `channel` leaves unexplained, and the signal's power on a carrier.
    fn errors(mut self, fit: &GainFit, channel: Channel) -> (Accuracy, f64) {
        /// Where a fit leaves nothing at all, this keeps the rounding from being taken for a large error.
        const LEAST_LEFT: f32 = 1e-3;
        let Channel { streams, carriers, antennas, .. } = channel;
        let (data, gains) = (self.slots.len(), channel.narrowed());
        for (received, sent) in self.received.iter_mut().zip(self.sent.iter()) {
            for antenna in 0..antennas {
                let received = &mut received[antenna * carriers..][..carriers];
                for stream in 0..streams.space_time() {
                    single::add_product(
                        received,
                        gains.link(stream, antenna),
                        &sent[stream * carriers..],
                        -Complex32::ONE,
                    );
                }
            }
        }

        let equaliser = Equaliser::new(&channel, 0.0);
        let (weights, width) = (&equaliser.weights, equaliser.weights.len());
        let signal = mean(weights).max(f64::MIN_POSITIVE);
        let shares = doubled(weights.iter().map(|weight| weight / signal));
        // A phase takes up half of one carrier's noise, and a carrier's gain each point's share of its energy.
        let restored = (1.0 - 0.5 / width as f64).recip();
        // These have a value for each I and each Q.
        let (mut left_by_gain, mut errors, mut sums) =
            (vec![0.0; 2 * carriers], vec![0.0; 2 * width], vec![0.0; 2 * width]);
        let (mut by_symbol, mut noise_by_symbol) = (Vec::with_capacity(data), Vec::with_capacity(data));
        let (mut points, mut known) = (Vec::with_capacity(PLOTTED_POINTS.min(data * width)), (0.0, 0));
        let (mut uncounted, each) = (sums.clone(), restored / width as f64);
        let power = |rails: &[f32], at: usize| restored * f64::from(rails[2 * at] + rails[2 * at + 1]);
        let (removed, mut mended) = (equaliser.removed(), Vec::new());
        equaliser.for_each(&self.received, &|_| Complex64::ONE, &mut |number, misses| {
            let (sent, slot, mut totals) = (&self.sent[number], self.slots.get(number), [0.0; 2]);
            // The equaliser gives 0 for a point that the channel has removed. Here that would mean no error, but the
            // error is the whole point.
            let misses = if removed.is_empty() {
                misses
            } else {
                misses.clone_into(&mut mended);
                removed.iter().for_each(|&at| mended[at] = -sent[at]);
                &mended
            };
            fit.left(sent, &mut left_by_gain);
            for first in (0..streams.spatial()).map(|stream| stream * carriers) {
                let (rails, sums) =
                    (2 * first..2 * (first + carriers), if slot.is_some() { &mut sums } else { &mut uncounted });
                let (errors, sums) = (&mut errors[rails.clone()], &mut sums[rails.clone()]);
                let [plain, weighted] =
                    single::add_errors(&misses[first..], &left_by_gain, LEAST_LEFT, &shares[rails], errors, sums);
                totals = [totals[0] + plain, totals[1] + weighted];
                let add_known = |at: usize| known = (known.0 + power(errors, at) * weights[first + at], known.1 + 1);
                match slot {
                    Some(slot) => slot.pilots.places().for_each(add_known),
                    None => (0..carriers).filter(|&at| sent[at] != Complex32::ZERO).for_each(add_known),
                }
            }
            if slot.is_some() {
                by_symbol.push(totals[0] * each);
                noise_by_symbol.push(totals[1] * each);
                let kept = misses.len().min(PLOTTED_POINTS - points.len());
                points.extend(sent.iter().zip(&misses[..kept]).map(|(sent, miss)| sent + miss));
            }
        });

        let by_carrier = (0..carriers).map(|at| (at..width).step_by(carriers).map(|at| power(&sums, at)).sum::<f64>());
        let accuracy = Accuracy {
            channel,
            points,
            by_carrier: by_carrier.map(|sum| sum / (data * streams.spatial()) as f64).collect(),
            by_symbol,
            noise_by_symbol,
            weakness: weights.iter().map(|weight| weight.max(1e-200).recip()).sum::<f64>() / width as f64,
            drift: 0.0,
            drift_uncertainty: 0.0,
            known: (known.0 / signal / known.1.max(1) as f64, known.1),
        };
        (accuracy, signal)
    }
}

#[cfg(test)]
mod tests {
    use super::super::channel::Streams;
    use super::super::slot::Pilots;
    use super::*;

    const CARRIERS: usize = 8;

    /// The error on each carrier of 64 noiseless symbols of BPSK, through these gains from each stream to each antenna.
    fn errors(streams: Streams, gain: impl Fn(usize, usize, usize) -> f64) -> Vec<f64> {
        let (count, antennas) = (64_usize, streams.space_time());
        let gains = (0..antennas * antennas * CARRIERS)
            .map(|n| gain(n / CARRIERS / antennas, n / CARRIERS % antennas, n % CARRIERS).into());
        let channel = Channel { streams, carriers: CARRIERS, antennas, gains: gains.collect() };
        let [mut sent, mut received]: [Rows; 2] = [(); 2].map(|()| Rows::new(antennas * CARRIERS, count));
        for number in 0..count {
            for (at, point) in sent.add().iter_mut().enumerate() {
                *point = if (number >> (at / CARRIERS)) & 1 == 0 { Complex32::ONE } else { -Complex32::ONE };
            }
            for (antenna, values) in received.add().chunks_exact_mut(CARRIERS).enumerate() {
                channel.narrowed().expect(&sent[number], antenna, values);
            }
        }
        let slots: Vec<Slot> = (0..count as i64).map(|n| Slot { time: 80 * n, pilots: Pilots::default() }).collect();
        let symbols =
            Symbols { times: slots.iter().map(|slot| slot.time as f64).collect(), slots: &slots, received, sent };
        measure(&Grid::new(64, (1..=CARRIERS as i32).collect(), 1), channel, symbols).by_carrier
    }

    #[test]
    fn a_point_that_the_channel_removes_is_all_error() {
        let silent = errors(Streams::One, |_, _, at| f64::from(at != 2));
        let alike = errors(Streams::Two, |stream, antenna, at| f64::from(at == 2 || stream == antenna));
        for errors in [silent, alike] {
            for (at, error) in errors.into_iter().enumerate() {
                assert!(if at == 2 { (1.0..1.2).contains(&error) } else { error < 1e-10 }, "{error} at {at}");
            }
        }
    }
}
