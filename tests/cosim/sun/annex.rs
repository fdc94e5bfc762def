//! Annex K is built in, and the conformance suite checks it on every engine. Annexes L and M are outside data.

use ofdmtx::conform::{Engine, sun};
use ofdmtx::model::annex::Annex;
use ofdmtx::model::phy::sun::{Dialect, Fcs};
use ofdmtx::sim::Backend;
use ofdmtx_kit::common::ok;
use ofdmtx_kit::data;
use ofdmtx_kit::on_slow_backends;
use std::fs;

on_slow_backends!(the_hardware_reproduces_annex_k);

fn reproduces_annex_k(engine: Engine) {
    let checks = ok(sun::draft(engine));
    assert!(checks.len() == 11 && checks.iter().all(|check| check.outcome.is_ok()), "{checks:#?}");
}

#[test]
fn both_models_reproduce_annex_k() {
    reproduces_annex_k(Engine::Float);
    reproduces_annex_k(Engine::Model);
}

fn the_hardware_reproduces_annex_k(backend: Backend) {
    reproduces_annex_k(Engine::Hardware(backend));
}

#[test]
#[ignore = "needs the outside data and Icarus Verilog"]
fn outside_data_annexes_l_and_m_are_reproduced_to_the_sample() {
    let read = |entry: std::io::Result<fs::DirEntry>| -> (&str, &str) {
        let entry = entry.unwrap();
        (entry.file_name().into_string().unwrap().leak(), fs::read_to_string(entry.path()).unwrap().leak())
    };
    let files: Vec<_> = fs::read_dir(data::path("vectors/outside/802.15.4g")).unwrap().map(read).collect();
    let printed = Annex { name: "802.15.4g", files: files.leak() };
    for engine in [Engine::Float, Engine::Model, Engine::Hardware(Backend::Icarus)] {
        let checks = ok(sun::published(engine, printed));
        assert!(checks.len() == 25 && checks.iter().all(|check| check.outcome.is_ok()), "{engine:?}: {checks:#?}");
        println!("{engine:?}: {:?}, {:?}", checks[13].outcome, checks[24].outcome);
    }
}

#[test]
#[ignore = "needs the outside data"]
fn outside_data_a_captured_frame_ends_in_the_16_bit_fcs() {
    // The file holds one frame, after the headers of the file and of the record.
    let capture = fs::read(data::path("captures/zigbee-transport-key-skke_1.pcap")).unwrap();
    assert!(Fcs::Crc16.ends(Dialect::Standard, &capture[24 + 16..]));
}
