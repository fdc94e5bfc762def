//! The corner cases of 802.16.

use anyhow::Result;
use ofdmtx_model::phy::dot16::{Burst, Frame, Link, Midamble, Prefix, Rate, Seed, Subchannel};

use crate::Suite;

/// A subchannel index for each share of the band, from the whole to a sixteenth.
const INDICES: [u32; 5] = [16, 8, 4, 2, 1];

fn make(burst: Burst, seed: u32, psdu: Vec<u8>) -> Result<Frame> {
    // The suite's seeds have 7 bits, and the randomizer's has 15.
    Ok(Frame::new(Burst { seed: Seed::new(seed * 257 % 0x8000)?, ..burst }, psdu)?)
}

pub fn fill(suite: &mut Suite<Frame>) -> Result<()> {
    let mut prefixes = Prefix::ALL.into_iter().cycle();
    for rate in Rate::ALL {
        for index in INDICES {
            let (subchannel, prefix) = (Subchannel::new(index)?, prefixes.next().unwrap_or_default());
            let burst = Burst { rate, subchannel, prefix, ..Burst::default() };
            suite.boundary(Frame::symbols, |seed, psdu| make(burst, seed, psdu))?;
        }
    }
    let downlink = Burst { link: Link::Downlink, ..Burst::default() };
    let midambles = Burst { midamble: Midamble::every(4)?, ..Burst::default() };
    for (purpose, burst) in [("the downlink's long preamble", downlink), ("midambles and a postamble", midambles)] {
        let frame = make(burst, suite.seed(), suite.octets(130))?;
        suite.push(purpose, frame);
    }
    Ok(())
}
