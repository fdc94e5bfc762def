//! The analyser, set up from options. It can find the standard by itself.
//!
//! A [`Request`] checks the options once. It starts an [`Analysis`] of each recording, which takes the samples in pieces
//! of any size and returns each frame once it has passed.
//!
//! ```
//! use num_complex::Complex32;
//! use ofdmtx_api::analysis::Request;
//! use ofdmtx_api::{Options, Registry};
//!
//! let registry = Registry::default();
//! let core = registry.core(&Options::new().with("phy", "802.15.4g").with("option", 4))?;
//! let sent = core.mode(&Options::new())?.frame(vec![1, 2, 3])?.float_samples();
//! let samples: Vec<Complex32> = sent.iter().map(|x| Complex32::new(x.re as f32, x.im as f32)).collect();
//!
//! let request = Request::new(&registry, &Options::new().with("phy", "auto").with("decode_only", true))?;
//! let mut analysis = request.start(Some(core.sample_rate()), None)?;
//! let mut frames = analysis.push(&samples)?;
//! let outcome = analysis.finish();
//! frames.extend(outcome.frames);
//!
//! assert_eq!(outcome.receiver.to_string(), "--phy 802.15.4g --option 4");
//! assert_eq!(frames[0].payload.as_ref().unwrap().psdu, [1, 2, 3]);
//! # anyhow::Ok(())
//! ```

mod contender;
mod contest;
mod receiver;

use std::num::NonZeroUsize;
use std::thread;

use anyhow::{Result, anyhow, ensure};
use num_complex::Complex32;
use ofdmtx_measure::{Analyser, Error, Frame, Settings, Summary};

use self::contender::Contender;
use self::contest::Contest;
pub use self::receiver::Receiver;
use self::receiver::{Candidate, described, overlay};
use crate::run_option::{RunOption, whole};
use crate::{Options, Registry, chains, units, usage};

/// The value of `phy` that has the standard found.
pub const AUTO: &str = "auto";

const SAMPLE_RATE: RunOption =
    RunOption::new("sample-rate", "HZ", "The recording's sample rate [default: the one it states, or the PHY's own]");
const TUNE: RunOption = RunOption::new("tune", "HZ", "Where the signal lies, relative to the recording's centre");
const SWAP_IQ: RunOption = RunOption::new("swap-iq", "", "Exchange I and Q, before any tuning");
const DECODE_ONLY: RunOption = RunOption::new("decode-only", "", "Judge no limit");
const FRAME: RunOption = RunOption::new("frame", "N", "The frame that the plots show [default: the first decoded]");
const THREADS: RunOption =
    RunOption::new("threads", "N", "Threads; the result does not depend on it [default: the CPUs]");

/// More threads than this would find no frame to take.
const MOST_THREADS: u64 = 1024;

/// The options of an analysis, beside `phy` and those that a standard's receiver takes.
pub const OPTIONS: &[RunOption] = &[SAMPLE_RATE, TUNE, SWAP_IQ, DECODE_ONLY, FRAME, THREADS];

/// How recordings are to be analysed.
#[derive(Clone, Debug)]
pub struct Request {
    registry: Registry,
    /// The receiver's options, without a `phy` of [`AUTO`].
    given: Options,
    is_auto: bool,
    sample_rate: Option<f64>,
    settings: Settings,
}

impl Request {
    /// Takes the [`OPTIONS`], `phy`, and the options of [`Scope::Receiver`](crate::Scope::Receiver).
    pub fn new(registry: &Registry, options: &Options) -> Result<Self> {
        let mut given = options.clone();
        let own = RunOption::take(&[OPTIONS], &mut given);
        let is_auto = given.text("phy").is_some_and(|name| name.eq_ignore_ascii_case(AUTO));
        if is_auto {
            given.remove("phy");
        } else if given.has("phy") {
            registry.receiver(&given)?;
        }
        // The analyser refuses a number that is out of range, and says what the range is.
        let hertz = |text: &str| text.parse().or_else(|_| units::frequency(text));
        let mut settings = Settings::default();
        settings.tune_hz = TUNE.read(&own, hertz)?.unwrap_or(0.0);
        settings.swap_iq = own.has(SWAP_IQ.name);
        settings.decode_only = own.has(DECODE_ONLY.name);
        settings.plotted_frame = FRAME.read(&own, |text| whole(text, 1..=u64::MAX))?;
        let threads = THREADS.read(&own, |text| whole(text, 1..=MOST_THREADS))?;
        settings.threads =
            threads.map_or_else(|| thread::available_parallelism().ok(), |count| NonZeroUsize::new(count as usize));
        Ok(Self { registry: registry.clone(), given, is_auto, sample_rate: SAMPLE_RATE.read(&own, hertz)?, settings })
    }

    /// The same without the work that only the plots need, so that [`Summary::plot`] fails.
    #[must_use]
    pub fn without_plots(mut self) -> Self {
        self.settings.skip_plots = true;
        self
    }

    /// Starts on a recording, with what that states of itself. The options override both statements.
    ///
    /// A `description` counts if it begins with a standard's name, which the receiver's options may follow, as in
    /// `802.11n --bandwidth 40, 12 bits`.
    pub fn start(&self, sample_rate: Option<f64>, description: Option<&str>) -> Result<Analysis> {
        self.start_channels(sample_rate, description, 1)
    }

    /// The same for a recording of one or two `channels`, which have their samples in turn.
    pub fn start_channels(
        &self,
        sample_rate: Option<f64>,
        description: Option<&str>,
        channels: usize,
    ) -> Result<Analysis> {
        ensure!(
            (1..=chains::MOST).contains(&channels),
            usage(format!("{channels} channels are not allowed: use 1 or 2"))
        );
        let mut settings = self.settings;
        settings.two_channels = channels == 2;
        let sample_rate = self.sample_rate.or(sample_rate);
        let is_agreed = |stated: &Options| {
            let names = self.given.text("phy").zip(stated.text("phy"));
            names.is_none_or(|(given, stated)| given.eq_ignore_ascii_case(stated))
        };
        let stated = description.and_then(|text| described(&self.registry, text)).filter(is_agreed);
        let candidates = if self.is_auto {
            Candidate::all(&self.registry, stated, &self.given, sample_rate)?
        } else {
            let receiver = Receiver::new(&self.registry, overlay(&stated.unwrap_or_default(), &self.given))?;
            vec![Candidate { receiver, variants: Vec::new() }]
        };

        let started = candidates.into_iter().map(|candidate| Contender::new(candidate, sample_rate, settings));
        let (contenders, errors): (Vec<_>, Vec<_>) = started.partition(Result::is_ok);
        if let (true, Some(Err(error))) = (contenders.is_empty(), errors.first()) {
            return Err(self.explain(error));
        }
        let contenders = contenders.into_iter().flatten().collect();
        let is_shared = settings.threads.is_some_and(|threads| threads.get() > 1);
        Ok(Analysis { contest: Contest::new(contenders, self.is_auto), channels, is_shared, samples: 0 })
    }

    /// Puts the blame on an option, if one is to blame.
    fn explain(&self, error: &Error) -> anyhow::Error {
        match error {
            Error::Tuning { .. } => usage(format!("--tune: {error}")),
            _ if self.sample_rate.is_some() => usage(format!("--sample-rate: {error}")),
            _ => anyhow!(error.clone()),
        }
    }
}

/// One recording under way. Its memory does not grow with the recording.
pub struct Analysis {
    contest: Contest,
    channels: usize,
    /// Whether several threads decode the frames.
    is_shared: bool,
    /// On all channels together.
    samples: u64,
}

/// The end of an [`Analysis`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The frames that had not been returned yet.
    pub frames: Vec<Frame>,
    /// The measurements of all frames.
    pub summary: Summary,
    /// What the recording was read as.
    pub receiver: Receiver,
    /// False if the standard was to be found, and nothing showed it. `receiver` is then only the likeliest.
    pub is_recognised: bool,
}

impl Analysis {
    /// Takes the next samples (full scale is 1.0), and returns the frames that have now passed. While the standard is
    /// being found, frames are held back.
    pub fn push(&mut self, samples: &[Complex32]) -> Result<Vec<Frame>> {
        // One receiver checks one block itself. With no way out, the first loop runs in vectors.
        if (!self.contest.is_over() || samples.len() > self.best_block())
            && !samples.iter().fold(true, |all, x| all & x.re.is_finite() & x.im.is_finite())
            && let Some((index, &value)) = (self.samples..).zip(samples).find(|(_, sample)| !sample.is_finite())
        {
            return Err(Error::NotFinite { index: index / self.channels as u64, value }.into());
        }
        let mut frames = Vec::new();
        samples.chunks(self.best_block()).try_for_each(|chunk| self.contest.push(chunk, &mut frames))?;
        self.samples += samples.len() as u64;
        Ok(frames)
    }

    /// How many samples [`push`](Self::push) takes quickest now. With fewer, its threads may lack frames to share.
    pub fn best_block(&self) -> usize {
        /// Samples between two looks at which standard leads.
        const LOOK: usize = 1 << 14;
        if self.is_shared && self.contest.is_over() { self.channels * Analyser::BEST_BLOCK } else { LOOK }
    }

    /// What the frames that [`push`](Self::push) has returned were read as, once that is known. It changes only to a
    /// later amendment of the same standard, when a frame of that comes.
    pub fn receiver(&self) -> Option<&Receiver> {
        self.contest.receiver()
    }

    /// Ends the recording.
    pub fn finish(self) -> Outcome {
        self.contest.finish()
    }
}
