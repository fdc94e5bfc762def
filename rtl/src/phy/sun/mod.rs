//! The 802.15.4g core.
//!
//! Its sample rates are low, so it works on one bit at a time and has a [folded IFFT](crate::stage::ifft::FoldedIfft).
//!
//! ```
//! use ofdmtx_model::phy::sun::Config;
//!
//! let design = ofdmtx_rtl::phy::sun::verilog(Config::default());
//! assert!(design.text.contains("module ofdmtx_802154g ("));
//! ```

pub mod alone;
mod board;
mod core;
mod datasheet;
mod encoder;
mod fields;
mod framer;
mod interleaver;
mod interpolator;
mod peripheral;
pub mod stages;
mod symbols;
mod tones;

pub use self::core::Core;
pub use board::{board, board_top};
pub use interpolator::{Interpolator, interpolator};
pub use peripheral::peripheral;
pub use symbols::Symbols;

use crate::hdl::Table;
use crate::verilog::{Design, emit};
use ofdmtx_model::phy::sun::{Config, Dialect, Mode, PhyOption};

/// The clocks from a command's transfer to the first sample being offered.
pub const LATENCY: usize = 3;

/// A sink that takes a sample once in this many clocks never waits within a frame. In Option 1 that is 24 MHz.
pub const CLOCKS_PER_SAMPLE: usize = 18;

/// The name of the core's top module, and of its file.
pub fn top(config: Config) -> &'static str {
    match config.dialect {
        Dialect::Standard => "ofdmtx_802154g",
        Dialect::Draft => "ofdmtx_802154g_draft",
    }
}

/// The core as one self-contained Verilog-2005 file.
pub fn verilog(config: Config) -> Design {
    let design = emit(&Core::new(config), top(config)).expect("every configuration of the core is tested");
    design.with_header(&datasheet::core(config))
}

/// A table with `entries` values for each mode. A mode's code is its MCS above phyOFDMInterleaving, and the codes that
/// are refused repeat their neighbours.
fn by_mode(option: PhyOption, entries: usize, value: impl Fn(Mode, usize) -> usize) -> Table {
    let (lowest, highest) = option.mcs_range().into_inner();
    let mode = |code: u32| Mode::new(option, (code / 2).clamp(lowest, highest), code % 2 == 1).expect("it is in range");
    Table::new((0..16 * entries).map(|n| value(mode((n / entries) as u32), n % entries) as i64))
}
