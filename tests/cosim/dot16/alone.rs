//! The speed of the stages alone that only 802.16 has.

use ofdmtx::model::phy::dot16::{Config, alone::chain};

use crate::alone::{is_as_fast_as_stated, stage};

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_reed_solomon_encoder_is_as_fast_as_stated() {
    let chain = chain(Config::default());
    is_as_fast_as_stated(&stage(&[("phy", "802.16")], "reed_solomon"), 250, |mode| {
        let code = chain.modes[mode as usize].reed_solomon;
        let octets = code.data() + code.parity();
        if code.parity() == 0 { (1, 2) } else { (octets, octets as u64 + 4) }
    });
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_interleaver_is_as_fast_as_stated() {
    let chain = chain(Config::default());
    is_as_fast_as_stated(&stage(&[("phy", "802.16")], "interleaver"), 300, |mode| {
        let mode = &chain.modes[mode as usize];
        let carriers = mode.interleaver.unwrap().block() / mode.modulation.bits();
        (carriers, carriers as u64 + 1)
    });
}
