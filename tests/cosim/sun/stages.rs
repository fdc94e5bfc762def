//! Each stage against the model's.

use super::{config, frame, mode};
use ofdmtx::model::phy::sun::{Config, Dialect, PhyOption, Transmitter};
use ofdmtx::model::stage::ifft::{Ifft, Rotation};
use ofdmtx::model::stage::mapper::Point;
use ofdmtx::rtl::stage::ifft::FoldedIfft;
use ofdmtx::sim::stages::{feed_points, points, sun::Stages};
use ofdmtx::sim::{Backend, Scenario, Simulation, Stall, compare};
use ofdmtx_kit::common::ok;
use ofdmtx_kit::on_slow_backends;
use ofdmtx_kit::rig::random;
use rand::RngCore;

on_slow_backends!(every_intermediate_result, the_folded_ifft_at_every_size);

fn every_intermediate_result(backend: Backend) {
    for (dialect, mcs, interleaving) in
        [(Dialect::Standard, 1, true), (Dialect::Standard, 6, false), (Dialect::Draft, 5, true)]
    {
        let config = Config { dialect, ..config(PhyOption::Three, 12) };
        let frame = frame(mode(config.option, mcs, interleaving), 9);
        let actual = ok(ok(Stages::new(config, backend)).trace(&frame, &Scenario::new().stall_all(Stall::Light)));
        let mut expected = Transmitter::new(config).trace(&frame);
        (expected.header.encoded, expected.data.encoded, expected.samples) = Default::default();
        assert_eq!(actual, expected);
    }
}

/// Plans that no core has: full-range bins, and a different shift and width for each rotation.
fn the_folded_ifft_at_every_size(backend: Backend) {
    let rotations = [(900.0, 11, 13), (3001.0, 13, 14), (700.0, 12, 14)];
    let rotations = rotations.map(|(amplitude, shift, bits)| Rotation { amplitude, shift, bits });
    for size in [16_usize, 32, 64, 128, 256] {
        let plan = ok(Ifft::new(size, 11, &rotations[..(size.ilog2() as usize - 1) / 2]));
        // The input sets the limit: -1024 just fits.
        assert_eq!(plan.headroom(&vec![Point::new(1024, 1024); size]), 1.0);
        let mut random = random(size as u64);
        let mut tones: Vec<Point> = vec![Point::new(-1024, -1024); size];
        tones.extend((0..2 * size).map(|_| Point::new(random.next_u32() as i32 >> 21, random.next_u32() as i32 >> 21)));
        let scenario =
            feed_points(Scenario::new(), &tones).feed("input", "last", (0..3 * size).map(|n| n == 2 * size - 1));
        let scenario = scenario.drive("room", 20 * size as u64, 1).stall_all(Stall::Light).patience(6000);
        let block = plan.clone();
        let simulation = ok(Simulation::new("ifft", move || FoldedIfft::new(&block), backend));
        let trace = ok(simulation.run(&scenario.expect("output", 3 * size)));
        let output = trace.stream("output");
        assert!(output.cycles()[0] > 20 * size as u64, "it did not wait for room");
        let transform = |tones: &[Point]| plan.transform(&[&tones[size / 2..], &tones[..size / 2]].concat());
        let symbols: Vec<_> = tones.chunks(size).map(transform).collect();
        let mut indices = output.field("index");
        let expected: Vec<_> =
            indices.iter().enumerate().map(|(n, &index)| symbols[n / size][index as usize]).collect();
        ok(compare("ifft", size, &expected, &points(output)));
        indices[..size].sort_unstable();
        assert!(indices.into_iter().take(size).eq(0..size as u64));
        assert!((0..3 * size).map(|n| u64::from(n % size == size - 1)).eq(output.field("end")));
        assert!((0..3 * size).map(|n| u64::from(n / size == 1)).eq(output.field("last")));
    }
}
