//! A core's modes and frames.

use std::any::Any;
use std::fmt;
use std::iter::zip;
use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};
use num_complex::Complex64;
use ofdmtx_model::{Sample, alone::Field, dac::Level};
use serde_json::Value;

use crate::aggregation::{self, Aggregation};
use crate::capture::{Nearest, Sent};
use crate::chains;
use crate::core::Core;
use crate::erased::{AnyFrame, AnyMode};
use crate::error::usage;
use crate::options::Options;
use crate::parameter::Scope;
use crate::sender::AGGREGATE;
use crate::standard::Settings;
use crate::trace::Trace;

impl Core {
    /// The way of sending that these frame options choose.
    pub fn mode(&self, options: &Options) -> Result<Mode> {
        self.0.catalogue.check(self.name(), Scope::Frame, options)?;
        let inner = self.0.inner.clone().mode(options).map_err(usage)?;
        // Some options clash only in a frame. That is a mistake in the options, whatever the payload.
        inner.frame(vec![0]).map_err(usage)?;
        Ok(Mode { core: self.clone(), inner })
    }

    /// How near it comes to a packet that a capture says was `sent` so, where the user has given these frame `options`.
    pub fn nearest(&self, options: &Options, sent: &Sent) -> Result<Nearest> {
        self.0.catalogue.check(self.name(), Scope::Frame, options)?;
        let mut nearest = self.0.inner.captured(options, sent)?;
        let Some(Err(error)) = nearest.options.as_ref().map(|chosen| self.mode(chosen)) else { return Ok(nearest) };
        // Either the capture names a mode that does not exist here, or the user's options have spoilt one that does.
        let unaided = self.0.inner.captured(&Options::new(), sent)?.options;
        ensure!(
            unaided.is_none_or(|captured| self.mode(&captured).is_err()),
            "it was sent {}, and the frame options do not go with that ({error}); give --mcs or --rate for all packets",
            sent.kind()
        );
        nearest.lacks.push(format!("in a mode that this core lacks ({error})"));
        Ok(Nearest::new(None, nearest.lacks))
    }

    /// The frames on which transmitters go wrong. Neighbours differ in mode or length, and in seed.
    pub fn suite(&self) -> Result<Vec<Case>> {
        let case = |(purpose, inner): (&str, _)| Case::new(Frame { core: self.clone(), inner }).because(purpose);
        Ok(self.0.inner.clone().suite()?.into_iter().map(case).collect())
    }

    /// Its `samples` after the filters and the power level, and how many of them the filters saturated.
    pub(crate) fn filtered(&self, level: Level, samples: &[Sample]) -> (Vec<Sample>, u64) {
        let count = self.filters().sample_count(samples.len() / self.chains());
        let mut output = vec![Sample::default(); count * self.chains()];
        let saturated = self.filter(level, samples, &mut output);
        (output, saturated)
    }

    /// The same, into `output`.
    pub(crate) fn filter(&self, level: Level, samples: &[Sample], output: &mut [Sample]) -> u64 {
        let write = |chain: &[Sample], output: &mut [Sample]| self.filters().write(self.width(), level, chain, output);
        if self.chains() == 1 {
            return write(samples, output);
        }
        let (mut saturated, mut own) = (0, vec![Sample::default(); output.len() / self.chains()]);
        for (number, chain) in chains::split(samples, self.chains()).iter().enumerate() {
            saturated += write(chain, &mut own);
            zip(output.chunks_exact_mut(self.chains()), &own).for_each(|(instant, &sample)| instant[number] = sample);
        }
        saturated
    }

    pub(crate) fn bound(&self, inner: Arc<dyn AnyFrame>) -> Frame {
        Frame { core: self.clone(), inner }
    }

    /// Takes over a frame that was made with the standard's own types, for these core options. `None` if it is another
    /// standard's.
    #[doc(hidden)]
    pub fn adopt(&self, frame: impl Any) -> Option<Frame> {
        Some(Frame { core: self.clone(), inner: self.0.inner.clone().adopt(Box::new(frame))? })
    }
}

/// How a core sends a frame: all of it but the payload.
#[derive(Clone)]
pub struct Mode {
    core: Core,
    inner: Arc<dyn AnyMode>,
}

impl Mode {
    /// The core that sends it.
    pub fn core(&self) -> &Core {
        &self.core
    }

    /// The frame that carries `psdu`, unless that is empty or too long. These are the very octets that the core takes:
    /// it is a [`Sender`](crate::Sender) that packs an A-MPDU.
    pub fn frame(&self, psdu: impl Into<Vec<u8>>) -> Result<Frame> {
        Ok(Frame { core: self.core.clone(), inner: self.inner.frame(psdu.into())? })
    }

    /// The longest PSDU, in octets.
    pub fn max_length(&self) -> usize {
        let (mut longest, mut too_long) = (0, self.core.max_length() + 1);
        while too_long - longest > 1 {
            let middle = longest.midpoint(too_long);
            if self.inner.frame(vec![0; middle]).is_ok() {
                longest = middle;
            } else {
                too_long = middle;
            }
        }
        longest
    }

    /// When its frames are A-MPDUs, if they can be.
    pub fn aggregation(&self) -> Option<Aggregation> {
        self.inner.aggregation()
    }

    /// Appends the frame check sequence.
    pub fn append_fcs(&self, psdu: &mut Vec<u8>) {
        self.inner.append_fcs(psdu);
    }

    /// The length of the frame check sequence.
    pub fn fcs_octets(&self) -> usize {
        let mut fcs = Vec::new();
        self.append_fcs(&mut fcs);
        fcs.len()
    }
}

impl fmt::Debug for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mode").field("core", &self.core).finish_non_exhaustive()
    }
}

/// A payload, with its mode and the core that sends it. It is cheap to clone, and threads can share it.
#[derive(Clone)]
pub struct Frame {
    core: Core,
    inner: Arc<dyn AnyFrame>,
}

impl Frame {
    /// The core that sends it.
    pub fn core(&self) -> &Core {
        &self.core
    }

    /// The standard's own [`Frame`](crate::Standard::Frame), if it is an `F`.
    pub fn inner<F: Any>(&self) -> Option<&F> {
        self.inner.inner().downcast_ref()
    }

    /// The octets that the core takes. Of an A-MPDU, those are all before the end padding.
    pub fn psdu(&self) -> &[u8] {
        self.inner.psdu()
    }

    /// Where its MPDUs lie in the [`psdu`](Self::psdu), if that is an A-MPDU.
    pub fn mpdus(&self) -> Option<Vec<Range<usize>>> {
        let when = self.core.0.inner.clone().read_command(self.command())?.mode.ok()?.aggregation()?;
        let is_ampdu = when == Aggregation::Always || self.settings().contains(&(AGGREGATE, Value::Bool(true)));
        is_ampdu.then(|| aggregation::places(self.psdu()))
    }

    /// The word that asks the core for this frame.
    pub fn command(&self) -> u64 {
        self.inner.command()
    }

    /// The number of data symbols.
    pub fn symbols(&self) -> usize {
        self.inner.symbols()
    }

    /// The numbers of the header's first and last symbol, if there is a header. Data begins at symbol 1.
    pub fn header(&self) -> Option<[i32; 2]> {
        self.inner.header()
    }

    /// How it is sent, by the names that a manifest uses.
    pub fn settings(&self) -> Settings {
        self.inner.settings()
    }

    /// A few words on it.
    pub fn label(&self) -> String {
        self.inner.label().unwrap_or_else(|| {
            let words = self.settings().into_iter().filter_map(|(name, value)| match value {
                Value::Null | Value::Bool(false) => None,
                Value::Bool(true) => Some(name.to_owned()),
                value => Some(format!("{name} {value}")),
            });
            let length = format!("{} octet{}", self.psdu().len(), if self.psdu().len() == 1 { "" } else { "s" });
            [length].into_iter().chain(words).collect::<Vec<String>>().join(", ")
        })
    }

    /// One line for each unconfirmed table that it uses.
    pub fn warnings(&self) -> Vec<String> {
        self.inner.warnings()
    }

    /// The number of the core's samples on one chain.
    pub fn sample_count(&self) -> usize {
        self.inner.sample_count()
    }

    /// The core's samples, bit for bit as in hardware, with the [chains] in turn.
    pub fn samples(&self) -> Vec<Sample> {
        let mut samples = vec![Sample::default(); self.sample_count() * self.core.chains()];
        self.inner.write(&mut samples);
        samples
    }

    /// The same, into `output`.
    ///
    /// # Panics
    /// Unless its length is [`sample_count`](Self::sample_count) for each chain.
    pub fn write(&self, output: &mut [Sample]) {
        self.inner.write(output);
    }

    /// The core's samples by the standard's formulas, on the scale where full scale is 1.
    pub fn float_samples(&self) -> Vec<Complex64> {
        self.inner.float_samples()
    }

    /// The number of samples on one chain after the filters.
    pub fn output_count(&self) -> usize {
        self.core.filters().sample_count(self.sample_count())
    }

    /// The samples after the filters and the power level, bit for bit, and how many of them the filters saturated.
    pub fn output(&self, level: Level) -> (Vec<Sample>, u64) {
        if self.core.filters().factor() == 1 && level == Level::FULL {
            return (self.samples(), 0);
        }
        self.core.filtered(level, &self.samples())
    }

    /// The same in floating point. Nothing is rounded or saturated.
    pub fn float_output(&self, level: Level) -> Vec<Complex64> {
        chains::map(&self.float_samples(), self.core.chains(), |chain| self.core.filters().float(level, chain))
    }

    /// The parts of it that pass the stages alone.
    pub(crate) fn fields(&self) -> Vec<Field> {
        self.inner.fields()
    }

    /// The values of each of the core's [`stages`](Core::stages).
    pub fn trace(&self) -> Trace {
        let mut trace = self.inner.trace();
        trace.place_output(&self.core);
        trace
    }
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Frame({}, {})", self.core.name(), self.label())
    }
}

/// A frame of a vector set, and why it is there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The frame.
    pub frame: Frame,
    /// A few words for the manifest; may be empty.
    pub purpose: String,
}

impl Case {
    /// A frame with no stated purpose.
    pub fn new(frame: Frame) -> Self {
        Self { frame, purpose: String::new() }
    }

    /// The same frame, with this purpose.
    #[must_use]
    pub fn because(self, purpose: &str) -> Self {
        Self { purpose: purpose.to_owned(), ..self }
    }
}
