//! The whole transmitter.

use super::{fast::FastTransmitter, symbol::Kind, *};
use crate::phy::{dot11a, testing::*};
use crate::stage::bits::BitOrder::LsbFirst;
use crate::stage::mapper::{Modulation, Point};
use num_complex::Complex64;

fn frame(bandwidth: Bandwidth, format: impl Into<Format>, length: usize) -> Frame {
    Frame::new(bandwidth, format, Seed::new(1 + length as u32 % 127).unwrap(), noise(length)).unwrap()
}

fn config(bandwidth: Bandwidth, bits: u32) -> Config {
    Config { width: width(bits), bandwidth, ..Config::default() }
}

fn ht(mcs: usize, ldpc: bool, short_gi: bool) -> Format {
    Ht { ldpc, short_gi, ..Ht::new(Mcs::ALL[mcs]) }.into()
}

#[test]
fn both_ldpc_examples_are_reproduced() {
    for example in annex::EXAMPLES {
        let table = |n: usize| format!("g{}", example.first_table + n);
        let psdu = annex::LDPC.octets(&table(0)).unwrap();
        let sizes = LdpcSizes::new(example.bandwidth, example.mcs, psdu.len(), example.stbc);
        let scrambled = fields::SCRAMBLER.scramble(Seed::default().value(), &fields::payload_bits(&psdu));
        let codewords = sizes.encode(&scrambled);
        let results = [scrambled.clone(), sizes.shorten(&scrambled), codewords.clone(), sizes.select(&codewords)];
        assert_eq!(results, [2, 3, 4, 5].map(|n| annex::LDPC.bits(&table(n)).unwrap()));
    }
}

#[test]
fn the_trace_of_an_ldpc_frame_has_the_examples_tables() {
    let (example, config) = (annex::EXAMPLES[0], Config::default());
    let (format, psdu) = (Ht { ldpc: true, ..Ht::new(example.mcs) }, annex::LDPC.octets("g33").unwrap());
    let frame = Frame::new(example.bandwidth, format, Seed::default(), psdu).unwrap();
    let data = Transmitter::new(config).trace(&frame).data;
    assert!(LsbFirst.octets(&annex::LDPC.octets("g34").unwrap()).eq(data.bits));
    let printed = ["g35", "g37", "g38", "g38"].map(|table| annex::LDPC.bits(table).unwrap());
    assert_eq!([data.scrambled, data.encoded, data.coded, data.interleaved], printed);
}

#[test]
fn a_legacy_frame_at_20_mhz_is_that_of_the_802_11a_core() {
    for (bits, rate) in (8..=16).zip(Rate::ALL.into_iter().cycle()) {
        let (config, frame) = (config(Bandwidth::Mhz20, bits), frame(Bandwidth::Mhz20, rate, 14));
        let legacy = dot11a::Frame::new(rate, frame.seed(), frame.psdu()).unwrap();
        assert_eq!((frame.command(), frame.txtime_us()), (legacy.command(), legacy.txtime_us()));
        assert!(Transmitter::new(config).samples(&frame) == dot11a::Transmitter::new(config.legacy()).samples(&legacy));
    }
}

#[test]
fn every_field_has_the_power_of_802_11a() {
    for bandwidth in Bandwidth::ALL {
        let trace = FloatTransmitter::new(config(bandwidth, 12)).trace(&frame(bandwidth, ht(1, false, false), 30));
        let preamble = preamble::Preamble::float(bandwidth);
        let symbols = trace.fields().into_iter().flat_map(|(_, field)| &field.symbols);
        for period in symbols.chain([&preamble.short, &preamble.long]) {
            let power = period.iter().map(Complex64::norm_sqr).sum::<f64>() / period.len() as f64;
            assert!((power * FULL_SCALE * FULL_SCALE - 52.0 / 4096.0).abs() < 1e-12);
        }
    }
}

#[test]
fn fixed_point_follows_floating_point_and_the_fast_twin_equals_it() {
    let narrow = Config { window: Window::Annex, ..config(Bandwidth::Mhz20, 10) };
    let wide = Config { window: Window::None, ..config(Bandwidth::Mhz40, 16) };
    let legacy = Format::from(Rate::ALL[5]);
    // Short symbols go in batches of 16. LDPC frames are punctured or repeated, in one codeword or several.
    let long = [(ht(0, false, true), 56), (ht(7, true, true), 560), (ht(2, true, false), 3), (legacy, 30)];
    let short = [(ht(7, false, true), 100), (ht(4, true, false), 101), (ht(1, false, false), 9), (legacy, 1)];
    for (config, frames) in [(narrow, long), (wide, short)] {
        let (plain, mut fast) = (Transmitter::new(config), FastTransmitter::new(config));
        assert_eq!([plain.config(), fast.config()], [config; 2]);
        for frame in frames.map(|(format, length)| frame(config.bandwidth, format, length)) {
            let samples = plain.samples(&frame);
            assert_follows(&samples, &FloatTransmitter::new(config).samples(&frame), config.width);
            assert!(fast.samples(&frame) == samples, "{config:?}, {}", frame.format());
        }
    }
}

/// L-STF and L-LTF are a table, and do not pass through the IFFT. HT-STF is too strong for the bound, but it is a
/// constant, and is simply transformed.
#[test]
fn no_payload_can_overflow_the_ifft() {
    let corner = corner(Modulation::ALL);
    for bandwidth in Bandwidth::ALL {
        let symbols = [
            (Kind::Legacy, vec![corner; 48]),
            (Kind::HtSignal, vec![Complex64::ONE; 48]),
            (Kind::Long, preamble::long_values(bandwidth)),
            (Kind::Ht, vec![corner; 108]),
        ];
        let symbols = symbols.map(|(kind, values)| (kind, kind.layout(bandwidth).place(&values, &[Complex64::ONE; 6])));
        let short = Kind::Short.layout(bandwidth).place(&preamble::short_values(), &[]);
        for bits in 8..=16 {
            let (config, ifft) = (config(bandwidth, bits), config(bandwidth, bits).ifft());
            let short: Vec<Point> = short.iter().map(|&bin| config.quantise(Kind::Short, bin)).collect();
            assert!(!wraps(&ifft, &short), "{config:?}");
            for (kind, bins) in &symbols {
                let scale = kind.tone_scale(bandwidth);
                let peaks: Vec<Point> = bins.iter().map(|bin| config.quantise(*kind, bin * scale)).collect();
                assert_headroom(&ifft, &peaks, (config, kind));
                if matches!((kind, bits), (Kind::Ht, 12 | 16)) {
                    assert_narrower_overflows(&ifft, &peaks);
                }
            }
        }
    }
}

#[test]
fn regression_pin() {
    let mut pin = Pin::default();
    for bandwidth in Bandwidth::ALL {
        let (mhz, transmitter) = (bandwidth.mhz(), Transmitter::new(config(bandwidth, 12)));
        for format in Format::all() {
            let frame = frame(bandwidth, format, format.data_bits(bandwidth) / 4);
            pin.add(format!("{mhz} MHz, {format}"), &transmitter.samples(&frame));
        }
        for bits in [8, 12, 13, 16] {
            let frame = frame(bandwidth, Ht { aggregate: true, ..Ht::new(Mcs::ALL[7]) }, 40);
            pin.add(
                format!("{mhz} MHz, {bits} bits, A-MPDU"),
                &Transmitter::new(config(bandwidth, bits)).samples(&frame),
            );
        }
    }
    let (config, format) = (config(Bandwidth::Mhz40, 12), ht(7, false, true));
    let longest = frame(config.bandwidth, format, MAX_LENGTH);
    pin.add(format!("40 MHz, {format}, longest, fast"), &FastTransmitter::new(config).samples(&longest));
    pin.check("dot11n");
}
