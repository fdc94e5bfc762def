//! Bursts to test with.

use ofdmtx::model::Width;
use ofdmtx::model::phy::dot16::*;
use ofdmtx_kit::rig::payload;
use ofdmtx_kit::standards::dot16::with_p_sub;
use proptest::prelude::*;

pub fn with_bits(bits: u32) -> Config {
    Config { width: Width::new(bits).unwrap(), ..with_p_sub() }
}

pub fn uplink(rate: usize, subchannel: u32, prefix: usize) -> Burst {
    let (rate, prefix) = (Rate::ALL[rate], Prefix::ALL[prefix]);
    Burst { rate, subchannel: Subchannel::new(subchannel).unwrap(), prefix, ..Burst::default() }
}

/// At least `symbols` data symbols of random payload, which leaves `fill` octets over if it can.
pub fn frame(burst: Burst, symbols: usize, fill: usize) -> Frame {
    let symbols = symbols.max(burst.fewest_symbols(1));
    let psdu = payload(burst.seed.value().into(), burst.capacity(symbols).saturating_sub(fill).max(1));
    Frame::with_symbols(burst, Some(symbols), psdu).unwrap()
}

/// Any burst of up to `symbols` data symbols. Half have the whole band, and a third of those are downlink.
pub fn frames(symbols: usize) -> impl Strategy<Value = Frame> {
    let fields = (0..7_usize, 1..=31_u32, 0..4_usize, 0..5_usize, 1..0x8000_u32, 0..6_u8);
    (fields, 1..=symbols, prop_oneof![0..3_usize, 0..200_usize]).prop_map(|(fields, symbols, fill)| {
        let (rate, subchannel, prefix, midamble, seed, kind) = fields;
        let seed = Seed::new(seed).unwrap();
        let burst = Burst { seed, ..uplink(rate, if kind < 3 { 16 } else { subchannel }, prefix) };
        match kind {
            0 => frame(Burst { link: Link::Downlink, ..burst }, symbols, fill),
            _ => frame(Burst { midamble: Midamble::ALL[midamble], ..burst }, symbols, fill),
        }
    })
}

/// Every kind of symbol, and every modulation and code rate, in few samples.
pub fn mixed() -> Vec<Frame> {
    vec![
        frame(Burst { link: Link::Downlink, ..uplink(5, 16, 3) }, 2, 9),
        frame(Burst { midamble: Midamble::ALL[1], ..uplink(0, 6, 2) }, 3, 0),
        frame(uplink(3, 16, 1), 1, 1),
        frame(uplink(2, 16, 0), 1, 0),
    ]
}
