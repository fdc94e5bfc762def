//! When each frame starts: after a gap, in a period, or at its packet's time.

use std::time::Duration;

use anyhow::{Result, bail, ensure};

use crate::run_option::RunOption;
use crate::{Options, units, usage};

pub(super) const GAP: RunOption = RunOption::new(
    "gap",
    "SAMPLES|DURATION",
    "The silence between frames, in output samples or such as 100us [default: the SIFS in 802.11; else a few symbols]",
);
pub(super) const PERIOD: RunOption = RunOption::new(
    "period",
    "DURATION",
    "From one frame's start to the next, such as 102.4ms; the last is padded too, so that the file can be looped",
);
pub(super) const TIMING: RunOption =
    RunOption::new("timing", "capture", "Start each frame at its packet's time stamp, counted from the first packet's");
pub(super) const MAX_GAP: RunOption =
    RunOption::new("max-gap", "DURATION", "With --timing capture: shorten every longer silence to this");
pub(super) const PAD: RunOption =
    RunOption::new("pad", "SAMPLES|DURATION", "Silence before the first frame and after the last [default: none]");

/// The longest silence or period, in output samples.
const LONGEST: f64 = u32::MAX as f64;
/// A time that is less than this many samples off is exact but for rounding.
const ROUNDING: f64 = 1e-3;

#[derive(Clone, Debug)]
enum Rule {
    Gap,
    Period(f64),
    Capture(Replay),
}

/// The state of `--timing capture`.
#[derive(Clone, Debug, Default)]
struct Replay {
    max_gap: Option<f64>,
    /// A time stamp, and the time that it stands for.
    origin: Option<(Duration, f64)>,
    /// How many frames could not start at their time, and the longest delay.
    late: u64,
    worst_delay: f64,
}

/// The frames' times so far. All times are in output samples, from the waveform's start.
#[derive(Clone, Debug)]
pub(super) struct Schedule {
    rule: Rule,
    rate: f64,
    /// Whether a frame must start on a sample, as it must unless it is resampled.
    is_whole: bool,
    gap: f64,
    pad: f64,
    frames: u64,
    /// Where the last frame ends.
    end: f64,
}

impl Schedule {
    pub fn new(options: &Options, rate: f64, usual_gap: f64, is_whole: bool) -> Result<Self> {
        let samples = |text: &str| match units::duration(text)? * rate {
            samples if samples <= LONGEST => Ok(samples),
            _ => Err(format!("use at most {:.0}s at this sample rate", (LONGEST / rate).floor())),
        };
        let silence = |text: &str| match text.parse::<u32>() {
            Ok(count) => Ok(count.into()),
            Err(_) if units::duration(text).is_ok() => samples(text),
            Err(_) => Err(format!("use 0 to {LONGEST} samples, or a duration with its unit, such as 100us")),
        };
        let (gap, pad) = (GAP.read(options, silence)?, PAD.read(options, silence)?);
        let period = PERIOD.read(options, samples)?;
        let max_gap = MAX_GAP.read(options, samples)?;
        let timing = TIMING.read(options, |text| match text.eq_ignore_ascii_case("capture") {
            true => Ok(Replay { max_gap, ..Replay::default() }),
            false => Err("use capture".to_owned()),
        })?;
        let rule = match (period, timing) {
            (Some(_), Some(_)) => bail!(usage("--period cannot be used with --timing")),
            (Some(_), None) if gap.is_some() => bail!(usage("--period cannot be used with --gap")),
            (Some(_), None) if pad.is_some() => bail!(usage("--period cannot be used with --pad")),
            (_, None) if max_gap.is_some() => bail!(usage("--max-gap needs --timing capture")),
            (Some(period), None) => Rule::Period(period),
            (None, Some(replay)) => Rule::Capture(replay),
            (None, None) => Rule::Gap,
        };
        let pad = pad.map_or(0.0, |pad| if is_whole { pad.round() } else { pad });
        Ok(Self { rule, rate, is_whole, gap: gap.unwrap_or(usual_gap), pad, frames: 0, end: pad })
    }

    pub fn is_periodic(&self) -> bool {
        matches!(self.rule, Rule::Period(_))
    }

    /// Lets the next frame follow after the gap, and counts later time stamps from its own.
    pub fn rewind(&mut self) {
        if let Rule::Capture(replay) = &mut self.rule {
            replay.origin = None;
        }
    }

    /// The start of the next frame, which lasts for `length` and whose packet has this time `stamp`.
    pub fn place(&mut self, length: f64, stamp: Option<Duration>) -> Result<f64> {
        let after_gap = if self.frames == 0 { self.pad } else { self.end + self.gap };
        let (number, rate) = (self.frames + 1, self.rate);
        let start = match &mut self.rule {
            Rule::Gap => after_gap,
            Rule::Period(period) => {
                let (period_us, length_us) = (*period / rate * 1e6, length / rate * 1e6);
                ensure!(
                    length <= *period + ROUNDING,
                    usage(format!("--period is {period_us:.2} us, but frame {number} lasts {length_us:.2} us"))
                );
                self.frames as f64 * *period
            }
            Rule::Capture(replay) => {
                let Some(stamp) = stamp else {
                    bail!(usage(format!("--timing capture needs a capture with time stamps: frame {number} has none")))
                };
                let start = replay.start(stamp, rate, self.end, after_gap);
                ensure!(
                    start - self.end <= LONGEST,
                    "--timing capture: {:.0} s pass before frame {number}, and the longest silence at this sample rate \
                     is {:.0} s; shorten it with --max-gap",
                    (start - self.end) / rate,
                    (LONGEST / rate).floor()
                );
                start
            }
        };
        let start = if self.is_whole { start.round() } else { start }.max(self.end);
        (self.frames, self.end) = (number, start + length);
        Ok(start)
    }

    /// Where the waveform ends.
    pub fn end(&self) -> f64 {
        match self.rule {
            Rule::Period(period) => (self.frames as f64 * period).max(self.end),
            _ => self.end + self.pad,
        }
    }

    /// A line on the frames that could not start at their time, if there were any.
    pub fn warning(&self) -> Option<String> {
        let Rule::Capture(Replay { late: late @ 1.., worst_delay, .. }) = self.rule else { return None };
        Some(format!(
            "{late} of {} frames start up to {:.1} us after their time stamps, since the frame before had not ended",
            self.frames,
            worst_delay / self.rate * 1e6
        ))
    }
}

impl Replay {
    /// A frame's start. If it would begin before the last one's `end`, it begins at `after_gap` instead.
    fn start(&mut self, stamp: Duration, rate: f64, end: f64, after_gap: f64) -> f64 {
        let (first_stamp, first_start) = *self.origin.get_or_insert((stamp, after_gap));
        // The stamps are subtracted whole: as floating-point seconds since 1970, they would be up to 0.1 µs off.
        let elapsed = stamp.abs_diff(first_stamp).as_secs_f64() * if stamp < first_stamp { -1.0 } else { 1.0 };
        let wanted = first_start + elapsed * rate;
        match self.max_gap {
            _ if wanted < end - 0.5 => {
                self.late += 1;
                self.worst_delay = self.worst_delay.max(after_gap - wanted);
                after_gap
            }
            Some(max_gap) if wanted > end + max_gap => {
                self.origin = Some((stamp, end + max_gap));
                end + max_gap
            }
            _ => wanted,
        }
    }
}
