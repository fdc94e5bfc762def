//! Any standard's core, frames and models behind one type each, for programs that choose at run time.

mod filters;
mod frame;
mod transmitter;

pub use filters::Filters;
pub use frame::Frame;
pub use transmitter::{FloatTransmitter, Transmitter};

use crate::model::phy::{dot11a, dot11n, dot16, sun};
use crate::model::{Error, Width, dac};
use crate::rtl::hdl::Pins;
use crate::rtl::verilog::Design;
use crate::rtl::{board, phy as rtl};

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

impl Config {
    /// The standard's name, as `--phy` takes it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dot11a(dot11a::Config { dialect: dot11a::Dialect::Draft, .. }) => "802.11a-draft",
            Self::Dot11a(_) => "802.11a",
            Self::Dot11n(_) => "802.11n",
            Self::Sun(sun::Config { dialect: sun::Dialect::Draft, .. }) => "802.15.4g-draft",
            Self::Sun(_) => "802.15.4g",
            Self::Dot16(_) => "802.16",
        }
    }

    /// The name, and any option that a receiver must share.
    pub fn description(self) -> String {
        match self {
            Self::Dot11a(_) => self.name().to_owned(),
            Self::Dot11n(config) => format!("{} --bandwidth {}", self.name(), config.bandwidth.mhz()),
            Self::Sun(config) => format!("{} --option {}", self.name(), config.option.number()),
            Self::Dot16(config) => format!("{} --bandwidth {}", self.name(), config.bandwidth.mhz()),
        }
    }

    /// The DAC's width.
    pub fn width(self) -> Width {
        match self {
            Self::Dot11a(config) => config.width,
            Self::Dot11n(config) => config.width,
            Self::Sun(config) => config.width,
            Self::Dot16(config) => config.width,
        }
    }

    /// The core's samples a second.
    pub fn sample_rate(self) -> f64 {
        match self {
            Self::Dot11a(_) => dot11a::SAMPLE_RATE.into(),
            Self::Dot11n(config) => config.bandwidth.sample_rate().into(),
            Self::Sun(config) => config.option.sample_rate(),
            Self::Dot16(config) => config.sample_rate().into(),
        }
    }

    /// The longest PSDU at any rate, in octets.
    pub fn max_length(self) -> usize {
        match self {
            Self::Dot11a(_) => dot11a::MAX_LENGTH,
            Self::Dot11n(_) => dot11n::MAX_LENGTH,
            Self::Sun(_) => sun::MAX_LENGTH,
            Self::Dot16(_) => dot16::MAX_LENGTH,
        }
    }

    /// The width of the command word.
    pub fn command_bits(self) -> u32 {
        if matches!(self, Self::Dot16(_)) { 64 } else { 32 }
    }

    /// A usual silence between frames, in the core's samples: 802.11's SIFS of 16 µs, and otherwise some symbols.
    pub fn usual_gap(self) -> usize {
        match self {
            Self::Dot11a(_) => 320,
            Self::Dot11n(config) => 320 * config.bandwidth.channels(),
            Self::Sun(config) => 8 * config.option.symbol_length(),
            Self::Dot16(_) => 640,
        }
    }

    /// The core's samples for `frame`; none if it is another standard's.
    pub fn sample_count(self, frame: &Frame) -> usize {
        match (self, frame) {
            (Self::Dot11a(config), Frame::Dot11a(frame)) => frame.sample_count(config.window),
            (Self::Dot11n(config), Frame::Dot11n(frame)) => frame.sample_count(config.window),
            (Self::Sun(_), Frame::Sun(frame)) => frame.sample_count(),
            (Self::Dot16(config), Frame::Dot16(frame)) => frame.sample_count(config),
            _ => 0,
        }
    }

    /// One line for each unconfirmed table that the core holds, or that `frame` uses.
    pub fn warnings(self, frame: Option<&Frame>) -> Vec<String> {
        const DRAFT_RATES: &str =
            "the draft gives the RATE code of 36 Mb/s only; the others are assumed to be the standard's";
        const DOT16: &str = "the core holds tables that no source confirms: see the 802.16 page of the manual";
        let lines = match (self, frame) {
            (Self::Dot11a(_), Some(Frame::Dot11a(frame))) if frame.rate().mbps() == 36 => Vec::new(),
            (Self::Dot11a(config), _) if config.dialect == dot11a::Dialect::Draft => vec![DRAFT_RATES],
            (Self::Dot11n(_), Some(Frame::Dot11n(frame))) => frame.warnings(),
            (Self::Sun(config), Some(Frame::Sun(frame))) => {
                [config.warnings(), frame.warnings(config.dialect)].concat()
            }
            (Self::Sun(config), _) => config.warnings(),
            (Self::Dot16(config), Some(Frame::Dot16(frame))) => return frame.warnings(config),
            (Self::Dot16(_), _) => vec![DOT16],
            _ => Vec::new(),
        };
        lines.into_iter().map(str::to_owned).collect()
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
        match self {
            Self::Dot11a(config) => rtl::dot11a::top(config),
            Self::Dot11n(config) => rtl::dot11n::top(config),
            Self::Sun(config) => rtl::sun::top(config),
            Self::Dot16(config) => rtl::dot16::top(config),
        }
    }

    /// The core's Verilog.
    pub fn verilog(self) -> Design {
        match self {
            Self::Dot11a(config) => rtl::dot11a::verilog(config),
            Self::Dot11n(config) => rtl::dot11n::verilog(config),
            Self::Sun(config) => rtl::sun::verilog(config),
            Self::Dot16(config) => rtl::dot16::verilog(config),
        }
    }

    /// The core, for rust-hdl's simulator.
    pub fn block(self) -> Box<dyn Pins> {
        match self {
            Self::Dot11a(config) => Box::new(rtl::dot11a::Core::new(config)),
            Self::Dot11n(config) => Box::new(rtl::dot11n::Core::new(config)),
            Self::Sun(config) => Box::new(rtl::sun::Core::new(config)),
            Self::Dot16(config) => Box::new(rtl::dot16::Core::new(config)),
        }
    }

    /// The core as a board needs to know it.
    pub fn on_board(self, oversample: u32) -> Result<board::Core, Error> {
        match self {
            Self::Dot11a(config) => rtl::dot11a::board(config, oversample),
            Self::Dot11n(config) => rtl::dot11n::board(config, oversample),
            Self::Sun(config) => rtl::sun::board(config, oversample),
            Self::Dot16(config) => rtl::dot16::board(config, oversample),
        }
    }

    /// The name by which a board reports this core.
    pub fn board_name(self) -> String {
        match self {
            Self::Sun(config) => rtl::sun::board_top(config),
            _ => self.top().to_owned(),
        }
    }
}
