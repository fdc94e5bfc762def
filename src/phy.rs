//! The first four standards as enums, for programs that match on them.
//!
//! These types cannot gain a variant without breaking such a program, so later standards are only in the
//! [`Registry`]. They are a thin front for it, and new programs are better served by [`api`]
//! itself, where a frame cannot be given to another standard's transmitter.

use anyhow::{Context, Result, bail};
use num_complex::Complex64;
use serde_json::Value;

use crate::api::standards::{self, dot11a::Dot11a, dot16::Dot16, sun::Sun};
use crate::api::{self, Core, Options, Registry};
use crate::files::OutputDir;
use crate::generate::Render;
use crate::model::dac::{Cascade, Interpolator, Level};
use crate::model::phy::sun::Oversampling;
use crate::model::phy::{dot11a, dot11n, dot16, sun};
use crate::model::{Error, Sample, Width, dac, engine};
use crate::rtl::verilog::Design;
use crate::rtl::{self, board, hdl::Pins};

/// The names of those that have worked examples built in.
pub(crate) const WITH_EXAMPLES: [&str; 5] = ["802.11a", "802.11a-draft", "802.11n", "802.15.4g-draft", "802.16"];

const MISMATCH: &str = "the frame is of another standard than the transmitter";

/// Applies one expression to whatever a [`Config`] or a [`Frame`] holds.
macro_rules! each {
    ($any:expr, $inner:ident => $body:expr) => {
        match $any {
            Self::Dot11a($inner) => $body,
            Self::Dot11n($inner) => $body,
            Self::Sun($inner) => $body,
            Self::Dot16($inner) => $body,
        }
    };
}

/// A standard, with the options of its core. The default is the 12-bit 802.11a core.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Config {
    /// 802.11a, or its draft.
    Dot11a(dot11a::Config),
    /// 802.11n.
    Dot11n(dot11n::Config),
    /// 802.15.4g SUN OFDM, or its draft.
    Sun(sun::Config),
    /// 802.16 OFDM.
    Dot16(dot16::Config),
}

impl Default for Config {
    fn default() -> Self {
        Self::Dot11a(dot11a::Config::default())
    }
}

impl From<Config> for Core {
    fn from(config: Config) -> Self {
        config.to_core()
    }
}

impl Config {
    /// The same core in the registry, with no oversampling.
    pub fn to_core(self) -> Core {
        let (registry, width) = (Registry::default(), self.width());
        let core = match self {
            Self::Dot11a(config) => registry.adopt(Dot11a::of(config.dialect), config, width),
            Self::Dot11n(config) => registry.adopt(standards::dot11n::STANDARD, config.into(), width),
            Self::Sun(config) => registry.adopt(Sun::of(config.dialect), config, width),
            Self::Dot16(config) => registry.adopt(Dot16, config, width),
        };
        core.expect("every standard does without oversampling")
    }

    /// The configuration that these core options choose.
    pub(crate) fn from_options(options: &Options) -> Result<Self> {
        let core = Registry::default().core(options)?;
        let config = (core.config().copied().map(Self::Dot11a))
            .or_else(|| dot11n::Config::try_from(*core.config::<engine::Build>()?).ok().map(Self::Dot11n))
            .or_else(|| core.config().copied().map(Self::Sun))
            .or_else(|| core.config().copied().map(Self::Dot16));
        config.with_context(|| format!("{} is only in the registry", core.name()))
    }

    /// The standard's name, as `--phy` takes it.
    pub fn name(self) -> &'static str {
        self.to_core().name()
    }

    /// The name, and any option that a receiver must share.
    pub fn description(self) -> String {
        self.to_core().description()
    }

    /// The DAC's width.
    pub fn width(self) -> Width {
        each!(self, config => config.width)
    }

    /// The core's samples a second.
    pub fn sample_rate(self) -> f64 {
        self.to_core().sample_rate()
    }

    /// The longest PSDU at any rate, in octets.
    pub fn max_length(self) -> usize {
        self.to_core().max_length()
    }

    /// The width of the command word.
    pub fn command_bits(self) -> u32 {
        self.to_core().command_bits()
    }

    /// A usual silence between frames, in the core's samples: 802.11's SIFS of 16 µs, and otherwise some symbols.
    pub fn usual_gap(self) -> usize {
        self.to_core().usual_gap()
    }

    /// The core's samples for `frame`; none if it is another standard's.
    pub fn sample_count(self, frame: &Frame) -> usize {
        frame.sent_by(&self.to_core()).map_or(0, |frame| frame.sample_count())
    }

    /// One line for each unconfirmed table that the core holds, or that `frame` uses.
    pub fn warnings(self, frame: Option<&Frame>) -> Vec<String> {
        let core = self.to_core();
        frame.and_then(|frame| frame.sent_by(&core)).map_or_else(|| core.warnings(), |frame| frame.warnings())
    }

    /// The filters that raise this standard's sample rate by `factor`.
    pub fn filters(self, factor: u32) -> Result<Filters, Error> {
        match self {
            Self::Dot11a(_) | Self::Dot16(_) => dac::dot11a::cascade(factor).map(Filters::HalfBands),
            Self::Dot11n(_) => dac::dot11n::cascade(factor).map(Filters::HalfBands),
            Self::Sun(_) => sun::Oversampling::new(factor).map(Filters::Sun),
        }
    }

    /// The name of the core's top module.
    pub fn top(self) -> &'static str {
        self.to_core().top()
    }

    /// The core's Verilog.
    pub fn verilog(self) -> Design {
        self.to_core().verilog()
    }

    /// The core, for rust-hdl's simulator.
    pub fn block(self) -> Box<dyn Pins> {
        self.to_core().block()
    }

    /// The core as a board needs to know it.
    pub fn on_board(self, oversample: u32) -> Result<board::Core, Error> {
        self.to_core().on_board(oversample)
    }

    /// The name by which a board reports this core.
    pub fn board_name(self) -> String {
        self.to_core().board_name()
    }
}

/// A frame of any standard.
#[derive(Clone, Debug, PartialEq)]
pub enum Frame {
    /// Of 802.11a.
    Dot11a(dot11a::Frame),
    /// Of 802.11n.
    Dot11n(dot11n::Frame),
    /// Of 802.15.4g.
    Sun(sun::Frame),
    /// A burst of 802.16.
    Dot16(dot16::Frame),
}

impl Frame {
    /// The same frame as `core` sends it, unless that is of another standard.
    pub fn sent_by(&self, core: &Core) -> Option<api::Frame> {
        let Self::Dot11n(frame) = self else { return each!(self, frame => core.adopt(frame.clone())) };
        let own = *core.config::<engine::Build>().filter(|_| core.name() == "802.11n")?;
        // The frame keeps its bandwidth, even if only a core of that bandwidth can make its samples.
        let build = dot11n::build(frame.bandwidth().mhz(), own.chains()).ok()?;
        core.adopt(frame.for_engine(build.with_width(own.width()).with_window(own.window())))
    }

    pub(crate) fn from_registry(frame: &api::Frame) -> Result<Self> {
        let same = (frame.inner().cloned().map(Self::Dot11a))
            .or_else(|| dot11n::Frame::try_from(frame.inner::<engine::Frame>()?).ok().map(Self::Dot11n))
            .or_else(|| frame.inner().cloned().map(Self::Sun))
            .or_else(|| frame.inner().cloned().map(Self::Dot16));
        same.with_context(|| format!("{} is only in the registry", frame.core().name()))
    }

    /// The same frame on its standard's default core, for what does not depend on the core.
    fn on_default_core(&self) -> api::Frame {
        let config = match self {
            Self::Dot11a(_) => Config::Dot11a(dot11a::Config::default()),
            Self::Dot11n(_) => Config::Dot11n(dot11n::Config::default()),
            Self::Sun(_) => Config::Sun(sun::Config::default()),
            Self::Dot16(_) => Config::Dot16(dot16::Config::default()),
        };
        self.sent_by(&config.to_core()).expect("the core is of the frame's standard")
    }

    /// The payload.
    pub fn psdu(&self) -> &[u8] {
        each!(self, frame => frame.psdu())
    }

    /// The number of data symbols.
    pub fn symbols(&self) -> usize {
        each!(self, frame => frame.symbols())
    }

    /// The word that asks a core for this frame.
    pub fn command(&self) -> u64 {
        self.on_default_core().command()
    }

    /// How the frame is sent, by the names that a manifest uses.
    pub fn parameters(&self) -> Vec<(&'static str, Value)> {
        self.on_default_core().settings()
    }

    /// A few words on the frame.
    pub fn label(&self) -> String {
        self.on_default_core().label()
    }
}

/// The fastest bit-exact model of a standard. It panics on a frame of another.
#[derive(Clone)]
pub struct Transmitter(Core);

impl Transmitter {
    /// The model of the core with these options.
    pub fn new(config: Config) -> Self {
        Self(config.to_core())
    }

    /// The frame's samples.
    pub fn samples(&mut self, frame: &Frame) -> Vec<Sample> {
        frame.sent_by(&self.0).expect(MISMATCH).samples()
    }
}

impl Render for Transmitter {
    type Frame = Frame;

    fn sample_count(&self, frame: &Frame) -> usize {
        frame.sent_by(&self.0).map_or(0, |frame| frame.sample_count())
    }

    fn write(&mut self, frame: &Frame, output: &mut [Sample]) {
        frame.sent_by(&self.0).expect(MISMATCH).write(output);
    }
}

/// The floating-point model of a standard. It panics on a frame of another.
pub struct FloatTransmitter(Core);

impl FloatTransmitter {
    /// The model with these options.
    pub fn new(config: Config) -> Self {
        Self(config.to_core())
    }

    /// The frame's samples, on the scale where full scale is 1.
    pub fn samples(&self, frame: &Frame) -> Vec<Complex64> {
        frame.sent_by(&self.0).expect(MISMATCH).float_samples()
    }
}

/// The filters that raise a core's sample rate. By default there are none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filters {
    /// Each doubles the rate.
    HalfBands(Cascade),
    /// Those of 802.15.4g, which may also triple it.
    Sun(Oversampling),
}

impl Default for Filters {
    fn default() -> Self {
        Self::HalfBands(Cascade::default())
    }
}

impl Filters {
    /// Output samples for each input sample.
    pub fn factor(self) -> u32 {
        match self {
            Self::HalfBands(cascade) => cascade.factor(),
            Self::Sun(oversampling) => oversampling.factor(),
        }
    }

    /// The output samples that come before a frame's first.
    pub fn delay(self) -> usize {
        match self {
            Self::HalfBands(cascade) => cascade.delay(),
            Self::Sun(oversampling) => oversampling.delay(),
        }
    }

    /// The output samples for a frame of `samples`.
    pub fn sample_count(self, samples: usize) -> usize {
        match self {
            Self::HalfBands(cascade) => cascade.sample_count(samples),
            Self::Sun(oversampling) => oversampling.sample_count(samples),
        }
    }

    /// One frame, bit for bit as in hardware, and the number of samples that saturated.
    pub fn fixed(self, width: Width, level: Level, frame: &[Sample]) -> (Vec<Sample>, u64) {
        match self {
            Self::HalfBands(cascade) => {
                let mut path = Interpolator::new(cascade, width, level);
                (path.frame(frame), path.clipped())
            }
            Self::Sun(oversampling) => oversampling.fixed(width, level, frame),
        }
    }

    /// One frame in floating point.
    pub fn float(self, level: Level, frame: &[Complex64]) -> Vec<Complex64> {
        match self {
            Self::HalfBands(cascade) => cascade.float(level, frame),
            Self::Sun(oversampling) => oversampling.float(level, frame),
        }
    }

    /// The hardware, for rust-hdl's simulator.
    pub fn block(self, width: Width) -> Box<dyn Pins> {
        match self {
            Self::HalfBands(cascade) => Box::new(rtl::dac::Interpolator::new(cascade, width)),
            Self::Sun(oversampling) => Box::new(rtl::phy::sun::Interpolator::new(oversampling, width)),
        }
    }
}

/// All that the CORE options choose. The default is the 12-bit 802.11a core alone.
///
/// ```
/// let core = ofdmtx::Hardware::default().core();
/// assert_eq!(core.top, "ofdmtx_80211a");
/// assert!(core.ports.iter().any(|port| port.name == "m_axis_iq_tdata" && port.width == 32));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Hardware {
    /// The core's options.
    pub config: Config,
    /// The filters after it.
    pub filters: Filters,
}

impl Hardware {
    /// The same core and filters in the registry.
    pub fn to_core(self) -> Result<Core> {
        let core = self.config.to_core();
        match (self.config, self.filters) {
            (_, Filters::HalfBands(cascade)) => Ok(core.with_filters(std::sync::Arc::new(cascade))),
            (Config::Sun(_), Filters::Sun(oversampling)) => core.oversampled(oversampling.factor()),
            (_, Filters::Sun(oversampling)) if oversampling.factor() == 1 => Ok(core),
            (_, Filters::Sun(_)) => bail!("the filters of 802.15.4g do not serve {}", core.name()),
        }
    }

    /// The name of the core's top module.
    pub fn top(self) -> &'static str {
        self.config.top()
    }

    /// Samples a second, after the filters.
    pub fn sample_rate(self) -> f64 {
        let multiple = || self.config.sample_rate() * f64::from(self.filters.factor());
        self.to_core().map_or_else(|_| multiple(), |core| core.output_rate())
    }

    /// The core's Verilog.
    pub fn core(self) -> Design {
        self.config.verilog()
    }

    /// The Verilog of the filters and the power level.
    pub fn interpolator(self) -> Result<Design> {
        self.to_core()?.interpolator()
    }

    /// The core, and the interpolator if there is oversampling.
    pub fn designs(self) -> Result<Vec<Design>> {
        self.to_core()?.designs()
    }

    /// Adds a file for each of the [`designs`](Self::designs), and a FuseSoC core file. Returns the files' names.
    pub fn write(self, directory: &mut OutputDir) -> Result<Vec<String>> {
        let files = self.to_core()?.files()?.into_iter();
        files.map(|file| directory.write(&file.name, file.text).map(|()| file.name)).collect()
    }
}
