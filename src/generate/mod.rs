//! Many frames on many threads, in order and in bounded memory.
//!
//! Each thread takes the next batch of frames, renders it into a buffer of its own, waits for the batch's turn and
//! passes it to the sink itself. No sample is copied or moves between cores. The batches do not depend on the number of
//! threads, so neither does anything that the sink sees.
//!
//! ```
//! use ofdmtx::api::{Options, Registry};
//! use ofdmtx::generate::{OwnCore, generate};
//!
//! let mode = Registry::default().core(&Options::new())?.mode(&Options::new().with("rate", 54))?;
//! let frames = (1..=100).map(|length| mode.frame(vec![0x55; length]));
//! let mut total = 0;
//! generate(frames, &OwnCore, None, |batch| {
//!     total += batch.samples().len();
//!     Ok(())
//! })?;
//! assert_eq!(total, 59_860);
//! # anyhow::Ok(())
//! ```

mod turns;

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::thread;

use ofdmtx_model::Sample;

use turns::Turns;

/// The most threads that are used. One already makes samples faster than a pipe or a disk takes them.
pub const MAX_THREADS: usize = 8;

/// A batch ends with the frame that brings it to this many samples. That is 512 KiB: handing it on costs little, and it
/// stays in the second-level cache.
const BATCH_SAMPLES: usize = 1 << 17;

/// A transmitter. Each thread works with a clone.
pub trait Render: Clone + Sync {
    /// What it sends.
    type Frame;

    /// The number of samples in the frame on all its chains together, which is not zero.
    fn sample_count(&self, frame: &Self::Frame) -> usize;

    /// Fills `output`, which has that length. The result depends on the frame alone.
    fn write(&mut self, frame: &Self::Frame, output: &mut [Sample]);
}

/// Renders each frame with its own core.
#[derive(Clone, Copy, Debug)]
pub struct OwnCore;

impl Render for OwnCore {
    type Frame = ofdmtx_api::Frame;

    fn sample_count(&self, frame: &Self::Frame) -> usize {
        frame.sample_count() * frame.core().chains()
    }

    fn write(&mut self, frame: &Self::Frame, output: &mut [Sample]) {
        frame.write(output);
    }
}

/// Consecutive frames, and their samples.
#[derive(Debug)]
pub struct Batch<'a, F> {
    frames: &'a [(F, usize)],
    samples: &'a [Sample],
}

impl<'a, F> Batch<'a, F> {
    /// The samples of all the frames, back to back.
    pub fn samples(&self) -> &'a [Sample] {
        self.samples
    }

    /// Each frame with its samples.
    pub fn frames(&self) -> impl ExactSizeIterator<Item = (&'a F, &'a [Sample])> + use<'a, F> {
        let mut rest = self.samples;
        self.frames.iter().map(move |(frame, count)| {
            let samples;
            (samples, rest) = rest.split_at(*count);
            (frame, samples)
        })
    }
}

/// Renders `frames` and gives them to `sink` in order, one batch at a time, from any of the threads.
///
/// `threads` is by default the number of CPUs, and at most [`MAX_THREADS`]. None is started if one batch holds
/// everything. Each holds about 512 KiB of samples and one frame more.
///
/// # Errors
/// The first error in the order of the frames: one from `frames` follows the delivery of all frames before it. The sink
/// is not called again after an error.
pub fn generate<R: Render, E: Send>(
    frames: impl Iterator<Item = Result<R::Frame, E>> + Send,
    renderer: &R,
    threads: Option<NonZeroUsize>,
    sink: impl FnMut(Batch<'_, R::Frame>) -> Result<(), E> + Send,
) -> Result<(), E> {
    let source = Mutex::new(Source { frames: Some(frames), batches: 0 });
    let turns = Turns::new(sink);
    thread::scope(|scope| {
        work(&source, &turns, renderer, || {
            let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
            for _ in 1..threads.min(MAX_THREADS) {
                // If the system has no thread to give, the others do its share.
                let _ = thread::Builder::new().spawn_scoped(scope, || work(&source, &turns, renderer, || {}));
            }
        });
    });
    turns.finish()
}

struct Source<I> {
    /// `None` after the last frame or an error.
    frames: Option<I>,
    batches: u64,
}

/// What [`Source::take`] found beside the frames.
struct Taken<E> {
    number: u64,
    samples: usize,
    /// Set in the last batch: why there is no other.
    end: Option<Result<(), E>>,
}

impl<F, E, I: Iterator<Item = Result<F, E>>> Source<I> {
    /// Appends the next batch to `batch`, each frame with its number of samples.
    fn take(&mut self, renderer: &impl Render<Frame = F>, batch: &mut Vec<(F, usize)>) -> Option<Taken<E>> {
        let frames = self.frames.as_mut()?;
        let mut taken = Taken { number: self.batches, samples: 0, end: None };
        while taken.end.is_none() && taken.samples < BATCH_SAMPLES {
            match frames.next() {
                Some(Ok(frame)) => {
                    let count = renderer.sample_count(&frame);
                    taken.samples += count;
                    batch.push((frame, count));
                }
                Some(Err(error)) => taken.end = Some(Err(error)),
                None => taken.end = Some(Ok(())),
            }
        }
        if taken.end.is_some() {
            self.frames = None;
        }
        self.batches += 1;
        Some(taken)
    }
}

/// One thread's loop. It calls `recruit` once it knows that there is more than one batch.
fn work<R: Render, E>(
    source: &Mutex<Source<impl Iterator<Item = Result<R::Frame, E>>>>,
    turns: &Turns<impl FnMut(Batch<'_, R::Frame>) -> Result<(), E>, E>,
    renderer: &R,
    recruit: impl FnOnce(),
) {
    let _guard = turns.stop_on_panic();
    let mut renderer = renderer.clone();
    let mut recruit = Some(recruit);
    let (mut frames, mut buffer) = (Vec::new(), Vec::new());
    while let Some(taken) = source.lock().ok().and_then(|mut source| source.take(&renderer, &mut frames)) {
        if let Some(recruit) = recruit.take_if(|_| taken.end.is_none()) {
            recruit();
        }
        if buffer.len() < taken.samples {
            buffer.resize(taken.samples, Sample::default());
        }
        let mut start = 0;
        for (frame, count) in &frames {
            renderer.write(frame, &mut buffer[start..start + count]);
            start += count;
        }
        let go_on = turns.take(taken.number, |sink| {
            if !frames.is_empty() {
                sink(Batch { frames: &frames, samples: &buffer[..taken.samples] })?;
            }
            taken.end.unwrap_or(Ok(()))
        });
        if !go_on {
            return;
        }
        frames.clear();
    }
}

#[cfg(test)]
mod tests;
