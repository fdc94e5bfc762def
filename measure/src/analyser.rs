//! The streaming front end: from samples at the recording's rate to frames and a summary.

use num_complex::Complex32;

use crate::Error;
use crate::Settings;
use crate::dsp::{resample::Resampler, tape::Tape};
use crate::phy::{Phy, Receiver, Recording};
use crate::report::{Frame, Summary, Tally};

/// Samples taken in between two looks for frames.
const CHUNK: usize = 1 << 14;

/// The highest sample rate, in multiples of the standard's own. The longest frame is held at this rate.
const MAX_OVERSAMPLING: f64 = 32.0;
/// 802.15.4g, whose frames have few samples, may always come at this many hertz.
const SUN_ALLOWED: f64 = 20e6;
/// A rate this near to a whole multiple of the standard's is taken as that multiple: 2 MHz / 3 has no exact decimal.
const RATE_TOLERANCE: f64 = 5e-6;
/// The most that symbols are oversampled when the recording has to be resampled for them.
const MAX_RESAMPLED_FACTOR: usize = 4;

/// Finds, decodes and measures the frames of one recording.
pub struct Analyser {
    settings: Settings,
    sample_rate: f64,
    /// The recording, swapped and tuned.
    input: Tape,
    /// The recording at the standard's own rate, if it came at another.
    base: Option<(Resampler, Tape)>,
    /// The recording at `factor` times that rate, if neither of the others is.
    fine: Option<(Resampler, Tape)>,
    /// How much the symbols are oversampled when they are transformed.
    factor: usize,
    receiver: Box<dyn Receiver>,
    tally: Tally,
}

impl Analyser {
    /// Starts on a recording of `sample_rate` hertz: from [`Phy::sample_rate`] to 32 times that, in any ratio.
    /// 802.15.4g may always come at up to 20 MS/s.
    pub fn new(phy: Phy, sample_rate: f64) -> Result<Self, Error> {
        Self::with_settings(phy, sample_rate, Settings::default())
    }

    /// The same, for a recording that is to be taken in another way than the usual.
    pub fn with_settings(phy: Phy, sample_rate: f64, settings: Settings) -> Result<Self, Error> {
        phy.validate()?;
        let standard = phy.standard();
        let (min, max) = (standard.sample_rate, standard.sample_rate * MAX_OVERSAMPLING);
        let max = if matches!(phy, Phy::Sun(_) | Phy::SunDraft(_)) { max.max(SUN_ALLOWED) } else { max };
        let ratio = sample_rate / min;
        let is_whole = (ratio - ratio.round()).abs() < RATE_TOLERANCE * ratio;
        let ratio = if is_whole { ratio.round() } else { ratio };
        if !(ratio >= 1.0 && sample_rate <= max * (1.0 + RATE_TOLERANCE)) {
            return Err(Error::SampleRate { phy: phy.name(), given: sample_rate, min, max });
        }
        if !(..=sample_rate / 2.0).contains(&settings.tune_hz.abs()) {
            return Err(Error::Tuning { given: settings.tune_hz, reach: sample_rate / 2.0 });
        }
        let factor = match (standard.wideband, is_whole) {
            (false, _) => 1,
            (true, true) => ratio as usize,
            (true, false) => MAX_RESAMPLED_FACTOR.min(ratio as usize),
        };
        let resampled =
            |factor: usize| (ratio > factor as f64).then(|| (Resampler::new(ratio / factor as f64), Tape::default()));
        Ok(Self {
            settings,
            sample_rate,
            input: Tape::default(),
            base: resampled(1),
            fine: if factor > 1 { resampled(factor) } else { None },
            factor,
            receiver: phy.receiver(factor),
            tally: Tally::new(phy.name(), standard, settings, sample_rate, ratio, factor),
        })
    }

    /// Takes the next samples (full scale is 1.0), and returns the frames that have now passed.
    ///
    /// A frame is returned a few symbols after its end. The results do not depend on how the recording is divided
    /// among calls. After an error none of `samples` has been taken.
    pub fn push(&mut self, samples: &[Complex32]) -> Result<Vec<Frame>, Error> {
        if let Some(at) = samples.iter().position(|sample| !sample.is_finite()) {
            let index = self.input.end() as u64 + at as u64;
            return Err(Error::NotFinite { index, value: samples[at] });
        }
        let mut frames = Vec::new();
        for chunk in samples.chunks(CHUNK) {
            let numbered = (self.input.end()..).zip(chunk);
            self.input.extend(numbered.map(|(index, &x)| self.settings.condition(self.sample_rate, index, x)));
            self.advance(&mut frames);
        }
        Ok(frames)
    }

    /// Ends the recording, and returns its last frames and the summary of all.
    pub fn finish(mut self) -> (Vec<Frame>, Summary) {
        let mut frames = Vec::new();
        self.input.close();
        self.advance(&mut frames);
        (frames, self.tally.summary(self.input.end() as u64))
    }

    fn advance(&mut self, frames: &mut Vec<Frame>) {
        for (resampler, tape) in self.base.iter_mut().chain(&mut self.fine) {
            resampler.run(&self.input, tape);
        }
        let [base, fine] = [&self.base, &self.fine].map(|stage| stage.as_ref().map_or(&self.input, |stage| &stage.1));
        let recording = Recording { base, fine: if self.factor > 1 { fine } else { base } };
        while let Some(burst) = self.receiver.next(recording) {
            frames.push(self.tally.add(burst, &self.input));
        }

        let oldest = self.receiver.oldest();
        self.tally.watch(&self.input, base, oldest);
        for (stage, factor) in [(&mut self.base, 1), (&mut self.fine, self.factor as i64)] {
            if let Some((_, tape)) = stage {
                tape.forget_before(oldest.min(self.tally.energy.cursor()) * factor);
            }
        }
        self.input.forget_before(self.tally.oldest(oldest));
    }
}
