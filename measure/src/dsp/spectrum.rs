//! The mean power spectrum of chosen stretches of a recording (Welch's method), and its margin to a mask.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use super::decibels;
use super::tape::Tape;

/// The noise bandwidth of a Hann window, in bins.
const HANN_BANDWIDTH: f64 = 1.5;

/// Segments that cover each sample. With four, squared Hann windows weigh all samples alike.
const OVERLAP: usize = 4;

/// A segment is padded to this many times its length, so that a spur between two bins reads at most 0.35 dB low.
const PADDING: usize = 2;

/// A running sum of periodograms.
pub struct Spectrum {
    sample_rate: f64,
    fft: Arc<dyn Fft<f64>>,
    window: Vec<f64>,
    power: Vec<f64>,
}

impl Spectrum {
    /// A spectrum with a resolution bandwidth of `resolution` hertz.
    pub fn new(sample_rate: f64, resolution: f64) -> Self {
        let length = (HANN_BANDWIDTH * sample_rate / resolution).round() as usize;
        Self {
            sample_rate,
            fft: FftPlanner::new().plan_fft_forward(PADDING * length),
            window: (0..length).map(|n| (PI * n as f64 / length as f64).sin().powi(2)).collect(),
            power: vec![0.0; PADDING * length],
        }
    }

    /// How far before a stretch its first segment begins.
    pub fn lead_in(&self) -> i64 {
        self.window.len() as i64 / 2
    }

    /// Adds the segments centred in `stretch`, so that its edges count. One that would pass an end of the recording is
    /// left out, since that edge is the recorder's and not the transmitter's.
    pub fn add(&mut self, tape: &Tape, stretch: Range<i64>) {
        self.add_segments(tape, stretch.step_by(self.window.len() / OVERLAP));
    }

    /// The same with segments that do not overlap, which is enough for a look at a long recording.
    pub fn add_sparsely(&mut self, tape: &Tape, stretch: Range<i64>) {
        self.add_segments(tape, stretch.step_by(self.window.len()));
    }

    fn add_segments(&mut self, tape: &Tape, centres: impl Iterator<Item = i64>) {
        let length = self.window.len();
        for centre in centres {
            let start = centre - self.lead_in();
            if start < 0 || start + length as i64 > tape.end() {
                continue;
            }
            let mut segment: Vec<_> = tape.read(start, length).iter().zip(&self.window).map(|(x, w)| x * w).collect();
            segment.resize(PADDING * length, 0.0.into());
            self.fft.process(&mut segment);
            for (power, bin) in self.power.iter_mut().zip(segment) {
                *power += bin.norm_sqr();
            }
        }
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
