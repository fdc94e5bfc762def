//! 802.15.4g: the annexes, and the hardware against the model.

mod annex;
mod board;
mod core;
mod interpolator;
mod stages;

use ofdmtx::model::Width;
use ofdmtx::model::phy::sun::{Config, Frame, Mode, PhyOption, Scrambler};
use ofdmtx_kit::rig;
use rand::RngCore;

fn config(option: PhyOption, bits: u32) -> Config {
    Config { width: Width::new(bits).unwrap(), option, ..Config::default() }
}

/// A frame whose payload and scrambler follow from its length and MCS.
fn frame(mode: Mode, length: usize) -> Frame {
    let mut psdu = vec![0; length];
    rig::random(u64::from(mode.mcs()) << 16 | length as u64).fill_bytes(&mut psdu);
    Frame::new(mode, Scrambler::ALL[(length + mode.mcs() as usize) % 4], psdu).unwrap()
}

fn mode(option: PhyOption, mcs: u32, interleaving: bool) -> Mode {
    Mode::new(option, mcs, interleaving).unwrap()
}

/// For each mode, a frame of two blocks or more.
fn every_mode(option: PhyOption) -> Vec<Frame> {
    let length = |n: usize, mode: Mode| (mode.block_symbols() * mode.data_bits()).div_ceil(8) + n % 3;
    Mode::all(option).enumerate().map(|(n, mode)| frame(mode, length(n, mode))).collect()
}
