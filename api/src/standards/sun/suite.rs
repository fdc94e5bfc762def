//! The corner cases of 802.15.4g.

use anyhow::Result;
use ofdmtx_model::phy::sun::{Frame, MAX_LENGTH, Mode, PhyOption, Scrambler};

use crate::Suite;

fn make(mode: Mode, seed: u32, psdu: Vec<u8>) -> Result<Frame> {
    Ok(Frame::new(mode, Scrambler::new(seed % 4)?, psdu)?)
}

pub fn fill(option: PhyOption, suite: &mut Suite<Frame>) -> Result<()> {
    for mode in Mode::all(option) {
        suite.boundary(Frame::symbols, |seed, psdu| make(mode, seed, psdu))?;
    }
    let longest = make(Mode::new(option, 6, false)?, 0, suite.octets(MAX_LENGTH))?;
    suite.push("longest PSDU", longest);
    Ok(())
}
