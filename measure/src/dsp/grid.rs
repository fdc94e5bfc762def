//! The carriers of a symbol, and the transform that gives their values.

use std::f64::consts::TAU;
use std::ops::Range;
use std::slice;
use std::sync::{Arc, OnceLock};

use num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};

use super::single::{self, narrowed, widen};
use super::vector::{energy, phasors};
use super::{lock::Lock, response::Paths, tape::Tape};

/// The carriers in use. Every list of carriers' values is in their order, and a place is an index into it.
pub struct Grid {
    /// Samples in a symbol without its prefix, at the standard's rate.
    pub size: usize,
    pub carriers: Vec<i32>,
    /// Theirs, in radians a sample.
    pub frequencies: Vec<f64>,
    /// What the transmitter multiplies each by. A transform undoes it.
    pub turns: Vec<Complex64>,
    /// The paths that a channel is made of, if the carriers are close enough together to show them.
    pub paths: Option<Paths>,
    /// The rate of the tape that is transformed, over the standard's.
    factor: usize,
    /// Where the transform puts each run of neighbouring carriers.
    runs: Vec<Range<usize>>,
    fft: Arc<dyn Fft<f32>>,
    halvings: OnceLock<Vec<[Vec<Complex64>; 2]>>,
}

impl Grid {
    pub fn new(size: usize, carriers: Vec<i32>, factor: usize) -> Self {
        let bins: Vec<usize> = carriers.iter().map(|k| k.rem_euclid((size * factor) as i32) as usize).collect();
        Self {
            size,
            frequencies: carriers.iter().map(|&carrier| TAU * f64::from(carrier) / size as f64).collect(),
            turns: vec![Complex64::ONE; carriers.len()],
            paths: None,
            factor,
            runs: bins.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect(),
            halvings: OnceLock::new(),
            fft: FftPlanner::new().plan_fft_forward(size * factor),
            carriers,
        }
    }

    /// The same, for a standard with this `training` symbol and a prefix of at most `prefix` samples.
    pub fn with_paths(self, training: &[Complex64], prefix: i64) -> Self {
        Self { paths: Some(Paths::new(self.size, &self.carriers, training, prefix)), ..self }
    }

    /// The place of a carrier that is in use.
    pub fn place(&self, carrier: i32) -> usize {
        self.carriers.partition_point(|&other| other < carrier)
    }

    /// What moves a symbol `samples` sooner.
    pub fn ramp(&self, samples: f64) -> Vec<Complex64> {
        ramp(self.size, &self.carriers, samples, 0.0)
    }

    /// The [ramps](Self::ramp) of half a sample sooner and later, then those of a quarter, and so on to 1/128.
    pub fn halvings(&self) -> &[[Vec<Complex64>; 2]] {
        let both = |halvings: i32| [1.0, -1.0].map(|way| self.ramp(way * 0.5_f64.powi(halvings)));
        self.halvings.get_or_init(|| (1..=7).map(both).collect())
    }

    /// About the size of a carrier in the window from `offset` into a frame, on the strongest of `tapes`. A recording
    /// may have any level, and in this unit its carriers' powers fit in single precision.
    pub fn unit(&self, tapes: &[Tape], lock: &Lock, offset: i64) -> f64 {
        let first = (lock.start + offset) * self.factor as i64;
        let most = tapes.iter().map(|tape| energy(&tape.read(first, self.size * self.factor))).fold(0.0, f64::max);
        if most > 0.0 { most.sqrt() } else { 1.0 }
    }

    /// The carriers in the window from `offset` into a frame, as they would be `early` samples later.
    pub fn transform(&self, tape: &Tape, lock: &Lock, offset: i64, early: f64) -> Vec<Complex64> {
        let (mut values, tapes) = (vec![Complex32::ZERO; self.carriers.len()], slice::from_ref(tape));
        let unit = self.unit(tapes, lock, offset);
        Transformer::new(self, lock, unit).run(tapes, offset, early, 1, &mut values);
        values.into_iter().map(|value| widen(value) * unit).collect()
    }
}

/// What turns the rising `carriers` of a symbol of `size` by `phase`, and moves it `samples` sooner.
pub fn ramp(size: usize, carriers: &[i32], samples: f64, phase: f64) -> Vec<Complex64> {
    let (step, lowest) = (TAU * samples / size as f64, carriers[0]);
    let mut all = phasors(phase + step * f64::from(lowest), step, (carriers[carriers.len() - 1] - lowest + 1) as usize);
    carriers.iter().enumerate().for_each(|(at, carrier)| all[at] = all[(carrier - lowest) as usize]);
    all.truncate(carriers.len());
    all
}

/// The carriers from `-highest` to `highest` without those nearer to the centre than `lowest`.
pub fn band(lowest: i32, highest: i32) -> Vec<i32> {
    (-highest..=-lowest).chain(lowest..=highest).collect()
}

/// A [`ramp`] that changes from symbol to symbol. Mostly it changes by the same as before, which takes no sines.
pub struct MovingRamp<'a> {
    grid: &'a Grid,
    /// In single precision, the rounding errors of the steps would add up.
    values: Vec<Complex64>,
    rounded: Vec<Complex32>,
    /// The samples and the phase that `values` stand for.
    at: [f64; 2],
    /// The last change in those, and its own ramp.
    step: [f64; 2],
    factors: Vec<Complex64>,
}

impl<'a> MovingRamp<'a> {
    /// The ramp is multiplied by `fixed`.
    pub fn new(grid: &'a Grid, fixed: impl Iterator<Item = Complex64>) -> Self {
        let length = grid.carriers.len().next_multiple_of(4);
        let (mut values, rounded) = (vec![Complex64::ZERO; length], vec![Complex32::ZERO; length]);
        values.iter_mut().zip(fixed).for_each(|(value, fixed)| *value = fixed);
        Self { grid, values, rounded, at: [0.0; 2], step: [0.0; 2], factors: vec![Complex64::ONE; length] }
    }

    pub fn move_to(&mut self, samples: f64, phase: f64) -> &[Complex32] {
        /// The error that is allowed, which is 180 dB down.
        const ALIKE: f64 = 1e-9;
        let step = [samples - self.at[0], phase - self.at[1]];
        if (step[0] - self.step[0]).abs() + (step[1] - self.step[1]).abs() > ALIKE {
            self.step = step;
            let factors = ramp(self.grid.size, &self.grid.carriers, step[0], step[1]);
            self.factors[..factors.len()].copy_from_slice(&factors);
        }
        self.at = [self.at[0] + self.step[0], self.at[1] + self.step[1]];
        single::advance(&mut self.values, &self.factors, &mut self.rounded);
        &self.rounded[..self.grid.carriers.len()]
    }
}

/// Transforms the symbols of one frame.
pub struct Transformer<'a> {
    grid: &'a Grid,
    /// On the tape that is transformed.
    lock: Lock,
    /// What takes the frequency offset out of a window, but for its phase at the window's start.
    derotation: Vec<Complex32>,
    gain: f64,
    ramp: MovingRamp<'a>,
    window: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl<'a> Transformer<'a> {
    /// It gives the carriers in this [`unit`](Grid::unit).
    pub fn new(grid: &'a Grid, lock: &Lock, unit: f64) -> Self {
        let (lock, length) = (lock.oversampled(grid.factor), grid.size * grid.factor);
        Self {
            grid,
            lock,
            derotation: narrowed(&lock.derotation(0, length)),
            gain: unit.recip(),
            ramp: MovingRamp::new(grid, grid.turns.iter().map(Complex64::conj)),
            window: vec![Complex32::ZERO; length],
            scratch: vec![Complex32::ZERO; grid.fft.get_inplace_scratch_len()],
        }
    }

    /// Gives `out` the carriers of each of `tapes` in the window from `offset` into the frame, as they would be
    /// `early` samples later.
    ///
    /// A symbol that uses only every second or fourth carrier may be sent in a half or a quarter of the time. Its
    /// window then `repeats`, at the level that leaves a carrier with the noise of a whole symbol's.
    pub fn run(&mut self, tapes: &[Tape], offset: i64, early: f64, repeats: usize, out: &mut [Complex32]) {
        let (Lock { start, frequency, mirrored, .. }, offset) = (self.lock, offset * self.grid.factor as i64);
        let ramp = self.ramp.move_to(early, if mirrored { frequency } else { -frequency } * offset as f64);
        let (period, gain) = match repeats {
            1 => (self.window.len(), self.gain),
            _ => (self.window.len() / repeats, self.gain / (repeats as f64).sqrt()),
        };
        for (tape, out) in tapes.iter().zip(out.chunks_exact_mut(ramp.len())) {
            let samples = tape.read(start + offset, period);
            single::mix(&mut self.window[..period], &samples, self.lock.dc[tape.channel], gain, &self.derotation);
            (1..repeats).for_each(|copy| self.window.copy_within(..period, copy * period));
            if mirrored {
                self.window.iter_mut().for_each(|sample| *sample = sample.conj());
            }
            self.grid.fft.process_with_scratch(&mut self.window, &mut self.scratch);
            let mut done = 0;
            for run in &self.grid.runs {
                out[done..][..run.len()].copy_from_slice(&self.window[run.clone()]);
                done += run.len();
            }
            single::multiply(out, ramp);
        }
    }
}
