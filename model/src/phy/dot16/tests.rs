//! The whole transmitter.

use super::*;
use crate::phy::testing::*;
use crate::stage::{bits::BitOrder::MsbFirst, mapper::Point};
use num_complex::Complex64;

/// A core with a table in the place of P_SUB.
fn config(bits: u32) -> Config {
    let sign = |octet: u8| if octet & 1 == 1 { -1.0 } else { 1.0 };
    let values = noise(200).into_iter().map(|octet| Complex64::new(sign(octet), sign(octet >> 1)));
    let table = SubchannelPreamble::new(symbol::used_carriers().zip(values)).unwrap();
    Config { width: width(bits), subchannel_preamble: Some(table), ..Config::default() }
}

fn frame(burst: Burst, symbols: usize) -> Frame {
    Frame::new(burst, noise(burst.capacity(symbols))).unwrap()
}

#[test]
fn both_examples_are_reproduced() {
    for example in annex::EXAMPLES {
        let trace = FloatTransmitter::new(config(12)).trace(&example.frame().unwrap());
        assert!(trace.bits.starts_with(&example.bits("input").unwrap()));
        assert_eq!(trace.scrambled, example.randomized().unwrap());
        assert_eq!(trace.coded, example.bits("coded").unwrap());
        assert_eq!(trace.interleaved, example.bits("interleaved").unwrap());
        assert_close(trace.data_carriers().flatten().copied(), &example.carriers().unwrap().concat(), 1e-9);
    }
}

#[test]
fn a_zero_bit_is_a_positive_level() {
    let frame = frame(Burst { rate: Rate::ALL[6], ..Burst::default() }, 1);
    let trace = FloatTransmitter::new(Config::default()).trace(&frame);
    let level = |bits| [3.0, 1.0, 5.0, 7.0, -3.0, -1.0, -5.0, -7.0][MsbFirst.number(bits) as usize] / 42_f64.sqrt();
    let expected = trace.interleaved.chunks(6).map(|bits| Complex64::new(level(&bits[..3]), level(&bits[3..])));
    assert_close(expected, &trace.points, 1e-9);
}

#[test]
fn fixed_point_follows_floating_point() {
    for (bits, link) in [(12, Link::Uplink), (16, Link::Downlink)] {
        let (config, frame) = (config(bits), frame(Burst { rate: Rate::ALL[5], link, ..Burst::default() }, 1));
        let transmitter = Transmitter::new(config);
        let samples = transmitter.samples(&frame);
        assert_eq!((transmitter.config(), samples.len()), (config, frame.sample_count(config)));
        assert_follows(&samples, &FloatTransmitter::new(config).samples(&frame), config.width);
    }
}

/// The whole band bounds every subchannel. The bound takes only magnitudes, so one P_SUB stands for all. The two
/// boosted preambles are constants, and are simply transformed.
#[test]
fn no_payload_can_overflow_the_ifft() {
    let data = Subchannel::FULL.layout().place(&[corner(Rate::ALL.map(Rate::modulation)); 192], &[Complex64::ONE; 8]);
    let [table, even, four] = Training::ALL.map(|training| training.bins(config(12), Subchannel::FULL));
    let mut tried = Vec::new();
    for config in (8..=16).map(|bits| Config { width: width(bits), ..Config::default() }) {
        let plan = (config.ifft(), config.scale());
        if tried.contains(&plan) {
            continue;
        }
        let points = |bins: &[Complex64]| -> Vec<Point> { bins.iter().map(|&bin| plan.1.quantise(bin)).collect() };
        assert_headroom(&plan.0, &points(&data), config);
        assert_headroom(&plan.0, &points(&table), config);
        assert!(!wraps(&plan.0, &points(&even)) && !wraps(&plan.0, &points(&four)), "{config:?}");
        assert_narrower_overflows(&plan.0, &points(&data));
        tried.push(plan);
    }
}

#[test]
fn regression_pin() {
    let (mut pin, full) = (Pin::default(), Burst::default());
    let mut add = |name: String, config: Config, frame: Frame| pin.add(name, &Transmitter::new(config).samples(&frame));
    // Every rate at every size of allocation, and every subchannel index.
    for count in [16, 8, 4, 2, 1] {
        let subchannels = Subchannel::all().filter(|subchannel| subchannel.count() == count).cycle();
        for (subchannel, rate) in subchannels.zip(Rate::ALL.into_iter().cycle()).take((16 / count).max(7)) {
            let burst = Burst { rate, subchannel, ..full };
            let name = format!("{rate}, subchannel {}", subchannel.index());
            add(name, Config::default(), frame(burst, burst.fewest_symbols(1)));
        }
    }
    for (prefix, bits) in std::iter::zip(Prefix::ALL, [8, 12, 13, 16]) {
        let burst = Burst { rate: Rate::ALL[6], prefix, link: Link::Downlink, ..full };
        add(format!("downlink, prefix 1/{}, {bits} bits", prefix.divisor()), config(bits), frame(burst, 1));
    }
    let burst = Burst { subchannel: Subchannel::new(4).unwrap(), midamble: Midamble::ALL[1], ..full };
    add("P_SUB, a midamble and fill".into(), config(12), Frame::with_symbols(burst, Some(5), noise(3)).unwrap());
    pin.check("dot16");
}

#[test]
fn the_fast_twin_equals_the_plain_transmitter() {
    let (config, full) = (config(12), Burst { rate: Rate::ALL[1], ..Burst::default() });
    let (plain, mut fast) = (Transmitter::new(config), fast::FastTransmitter::new(config));
    let part =
        Burst { rate: Rate::ALL[4], subchannel: Subchannel::new(2).unwrap(), midamble: Midamble::ALL[1], ..full };
    // Reed-Solomon blocks go in fours. The second burst needs more of the same sequence, and the third another one.
    let downlink = Burst { link: Link::Downlink, prefix: Prefix::ALL[2], seed: Seed::new(0x1234).unwrap(), ..full };
    let frames = [Frame::with_symbols(part, Some(5), noise(20)).unwrap(), frame(full, 7), frame(downlink, 1)];
    for frame in frames {
        let mut samples = vec![crate::Sample::default(); frame.sample_count(config)];
        fast.write(&frame, &mut samples);
        assert!(samples == plain.samples(&frame), "{:?}", frame.burst());
    }
}
