//! Running sums over the frames. None grows with their number.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::summary::Traces;
use super::{Counts, Frame, Header, Quality, Status};
use crate::dsp::{decibels, power, spectrum::Spectrum, tape::Tape};
use crate::phy::{Burst, Reception, Standard};

/// The top code of an 8-bit converter; those of wider ones lie above it.
const CLIPPING_LEVEL: f64 = 127.0 / 128.0;
/// A clock offset is reported if its standard error is below this.
const CLOCK_PRECISION: f64 = 2e-6;
const PLOTTED_POINTS: usize = 5000;
const PLOTTED_COLUMNS: usize = 600;

/// A running mean.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    sum: f64,
    count: u64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1;
    }

    pub fn get(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

/// The EVM of the frames in one mode. The standard averages the frames' RMS errors, not their squares.
pub(super) struct ModeTally {
    /// The header of the first.
    pub header: Header,
    pub evm: Mean,
    pub evm_preamble: Mean,
    /// The number and the EVM in dB of the worst.
    pub worst: (u64, f64),
    pub frames: u64,
    /// Those long enough for the standard's test.
    pub long_frames: u64,
}

/// All that is kept of the frames that have passed. Powers are ratios, not decibels.
pub struct Tally {
    pub(super) phy: &'static str,
    pub(super) standard: Standard,
    pub(super) sample_rate: f64,
    /// The recording's rate over the standard's.
    pub(super) ratio: f64,
    /// The rate at which symbols are transformed, over the standard's.
    pub(super) factor: usize,
    pub(super) counts: Counts,
    pub(super) modes: Vec<ModeTally>,
    pub(super) evm: Mean,
    pub(super) error_by_carrier: Vec<Mean>,
    pub(super) error_by_symbol: Vec<Mean>,
    pub(super) gain_by_carrier: Vec<Mean>,
    pub(super) leakage: Mean,
    pub(super) frequency_offset_hz: Mean,
    pub(super) clock_offset_ppm: Mean,
    pub(super) rail_power: Mean,
    pub(super) papr_db: Option<f64>,
    pub(super) clipped: u64,
    pub(super) spectrum: Spectrum,
    pub(super) traces: Traces,
}

impl Tally {
    pub(crate) fn new(phy: &'static str, standard: Standard, sample_rate: f64, ratio: f64, factor: usize) -> Self {
        Self {
            phy,
            sample_rate,
            ratio,
            factor,
            counts: Counts::default(),
            modes: Vec::new(),
            evm: Mean::default(),
            error_by_carrier: vec![Mean::default(); standard.carriers.len()],
            error_by_symbol: Vec::new(),
            gain_by_carrier: vec![Mean::default(); standard.carriers.len()],
            leakage: Mean::default(),
            frequency_offset_hz: Mean::default(),
            clock_offset_ppm: Mean::default(),
            rail_power: Mean::default(),
            papr_db: None,
            clipped: 0,
            spectrum: Spectrum::new(sample_rate, standard.resolution),
            traces: Traces {
                first: None,
                waveform: Default::default(),
                constellation: Vec::new(),
                spectrum: Vec::new(),
                mask: standard.mask.clone().map(|(mask, _)| mask),
            },
            standard,
        }
    }

    /// Samples of the input that are read before a frame's start.
    pub fn lead_in(&self) -> i64 {
        self.spectrum.lead_in() + 1
    }

    /// Counts a frame in, and returns its report. `input` is the recording at its own rate.
    pub(crate) fn add(&mut self, burst: Burst, input: &Tape) -> Frame {
        let [start, end] = [burst.span.start, burst.span.end]
            .map(|at| ((at as f64 * self.ratio).round() as i64).clamp(0, input.end()));
        let status = burst.outcome.as_ref().err().copied().unwrap_or(Status::Decoded);
        self.counts.found += 1;
        *match status {
            Status::Decoded => &mut self.counts.decoded,
            Status::Cut => &mut self.counts.cut,
            Status::OtherPhy(_) => &mut self.counts.other_phy,
            Status::Malformed(_) => &mut self.counts.malformed,
        } += 1;

        let (mut payload, mut quality) = (None, None);
        if let (Some(header), Ok(reception)) = (&burst.header, burst.outcome) {
            let samples = input.read(start, (end - start) as usize);
            let measured = self.quality(&reception, &samples);
            self.add_quality(header, &measured);
            self.add_carriers(&reception);
            self.add_traces(header, &reception, &samples);
            self.spectrum.add(input, start..end);
            for warning in &reception.warnings {
                if !self.standard.warnings.contains(warning) {
                    self.standard.warnings.push(warning);
                }
            }
            self.counts.fcs_valid += u64::from(reception.payload.fcs_valid);
            (payload, quality) = (Some(reception.payload), Some(measured));
        }
        Frame { number: self.counts.found, start: start as u64, status, header: burst.header, payload, quality }
    }

    fn quality(&self, reception: &Reception, samples: &[Complex64]) -> Quality {
        let accuracy = &reception.accuracy;
        let (mean, peak) = (power(samples), samples.iter().map(Complex64::norm_sqr).fold(0.0, f64::max));
        Quality {
            evm_db: decibels(accuracy.errors.iter().sum::<f64>() / accuracy.errors.len() as f64),
            evm_preamble_db: decibels(reception.preamble_error),
            frequency_offset_hz: reception.frequency / TAU * self.standard.sample_rate,
            clock_offset_ppm: (accuracy.drift_uncertainty < CLOCK_PRECISION).then_some(-1e6 * reception.drift),
            leakage_db: decibels(reception.leakage),
            level_dbfs: decibels(mean / 2.0),
            papr_db: decibels(peak / mean),
            clipped: samples.iter().filter(|x| x.re.abs().max(x.im.abs()) >= CLIPPING_LEVEL).count() as u64,
        }
    }

    fn add_quality(&mut self, header: &Header, quality: &Quality) {
        let amplitude = |db: f64| 10_f64.powf(db / 20.0);
        let this = (self.counts.found, quality.evm_db);
        let at = self.modes.iter().position(|mode| mode.header.mode == header.mode).unwrap_or_else(|| {
            let (evm, evm_preamble) = Default::default();
            self.modes.push(ModeTally {
                header: header.clone(),
                evm,
                evm_preamble,
                worst: this,
                frames: 0,
                long_frames: 0,
            });
            self.modes.len() - 1
        });
        let mode = &mut self.modes[at];
        mode.evm.add(amplitude(quality.evm_db));
        mode.evm_preamble.add(amplitude(quality.evm_preamble_db));
        mode.frames += 1;
        mode.long_frames += u64::from(self.standard.test_size.is_some_and(|(_, symbols)| header.symbols >= symbols));
        if this.1 > mode.worst.1 {
            mode.worst = this;
        }

        self.evm.add(amplitude(quality.evm_db));
        self.leakage.add(amplitude(quality.leakage_db).powi(2));
        self.frequency_offset_hz.add(quality.frequency_offset_hz);
        if let Some(ppm) = quality.clock_offset_ppm {
            self.clock_offset_ppm.add(ppm);
        }
        self.rail_power.add(amplitude(quality.level_dbfs).powi(2));
        self.papr_db = Some(self.papr_db.map_or(quality.papr_db, |highest| highest.max(quality.papr_db)));
        self.clipped += quality.clipped;
    }

    fn add_carriers(&mut self, reception: &Reception) {
        let place = |carrier: &i32| self.standard.carriers.partition_point(|other| other < carrier);
        let (places, accuracy): (Vec<usize>, _) = (reception.carriers.iter().map(place).collect(), &reception.accuracy);
        for (symbol, errors) in accuracy.errors.chunks(places.len()).enumerate() {
            if symbol == self.error_by_symbol.len() {
                self.error_by_symbol.push(Mean::default());
            }
            for (&at, &error) in places.iter().zip(errors) {
                self.error_by_carrier[at].add(error);
                self.error_by_symbol[symbol].add(error);
            }
        }
        // Every frame counts alike, however strong it came.
        let level = power(&accuracy.channel).max(f64::MIN_POSITIVE);
        for (&at, gain) in places.iter().zip(&accuracy.channel) {
            self.gain_by_carrier[at].add(gain.norm_sqr() / level);
        }
    }

    fn add_traces(&mut self, header: &Header, reception: &Reception, samples: &[Complex64]) {
        let traces = &mut self.traces;
        let (_, mode) = traces.first.get_or_insert_with(|| {
            let rails: [fn(&Complex64) -> f64; 2] = [|x| x.re, |x| x.im];
            traces.waveform =
                rails.map(|rail| outline(&samples.iter().map(rail).collect::<Vec<_>>(), self.sample_rate));
            (self.counts.found, header.mode.clone())
        });
        if *mode == header.mode {
            let room = PLOTTED_POINTS - traces.constellation.len();
            traces.constellation.extend(reception.accuracy.points.iter().take(room));
        }
    }
}

/// The lowest and the highest of `values` in each column of a plot, in their order, as (microseconds, value).
fn outline(values: &[f64], sample_rate: f64) -> Vec<(f64, f64)> {
    let width = values.len().div_ceil(PLOTTED_COLUMNS);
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
