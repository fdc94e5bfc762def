//! The core, as a board needs to know it.

use super::verilog;
use crate::board;
use ofdmtx_model::phy::dot11a::{Config, SAMPLE_RATE};
use ofdmtx_model::{Error, dac, link};

/// The core with these options, oversampled by 1, 2 or 4.
pub fn board(config: Config, oversample: u32) -> Result<board::Core, Error> {
    Ok(board::Core {
        cascade: dac::dot11a::cascade(oversample)?,
        design: verilog(config),
        width: config.width,
        sample_rate: SAMPLE_RATE,
        slowest_clock: SAMPLE_RATE,
        limits: link::dot11a::LIMITS,
        built_in: (&link::dot11a::built_in()).into(),
        built_in_per_second: 1000,
    })
}
