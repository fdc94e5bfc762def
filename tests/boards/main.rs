//! The DAC path, the host link and whole boards.

mod descriptions;
mod driver;
mod interpolator;
mod link;
mod quality;
#[cfg(unix)]
mod send;
#[cfg(unix)]
mod simulated;
mod standards;
#[cfg(unix)]
mod wire;

use ofdmtx::model::Width;
use ofdmtx::model::phy::dot11a::{Config, Frame, Rate, Seed};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn config(bits: u32) -> Config {
    Config { width: Width::new(bits).unwrap(), ..Config::default() }
}

fn random(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

fn random_frame(mbps: u32, length: usize, seed: u64) -> Frame {
    let mut psdu = vec![0; length];
    random(seed).fill_bytes(&mut psdu);
    Frame::new(Rate::from_mbps(mbps).unwrap(), Seed::default(), psdu).unwrap()
}
