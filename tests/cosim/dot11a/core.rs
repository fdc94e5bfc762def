//! The whole 802.11a core.

use ofdmtx::model::phy::dot11a::{fields::peak_psdu, *};
use ofdmtx::phy::Config::Dot11a;
use ofdmtx::rtl::phy::dot11a::verilog;
use ofdmtx::sim::{Backend, Stall, lint};
use ofdmtx_kit::common::*;
use ofdmtx_kit::rig::{Rig, assert_interface};
use ofdmtx_kit::standards::dot11a::*;
use ofdmtx_kit::with_every_dot11a_check;
use ofdmtx_kit::{on_every_backend, on_slow_backends};

macro_rules! on_the_default_core {
    ($($check:ident),+) => {
        on_every_backend!($($check),+);
        $(fn $check(backend: Backend) {
            ofdmtx_kit::checks::dot11a::$check(&Rig::new(Dot11a(Config::default()), backend));
        })+
    };
}
with_every_dot11a_check!(on_the_default_core);

fn other_configurations() -> impl Iterator<Item = Config> {
    let plain = Config { window: Window::None, ..Config::default() };
    let draft = Config { dialect: Dialect::Draft, ..Config::default() };
    (8..=16).filter(|&bits| bits != 12).map(with_bits).chain([plain, draft])
}

fn mixed_frames(config: Config) -> Vec<Frame> {
    let peak = Frame::new(Rate::ALL[7], Seed::default(), peak_psdu(config.dialect, Seed::default(), 60)).unwrap();
    vec![
        frame(Rate::ALL[1], 9, 1),
        frame(Rate::ALL[3], 20, 2),
        frame(Rate::ALL[4], 20, 3),
        frame(Rate::ALL[6], 40, 4),
        peak,
    ]
}

on_slow_backends!(every_other_configuration);

fn every_other_configuration(backend: Backend) {
    for config in other_configurations() {
        Rig::new(Dot11a(config), backend).run(&mixed_frames(config), Stall::Light);
    }
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn one_clock_of_reset_leaves_nothing_unknown() {
    let config = Config::default();
    Rig::new(Dot11a(config), Backend::Icarus.no_init()).run(&mixed_frames(config), Stall::None);
}

#[test]
#[ignore = "needs Verilator"]
fn every_configuration_lints_clean() {
    for config in other_configurations().chain([Config::default()]) {
        ok(lint::verilator(&verilog(config)));
    }
}

#[test]
fn the_file_is_deterministic_and_keeps_to_its_prefix() {
    assert_interface(Dot11a(Config::default()), "ofdmtx_80211a");
}
