//! Each stage alone against the model.

use super::bursts::frames;
use ofdmtx::conform::{Engine, SUITES};
use ofdmtx::model::phy::dot16::{Config, Frame, Rate, Subchannel, Trace, Transmitter};
use ofdmtx::rtl::stage::reed_solomon::{MAX_DATA, ReedSolomon};
use ofdmtx::sim::{Backend, Scenario, Simulation, Stall, compare, stages::dot16::Stages};
use ofdmtx_kit::common::{check, ok, stalls};
use ofdmtx_kit::on_slow_backends;
use ofdmtx_kit::standards::dot16::with_p_sub;
use proptest::prelude::*;

on_slow_backends!(every_stage_under_stalls, reed_solomon_of_every_shape, both_examples_at_every_stage);

#[track_caller]
fn assert_same(config: Config, frame: &Frame, hardware: &Trace) {
    let model = Transmitter::new(config).trace(frame);
    let (data, coded) = (frame.burst().data_bits(), frame.burst().coded_bits());
    ok(compare("fields", data, &model.bits, &hardware.bits));
    ok(compare("scrambler", data, &model.scrambled, &hardware.scrambled));
    ok(compare("reed_solomon", data, &model.blocks, &hardware.blocks));
    ok(compare("encoder", coded, &model.coded, &hardware.coded));
    ok(compare("interleaver", coded, &model.interleaved, &hardware.interleaved));
    ok(compare("carriers", 256, &model.carriers.concat(), &hardware.carriers.concat()));
    ok(compare("ifft", 256, &model.transformed.concat(), &hardware.transformed.concat()));
    ok(compare("limiter", 256, &model.symbols.concat(), &hardware.symbols.concat()));
    assert_eq!(model.points, hardware.points);
}

fn every_stage_under_stalls(backend: Backend) {
    let config = with_p_sub();
    let stages = ok(Stages::new(config, backend));
    let stall = prop::sample::select(vec![Stall::None, Stall::Light, Stall::AfterValid]);
    check(4, (frames(5), stall, any::<u64>()), |(frame, stall, seed)| {
        assert_same(config, &frame, &ok(stages.trace(&frame, &Scenario::new().stall_all(stall).seed(seed))));
    });
}

fn reed_solomon_of_every_shape(backend: Backend) {
    let simulation = ok(Simulation::new("reed_solomon", ReedSolomon::default, backend));
    let extreme = ofdmtx::model::stage::reed_solomon::ReedSolomon::new(MAX_DATA, 1);
    for code in Rate::ALL.map(|rate| rate.reed_solomon(Subchannel::FULL)).into_iter().chain([extreme]) {
        let strategy = (prop::collection::vec(any::<u8>(), 4 * code.data()), stalls(), stalls());
        check(2, strategy, |(octets, input, output)| {
            let sent = |octets: &[u8]| octets.iter().map(|octet| u64::from(octet.reverse_bits())).collect::<Vec<_>>();
            let expected = sent(&code.encode(&octets));
            let scenario =
                (Scenario::new().constant("data_octets", code.data()).constant("parity_octets", code.parity()))
                    .feed("input", "data", sent(&octets))
                    .feed("input", "last", (1..=octets.len()).map(|n| n == octets.len()))
                    .stall("input", input)
                    .stall("output", output);
            let trace = ok(simulation.run(&scenario.expect("output", expected.len())));
            ok(compare("reed_solomon", code.data() + code.parity(), &expected, &trace.stream("output").field("data")));
            assert_eq!(
                trace.stream("output").field("last").iter().position(|&last| last == 1),
                Some(expected.len() - 1)
            );
        });
    }
}

fn both_examples_at_every_stage(backend: Backend) {
    let (_, suite) = SUITES.iter().find(|(phy, _)| *phy == "802.16").unwrap();
    for engine in [Engine::Float, Engine::Model, Engine::Hardware(backend)] {
        let checks = ok(suite(engine));
        assert!(checks.len() == 12 && checks.iter().all(|check| check.outcome.is_ok()), "{engine:?}: {checks:#?}");
    }
}
