//! 802.11n.

use crate::{db, noise};
use num_complex::Complex64;
use ofdmtx_model::phy::dot11n::*;
use ofdmtx_model::{Width, sample::to_float, stage::bits::BitOrder::LsbFirst};

/// A frame whose payload is random, and follows from its length.
pub fn random_frame(bandwidth: Bandwidth, format: Format, length: usize) -> Frame {
    let psdu = noise(length as u32, length, LsbFirst);
    Frame::new(bandwidth, format, Seed::new(1 + length as u32 % 127).unwrap(), psdu).unwrap()
}

fn config(bandwidth: Bandwidth, bits: u32) -> Config {
    Config { width: Width::new(bits).unwrap(), bandwidth, ..Config::default() }
}

fn power(samples: &[Complex64]) -> f64 {
    samples.iter().map(Complex64::norm_sqr).sum::<f64>() / samples.len() as f64
}

#[test]
fn error_and_level_are_within_limits_in_every_format() {
    for (bits, limit) in [(8, -36.0), (10, -47.5), (12, -53.0), (14, -65.0), (16, -65.0)] {
        for bandwidth in Bandwidth::ALL {
            let config = config(bandwidth, bits);
            let (model, float) = (Transmitter::new(config), FloatTransmitter::new(config));
            let mut worst = f64::MIN;
            for format in Format::all().take(if bits == 12 { 40 } else { 16 }) {
                let frame = random_frame(bandwidth, format, 6 * format.data_bits(bandwidth));
                let fixed: Vec<_> = model.samples(&frame).into_iter().map(to_float).collect();
                let exact = float.samples(&frame);
                assert_eq!([fixed.len(), exact.len()], [frame.sample_count(config.window); 2]);
                let errors: Vec<_> = std::iter::zip(&fixed, &exact).map(|(x, y)| x - y).collect();
                // L-STF and L-LTF are a rounded table, and would flatter the figure.
                let (headers, data) = (320 * bandwidth.channels()..frame.data_start(), frame.data_start()..fixed.len());
                for part in [headers, data.clone()] {
                    worst = worst.max(db(power(&errors[part.clone()]) / power(&exact[part])));
                }
                let i = power(&fixed[data.clone()].iter().map(|x| x.re.into()).collect::<Vec<_>>());
                for level in [i, power(&fixed[data]) - i].map(db) {
                    assert!((-18.0..=-15.0).contains(&level), "{format}: {level:.1} dBFS");
                }
            }
            println!("{bits:2} bits, {} MHz: {worst:.1} dB at worst", bandwidth.mhz());
            assert!(worst <= limit, "{bits} bits, {bandwidth:?}: {worst:.1} dB");
        }
    }
}

#[test]
fn only_six_lengths_are_on_a_tie_of_the_extra_symbol_rule() {
    let frames = (0..8).flat_map(|mcs| (1..=65535).map(move |length| (mcs, length)));
    let ties = frames.filter(|&(mcs, length)| LdpcSizes::new(Bandwidth::Mhz20, Mcs::ALL[mcs], length, false).tie);
    assert_eq!(ties.collect::<Vec<_>>(), [(0, 58), (1, 118), (5, 178), (5, 538), (7, 610), (7, 1033)]);
}
