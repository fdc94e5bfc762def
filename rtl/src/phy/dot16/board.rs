//! The core, as a board needs to know it.

use super::verilog;
use crate::board;
use ofdmtx_model::phy::dot16::Config;
use ofdmtx_model::{Error, dac, link};

/// The core needs no more than a clock for each sample. This leaves the serial link enough for its default speed.
const SLOWEST_CLOCK: u32 = 16_000_000;

/// The core with these options, oversampled by 1, 2 or 4.
///
/// The filters are those of 802.11a, whose carriers fill slightly more of the sampled band.
pub fn board(config: Config, oversample: u32) -> Result<board::Core, Error> {
    Ok(board::Core {
        cascade: dac::dot11a::cascade(oversample)?,
        design: verilog(config),
        width: config.width,
        sample_rate: config.sample_rate(),
        slowest_clock: config.sample_rate().max(SLOWEST_CLOCK),
        limits: link::dot16::LIMITS,
        built_in: (&link::dot16::built_in()).into(),
        built_in_per_second: 200,
    })
}
