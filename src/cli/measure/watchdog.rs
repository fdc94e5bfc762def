//! Gives up on a pipe that brings nothing to measure.

use anyhow::{Result, ensure};
use num_complex::Complex32;
use ofdmtx_measure::{Frame, Status};

/// The samples that may pass without a frame, by default: in 802.11a, about five beacon intervals.
const USUAL_IDLE: u64 = 10_000_000;

/// By default, the most samples of one value that a pipe may begin with. A radio's have noise.
const USUAL_CONSTANT: u64 = 100_000;

pub(super) struct Watchdog {
    most_idle: u64,
    idle: u64,
    /// The first sample, once there is one.
    first: Option<Complex32>,
    /// Whether the pipe may yet turn out to be constant.
    may_be_constant: bool,
}

impl Watchdog {
    /// `most_idle` replaces both of the usual limits.
    pub fn new(most_idle: Option<u64>) -> Self {
        Self { most_idle: most_idle.unwrap_or(USUAL_IDLE), idle: 0, first: None, may_be_constant: most_idle.is_none() }
    }

    /// Takes the next samples of the pipe `name`, and the frames that they brought.
    pub fn watch(&mut self, name: &str, samples: &[Complex32], frames: &[Frame]) -> Result<()> {
        // Noise can pass for a preamble, but seldom for a header too.
        let has_frame = frames.iter().any(|frame| !matches!(frame.status, Status::Malformed(_)));
        self.idle = if has_frame { 0 } else { self.idle + samples.len() as u64 };
        self.may_be_constant =
            self.may_be_constant && samples.iter().all(|&sample| sample == *self.first.get_or_insert(sample));
        ensure!(
            !self.may_be_constant || self.idle < USUAL_CONSTANT,
            "{name} begins with {USUAL_CONSTANT} samples of one value, and may never end; to wait for a signal, give \
             --max-idle"
        );
        ensure!(
            self.idle <= self.most_idle,
            "{name} has had no valid frame for {} samples, and may never end; check --sample-rate and --format, or raise \
             --max-idle",
            self.most_idle
        );
        Ok(())
    }
}
