//! The mean power spectrum of chosen stretches of a recording (Welch's method), and its margin to a mask.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{cast_slice, cast_slice_mut};
use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::vector::reals;
use super::{decibels, power, simd::kernel, tape::Tape};

/// The noise bandwidth of a Hann window, in bins.
const HANN_BANDWIDTH: f64 = 1.5;

/// Segments that cover each sample. With four, squared Hann windows weigh all samples alike.
const OVERLAP: usize = 4;

/// A fine spectrum pads a segment to this many times its length, so that a spur between two bins reads at most 0.35 dB
/// low.
const PADDING: usize = 2;

/// A running sum of periodograms.
#[derive(Clone)]
pub struct Spectrum {
    sample_rate: f64,
    fft: Arc<dyn Fft<f32>>,
    /// With each weight twice, for I and for Q.
    window: Arc<[f32]>,
    is_fine: bool,
    power: Vec<f64>,
}

impl Spectrum {
    /// A spectrum with a resolution bandwidth of `resolution` hertz. One that is only drawn need not be fine.
    pub fn new(sample_rate: f64, resolution: f64, is_fine: bool) -> Self {
        let length = (HANN_BANDWIDTH * sample_rate / resolution).round() as usize;
        let least = if is_fine { PADDING * length } else { length };
        // The transform is quickest with these factors.
        let bins = [16, 20, 24].map(|factor| factor * least.div_ceil(factor).next_power_of_two());
        let bins = bins.into_iter().fold(usize::MAX, usize::min);
        Self {
            sample_rate,
            fft: FftPlanner::new().plan_fft_forward(bins),
            window: (0..2 * length).map(|n| (PI * (n / 2) as f64 / length as f64).sin().powi(2) as f32).collect(),
            is_fine,
            power: vec![0.0; bins],
        }
    }

    /// Whether it is more than only drawn.
    pub fn is_fine(&self) -> bool {
        self.is_fine
    }

    /// Samples in a segment.
    fn length(&self) -> usize {
        self.window.len() / 2
    }

    /// How far before a stretch its first segment begins.
    pub fn lead_in(&self) -> i64 {
        self.length() as i64 / 2
    }

    /// Adds the segments centred in `stretch`, so that its edges count. One that would pass an end of the recording is
    /// left out, since that edge is the recorder's and not the transmitter's.
    pub fn add(&mut self, tape: &Tape, stretch: Range<i64>) {
        /// A spectrum that is only drawn overlaps its segments no more than it takes to get so many from a stretch.
        const ENOUGH: usize = 32;
        let hop = if self.is_fine { 0 } else { (stretch.end - stretch.start) as usize / ENOUGH };
        self.add_segments(tape, stretch, hop.clamp(self.length() / OVERLAP, self.length()));
    }

    /// The same with segments that do not overlap, which is enough for a look at a long recording.
    pub fn add_sparsely(&mut self, tape: &Tape, stretch: Range<i64>) {
        self.add_segments(tape, stretch, self.length());
    }

    fn add_segments(&mut self, tape: &Tape, stretch: Range<i64>, hop: usize) {
        let length = self.length();
        let starts = stretch.step_by(hop).map(|centre| centre - self.lead_in());
        let mut starts = starts.filter(|&start| start >= 0 && start + length as i64 <= tape.end());
        let Some(first) = starts.next() else { return };
        let samples = tape.read(first, length + hop * starts.count());
        // At unit power, single precision can neither overflow nor lose what matters.
        let level = power(&samples);
        if level == 0.0 {
            return;
        }
        let (mut bins, mut squares) = (vec![Complex32::ZERO; self.power.len()], vec![0.0; 2 * self.power.len()]);
        let mut scratch = vec![Complex32::ZERO; self.fft.get_inplace_scratch_len()];
        for segment in samples.windows(length).step_by(hop) {
            taper(reals(segment), level.sqrt().recip(), &self.window, cast_slice_mut(&mut bins));
            self.fft.process_with_scratch(&mut bins, &mut scratch);
            add_squares(cast_slice(&bins), &mut squares);
        }
        let powers = squares.as_chunks().0.iter().map(|[re, im]| level * f64::from(re + im));
        self.power.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power);
    }

    /// Adds the segments of `other`, which began as a copy of this one.
    pub fn merge(&mut self, other: &Self) {
        self.power.iter_mut().zip(&other.power).for_each(|(sum, power)| *sum += power);
    }

    /// (hertz, dB relative to the highest density) by rising frequency; empty if nothing was added.
    pub fn trace(&self) -> Vec<(f64, f64)> {
        let peak = self.power.iter().copied().fold(0.0, f64::max);
        if peak == 0.0 {
            return Vec::new();
        }
        let length = self.power.len() as i64;
        let point = |bin: i64| {
            let power = self.power[bin.rem_euclid(length) as usize];
            (bin as f64 * self.sample_rate / length as f64, decibels(power / peak))
        };
        (-length / 2..=length / 2).map(point).collect()
    }
}

kernel!(
    /// Sets `out` to `values` times `gain` under the `window`, and zeros after them.
    fn taper(_simd: S, values: &[f64], gain: f64, window: &[f32], out: &mut [f32]) {
        for ((out, value), weight) in out.iter_mut().zip(values).zip(window) {
            *out = (value * gain) as f32 * weight;
        }
        out[window.len()..].fill(0.0);
    }
);

kernel!(
    fn add_squares(_simd: S, values: &[f32], sums: &mut [f32]) {
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum += value * value;
        }
    }
);

/// A symmetrical mask: corners as (hertz, dBr) by rising offset, joined by straight lines and level beyond both ends.
#[derive(Debug, Clone, PartialEq)]
pub struct Mask(pub Vec<(f64, f64)>);

impl Mask {
    /// The mask's level at `frequency`.
    pub fn level(&self, frequency: f64) -> f64 {
        self.0.windows(2).fold(self.0[0].1, |level, pair| {
            let ((from, high), (to, low)) = (pair[0], pair[1]);
            level + (low - high) * ((frequency.abs() - from) / (to - from)).clamp(0.0, 1.0)
        })
    }

    /// The (frequency, margin) where `trace` comes closest to the mask, beyond its flat top: there the margin is 0 by
    /// definition.
    pub fn margin(&self, trace: &[(f64, f64)]) -> Option<(f64, f64)> {
        let skirts = trace.iter().filter(|(frequency, _)| frequency.abs() > self.0[0].0);
        skirts.map(|&(frequency, level)| (frequency, self.level(frequency) - level)).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
