//! Each stage of the 802.11a core alone.

use ofdmtx::model::Width;
use ofdmtx::model::phy::dot11a::{symbol::SIZE, *};
use ofdmtx::model::stage::framer::{Field, join_fixed};
use ofdmtx::model::stage::ifft::{self, Rotation, bit_reversed};
use ofdmtx::model::stage::mapper::Point;
use ofdmtx::rtl::stage::framer::{Framer, Shape};
use ofdmtx::rtl::stage::ifft::Ifft;
use ofdmtx::sim::stages::{dot11a::Stages, feed_points, points};
use ofdmtx::sim::{Backend, Scenario, Simulation, Stall, compare};
use ofdmtx_kit::common::*;
use ofdmtx_kit::on_slow_backends;
use ofdmtx_kit::standards::dot11a::*;
use proptest::prelude::*;

on_slow_backends!(each_stage_equals_the_model, the_ifft_serves_every_size, the_framer_takes_any_prefix_and_stall);

fn each_stage_equals_the_model(backend: Backend) {
    let config = Config::default();
    let stages = ok(Stages::new(config, backend));
    check(16, (frames(5), stalls(), any::<u64>()), |(frame, stall, seed)| {
        let model = Transmitter::new(config).trace(&frame);
        let hardware = ok(stages.trace(&frame, &Scenario::new().stall_all(stall).seed(seed).patience(100_000)));
        for (rate, model, hardware) in
            [(Rate::SIGNAL, model.signal, hardware.signal), (frame.rate(), model.data, hardware.data)]
        {
            ok(compare("fields", rate.data_bits(), &model.bits, &hardware.bits));
            ok(compare("scrambler", rate.data_bits(), &model.scrambled, &hardware.scrambled));
            ok(compare("encoder", rate.coded_bits(), &model.coded, &hardware.coded));
            ok(compare("interleaver", rate.coded_bits(), &model.interleaved, &hardware.interleaved));
            ok(compare("mapper", symbol::DATA_CARRIERS, &model.points, &hardware.points));
            ok(compare("carriers", SIZE, &model.carriers.concat(), &hardware.carriers.concat()));
            ok(compare("ifft", SIZE, &model.transformed.concat(), &hardware.transformed.concat()));
            ok(compare("limiter", SIZE, &model.symbols.concat(), &hardware.symbols.concat()));
        }
    });
}

fn any_points(bits: u32, count: usize) -> impl Strategy<Value = Vec<Point>> {
    let (low, high) = (-1 << (bits - 1), (1 << (bits - 1)) - 1);
    let rail = move || prop_oneof![Just(low), Just(high), low..=high];
    prop::collection::vec((rail(), rail()).prop_map(|(re, im)| Point::new(re, im)), count)
}

/// The widths are too small for these inputs, so hardware and model must also wrap alike.
fn the_ifft_serves_every_size(backend: Backend) {
    for size in [16_usize, 32, 64, 128, 256] {
        let rotations = vec![Rotation { amplitude: 700.0, shift: 10, bits: 11 }; (size.ilog2() as usize - 1) / 2];
        let plan = ifft::Ifft::new(size, 10, &rotations).unwrap();
        let make = {
            let plan = plan.clone();
            move || Ifft::new(&plan, 5)
        };
        let simulation = ok(Simulation::new("ifft", make, backend));
        check(2, any_points(10, 3 * size), |bins| {
            let reversed: Vec<_> =
                (0..bins.len()).map(|n| bins[n / size * size + bit_reversed(n % size, size)]).collect();
            let scenario =
                Scenario::new().counter("phase", size).bursts("input", size, size + 5).stall_all(Stall::Light);
            let scenario = feed_points(scenario, &reversed).feed("input", "last", vec![false; bins.len()]);
            let trace = ok(simulation.run(&scenario.expect("output", bins.len())));
            let expected: Vec<_> = bins.chunks(size).flat_map(|bins| plan.transform(bins)).collect();
            ok(compare("ifft", size, &expected, &points(trace.stream("output"))));
        });
    }
}

fn the_framer_takes_any_prefix_and_stall(backend: Backend) {
    const PREFIXES: [usize; 3] = [16, 8, 2];
    let width = Width::default();
    let preamble = preamble::Preamble::fixed(Dialect::Standard, width);
    for (window, fields) in [(Window::Annex, 2), (Window::None, 2), (Window::None, 0)] {
        let make = {
            let preamble = preamble.clone();
            move || {
                Framer::new(Shape {
                    size: SIZE,
                    prefixes: &PREFIXES,
                    preamble: &preamble.fields()[..fields],
                    width,
                    window,
                })
            }
        };
        let simulation = ok(Simulation::new("framer", make, backend));
        // With no interleaver here to wait for room, three symbols are as many as always fit.
        check(6, (any_points(12, 3 * SIZE), [0..3_usize, 0..3, 0..3], stalls()), |(codes, choices, stall)| {
            let samples: Vec<_> = codes.iter().map(|&code| width.saturate(code)).collect();
            let symbols =
                std::iter::zip(samples.chunks(SIZE), choices).map(|(period, n)| Field::symbol(period, PREFIXES[n]));
            let frame = join_fixed(preamble.fields().into_iter().take(fields).chain(symbols), window, width);
            let scenario = feed_points(Scenario::new().counter("phase", SIZE).bursts("input", SIZE, 0), &codes)
                .feed("input", "prefix", (0..3 * SIZE).map(|n| choices[n / SIZE]))
                .feed("input", "last", (0..3 * SIZE).map(|n| n / SIZE == 2))
                .drive("start", 1, 1)
                .drive("start", 2, 0);
            // A prefix is noted in the place of a preamble symbol, which must have begun by then.
            let stall = if choices == [0; 3] || fields == 0 { stall } else { Stall::None };
            let scenario = scenario.bursts("input", SIZE, if fields == 0 { 0 } else { 2 * SIZE });
            let trace = ok(simulation.run(&scenario.stall("output", stall).expect("output", frame.len())));
            let expected: Vec<_> = frame.iter().map(|&sample| width.code(sample)).collect();
            ok(compare("framer", symbol::LENGTH, &expected, &points(trace.stream("output"))));
            assert_eq!(trace.stream("output").field("last").iter().position(|&last| last == 1), Some(frame.len() - 1));
        });
    }
}
