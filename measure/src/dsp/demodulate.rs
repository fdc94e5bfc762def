//! From a frame's samples to its carriers' values.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::accuracy::{self, Accuracy, Symbol};
use super::grid::{Grid, Slot};
use super::track::{Drift, Offset, smooth_phases};
use super::{distance, equalise, lock::Lock, power, qam::Modulation, response::Window, tape::Tape};

/// A symbol whose every carrier is known, and when it is due.
pub type Training = (i64, Vec<Complex64>);

/// A symbol as it came.
pub struct Received {
    pub slot: Slot,
    /// Its carriers, with no equalisation.
    pub values: Vec<Complex64>,
    /// The same, turned back by the symbol's phase and divided by the channel.
    pub points: Vec<Complex64>,
}

/// A view of one frame. Times are samples from its start, at the standard's rate.
#[derive(Clone)]
pub struct Demodulator<'a> {
    tape: &'a Tape,
    pub grid: &'a Grid,
    pub lock: Lock,
    training: Vec<Training>,
    /// The moment of the channel estimate.
    trained_at: i64,
    /// Samples of delay for each sample of time.
    pub drift: f64,
    /// The gain on each carrier, with as much of the training's noise taken out as can be.
    pub channel: Vec<Complex64>,
    /// The power of the noise on a carrier, or 0 if nothing shows it.
    pub noise: f64,
    /// Where pilots are too few, the constellation whose nearest points stand in for them.
    pub decisions: Option<Modulation>,
}

impl<'a> Demodulator<'a> {
    /// Estimates the noise and the channel from `training`, which is not empty.
    pub fn new(tape: &'a Tape, grid: &'a Grid, lock: Lock, training: Vec<Training>) -> Self {
        let mut this = Self::unsmoothed(tape, grid, lock, training);
        this.noise = this.training_noise();
        this.train();
        this
    }

    fn unsmoothed(tape: &'a Tape, grid: &'a Grid, lock: Lock, training: Vec<Training>) -> Self {
        let trained_at = training.iter().map(|symbol| symbol.0).sum::<i64>() / training.len() as i64;
        Self { training, ..Self::untrained(tape, grid, lock, trained_at) }
    }

    /// For a frame with no training. The caller finds the channel, as it is at `time`.
    pub fn untrained(tape: &'a Tape, grid: &'a Grid, lock: Lock, time: i64) -> Self {
        let (training, channel) = (Vec::new(), vec![Complex64::ONE; grid.carriers.len()]);
        Self { tape, grid, lock, training, trained_at: time, drift: 0.0, channel, noise: 0.0, decisions: None }
    }

    /// The best window for symbols with this `prefix`, by the channel that `training` shows in the window of `lock`.
    pub fn best_window(tape: &'a Tape, grid: &'a Grid, lock: Lock, training: Vec<Training>, prefix: i64) -> Window {
        let gains = Self::unsmoothed(tape, grid, lock, training).trained_gains().into_iter();
        let gains: Vec<Complex64> = gains.map(Option::unwrap_or_default).collect();
        grid.paths.as_ref().map_or(Window::usual(prefix), |paths| paths.window(&gains, prefix))
    }

    /// What the training shows of each carrier's gain.
    fn trained_gains(&self) -> Vec<Option<Complex64>> {
        let received: Vec<_> = self.training.iter().map(|(time, sent)| (self.transform(*time), sent)).collect();
        let gain = |at: usize| {
            let energy: f64 = received.iter().map(|(_, sent)| sent[at].norm_sqr()).sum();
            let product: Complex64 = received.iter().map(|(values, sent)| values[at] * sent[at].conj()).sum();
            (energy > 0.0).then(|| product / energy)
        };
        (0..self.channel.len()).map(gain).collect()
    }

    fn train(&mut self) {
        self.channel = self.trained_gains().into_iter().map(Option::unwrap_or_default).collect();
        if let Some(paths) = &self.grid.paths {
            let strongest = |(_, sent): &Training| sent.iter().map(Complex64::norm_sqr).fold(0.0, f64::max);
            let energy: f64 = self.training.iter().map(strongest).sum();
            self.channel = paths.smooth(&self.channel, self.lock.window.centre, self.noise / energy);
        }
    }

    /// The noise on a carrier: from the difference between two training symbols that were sent alike, or else from
    /// the carriers that the only one leaves empty.
    fn training_noise(&self) -> f64 {
        let (first, sent) = (self.transform(self.training[0].0), &self.training[0].1);
        if let Some((time, _)) = self.training.get(1) {
            return distance(&first, &self.transform(*time)) / 2.0;
        }
        let empty = first.into_iter().zip(sent).filter(|(_, sent)| **sent == Complex64::ZERO);
        let empty: Vec<Complex64> = empty.map(|(value, _)| value).collect();
        if empty.is_empty() { 0.0 } else { power(&empty) }
    }

    /// Where the window for `time` begins, and by how much that is early.
    fn window(&self, time: i64) -> (i64, f64) {
        let delay = self.drift * (time - self.trained_at) as f64;
        let advance = self.lock.window.advance;
        (time - advance + delay.round() as i64, advance as f64 + delay - delay.round())
    }

    /// The sample of the recording after the last that is read of the symbol due at `time`.
    pub fn reach(&self, time: i64) -> i64 {
        self.lock.start + self.window(time).0 + self.grid.size as i64
    }

    /// The carriers of the symbol that is due at `time`.
    pub fn transform(&self, time: i64) -> Vec<Complex64> {
        let (offset, early) = self.window(time);
        self.grid.transform(self.tape, &self.lock, offset, early)
    }

    fn equalise(&self, values: &[Complex64], phase: f64) -> Vec<Complex64> {
        let turn = Complex64::cis(-phase);
        values.iter().zip(&self.channel).map(|(value, &gain)| equalise(value * turn, gain)).collect()
    }

    /// A symbol's offset, given the time and the unwrapped phase of the one before. Its phase is unwrapped too.
    fn offset(&self, slot: &Slot, values: &[Complex64], (time, phase): (i64, f64)) -> Offset {
        let carrier = |at: usize, sent: Complex64| (self.grid.frequencies[at], values[at], self.channel[at] * sent);
        let offset = match self.decisions {
            None => Offset::fit(slot.pilots.iter().map(|&(at, pilot)| carrier(at, pilot.into()))),
            Some(modulation) => {
                let decide = |phase: f64| {
                    let sent = slot.nearest(modulation, &self.equalise(values, phase));
                    Offset::fit(sent.into_iter().enumerate().map(|(at, sent)| carrier(at, sent)))
                };
                // The two symbols' time that is added keeps the first phases, which are mostly noise, from counting.
                let rate = phase / (time - self.trained_at + 2 * self.grid.size as i64) as f64;
                decide(decide(phase + rate * (slot.time - time) as f64).phase)
            }
        };
        Offset { phase: offset.phase + TAU * ((phase - offset.phase) / TAU).round(), ..offset }
    }

    /// Follows `slots`, and corrects the frequency and the clock by what they show. `noise` is the power on a carrier.
    pub fn track(&mut self, slots: &[Slot], noise: f64) {
        let (mut line, mut last) = (Drift::default(), (self.trained_at, 0.0));
        for (symbol, slot) in slots.iter().enumerate() {
            let offset = self.offset(slot, &self.transform(slot.time), last);
            if symbol == 0 {
                line.add(0.0, 0.0, self.training.len() as f64 * offset.weight);
            }
            let time = (slot.time - self.trained_at) as f64;
            line.add(time, self.drift * time + offset.delay, offset.weight);
            self.drift = line.slope(noise);
            last = (slot.time, offset.phase);
        }
        // Over less than two symbols, the preamble's estimate is the better one.
        let (elapsed, size) = (last.0 - self.trained_at, self.grid.size as i64);
        let correction = if elapsed >= 2 * size { last.1 / elapsed as f64 } else { 0.0 };
        self.lock.frequency += correction;
        if self.training.is_empty() {
            let turn = Complex64::cis(-correction * (self.trained_at - self.lock.window.advance + size / 2) as f64);
            self.channel.iter_mut().for_each(|gain| *gain *= turn);
        } else {
            self.train();
        }
    }

    /// The symbols in `slots`.
    pub fn demodulate(&self, slots: &[Slot]) -> Vec<Received> {
        self.equalise_all(slots.iter().map(|slot| (slot.clone(), self.transform(slot.time))).collect())
    }

    /// `symbols` as a conformance test has them: each gain from the training alone, each phase from its own pilots.
    pub fn by_the_letter(&self, symbols: &[Received]) -> Vec<Received> {
        let gains = self.trained_gains().into_iter().zip(&self.channel);
        let channel = gains.map(|(trained, &fitted)| trained.unwrap_or(fitted)).collect();
        let plain = Self { channel, noise: 0.0, ..self.clone() };
        plain.equalise_all(symbols.iter().map(|symbol| (symbol.slot.clone(), symbol.values.clone())).collect())
    }

    fn equalise_all(&self, symbols: Vec<(Slot, Vec<Complex64>)>) -> Vec<Received> {
        let mut last = (self.trained_at, 0.0);
        let offsets = symbols.iter().map(|(slot, values)| {
            let offset = self.offset(slot, values, last);
            last = (slot.time, offset.phase);
            offset
        });
        let phases = smooth_phases(&offsets.collect::<Vec<_>>(), self.noise);
        let received = |((slot, values), phase): ((Slot, Vec<Complex64>), f64)| Received {
            slot,
            points: self.equalise(&values, phase),
            values,
        };
        symbols.into_iter().zip(phases).map(received).collect()
    }

    /// The soft bits of `symbols`.
    pub fn demap(&self, modulation: Modulation, symbols: &[Received]) -> Vec<f32> {
        let mut soft = Vec::new();
        symbols.iter().for_each(|symbol| symbol.slot.demap(modulation, &symbol.points, &self.channel, &mut soft));
        soft
    }

    /// Measures `symbols` against what was `sent` in them. The training and the `other` known symbols help the fit.
    pub fn measure(&self, other: Vec<Training>, symbols: Vec<Received>, sent: Vec<Vec<Complex64>>) -> Accuracy {
        let symbol = |time: i64, received, sent, pilots| Symbol {
            time: (time - self.trained_at) as f64,
            received,
            sent,
            pilots,
        };
        let uncounted = self.training.len() + other.len();
        let known = self.training.iter().cloned().chain(other);
        let known = known.map(|(time, sent)| symbol(time, self.transform(time), sent, Vec::new()));
        let data = symbols.into_iter().zip(sent);
        let data = data.map(|(data, sent)| symbol(data.slot.time, data.values, sent, data.slot.pilots));
        accuracy::measure(&self.grid.frequencies, self.channel.clone(), known.chain(data).collect(), uncounted)
    }
}

/// The mean squared distance of the points of `symbols` from the nearest ideal ones, pilots included.
pub fn nearest_point_error(modulation: Modulation, symbols: &[Received]) -> f64 {
    let errors =
        symbols.iter().map(|symbol| distance(&symbol.points, &symbol.slot.nearest(modulation, &symbol.points)));
    errors.sum::<f64>() / symbols.len() as f64
}
