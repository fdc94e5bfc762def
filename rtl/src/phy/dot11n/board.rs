//! The core, as a board needs to know it.

use super::verilog;
use crate::board;
use ofdmtx_model::phy::dot11n::Config;
use ofdmtx_model::{Error, dac, link};

/// The core with these options, oversampled by 1, 2 or 4.
pub fn board(config: Config, oversample: u32) -> Result<board::Core, Error> {
    Ok(board::Core {
        cascade: dac::dot11n::cascade(oversample)?,
        design: verilog(config),
        width: config.width,
        sample_rate: config.bandwidth.sample_rate(),
        slowest_clock: config.bandwidth.sample_rate(),
        limits: link::dot11n::LIMITS,
        built_in: (&link::dot11n::built_in(config.bandwidth)).into(),
        built_in_per_second: 1000,
    })
}
