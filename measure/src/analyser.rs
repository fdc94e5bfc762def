//! The streaming front end: from samples at the recording's rate to frames and a summary.

use num_complex::Complex32;

use crate::dsp::{resample::Resampler, single, tape::Tape};
use crate::phy::{Job, Phy, Receiver, Recording};
use crate::report::{Frame, Meter, Summary, Tally};
use crate::{Error, Settings, threads};

/// Samples taken in between two looks for frames. So few stay in the cache.
const CHUNK: usize = 1 << 14;

/// The highest sample rate, in multiples of the standard's own. The longest frame is held at this rate.
const MAX_OVERSAMPLING: f64 = 32.0;
/// 802.15.4g, whose frames have few samples, may always come at this many hertz.
const SUN_ALLOWED: f64 = 20e6;
/// A rate this near to a whole multiple of the standard's is taken as that multiple: 2 MHz / 3 has no exact decimal.
const RATE_TOLERANCE: f64 = 5e-6;
/// The most that symbols are oversampled when the recording has to be resampled for them.
const MAX_RESAMPLED_FACTOR: usize = 4;

/// The recording at another rate than its own, if that is needed.
type Resampled = Option<(Resampler, Vec<Tape>)>;

/// Finds, decodes and measures the frames of one recording.
pub struct Analyser {
    meter: Meter,
    /// The recording, swapped and tuned: a tape for each channel.
    input: Vec<Tape>,
    /// The first channel's sample, while the second's has yet to come.
    unpaired: Option<Complex32>,
    /// The recording at the standard's own rate, if it came at another.
    base: Resampled,
    /// The recording at `factor` times that rate, if neither of the others is.
    fine: Resampled,
    /// How much the symbols are oversampled when they are transformed.
    factor: usize,
    receiver: Box<dyn Receiver>,
    /// The frames that it has found, until they are decoded within the same call.
    jobs: Vec<Job>,
    tally: Tally,
}

impl Analyser {
    /// The samples of each channel that [`push`](Self::push) should be given at a time, to keep several
    /// [threads](Settings::threads) busy.
    pub const BEST_BLOCK: usize = 1 << 17;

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
        let tapes = || Tape::for_each_of(1 + usize::from(settings.two_channels));
        let meter = Meter::new(settings, sample_rate, ratio, standard.resolution);
        let resampled =
            |factor: usize| (ratio > factor as f64).then(|| (Resampler::new(ratio / factor as f64), tapes()));
        Ok(Self {
            input: tapes(),
            unpaired: None,
            base: resampled(1),
            fine: if factor > 1 { resampled(factor) } else { None },
            factor,
            receiver: phy.receiver(factor),
            jobs: Vec::new(),
            tally: Tally::new(phy.name(), standard, &meter, factor),
            meter,
        })
    }

    /// Takes the next samples (full scale is 1.0), and returns the frames that have now passed. Two channels have
    /// their samples in turn.
    ///
    /// A frame is returned a few symbols after its end. The results do not depend on how the recording is divided
    /// among calls. After an error none of `samples` has been taken.
    pub fn push(&mut self, samples: &[Complex32]) -> Result<Vec<Frame>, Error> {
        let channels = self.input.len();
        if !single::are_finite(samples)
            && let Some(at) = samples.iter().position(|sample| !sample.is_finite())
        {
            let index = self.input[0].end() as u64 + ((at + usize::from(self.unpaired.is_some())) / channels) as u64;
            return Err(Error::NotFinite { index, value: samples[at] });
        }
        let (mut samples, mut frames) = (samples, Vec::new());
        if let Some((&second, rest)) = samples.split_first()
            && let Some(first) = self.unpaired.take()
        {
            self.record(&[first, second]);
            self.search();
            self.decode(&mut frames);
            samples = rest;
        }
        let (samples, odd) = samples.split_at(samples.len() - samples.len() % channels);
        self.unpaired = self.unpaired.or(odd.first().copied());
        for block in samples.chunks(channels * if self.threads() > 1 { Self::BEST_BLOCK } else { CHUNK }) {
            self.input.iter_mut().for_each(|tape| tape.expect(block.len() / channels));
            for chunk in block.chunks(channels * CHUNK) {
                self.record(chunk);
                self.search();
            }
            self.decode(&mut frames);
        }
        Ok(frames)
    }

    /// Ends the recording, and returns its last frames and the summary of all.
    pub fn finish(mut self) -> (Vec<Frame>, Summary) {
        let mut frames = Vec::new();
        self.input.iter_mut().for_each(Tape::close);
        self.search();
        self.decode(&mut frames);
        (frames, self.tally.summary(self.input[0].end() as u64))
    }

    fn threads(&self) -> usize {
        self.meter.settings.threads.map_or(1, |threads| threads.get())
    }

    /// Takes as many `samples` for each channel.
    fn record(&mut self, samples: &[Complex32]) {
        match &mut self.input[..] {
            [only] if self.meter.tuner.changes_nothing() => only.append(samples),
            [only] => self.meter.tuner.record(samples.iter().copied(), only),
            both => {
                for tape in both {
                    let channel = tape.channel;
                    self.meter.tuner.record(samples.as_chunks::<2>().0.iter().map(|pair| pair[channel]), tape);
                }
            }
        }
    }

    /// Reads on in what has been recorded, and finds its frames.
    fn search(&mut self) {
        for (resampler, tapes) in self.base.iter_mut().chain(&mut self.fine) {
            self.input.iter().zip(tapes).for_each(|(input, tape)| resampler.run(input, tape));
        }
        let recording = recording(&self.input, [&self.base, &self.fine], self.factor);
        self.jobs.extend(std::iter::from_fn(|| self.receiver.next(recording)));
        self.tally.energy.read(recording.base);
    }

    /// Decodes the frames that have been found, and lets go of their samples.
    fn decode(&mut self, frames: &mut Vec<Frame>) {
        let (threads, jobs, meter, input) = (self.threads(), std::mem::take(&mut self.jobs), &self.meter, &self.input);
        let recording = recording(input, [&self.base, &self.fine], self.factor);
        for measured in threads::map(jobs, threads, |job| meter.measure(job(recording), input)) {
            frames.push(self.tally.add(measured, input));
        }

        let oldest = self.receiver.oldest();
        self.tally.watch(input, oldest);
        for (stage, factor) in [(&mut self.base, 1), (&mut self.fine, self.factor as i64)] {
            for tape in stage.iter_mut().flat_map(|(_, tapes)| tapes) {
                tape.forget_before(oldest.min(self.tally.energy.cursor()) * factor);
            }
        }
        self.input.iter_mut().for_each(|tape| tape.forget_before(self.tally.oldest(oldest)));
    }
}

/// What a receiver reads. `stages` are the base and the fine one, of which the second has `factor` times the rate.
fn recording<'a>(input: &'a [Tape], stages: [&'a Resampled; 2], factor: usize) -> Recording<'a> {
    let [base, fine] = stages.map(|stage| stage.as_ref().map_or(input, |stage| &stage.1));
    Recording { base, fine: if factor > 1 { fine } else { base } }
}
