//! The corner cases of 802.11a.

use anyhow::Result;
use ofdmtx_model::phy::dot11a::{Dialect, Frame, MAX_LENGTH, Rate, Seed, fields};

use crate::Suite;

/// The most octets that so many symbols hold.
fn filling(rate: Rate, symbols: usize) -> usize {
    (symbols * rate.data_bits() - fields::SERVICE_BITS - fields::TAIL_BITS) / 8
}

fn add(suite: &mut Suite<Frame>, purpose: &'static str, rate: Rate, length: usize) -> Result<()> {
    let frame = Frame::new(rate, Seed::new(suite.seed())?, suite.octets(length))?;
    suite.push(purpose, frame);
    Ok(())
}

pub fn fill(dialect: Dialect, suite: &mut Suite<Frame>) -> Result<()> {
    for rate in Rate::ALL {
        add(suite, "shortest frame", rate, 1)?;
    }
    for rate in Rate::ALL {
        add(suite, "least padding in 3 symbols", rate, filling(rate, 3))?;
        add(suite, "one octet more: the tail reaches a 4th symbol", rate, filling(rate, 3) + 1)?;
    }
    for rate in Rate::ALL {
        let seed = Seed::new(suite.seed())?;
        let psdu = fields::peak_psdu(dialect, seed, filling(rate, 4));
        suite.push("peak: the payload scrambles to zeros", Frame::new(rate, seed, psdu)?);
    }
    let [slowest, .., fastest] = Rate::ALL;
    add(suite, "ends on the last pilot polarity", slowest, filling(slowest, 126))?;
    add(suite, "pilot polarity wraps", slowest, filling(slowest, 128))?;
    add(suite, "longest PSDU, fastest rate", fastest, MAX_LENGTH)?;
    add(suite, "longest PSDU, slowest rate", slowest, MAX_LENGTH)
}
