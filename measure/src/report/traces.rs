//! What the plots show beyond the published values. Each part has a fixed greatest size.

use std::ops::Range;

use num_complex::{Complex32, Complex64};

use crate::dsp::{accuracy::PLOTTED_POINTS, decibels, power, single::widen, spectrum::Mask};
use crate::phy::Reception;

const PLOTTED_COLUMNS: usize = 600;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Traces {
    /// Whether the user wants no plots, so that these are not kept up.
    pub are_skipped: bool,
    /// The frame that the user chose, if any.
    pub chosen: Option<u64>,
    pub shown: Option<Shown>,
    /// (seconds, dBFS) over the whole recording.
    pub power: Vec<(f64, f64)>,
    /// (hertz, dBr) over the decoded frames, or over the whole recording if there is none.
    pub spectrum: Vec<(f64, f64)>,
    pub mask: Option<Mask>,
    /// Over the decoded frames.
    pub peaks: Peaks,
}

/// The stretch of the recording that is shown in detail.
#[derive(Debug, Clone, PartialEq)]
pub struct Shown {
    /// Such as `frame 1 at 6 Mb/s`.
    pub name: String,
    /// In seconds.
    pub span: Range<f64>,
    /// I and Q as (microseconds, value), thinned to their extremes.
    pub waveform: [Vec<(f64, f64)>; 2],
    pub peaks: Peaks,
    pub decoded: Option<Decoded>,
}

impl Shown {
    /// `samples` begin at number `first` of a recording at `sample_rate`.
    pub fn new(name: String, samples: &[Complex64], first: i64, sample_rate: f64) -> Self {
        let rails: [fn(&Complex64) -> f64; 2] = [|x| x.re, |x| x.im];
        let waveform = rails.map(|rail| outline(&samples.iter().map(rail).collect::<Vec<_>>(), sample_rate));
        let mut peaks = Peaks::default();
        peaks.add(samples);
        let span = first as f64 / sample_rate..(first as f64 + samples.len() as f64) / sample_rate;
        Self { name, span, waveform, peaks, decoded: None }
    }
}

/// What a decoded frame adds.
#[derive(Debug, Clone, PartialEq)]
pub struct Decoded {
    pub mode: String,
    /// Its first equalised points and, unless it was chosen, those of later frames in its mode.
    pub constellation: Vec<Complex64>,
    pub carriers: Vec<i32>,
    /// The hertz from one carrier to the next.
    pub spacing: f64,
    /// The channel's gain and the mean squared error on each carrier.
    pub gains: Vec<Complex64>,
    pub errors: Vec<f64>,
}

impl Decoded {
    pub fn new(mode: &str, reception: &Reception, spacing: f64) -> Self {
        let (accuracy, carriers) = (&reception.accuracy, reception.carriers.clone());
        let (errors, gains) = (accuracy.by_carrier.clone(), accuracy.main_link().to_vec());
        let mut this = Self { mode: mode.to_owned(), constellation: Vec::new(), carriers, spacing, gains, errors };
        this.add_points(&accuracy.points);
        this
    }

    pub fn add_points(&mut self, points: &[Complex32]) {
        self.constellation.extend(points.iter().take(PLOTTED_POINTS - self.constellation.len()).copied().map(widen));
    }
}

/// A histogram of the samples' power over the mean of their own stretch.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Peaks(Vec<u64>);

impl Peaks {
    /// Bins for each multiple of the mean power, and in all. The last one is at 15 dB.
    const FINENESS: f64 = 16.0;
    const BINS: usize = 512;

    pub fn add(&mut self, samples: &[Complex64]) {
        /// Adding this leaves a number's nearest integer in its lowest bits, which is quicker than a cast.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        self.0.resize(Self::BINS, 0);
        let scale = Self::FINENESS / power(samples).max(1e-300);
        let counts = &mut self.0[..Self::BINS];
        for sample in samples {
            let bin = (sample.norm_sqr() * scale).min((Self::BINS - 1) as f64 + 0.5);
            counts[(bin - 0.5 + ROUNDER).to_bits() as usize % Self::BINS] += 1;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.0.resize(Self::BINS, 0);
        self.0.iter_mut().zip(&other.0).for_each(|(sum, count)| *sum += count);
    }

    /// (dB over the mean, the share of the samples that reach it), as far as any do.
    pub fn ccdf(&self) -> Vec<(f64, f64)> {
        let total = self.0.iter().sum::<u64>() as f64;
        let point =
            |bin: usize| (decibels(bin as f64 / Self::FINENESS), self.0[bin..].iter().sum::<u64>() as f64 / total);
        (Self::FINENESS as usize..self.0.len()).map(point).take_while(|point| point.1 > 0.0).collect()
    }
}

/// The lowest and the highest of `values` in each column of a plot, in their order, as (microseconds, value).
fn outline(values: &[f64], sample_rate: f64) -> Vec<(f64, f64)> {
    let width = values.len().div_ceil(PLOTTED_COLUMNS).max(1);
    let mut kept = Vec::new();
    for first in (0..values.len()).step_by(width) {
        let (column, by_value) =
            (first..values.len().min(first + width), |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]));
        kept.extend(column.clone().min_by(by_value));
        kept.extend(column.max_by(by_value));
    }
    kept.sort_unstable();
    kept.dedup();
    kept.into_iter().map(|at| (1e6 * at as f64 / sample_rate, values[at])).collect()
}
