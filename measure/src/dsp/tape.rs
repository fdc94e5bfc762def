//! The recent part of a recording, addressed by sample number.

use std::borrow::Cow;
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::{simd::kernel, single::widen};

/// The most channels in a recording.
pub const MAX_CHANNELS: usize = 2;

/// A sliding store of one channel's samples. Before sample 0 and after the last, it reads as silence.
#[derive(Default)]
pub struct Tape {
    /// Its place among the recording's channels.
    pub channel: usize,
    /// The number of the first sample held.
    origin: i64,
    samples: Vec<Complex64>,
    closed: bool,
}

impl Tape {
    /// An empty tape for each of so many `channels`.
    pub fn for_each_of(channels: usize) -> Vec<Self> {
        (0..channels).map(|channel| Self { channel, ..Self::default() }).collect()
    }

    /// That of `tapes` which has the most power in `span`, or the first of equals.
    pub fn strongest(tapes: &[Self], span: Range<i64>) -> &Self {
        let energy = |tape: &Self| super::vector::energy(&tape.read(span.start, (span.end - span.start) as usize));
        match tapes {
            [first, second] if energy(second) > energy(first) => second,
            _ => &tapes[0],
        }
    }

    /// Makes room for blocks of `length`, each on top of what is left of the last. Room that is never written costs
    /// nothing, and growing into it would copy the samples.
    pub fn expect(&mut self, length: usize) {
        self.samples.reserve((2 * length).saturating_sub(self.samples.len()));
    }

    /// Appends samples.
    pub fn extend(&mut self, samples: impl IntoIterator<Item = Complex64>) {
        self.samples.extend(samples);
    }

    /// The same for samples as they were recorded.
    pub fn append(&mut self, samples: &[Complex32]) {
        append(&mut self.samples, samples);
    }

    /// Marks the end of the recording.
    pub fn close(&mut self) {
        self.closed = true;
    }

    /// Whether the recording has ended.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The number of samples so far.
    pub fn end(&self) -> i64 {
        self.origin + self.samples.len() as i64
    }

    /// `length` samples from number `start`.
    pub fn read(&self, start: i64, length: usize) -> Cow<'_, [Complex64]> {
        debug_assert!(start.max(0) >= self.origin, "sample {start} was forgotten");
        let first = start - self.origin;
        let held = usize::try_from(first).ok().and_then(|at| self.samples.get(at..at + length));
        held.map(Cow::Borrowed).unwrap_or_else(|| {
            let sample = |at| usize::try_from(at).ok().and_then(|at| self.samples.get(at));
            (first..first + length as i64).map(|at| *sample(at).unwrap_or(&Complex64::ZERO)).collect()
        })
    }

    /// Lets go of the samples before number `oldest`, once they are at least half of those held.
    pub fn forget_before(&mut self, oldest: i64) {
        let dead = (oldest - self.origin).clamp(0, self.samples.len() as i64);
        if 2 * dead as usize >= self.samples.len() {
            self.samples.drain(..dead as usize);
            self.origin += dead;
        }
    }
}

kernel!(
    fn append(_simd: S, held: &mut Vec<Complex64>, samples: &[Complex32]) {
        let (blocks, rest) = samples.as_chunks::<16>();
        for block in blocks {
            let mut wide = [Complex64::ZERO; 16];
            for (wide, &sample) in wide.iter_mut().zip(block) {
                *wide = widen(sample);
            }
            held.extend_from_slice(&wide);
        }
        held.extend(rest.iter().copied().map(widen));
    }
);
