//! Finds the channel of a burst that has no preamble, on the assumption that it is a gain and a delay.
//!
//! The first symbol is held against the constellation for each gain and delay of a grid. That leaves a few that fit,
//! each in as many turns as the constellation has. The code decides among those.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::coding::Coding;
use crate::dsp::qam::Modulation;
use crate::dsp::track::{Offset, OffsetSums};
use crate::dsp::{channel::Channel, demodulate::Demodulator, distance, power, single::widened, slot::Slot};

/// The burst's timing is taken to be right to within this many samples.
const MAX_DELAY: f64 = 4.0;
/// Carriers that the grid is tried on, guesses that are refined, and those of them that are decoded.
const CARRIERS: usize = 24;
const REFINED: usize = 48;
const DECODED: usize = 6;
const DECODED_SYMBOLS: usize = 12;

/// A carrier's frequency, and its value.
type Tone = (f64, Complex64);

#[derive(Clone, Copy)]
struct Guess {
    gain: Complex64,
    delay: f64,
    /// The mean squared distance from the nearest points that it leaves.
    error: f64,
}

impl Guess {
    fn at(&self, frequency: f64) -> Complex64 {
        self.gain * Complex64::cis(-frequency * self.delay)
    }

    /// Fits it to the nearest points.
    fn refine(mut self, modulation: Modulation, tones: &[Tone]) -> Self {
        for _ in 0..3 {
            let sent: Vec<_> = tones.iter().map(|&(at, value)| modulation.nearest(value / self.at(at))).collect();
            let pairs = || tones.iter().zip(&sent);
            let sums: OffsetSums = pairs().map(|(&(at, value), sent)| (at, value, self.at(at) * sent)).collect();
            self.delay += Offset::from(sums).delay;
            let product: Complex64 = pairs().map(|(&(at, value), sent)| value / self.at(at) * sent.conj()).sum();
            self.gain *= product / (power(&sent) * sent.len() as f64);
            self.error = distance(&tones.iter().map(|&(at, value)| value / self.at(at)).collect::<Vec<_>>(), &sent);
        }
        self
    }
}

/// The turns of a constellation that leave it the same.
fn symmetry(modulation: Modulation) -> usize {
    if modulation == Modulation::Bpsk { 2 } else { 4 }
}

/// The distinct guesses that fit `tones` about as well as any, given the `rms` of the burst's carriers.
fn guesses(modulation: Modulation, tones: &[Tone], rms: f64) -> Vec<Guess> {
    // Steps that leave most points nearest to their own. A few points' RMS is a rough measure of the gain.
    let (step, gains): (f64, &[f64]) = match modulation {
        Modulation::Bpsk | Modulation::Qpsk => (0.25, &[1.0]),
        Modulation::Qam16 => (0.16, &[0.84, 1.0, 1.19]),
        _ => (0.08, &[0.79, 0.86, 0.93, 1.0, 1.08, 1.17, 1.27]),
    };
    let (delays, phases) = ((MAX_DELAY / step) as i32, (TAU / symmetry(modulation) as f64 / step) as i32);
    let turn = |n: i32| Complex64::cis(TAU * f64::from(n) / f64::from(phases) / symmetry(modulation) as f64);
    let gains: Vec<_> = (0..phases).flat_map(|n| gains.iter().map(move |gain| turn(n) * gain * rms)).collect();
    let mut all = Vec::new();
    for delay in (-delays..=delays).map(|n| f64::from(n) * step) {
        let few = tones.iter().step_by(tones.len().div_ceil(CARRIERS));
        let values: Vec<_> = few.map(|(at, value)| value * Complex64::cis(at * delay)).collect();
        all.extend(gains.iter().map(|&gain| {
            let inverse = gain.inv();
            let errors = values.iter().map(|value| (value * inverse - modulation.nearest(value * inverse)).norm_sqr());
            Guess { gain, delay, error: errors.sum::<f64>() / values.len() as f64 }
        }));
    }
    let by_error = |a: &Guess, b: &Guess| a.error.total_cmp(&b.error);
    all.select_nth_unstable_by(REFINED, by_error);
    let mut refined: Vec<_> = all[..REFINED].iter().map(|guess| guess.refine(modulation, tones)).collect();
    refined.retain(|guess| guess.error.is_finite());
    refined.sort_by(by_error);
    let mut kept: Vec<Guess> = Vec::new();
    for guess in refined {
        let fits = kept.first().is_none_or(|best| guess.error < 4.0 * best.error);
        if fits && kept.len() < DECODED && kept.iter().all(|other| (other.delay - guess.delay).abs() > step / 8.0) {
            kept.push(guess);
        }
    }
    kept
}

/// Sets the channel of `frame`, whose data symbols are `slots`.
pub fn find_channel(frame: &mut Demodulator<'_>, coding: &Coding, slots: &[Slot]) {
    let (grid, modulation) = (frame.grid, coding.rate.modulation);
    let (is_whole, slots) = (slots.len() <= DECODED_SYMBOLS, &slots[..slots.len().min(DECODED_SYMBOLS)]);
    let values = widened(frame.transform(slots).flat());
    let tones: Vec<Tone> =
        slots[0].pilots.data_places(grid.carriers.len()).map(|at| (grid.frequencies[at], values[at])).collect();

    let mut best = (f64::INFINITY, Channel::single(vec![Complex64::ONE; grid.carriers.len()]));
    for guess in guesses(modulation, &tones, power(&values).sqrt()) {
        for turn in (0..4).step_by(4 / symmetry(modulation)) {
            let gains = grid.frequencies.iter().map(|&at| guess.at(at) * Complex64::I.powu(turn));
            frame.channel = Channel::single(gains.collect());
            let symbols = frame.demodulate(slots);
            let (bits, _) = coding.decode(&frame.demap(&coding.mapper, &symbols), is_whole);
            let error =
                distance(&widened(frame.points(&symbols).0.flat()), &widened(coding.remodulate(&bits, slots).flat()));
            if error < best.0 {
                best = (error, frame.channel.clone());
            }
        }
    }
    frame.channel = best.1;
}
