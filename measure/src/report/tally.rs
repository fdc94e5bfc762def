//! Running sums over the frames. None grows with their number.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::Range;

use super::energy::{Cover, Energy};
use super::levels::{Levels, Measured, Meter};
use super::mean::Mean;
use super::survey::Survey;
use super::traces::{Decoded, Shown, Traces};
use super::{Counts, Frame, Header, Quality, Status};
use crate::Settings;
use crate::dsp::tape::{MAX_CHANNELS, Tape};
use crate::dsp::{decibels, spectrum::Spectrum};
use crate::phy::{Reception, Standard};

/// A clock offset is reported if its standard error is below this.
const CLOCK_PRECISION: f64 = 2e-6;
/// A frame with an EVM under this is far enough above the noise to show the level at which a burst begins.
const CLEAN_EVM_DB: f64 = -25.0;

/// The EVM of the frames in one mode. The standard averages the frames' RMS errors, not their squares.
pub(super) struct ModeTally {
    /// The header of the first.
    pub header: Header,
    pub evm: Mean,
    pub evm_preamble: Mean,
    /// The EVM, as an amplitude, that noise of unit power within the standard's sample rate would cause.
    pub evm_of_unit_noise: Mean,
    /// The number and the EVM in dB of the worst.
    pub worst: (u64, f64),
    pub frames: u64,
    /// Those long enough for the standard's test.
    pub long_frames: u64,
}

impl ModeTally {
    /// What its EVM is called.
    pub fn check_name(&self) -> String {
        format!("EVM at {}", self.header.mode)
    }
}

/// All that is kept of the frames that have passed. Powers are ratios, not decibels.
pub struct Tally {
    pub(super) phy: &'static str,
    pub(super) standard: Standard,
    pub(super) settings: Settings,
    pub(super) sample_rate: f64,
    /// The recording's rate over the standard's.
    pub(super) ratio: f64,
    /// The rate at which symbols are transformed, over the standard's.
    pub(super) factor: usize,
    pub(super) counts: Counts,
    /// How many frames there were of each other standard, and with their spectrum mirrored.
    pub(super) others: BTreeMap<&'static str, u64>,
    pub(super) mirrored: u64,
    pub(super) modes: Vec<ModeTally>,
    pub(super) evm: Mean,
    pub(super) error_by_carrier: Vec<Mean>,
    pub(super) error_by_symbol: Vec<Mean>,
    /// For each channel, over the frames that it carries.
    pub(super) gain_by_carrier: [Vec<Mean>; MAX_CHANNELS],
    pub(super) leakage: Mean,
    pub(super) frequency_offset_hz: Mean,
    pub(super) clock_offset_ppm: Mean,
    pub(super) rail_power: Mean,
    pub(super) papr_db: Option<f64>,
    pub(super) clipped: u64,
    /// The samples of the decoded frames.
    pub(super) measured_samples: u64,
    /// Whether any of those lies beyond full scale. They are then floats that nothing clipped there.
    pub(super) exceeds_full_scale: bool,
    /// For each channel, over the frames that it carries.
    pub(super) spectra: [Spectrum; MAX_CHANNELS],
    pub(super) traces: Traces,
    pub(super) survey: Survey,
    pub energy: Energy,
}

impl Tally {
    pub(crate) fn new(phy: &'static str, standard: Standard, meter: &Meter, factor: usize) -> Self {
        let Meter { settings, sample_rate, ratio, .. } = *meter;
        Self {
            phy,
            settings,
            others: BTreeMap::new(),
            mirrored: 0,
            sample_rate,
            ratio,
            factor,
            counts: Counts::default(),
            modes: Vec::new(),
            evm: Mean::default(),
            error_by_carrier: vec![Mean::default(); standard.carriers.len()],
            error_by_symbol: Vec::new(),
            gain_by_carrier: std::array::from_fn(|_| vec![Mean::default(); standard.carriers.len()]),
            leakage: Mean::default(),
            frequency_offset_hz: Mean::default(),
            clock_offset_ppm: Mean::default(),
            rail_power: Mean::default(),
            papr_db: None,
            clipped: 0,
            measured_samples: 0,
            exceeds_full_scale: false,
            spectra: std::array::from_fn(|_| meter.spectrum.clone()),
            traces: Traces {
                are_skipped: settings.skip_plots,
                chosen: settings.plotted_frame,
                mask: standard.mask.clone().map(|(mask, _)| mask),
                ..Traces::default()
            },
            survey: Survey::new(sample_rate, standard.fft_size as f64 * ratio, standard.resolution),
            energy: Energy::new(standard.fft_size),
            standard,
        }
    }

    /// Reads on in the recording, at its own rate. Frames before `settled` have all been added.
    pub fn watch(&mut self, input: &[Tape], settled: i64) {
        let has_decoded = self.counts.decoded > 0;
        if has_decoded && self.settings.skip_plots {
            self.survey.skip(&input[0]);
        } else {
            self.survey.watch(input, has_decoded);
        }
        self.energy.judge(settled);
    }

    /// The first sample of the input that may yet be read, if no frame will begin before `settled`.
    pub fn oldest(&self, settled: i64) -> i64 {
        let settled = settled.min(self.energy.cursor());
        self.survey.oldest().min((settled as f64 * self.ratio) as i64 - self.spectra[0].lead_in() - 1)
    }

    /// Counts a frame in, and returns its report. `input` is the recording at its own rate.
    pub(crate) fn add(&mut self, Measured { burst, span, levels }: Measured, input: &[Tape]) -> Frame {
        let status = burst.outcome.as_ref().err().copied().unwrap_or(Status::Decoded);
        self.count(status);
        let delay = burst.outcome.as_ref().map_or(0.0, |reception| reception.delay);
        let time_s = (burst.span.start as f64 + delay).max(0.0) * self.ratio / self.sample_rate;

        let (mut payload, mut quality) = (None, None);
        let (start, length) = (span.start, (span.end - span.start) as usize);
        let mut ceiling = f64::INFINITY;
        if let (Some(header), Ok(mut reception)) = (&burst.header, burst.outcome) {
            reception.allow_for_wrong_decisions(header);
            let measured = self.quality(&reception, &levels);
            self.add_quality(header, &reception, &measured);
            self.add_errors(&reception);
            levels.iter().for_each(|levels| self.add_channel(&reception, levels, length));
            self.show(Some((header, &reception)), input, span);
            if measured.evm_db < CLEAN_EVM_DB {
                ceiling = levels.iter().map(|levels| levels.mean).sum::<f64>() / input.len() as f64 / 16.0;
            }
            for warning in &reception.warnings {
                if !self.standard.warnings.contains(warning) {
                    self.standard.warnings.push(warning);
                }
            }
            self.counts.fcs_valid += u64::from(reception.payload.fcs_valid);
            (payload, quality) = (Some(reception.payload), Some(measured));
        } else {
            self.show(None, input, span);
        }
        self.energy.cover(Cover { span: burst.span, is_open: burst.header.is_none(), ceiling });
        Frame { number: self.counts.found, start: start as u64, time_s, status, header: burst.header, payload, quality }
    }

    fn count(&mut self, status: Status) {
        self.counts.found += 1;
        self.mirrored += u64::from(status == Status::MIRRORED);
        match status {
            Status::Decoded => self.counts.decoded += 1,
            Status::Cut => self.counts.cut += 1,
            Status::Malformed(_) => self.counts.malformed += 1,
            Status::OtherPhy(name) => {
                self.counts.other_phy += 1;
                *self.others.entry(name).or_default() += 1;
            }
        }
    }

    fn quality(&self, reception: &Reception, levels: &[Levels]) -> Quality {
        let (accuracy, mean) =
            (&reception.accuracy, levels.iter().map(|own| own.mean).sum::<f64>() / levels.len() as f64);
        Quality {
            evm_db: decibels(accuracy.mean_error()),
            evm_preamble_db: decibels(reception.preamble_error),
            frequency_offset_hz: reception.frequency / TAU * self.standard.sample_rate,
            clock_offset_ppm: (accuracy.drift_uncertainty < CLOCK_PRECISION).then_some(-1e6 * reception.drift),
            leakage_db: decibels(reception.leakage),
            level_dbfs: decibels(mean / 2.0),
            papr_db: decibels(levels.iter().map(|own| own.peak / own.mean).fold(0.0, f64::max)),
            clipped: levels.iter().map(|own| own.clipped).sum(),
        }
    }

    fn add_quality(&mut self, header: &Header, reception: &Reception, quality: &Quality) {
        let amplitude = |db: f64| 10_f64.powf(db / 20.0);
        let this = (self.counts.found, quality.evm_db);
        let at = self.modes.iter().position(|mode| mode.header.mode == header.mode).unwrap_or_else(|| {
            let (evm, evm_preamble, evm_of_unit_noise) = Default::default();
            self.modes.push(ModeTally {
                header: header.clone(),
                evm,
                evm_preamble,
                evm_of_unit_noise,
                worst: this,
                frames: 0,
                long_frames: 0,
            });
            self.modes.len() - 1
        });
        let mode = &mut self.modes[at];
        mode.evm.add(amplitude(quality.evm_db));
        mode.evm_preamble.add(amplitude(quality.evm_preamble_db));
        mode.evm_of_unit_noise
            .add((reception.accuracy.weakness * reception.fft_size as f64).sqrt() * self.factor as f64);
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

    /// The places of a frame's carriers among the standard's, which may be closer together.
    fn places(&self, reception: &Reception) -> Vec<usize> {
        let (step, all, mut at) = ((self.standard.fft_size / reception.fft_size) as i32, &self.standard.carriers, 0);
        let place = |carrier: &i32| {
            at += all[at..].iter().take_while(|&&other| other < step * carrier).count();
            at
        };
        reception.carriers.iter().map(place).collect()
    }

    fn add_errors(&mut self, reception: &Reception) {
        let (places, accuracy) = (self.places(reception), &reception.accuracy);
        let (carriers, symbols) = (places.len(), accuracy.by_symbol.len());
        self.error_by_symbol.resize(self.error_by_symbol.len().max(symbols), Mean::default());
        self.error_by_symbol
            .iter_mut()
            .zip(&accuracy.by_symbol)
            .for_each(|(mean, &error)| mean.add_many(error, carriers));
        places
            .iter()
            .zip(&accuracy.by_carrier)
            .for_each(|(&at, &error)| self.error_by_carrier[at].add_many(error, symbols));
    }

    /// Adds a channel that carries a frame of so many `samples`.
    fn add_channel(&mut self, reception: &Reception, levels: &Levels, samples: usize) {
        self.measured_samples += samples as u64;
        self.exceeds_full_scale |= levels.exceeds_full_scale;
        self.spectra[levels.channel].merge(&levels.spectrum);
        self.traces.peaks.merge(&levels.peaks);
        // Every frame counts alike, however strong it came.
        let level = (levels.gains.iter().sum::<f64>() / levels.gains.len() as f64).max(f64::MIN_POSITIVE);
        for (at, gain) in self.places(reception).into_iter().zip(&levels.gains) {
            self.gain_by_carrier[levels.channel][at].add(gain / level);
        }
    }

    /// Keeps the latest frame for the plots if it is the chosen one. If none is chosen, that is the first decoded
    /// one, or until then the first.
    fn show(&mut self, decoded: Option<(&Header, &Reception)>, input: &[Tape], span: Range<i64>) {
        let (number, traces) = (self.counts.found, &mut self.traces);
        let is_first = if decoded.is_some() { self.counts.decoded == 1 } else { number == 1 };
        if traces.chosen.map_or(is_first, |chosen| chosen == number) {
            let name = match decoded {
                Some((header, _)) => format!("frame {number} at {}", header.mode),
                None => format!("frame {number}, not decoded"),
            };
            let spacing = |reception: &Reception| self.standard.sample_rate / reception.fft_size as f64;
            let decoded = decoded.map(|(header, reception)| Decoded::new(&header.mode, reception, spacing(reception)));
            let samples = Tape::strongest(input, span.clone()).read(span.start, (span.end - span.start) as usize);
            traces.shown = Some(Shown { decoded, ..Shown::new(name, &samples, span.start, self.sample_rate) });
        } else if traces.chosen.is_none()
            && let Some((header, reception)) = decoded
            && let Some(Shown { decoded: Some(shown), .. }) = &mut traces.shown
            && shown.mode == header.mode
        {
            shown.add_points(&reception.accuracy.points);
        }
    }
}
