//! The carriers of a symbol, and its place in a frame.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::{lock::Lock, power, qam::Modulation, response::Paths, tape::Tape};

/// The carriers in use. Every list of carriers' values is in their order, and a place is an index into it.
pub struct Grid {
    /// Samples in a symbol without its prefix, at the standard's rate.
    pub size: usize,
    pub carriers: Vec<i32>,
    /// Theirs, in radians a sample.
    pub frequencies: Vec<f64>,
    /// What the transmitter multiplies the carriers above the centre by. A transform undoes it.
    pub upper_turn: Complex64,
    /// The paths that a channel is made of, if the carriers are close enough together to show them.
    pub paths: Option<Paths>,
    /// The rate of the tape that is transformed, over the standard's.
    factor: usize,
    fft: Arc<dyn Fft<f64>>,
}

impl Grid {
    pub fn new(size: usize, carriers: Vec<i32>, factor: usize) -> Self {
        let frequencies = carriers.iter().map(|&carrier| TAU * f64::from(carrier) / size as f64).collect();
        let fft = FftPlanner::new().plan_fft_forward(size * factor);
        Self { size, carriers, frequencies, upper_turn: Complex64::ONE, paths: None, factor, fft }
    }

    /// The same, for a standard with this `training` symbol and a prefix of at most `prefix` samples.
    pub fn with_paths(self, training: &[Complex64], prefix: i64) -> Self {
        Self { paths: Some(Paths::new(&self.frequencies, training, prefix)), ..self }
    }

    /// What the transmitter multiplies `carrier` by.
    pub fn turn(&self, carrier: i32) -> Complex64 {
        if carrier > 0 { self.upper_turn } else { Complex64::ONE }
    }

    /// The place of a carrier that is in use.
    pub fn place(&self, carrier: i32) -> usize {
        self.carriers.partition_point(|&other| other < carrier)
    }

    /// The carriers in the window from `offset` into a frame, as they would be `early` samples later.
    pub fn transform(&self, tape: &Tape, lock: &Lock, offset: i64, early: f64) -> Vec<Complex64> {
        let length = self.size * self.factor;
        let mut bins = lock.oversampled(self.factor).read(tape, offset * self.factor as i64, length);
        self.fft.process(&mut bins);
        let carrier = |(k, frequency): (&i32, &f64)| {
            bins[k.rem_euclid(length as i32) as usize] * Complex64::cis(frequency * early) * self.turn(*k).conj()
        };
        self.carriers.iter().zip(&self.frequencies).map(carrier).collect()
    }
}

/// The carriers from `-highest` to `highest` without those nearer to the centre than `lowest`.
pub fn band(lowest: i32, highest: i32) -> Vec<i32> {
    (-highest..=-lowest).chain(lowest..=highest).collect()
}

/// What is known of a symbol before it is decoded.
#[derive(Clone)]
pub struct Slot {
    /// When it is due, after its prefix, in samples from the frame's start.
    pub time: i64,
    /// The places and values of its pilots.
    pub pilots: Vec<(usize, f64)>,
}

impl Slot {
    /// Those of `carriers` places that carry data.
    pub fn data_places(&self, carriers: usize) -> impl Iterator<Item = usize> {
        (0..carriers).filter(|&at| self.pilots.iter().all(|pilot| pilot.0 != at))
    }

    /// The symbol of `carriers` values that has `data` among the pilots.
    pub fn fill(&self, carriers: usize, data: impl Iterator<Item = Complex64>) -> Vec<Complex64> {
        let mut points = vec![Complex64::ZERO; carriers];
        self.data_places(carriers).zip(data).for_each(|(at, point)| points[at] = point);
        self.pilots.iter().for_each(|&(at, pilot)| points[at] = pilot.into());
        points
    }

    /// The symbol that carries `bits`.
    pub fn map(&self, carriers: usize, modulation: Modulation, bits: &[bool]) -> Vec<Complex64> {
        self.fill(carriers, bits.chunks(modulation.bits()).map(|bits| modulation.point(bits)))
    }

    /// The symbol closest to `points`.
    pub fn nearest(&self, modulation: Modulation, points: &[Complex64]) -> Vec<Complex64> {
        self.fill(points.len(), self.data_places(points.len()).map(|at| modulation.nearest(points[at])))
    }

    /// Appends the soft bits of `points`. A carrier's bits count in proportion to its power in `channel`.
    pub fn demap(&self, modulation: Modulation, points: &[Complex64], channel: &[Complex64], soft: &mut Vec<f32>) {
        let mean_power = power(channel).max(f64::MIN_POSITIVE);
        for at in self.data_places(points.len()) {
            modulation.demap(points[at], channel[at].norm_sqr() / mean_power, soft);
        }
    }
}
