//! 802.16: fixed point against floating point.

mod support;

use ofdmtx_model::phy::dot16::*;
use ofdmtx_model::{Width, sample::to_float, stage::bits::BitOrder::MsbFirst};
use support::{db, noise};

fn config(bits: u32) -> Config {
    Config { width: Width::new(bits).unwrap(), ..Config::default() }
}

fn random_frame(burst: Burst, symbols: usize) -> Frame {
    Frame::new(burst, noise(0, burst.capacity(symbols), MsbFirst)).unwrap()
}

/// The error of a range of samples in dB, and the level of a rail in dBFS.
fn measure(config: Config, frame: &Frame, first: usize, count: usize) -> (f64, f64) {
    let (fixed, exact) = (Transmitter::new(config).samples(frame), FloatTransmitter::new(config).samples(frame));
    assert_eq!([fixed.len(), exact.len()], [frame.sample_count(config); 2]);
    let pairs = std::iter::zip(&fixed[first..][..count], &exact[first..]);
    let (noise, signal) =
        pairs.fold((0.0, 0.0), |(n, s), (&x, y)| (n + (to_float(x) - y).norm_sqr(), s + y.norm_sqr()));
    (db(noise / signal), db(signal / 2.0 / count as f64))
}

#[test]
fn error_and_level_are_within_limits_at_every_rate() {
    for (bits, limit) in [(8, -36.0), (10, -47.5), (12, -53.0), (14, -69.0), (16, -74.0)] {
        let errors = Rate::ALL.map(|rate| {
            let (error, level) =
                measure(config(bits), &random_frame(Burst { rate, ..Burst::default() }, 40), 320, 40 * 320);
            assert!(
                error <= limit && (-18.0..=-15.0).contains(&level),
                "{bits} bits, {rate}: {error} dB, {level} dBFS"
            );
            error
        });
        println!("{bits:2} bits: {errors:.1?} dB");
    }
}

#[test]
fn every_single_subchannel_is_within_45_db_at_every_rate() {
    for subchannel in Subchannel::all().filter(|subchannel| subchannel.count() == 1) {
        let frames = Rate::ALL.map(|rate| random_frame(Burst { rate, subchannel, ..Burst::default() }, 40));
        let errors = frames.map(|frame| measure(config(12), &frame, 0, 40 * 320).0);
        println!("index {:2}: {errors:.1?} dB", subchannel.index());
        assert!(errors.iter().all(|&error| error <= -45.0));
    }
}

#[test]
fn the_long_preamble_passes_the_ifft_without_overflow() {
    let frame = random_frame(Burst { link: Link::Downlink, ..Burst::default() }, 1);
    for (bits, first) in [(12, 0), (12, 320), (16, 0), (16, 320)] {
        let (error, level) = measure(config(bits), &frame, first, 320);
        assert!(error < -55.0 && (level + 13.1).abs() < 0.2, "{bits} bits: {error} dB, {level} dBFS");
    }
}
