//! The core, as a board needs to know it.

use super::{Core, datasheet, verilog};
use crate::board;
use crate::verilog::emit;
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

/// The name by which a board reports the core in 802.11p. It tells the host the channel's width, and so what a rate means.
pub fn narrow_board_top(mhz: u16) -> String {
    format!("ofdmtx_80211p_{mhz}mhz")
}

/// The same core for 802.11p, at `mhz` MS/s. The slowest clock stays, since the serial port needs it.
pub fn narrow_board(config: Config, mhz: u16, oversample: u32) -> Result<board::Core, Error> {
    let sample_rate = [10, 5].contains(&mhz).then(|| u32::from(mhz) * 1_000_000);
    let sample_rate = sample_rate.ok_or_else(|| Error::new("bandwidth", mhz, "10 or 5"))?;
    let name = narrow_board_top(mhz);
    let design = emit(&Core::new(config), &name).expect("every configuration of the core is tested");
    let note = format!("{name}: the core that is described below, for 802.11p at {mhz} MS/s.");
    let design = design.with_header(&format!("{note}\n\n{}", datasheet::core(config)));
    Ok(board::Core { design, sample_rate, ..board(config, oversample)? })
}
