//! The packet error rate of the analyser's receiver against the SNR.
//!
//! Each trial sends one frame of random octets through the [channel], with noise before and after it,
//! to a receiver that is told neither the timing nor the channel. It is an error unless every octet comes back.
//! A trial's payload, fading and noise depend on its number and the seeds alone. So the result does not depend on the
//! number of threads, and the points of a curve differ only in the noise's level.
//!
//! ```
//! use ofdmtx_api::{Options, Registry, per::Sweep};
//!
//! let core = Registry::default().core(&Options::new())?;
//! let options = Options::new().with("random", 100).with("snr", "5:30:25").with("frames", 2);
//! let curve = Sweep::new(&core, &Options::new().with("rate", 54), &options)?.run(None, || ())?;
//! assert_eq!([curve.points[0].errors, curve.points[1].errors], [2, 0]);
//! # anyhow::Ok(())
//! ```

mod curve;
mod plot;

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use anyhow::{Result, ensure};
use num_complex::Complex32;
use ofdmtx_measure::{Analyser, Payload, Phy, Status};
use ofdmtx_model::{dac::Level, sample::to_float};
use rand::{Rng, RngCore};

pub use self::curve::{Curve, Point};
pub use self::plot::plot;
use crate::channel::impairments::SNR_RANGE;
use crate::channel::{self, Arrival, Channel, Impairments, Rates, collect_into, narrow, trial_generator};
use crate::run_option::{RunOption, refuse_unknown, whole, within};
use crate::waveform::{self, SAMPLE_RATE};
use crate::{Core, Frame, Options, Sender, Settings, usage};

const RANDOM: RunOption = RunOption::new("random", "LENGTH", "The pseudo-random octets in each frame");
const FCS: RunOption = RunOption::new("fcs", "", "Append the frame check sequence to them");
const RANDOM_SEED: RunOption = RunOption::new("random-seed", "N", "Choose other octets [default: 0]");
const SNR: RunOption = RunOption::new(
    "snr",
    "FROM:TO:STEP",
    "The SNRs in dB: the frames' mean power over the noise within the PHY's own sample rate",
);
const FRAMES: RunOption = RunOption::new("frames", "N", "The frames to send at each SNR [default: 100]");

/// The options of a sweep. It takes those of a [channel](channel::OPTIONS) too, but for their `snr`.
pub const OPTIONS: &[RunOption] = &[RANDOM, FCS, RANDOM_SEED, SNR, FRAMES, SAMPLE_RATE];

const MOST_POINTS: usize = 1000;
const MOST_FRAMES: u64 = 1_000_000_000;
const MOST_THREADS: usize = 1024;

/// A sweep of the SNR for one mode, checked and ready to run.
#[derive(Clone, Debug)]
pub struct Sweep {
    sender: Sender,
    receiver: Phy,
    length: usize,
    /// What every frame carries, unless that is random.
    payload: Option<Vec<u8>>,
    random_seed: u64,
    snrs: Vec<f64>,
    frames: u64,
    rates: Rates,
    impairments: Impairments,
}

/// One frame as a receiver gets it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// What was sent.
    pub frame: Frame,
    /// Where it lies, and the fading that it met.
    pub arrival: Arrival,
    /// What arrives, with noise before and after the frame. Two antennas have their samples in turn.
    pub samples: Vec<Complex32>,
}

impl Sweep {
    /// The sweep of the frames that `frame_options` choose. `options` are among the [`OPTIONS`] and
    /// [`channel::OPTIONS`], and must have `random` and `snr`.
    pub fn new(core: &Core, frame_options: &Options, options: &Options) -> Result<Self> {
        refuse_unknown(options, &[OPTIONS, channel::OPTIONS])?;
        let sender = Sender::new(core, &frame_options.clone().with(FCS.name, options.has(FCS.name)))?;
        let (receiver, longest) = (core.receiver(sender.options())?, sender.longest());
        let length = RANDOM.read(options, |text| whole(text, 1..=longest as u64))?;
        let length = length.ok_or_else(|| usage("give the frames' length in octets, such as --random 1000"))?;
        let snrs = SNR.read(options, snrs)?.ok_or_else(|| usage("give the SNRs in dB, such as --snr 0:30:2"))?;
        let rates = waveform::rates(core, options)?;
        Analyser::new(receiver.clone(), rates.output).map_err(|error| usage(format!("--sample-rate: {error}")))?;
        let sweep = Self {
            sender,
            receiver,
            length: length as usize,
            payload: None,
            random_seed: RANDOM_SEED.read(options, |text| whole(text, 0..=u64::MAX))?.unwrap_or(0),
            frames: FRAMES.read(options, |text| whole(text, 1..=MOST_FRAMES))?.unwrap_or(100),
            impairments: Impairments::new(&options.clone().with(SNR.name, snrs[0]), rates.output)?,
            snrs,
            rates,
        };
        sweep.check_antennas()?;
        Ok(sweep)
    }

    /// Fails if the frames have more streams than the receiver has antennas, as the analyser finds in a clean one.
    fn check_antennas(&self) -> Result<()> {
        if self.rates.antennas < self.rates.chains {
            let mut channel = Channel::new(&Impairments::new(&Options::new(), self.rates.output)?, self.rates);
            let found = self.analyse(&self.send(&mut channel, 0, *SNR_RANGE.end())?)?;
            let is_beyond =
                found.iter().any(|frame| frame.header.is_some() && matches!(frame.status, Status::OtherPhy(_)));
            ensure!(!is_beyond, usage("--antennas 1 cannot part two streams: use --antennas 2, or one stream"));
        }
        Ok(())
    }

    /// The same with this `payload` in every frame, and so without `random`.
    pub fn of_payload(core: &Core, frame_options: &Options, options: &Options, payload: &[u8]) -> Result<Self> {
        ensure!(!options.has(RANDOM.name), usage("--random cannot be used with a payload"));
        Sender::new(core, &frame_options.clone().with(FCS.name, options.has(FCS.name)))?.frame(payload)?;
        let sweep = Self::new(core, frame_options, &options.clone().with(RANDOM.name, payload.len()))?;
        Ok(Self { payload: Some(payload.to_vec()), ..sweep })
    }

    /// The number of frames at all SNRs together.
    pub fn trials(&self) -> u64 {
        self.frames * self.snrs.len() as u64
    }

    /// The receiver's samples a second.
    pub fn sample_rate(&self) -> f64 {
        self.rates.output
    }

    /// What the channel applies beside the noise, by names that have their units.
    pub fn channel_settings(&self) -> Settings {
        self.impairments.settings().into_iter().filter(|(name, _)| *name != "snr_db").collect()
    }

    /// Frame `number` at this SNR, just as [`run`](Self::run) gives it to the receiver. Another receiver can so be
    /// compared on the same noise.
    pub fn trial(&self, number: u64, snr_db: f64) -> Result<Trial> {
        ensure!(SNR_RANGE.contains(&snr_db), usage(format!("an SNR of {snr_db} dB is outside {SNR_RANGE:?}")));
        self.send(&mut Channel::new(&self.impairments, self.rates), number, snr_db)
    }

    /// Runs every trial, by default on all CPUs, and calls `progress` after each.
    pub fn run(&self, threads: Option<NonZeroUsize>, progress: impl Fn() + Sync) -> Result<Curve> {
        self.run_while(threads, || {
            progress();
            Ok(())
        })
    }

    /// The same, but it stops with the error of `progress`, if that gives one.
    pub fn run_while(&self, threads: Option<NonZeroUsize>, progress: impl Fn() -> Result<()> + Sync) -> Result<Curve> {
        let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let threads = threads.min(MOST_THREADS).min(self.trials().try_into().unwrap_or(usize::MAX));
        let next = AtomicU64::new(0);
        let errors: Vec<AtomicU64> = self.snrs.iter().map(|_| AtomicU64::new(0)).collect();
        let work =
            || self.work(&next, &errors, &progress).inspect_err(|_| next.store(self.trials(), Ordering::Relaxed));
        thread::scope(|scope| {
            // If the system has no thread to give, the others do its share.
            let others: Vec<_> = (1..threads).flat_map(|_| thread::Builder::new().spawn_scoped(scope, work)).collect();
            work()?;
            others
                .into_iter()
                .try_for_each(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        let points =
            self.snrs.iter().zip(errors).map(|(&snr, errors)| Point::new(snr, self.frames, errors.into_inner()));
        let frame = self.frame(&mut trial_generator(self.random_seed, 0))?;
        Ok(Curve { label: frame.label(), points: points.collect(), warnings: frame.warnings() })
    }

    /// One thread's loop: it takes the `next` trial until none is left, and counts the `errors` at each SNR.
    fn work(&self, next: &AtomicU64, errors: &[AtomicU64], progress: &impl Fn() -> Result<()>) -> Result<()> {
        let mut channel = Channel::new(&self.impairments, self.rates);
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let (point, number) = ((index / self.frames) as usize, index % self.frames);
            let Some(&snr) = self.snrs.get(point) else { return Ok(()) };
            if !self.is_received(&self.send(&mut channel, number, snr)?)? {
                errors[point].fetch_add(1, Ordering::Relaxed);
            }
            progress()?;
        }
    }

    fn frame(&self, generator: &mut impl RngCore) -> Result<Frame> {
        let mut psdu = vec![0; self.length];
        match &self.payload {
            Some(payload) => psdu.copy_from_slice(payload),
            None => generator.fill_bytes(&mut psdu),
        }
        self.sender.frame(&psdu)
    }

    fn send(&self, channel: &mut Channel, number: u64, snr: f64) -> Result<Trial> {
        let mut generator = trial_generator(self.random_seed, number);
        let frame = self.frame(&mut generator)?;
        let sent: Vec<Complex32> = frame.output(Level::FULL).0.into_iter().map(to_float).map(narrow).collect();
        // The frame starts at a random time, so that no step of the receiver's search is favoured.
        let gap = frame.core().usual_gap() as f64 * self.rates.output / self.rates.phy;
        let start = (gap * generator.random_range(1.0..2.0)).round();
        let end = start + (sent.len() / self.rates.chains) as f64 * self.rates.output / self.rates.input + 2.0 * gap;

        let mut samples = Vec::new();
        let mut sink = collect_into(&mut samples);
        channel.restart(number, snr);
        let arrival = channel.send(start, &sent, &mut sink)?;
        channel.finish(end, &mut sink)?;
        drop(sink);
        Ok(Trial { frame, arrival, samples })
    }

    fn analyse(&self, trial: &Trial) -> Result<Vec<ofdmtx_measure::Frame>> {
        let mut settings = ofdmtx_measure::Settings::default();
        settings.two_channels = self.rates.antennas == 2;
        settings.skip_plots = true;
        let mut analyser = Analyser::with_settings(self.receiver.clone(), self.rates.output, settings)?;
        let mut frames = analyser.push(&trial.samples)?;
        frames.extend(analyser.finish().0);
        Ok(frames)
    }

    fn is_received(&self, trial: &Trial) -> Result<bool> {
        let frames = self.analyse(trial)?;
        Ok(frames.iter().flat_map(|frame| &frame.payload).any(|payload| holds(payload, trial.frame.psdu())))
    }
}

/// Whether `payload` is what was `sent`. Where a frame does not say its length, octets of 0xFF at its end are counted
/// as fill. An A-MPDU may have padding after it.
fn holds(payload: &Payload, sent: &[u8]) -> bool {
    let is_fill = |rest: &[u8]| rest.len() <= payload.fill.unwrap_or(0) && rest.iter().all(|&octet| octet == 0xff);
    let is_aggregate = payload.stray_octets.is_some();
    sent.strip_prefix(&payload.psdu[..]).is_some_and(is_fill) || (is_aggregate && payload.psdu.starts_with(sent))
}

/// Parses `FROM:TO:STEP`. The step is 1 if it is left out, and one number is one point.
fn snrs(text: &str) -> Result<Vec<f64>, String> {
    let numbers = text.split(':').map(|number| within(number, SNR_RANGE, "dB").ok()).collect::<Option<Vec<f64>>>();
    let (from, to, step) = match numbers.as_deref() {
        Some(&[only]) => (only, only, 1.0),
        Some(&[from, to]) if from <= to => (from, to, 1.0),
        // MATLAB writes a range as FROM:STEP:TO. Read in our order, that would silently be one point.
        Some(&[from, to, step]) if step > 0.0 && (from == to || step <= to - from + 1e-9) => (from, to, step),
        _ => {
            let (lowest, highest) = SNR_RANGE.into_inner();
            return Err(format!("use FROM:TO:STEP, rising and within {lowest} to {highest} dB, such as 0:30:2"));
        }
    };
    let steps = ((to - from) / step + 1e-6).floor();
    if steps >= MOST_POINTS as f64 {
        return Err(format!("use at most {MOST_POINTS} points"));
    }
    // Three steps of 0.1 then make 0.3, and not 0.30000000000000004.
    Ok((0..=steps as u32).map(|count| ((from + f64::from(count) * step) * 1e9).round() / 1e9 + 0.0).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_holds_both_its_ends() {
        assert_eq!(snrs("0:0.3:0.1"), Ok(vec![0.0, 0.1, 0.2, 0.3]));
        assert_eq!(snrs("-4:5:4"), Ok(vec![-4.0, 0.0, 4.0]));
        assert_eq!((snrs("7"), snrs("7:8"), snrs("7:7:2")), (Ok(vec![7.0]), Ok(vec![7.0, 8.0]), Ok(vec![7.0])));
        for text in ["", "5:0:1", "0:5:0", "0:5:-1", "0:2:30", "0:1:1e-9", "0:nan:1", "0:300:1", "1:2:1:2", "0,5"] {
            assert!(snrs(text).is_err(), "{text}");
        }
    }
}
