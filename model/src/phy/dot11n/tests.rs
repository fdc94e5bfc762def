//! The whole transmitter.

use super::{fast::FastTransmitter, symbol::Kind, *};
use crate::phy::{dot11a, testing::*};
use crate::stage::bits::BitOrder::LsbFirst;
use crate::stage::framer::join_fixed;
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

#[test]
fn a_frames_sizes_and_l_sig_follow_from_its_symbols() {
    // 100 octets take 32 symbols at MCS 0, which L-SIG gives as 3 × 32 + 9 octets at 6 Mb/s.
    let slow = frame(Bandwidth::Mhz20, ht(0, false, false), 100);
    assert_eq!((slow.txtime_us(), signal::legacy_word(&slow)), (36 + 4 * 32, 0b1011 | 105 << 5 | 1 << 17));
    assert_eq!(signal::legacy_word(&frame(Bandwidth::Mhz20, Rate::ALL[5], 100)), 0b1101 | 100 << 5);
    assert_eq!(slow.ldpc(), None);
    let coded = frame(Bandwidth::Mhz20, ht(7, true, true), 1500);
    assert_eq!(coded.ldpc().map(|sizes| (sizes.codewords, sizes.symbols)), Some((8, 47)));
    assert_eq!((coded.data_start(), coded.symbol_length(), coded.txtime_us()), (720, 72, 36 + 4 * 43));
}

#[test]
fn the_tail_follows_the_psdu_and_is_not_scrambled() {
    let frame = frame(Bandwidth::Mhz20, ht(0, false, false), 2);
    let mut expected: Vec<bool> = LsbFirst.octets(&[0, 0]).chain(LsbFirst.octets(frame.psdu())).collect();
    expected.resize(2 * 26, false);
    assert_eq!(fields::data_bits(&frame), expected);
    let mut expected = fields::SCRAMBLER.scramble(frame.seed().value(), &expected);
    expected[32..38].fill(false);
    assert_eq!(fields::scrambled_bits(&frame), expected);
}

#[test]
fn a_frame_comes_back_from_the_engine() {
    let aggregate = Ht { aggregate: true, short_gi: true, ..Ht::new(Mcs::ALL[3]) };
    for format in [aggregate.into(), ht(6, true, false), Rate::ALL[2].into()] {
        let frame = frame(Bandwidth::Mhz40, format, 9);
        assert_eq!(Frame::try_from(&frame.for_engine(build(40, 1).unwrap())), Ok(frame));
    }
}

#[test]
fn the_preamble_alone_is_that_of_802_11a_and_begins_every_frame() {
    let (narrow, wide) =
        (config(Bandwidth::Mhz20, 12), Config { window: Window::None, ..config(Bandwidth::Mhz40, 12) });
    let (ours, legacy) =
        (preamble::Preamble::fixed(narrow), dot11a::preamble::Preamble::fixed(dot11a::Dialect::Standard, narrow.width));
    assert_eq!((ours.short, ours.long), (legacy.short, legacy.long));
    let joined = join_fixed(preamble::Preamble::fixed(wide).fields(), wide.window, wide.width);
    assert!(joined == Transmitter::new(wide).samples(&frame(wide.bandwidth, Rate::SIGNAL, 1))[..640]);
    assert!(format!("{:?}", Transmitter::new(wide)).contains("Mhz40"));
}

#[test]
fn the_training_values_extend_those_of_802_11a() {
    let values = |bins: Vec<Complex64>| [&bins[32..], &bins[..32]].concat().into_iter().filter(|bin| bin.norm() > 0.0);
    assert_close(values(dot11a::preamble::short_bins(dot11a::Dialect::Standard)), &preamble::short_values(), 1e-12);
    let long = [Complex64::ONE; 2].into_iter().chain(values(dot11a::preamble::long_bins())).chain([-Complex64::ONE; 2]);
    assert_close(long, &preamble::long_values(Bandwidth::Mhz20), 1e-12);
    for (bandwidth, tones) in [(Bandwidth::Mhz20, 52.0), (Bandwidth::Mhz40, 104.0)] {
        let gain = (52.0_f64 / tones).sqrt() / 64.0 / FULL_SCALE;
        let first = preamble::float_ifft(bandwidth).transform(&vec![Complex64::ONE; bandwidth.size()])[0];
        assert_close([bandwidth.gain().into(), first / bandwidth.size() as f64], &[gain.into(); 2], 1e-12);
    }
}
