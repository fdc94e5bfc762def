//! Counts the samples that were too large for the DAC.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ofdmtx_model::{Sample, dac::Level};

use crate::{Core, Frame};

/// Counts what the core and the filters saturate, over any number of frames. Threads can share it.
///
/// ```
/// use ofdmtx_api::{Options, Registry, Saturation};
/// use ofdmtx_model::dac::Level;
///
/// let frame = Registry::default().core(&Options::new())?.mode(&Options::new())?.frame(vec![0x55; 100])?;
/// let saturation = Saturation::default();
/// assert_eq!(saturation.output(&frame, Level::FULL), frame.samples());
/// assert!(saturation.warnings().is_empty());
/// # anyhow::Ok(())
/// ```
#[derive(Debug, Default)]
pub struct Saturation {
    frames: AtomicU64,
    in_core: AtomicU64,
    in_filters: AtomicU64,
    advice: OnceLock<String>,
}

impl Saturation {
    /// The samples of [`Frame::output`], counted.
    pub fn output(&self, frame: &Frame, level: Level) -> Vec<Sample> {
        let mut output = vec![Sample::default(); frame.output_count() * frame.core().chains()];
        self.write(frame, level, &mut output);
        output
    }

    /// The same, into `output`.
    ///
    /// # Panics
    /// Unless its length is the frame's [`output_count`](Frame::output_count) for each chain.
    pub fn write(&self, frame: &Frame, level: Level, output: &mut [Sample]) {
        let core = frame.core();
        if core.filters().factor() == 1 && level == Level::FULL {
            frame.write(output);
            return self.count_core(core, output);
        }
        let samples = frame.samples();
        self.count_core(core, &samples);
        assert_eq!(output.len(), frame.output_count() * core.chains(), "wrong number of samples");
        self.count_filters(core.filter(level, &samples, output));
    }

    /// Counts one frame's samples as they left the core, such as a simulated one. A core does not flag what it
    /// saturates, so these are the samples that have a rail at an end of its range.
    pub fn count_core(&self, core: &Core, samples: &[Sample]) {
        let count = core.width().count_full_scale(samples);
        if count > 0 {
            self.frames.fetch_add(1, Relaxed);
            self.in_core.fetch_add(count as u64, Relaxed);
            self.advice.get_or_init(|| advice(core));
        }
    }

    /// Adds the samples that the filters say they saturated.
    pub fn count_filters(&self, samples: u64) {
        self.in_filters.fetch_add(samples, Relaxed);
    }

    /// A line for the core and one for the filters, if they saturated anything.
    pub fn warnings(&self) -> Vec<String> {
        let counted = |count: &AtomicU64, noun: &str| match count.load(Relaxed) {
            1 => format!("1 {noun}"),
            count => format!("{count} {noun}s"),
        };
        let core = self.advice.get().map(|advice| {
            let (samples, frames) = (counted(&self.in_core, "sample"), counted(&self.frames, "frame"));
            format!("the core saturated {samples} in {frames}, which a receiver may not decode; {advice}")
        });
        let filters = (self.in_filters.load(Relaxed) > 0).then(|| {
            format!("the interpolator saturated {}; --level 2 leaves room", counted(&self.in_filters, "sample"))
        });
        core.into_iter().chain(filters).collect()
    }
}

/// Carriers add up to such a peak only when the payload undoes the scrambling. No power level helps, since that comes
/// after the core.
fn advice(core: &Core) -> String {
    let mut names = core.0.catalogue.of(core.name()).map(|parameter| parameter.name);
    match names.find(|name| *name == "seed" || name.starts_with("scrambler")) {
        Some(name) => format!("another --{name} helps"),
        None => "scrambling the payload otherwise helps".to_owned(),
    }
}
