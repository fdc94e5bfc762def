//! 802.11a: frames to test with.

use ofdmtx::model::Width;
use ofdmtx::model::phy::dot11a::{Config, Frame, Rate, Seed};
use proptest::prelude::*;
use rand::{RngCore, SeedableRng};

pub fn with_bits(bits: u32) -> Config {
    Config { width: Width::new(bits).unwrap(), ..Config::default() }
}

/// A frame whose payload is random, and follows from its other parameters.
pub fn frame(rate: Rate, length: usize, seed: u32) -> Frame {
    let mut psdu = vec![0; length];
    rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(u64::from(seed) << 16 | length as u64).fill_bytes(&mut psdu);
    Frame::new(rate, Seed::new(seed).unwrap(), psdu).unwrap()
}

/// Frames of any rate and seed, with up to `symbols` DATA symbols or so.
pub fn frames(symbols: usize) -> impl Strategy<Value = Frame> {
    (prop::sample::select(&Rate::ALL[..]), 1..=127_u32).prop_flat_map(move |(rate, seed)| {
        (1..=(symbols * rate.data_bits() / 8).min(4095)).prop_map(move |length| frame(rate, length, seed))
    })
}
