//! Frames to test with.

use ofdmtx::model::Width;
use ofdmtx::model::phy::dot11n::*;
use ofdmtx_kit::rig;

pub fn config(bandwidth: Bandwidth, bits: u32) -> Config {
    Config { width: Width::new(bits).unwrap(), bandwidth, ..Config::default() }
}

/// A payload and a seed that are random, and follow from the length.
pub fn payload(length: usize) -> (Seed, Vec<u8>) {
    (Seed::new(1 + length as u32 % 127).unwrap(), rig::payload(0, length))
}

pub fn frame(bandwidth: Bandwidth, format: impl Into<Format>, length: usize) -> Frame {
    let (seed, psdu) = payload(length);
    Frame::new(bandwidth, format, seed, psdu).unwrap()
}

pub fn ldpc(mcs: usize, short_gi: bool) -> Ht {
    Ht { ldpc: true, short_gi, ..Ht::new(Mcs::ALL[mcs]) }
}

/// Each MCS's shortest length for every way in which codewords can be sent, and every tie of the extra-symbol rule.
pub fn ldpc_cases(bandwidth: Bandwidth, stbc: bool) -> Vec<(usize, usize)> {
    let mut seen = std::collections::BTreeSet::new();
    let mut is_new = |mcs: usize, length: usize| {
        let s = LdpcSizes::new(bandwidth, Mcs::ALL[mcs], length, stbc);
        let share = s.shares().next().unwrap();
        let rounds = (share.sent - 1) / (share.data + s.code.parity_bits());
        let uneven = [s.shortened, s.punctured, s.repeated].map(|bits| bits % s.codewords != 0);
        let repeats_parity = s.repeated > share.data * s.codewords;
        seen.insert((mcs, s.code, s.codewords.min(3), s.extra_symbol, rounds, repeats_parity, uneven)) || s.tie
    };
    (0..8).flat_map(|mcs| (1..1100).map(move |length| (mcs, length))).filter(|&(mcs, n)| is_new(mcs, n)).collect()
}
