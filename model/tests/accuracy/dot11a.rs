//! 802.11a.

use crate::{db, noise};
use ofdmtx_model::phy::dot11a::{fields::peak_psdu, *};
use ofdmtx_model::{Width, sample::to_float, stage::bits::BitOrder::LsbFirst};

fn config(bits: u32) -> Config {
    Config { width: Width::new(bits).unwrap(), ..Config::default() }
}

fn random_frame(rate: Rate) -> Frame {
    Frame::new(rate, Seed::new(0x23).unwrap(), noise(0, MAX_LENGTH, LsbFirst)).unwrap()
}

#[test]
fn error_and_level_are_within_limits_at_every_rate() {
    // An ideal quantiser gives -37 dB at 8 bits, and 6 dB less for each further bit.
    for (bits, limit) in [(8, -36.5), (10, -48.0), (12, -55.0), (14, -70.0), (16, -75.0)] {
        let mut errors = Vec::new();
        for rate in Rate::ALL {
            let frame = random_frame(rate);
            // The preamble is a rounded table, and would flatter the figure.
            let fixed: Vec<_> =
                Transmitter::new(config(bits)).samples(&frame).into_iter().skip(320).map(to_float).collect();
            let exact = &FloatTransmitter::new(config(bits)).samples(&frame)[320..];
            assert_eq!(fixed.len(), exact.len());
            let energy: f64 = std::iter::zip(&fixed, exact).map(|(x, y)| (x - y).norm_sqr()).sum();
            let error = db(energy / exact.iter().map(|x| x.norm_sqr()).sum::<f64>());
            assert!(error <= limit, "{bits} bits, {} Mb/s: {error:.1} dB", rate.mbps());
            errors.push(error);
            let (i, q) = fixed.iter().fold((0.0, 0.0), |(i, q), x| (i + x.re * x.re, q + x.im * x.im));
            for level in [i, q].map(|energy| db(energy / fixed.len() as f64)) {
                assert!((-18.0..=-15.0).contains(&level), "{} Mb/s: {level:.1} dBFS", rate.mbps());
            }
        }
        println!("{bits:2} bits: {errors:.1?} dB");
    }
}

#[test]
fn peaks_clip_to_full_scale_and_never_wrap() {
    for bits in [8, 12, 16] {
        for rate in Rate::ALL {
            let seed = Seed::new(0x11).unwrap();
            let frame = Frame::new(rate, seed, peak_psdu(Dialect::Standard, seed, 200)).unwrap();
            let config = Config { window: Window::None, ..config(bits) };
            let exact = FloatTransmitter::new(config).samples(&frame);
            assert!(exact.iter().any(|x| x.re < -1.02), "{} Mb/s does not clip", rate.mbps());
            for (fixed, exact) in std::iter::zip(Transmitter::new(config).samples(&frame), exact) {
                let error = to_float(fixed) - to_float(config.width.quantise(exact));
                assert!(error.norm() < 0.012, "{bits} bits: {fixed:?} for {exact}");
            }
        }
    }
}
