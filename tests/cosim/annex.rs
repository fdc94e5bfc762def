//! Every engine against the standards' worked examples.

use ofdmtx::conform::{Engine, SUITES};
use ofdmtx::model::phy::dot11a::annex;
use ofdmtx::phy::Config;
use ofdmtx::sim::{Backend, Fabric, Stall};
use ofdmtx_kit::common::*;
use ofdmtx_kit::on_slow_backends;
use ofdmtx_kit::rig::Rig;

fn conforms(engine: Engine) {
    for (phy, suite) in SUITES {
        let checks = ok(suite(engine));
        let failures: Vec<_> = checks.iter().filter(|check| check.outcome.is_err()).collect();
        assert!(!checks.is_empty() && failures.is_empty(), "{phy}: {failures:#?}");
    }
}

#[test]
fn the_model_reproduces_every_table() {
    conforms(Engine::Model);
    conforms(Engine::Float);
}

#[test]
fn all_24_tables_of_both_802_11a_annexes_are_checked() {
    let checks: Vec<_> = SUITES.iter().flat_map(|(_, suite)| ok(suite(Engine::Model))).collect();
    for annex in [annex::ANNEX_G, annex::ANNEX_E] {
        assert_eq!(checks.iter().filter(|check| check.annex == annex.name).count(), 24);
    }
}

on_slow_backends!(the_hardware_reproduces_every_table);

fn the_hardware_reproduces_every_table(backend: Backend) {
    conforms(Engine::Hardware(backend));
}

#[test]
#[ignore = "needs Icarus Verilog, Verilator and yosys"]
fn the_annex_g_frame_is_identical_on_every_backend() {
    let frames = [ok(annex::frame(annex::ANNEX_G))];
    for backend in [Backend::RustHdl, Backend::Icarus, Backend::Verilator, Backend::Netlist(Fabric::Ice40Dsp)] {
        Rig::new(Config::default(), backend).run(&frames, Stall::None);
    }
}
