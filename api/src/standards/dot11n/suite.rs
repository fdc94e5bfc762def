//! The corner cases of 802.11n.

use anyhow::Result;
use ofdmtx_model::phy::dot11n::{Bandwidth, Format, Frame, Ht, Mcs, Seed};

use crate::Suite;

/// Pairs of an MCS and a length.
const LDPC_TIES: [(u32, usize); 6] = [(0, 58), (1, 118), (5, 178), (5, 538), (7, 610), (7, 1033)];

pub fn fill(bandwidth: Bandwidth, suite: &mut Suite<Frame>) -> Result<()> {
    let make =
        |format: Format, seed: u32, psdu: Vec<u8>| anyhow::Ok(Frame::new(bandwidth, format, Seed::new(seed)?, psdu)?);
    for format in Format::all() {
        suite.boundary(Frame::symbols, |seed, psdu| make(format, seed, psdu))?;
    }
    let ties = LDPC_TIES.map(|(mcs, length)| ("at 20 MHz, a tie in the rule for LDPC's extra symbol", mcs, length));
    for (purpose, mcs, length) in ties.into_iter().chain([("many codewords; the pilot polarity wraps", 3, 4095)]) {
        let format = Format::Ht(Ht { ldpc: true, ..Ht::new(Mcs::new(mcs)?) });
        let frame = make(format, suite.seed(), suite.octets(length))?;
        suite.push(purpose, frame);
    }
    Ok(())
}
