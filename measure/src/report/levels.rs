//! What a frame's own samples show. This needs no other frame, so any thread can work it out.

use std::ops::Range;

use super::traces::Peaks;
use crate::dsp::{spectrum::Spectrum, tape::Tape, vector};
use crate::phy::Burst;
use crate::settings::{Settings, Tuner};

/// The top code of an 8-bit converter; those of wider ones lie above it.
const CLIPPING_LEVEL: f64 = 127.0 / 128.0;
/// A channel that gets less than this share of the other's power does not carry the frame: its chain is silent.
const LEAST_SHARE: f64 = 0.1;

/// A frame, ready to be counted in.
pub struct Measured {
    pub burst: Burst,
    /// Its samples, at the recording's rate.
    pub span: Range<i64>,
    /// Of each channel that carries it, if it was decoded.
    pub levels: Vec<Levels>,
}

/// A decoded frame on one channel.
pub struct Levels {
    pub channel: usize,
    /// The power that the channel gives each of the frame's carriers.
    pub gains: Vec<f64>,
    /// The samples' mean power, and their highest.
    pub mean: f64,
    pub peak: f64,
    pub clipped: u64,
    pub exceeds_full_scale: bool,
    pub spectrum: Spectrum,
    pub peaks: Peaks,
}

/// What is known of the recording before its first sample.
pub struct Meter {
    pub settings: Settings,
    pub sample_rate: f64,
    /// The recording's rate over the standard's.
    pub ratio: f64,
    pub(crate) tuner: Tuner,
    /// With nothing added.
    pub spectrum: Spectrum,
}

impl Meter {
    pub fn new(settings: Settings, sample_rate: f64, ratio: f64, resolution: f64) -> Self {
        // At the standard's own rate, the spectrum is held to no mask.
        let (tuner, spectrum) =
            (Tuner::new(&settings, sample_rate), Spectrum::new(sample_rate, resolution, ratio > 1.0));
        Self { settings, sample_rate, ratio, tuner, spectrum }
    }

    /// `input` is the recording at its own rate.
    pub(crate) fn measure(&self, mut burst: Burst, input: &[Tape]) -> Measured {
        if let (true, Ok(reception)) = (self.settings.skip_plots, &mut burst.outcome) {
            // A block's frames all wait to be counted in, and these would be most of their memory.
            reception.accuracy.points = Vec::new();
        }
        let [start, end] = [burst.span.start, burst.span.end]
            .map(|at| ((at as f64 * self.ratio).round() as i64).clamp(0, input[0].end()));
        let channel = burst.outcome.as_ref().ok().map(|reception| &reception.accuracy.channel);
        let gains = channel.iter().flat_map(|channel| (0..channel.antennas).map(|antenna| channel.powers_at(antenna)));
        let gains: Vec<(f64, Vec<f64>)> = gains.map(|gains| (gains.iter().sum(), gains)).collect();
        let least = LEAST_SHARE * gains.iter().map(|(sum, _)| *sum).fold(0.0, f64::max);
        let carrying = input.iter().zip(gains).filter(|(_, (sum, _))| *sum >= least);
        let levels = carrying.map(|(tape, (_, gains))| self.levels(tape, start..end, gains)).collect();
        Measured { burst, span: start..end, levels }
    }

    fn levels(&self, tape: &Tape, span: Range<i64>, gains: Vec<f64>) -> Levels {
        let samples = tape.read(span.start, (span.end - span.start) as usize);
        let (peak, energy) = vector::peak_and_energy(&samples);
        let (mean, least) = (energy / samples.len() as f64, CLIPPING_LEVEL.powi(2) - 1e-9);
        // The larger rail of each sample that reached full scale as it was recorded.
        let large =
            (span.start..).zip(if peak >= least { &samples[..] } else { &[] }).filter(|(_, x)| x.norm_sqr() >= least);
        let recorded = large.map(|(index, x)| x * self.tuner.mixer(index).conj());
        let rails = recorded.map(|x| x.re.abs().max(x.im.abs())).filter(|&rail| rail >= CLIPPING_LEVEL - 1e-12);
        let (clipped, highest) = rails.fold((0, 0.0), |(count, highest), rail| (count + 1, rail.max(highest)));

        let (mut spectrum, mut peaks) = (self.spectrum.clone(), Peaks::default());
        if spectrum.is_fine() || !self.settings.skip_plots {
            spectrum.add(tape, span);
        }
        if !self.settings.skip_plots {
            peaks.add(&samples);
        }
        let exceeds_full_scale = highest > 1.0 + 1e-6;
        Levels { channel: tape.channel, gains, mean, peak, clipped, exceeds_full_scale, spectrum, peaks }
    }
}
