//! The whole transmitter.

use super::{fast::FastTransmitter, *};
use crate::phy::testing::*;
use crate::stage::{carriers::bin, mapper::Point};
use num_complex::Complex64;

fn frame(rate: Rate, length: usize) -> Frame {
    Frame::new(rate, Seed::new(1 + length as u32 % 127).unwrap(), noise(length)).unwrap()
}

/// Each width once, with the windows and dialects in turn.
fn configs() -> impl Iterator<Item = Config> {
    let (windows, dialects) = ([Window::Annex, Window::None], [Dialect::Standard, Dialect::Draft]);
    (8..=16).map(move |n: usize| Config {
        width: width(n as u32),
        window: windows[n % 2],
        dialect: dialects[n / 2 % 2],
    })
}

#[test]
fn both_annexes_are_reproduced() {
    for (dialect, letter) in [(Dialect::Standard, 'g'), (Dialect::Draft, 'e')] {
        let (annex, config) = (annex::of(dialect), Config { dialect, ..Config::default() });
        let (frame, table) = (annex::frame(annex).unwrap(), |number: u32| format!("{letter}{number:02}"));
        let Trace { signal, data, samples } = FloatTransmitter::new(config).trace(&frame);
        let last = data.bits.len() - 144;
        for (number, actual) in [
            (7, &signal.bits[..]),
            (8, &signal.coded),
            (9, &signal.interleaved),
            (13, &data.bits[..144]),
            (14, &data.bits[last..]),
            (16, &data.scrambled[..144]),
            (17, &data.scrambled[last..]),
            (18, &data.coded[..192]),
            (21, &data.interleaved[..192]),
        ] {
            assert_eq!(actual, annex.bits(&table(number)).unwrap(), "{}", table(number));
        }
        let printed = |number: u32| annex.rows(&table(number)).unwrap().complex().unwrap();
        assert_close((-32..32).map(|k| data.carriers[0][bin(k, 64)]), &printed(22), 0.000_501);
        assert_close(samples.iter().map(|sample| sample * FULL_SCALE), &printed(24), 0.000_501);
    }
}

#[test]
fn fixed_point_follows_floating_point_and_the_fast_twin_equals_it() {
    for (config, rate) in configs().zip(Rate::ALL.into_iter().cycle()) {
        let (plain, mut fast) = (Transmitter::new(config), FastTransmitter::new(config));
        assert_eq!([plain.config(), fast.config()], [config; 2]);
        // The second frame finds its SIGNAL symbol ready, and the third does not.
        for frame in [25, 25, 4].map(|length| frame(rate, length)) {
            let samples = plain.samples(&frame);
            assert_follows(&samples, &FloatTransmitter::new(config).samples(&frame), config.width);
            assert!(fast.samples(&frame) == samples, "{config:?}, {rate:?}");
        }
    }
}

#[test]
fn the_trace_has_the_steps_that_no_annex_prints() {
    let (config, rate) = (Config::default(), Rate::ALL[1]);
    let data = Transmitter::new(config).trace(&frame(rate, 1)).data;
    assert_eq!((data.encoded.len(), rate.puncturing().puncture(&data.encoded)), (72, data.coded));
    assert_eq!(data.transformed, [config.ifft().transform(&data.carriers[0])]);
}

#[test]
fn the_peak_psdu_scrambles_to_zeros() {
    for dialect in [Dialect::Standard, Dialect::Draft] {
        let frame = Frame::new(Rate::SIGNAL, Seed::default(), fields::peak_psdu(dialect, Seed::default(), 20)).unwrap();
        assert_eq!((frame.psdu().len(), &fields::scrambled_bits(dialect, &frame)[16..176]), (20, &[false; 160][..]));
    }
}

/// The preamble is a table, and does not pass through the IFFT.
#[test]
fn no_payload_can_overflow_the_ifft() {
    for config in configs() {
        let point = |value: Complex64| -> Point { config.scale().quantise(value) };
        let corner = point(corner(Rate::ALL.map(Rate::modulation)));
        let peaks = symbol::layout().place(&[corner; 48], &[point(Complex64::ONE); 4]);
        assert_headroom(&config.ifft(), &peaks, config);
        if config.width.bits() % 4 == 0 {
            assert_narrower_overflows(&config.ifft(), &peaks);
        }
    }
}

#[test]
fn regression_pin() {
    let mut pin = Pin::default();
    let transmitter = Transmitter::new(Config::default());
    for rate in Rate::ALL {
        pin.add(format!("{} Mb/s", rate.mbps()), &transmitter.samples(&frame(rate, rate.data_bits() / 4)));
    }
    for config @ Config { width, window, dialect } in configs() {
        let samples = Transmitter::new(config).samples(&frame(Rate::ALL[7], 30));
        pin.add(format!("{} bits, window {window:?}, {dialect:?}", width.bits()), &samples);
    }
    let mut fast = FastTransmitter::new(Config::default());
    for rate in [Rate::ALL[0], Rate::ALL[7]] {
        pin.add(format!("{} Mb/s, longest, fast", rate.mbps()), &fast.samples(&frame(rate, MAX_LENGTH)));
    }
    pin.check("dot11a");
}
