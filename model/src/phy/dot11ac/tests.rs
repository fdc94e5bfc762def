//! VHT's worked values and rules.

use super::{Vht, build};
use crate::engine::tests::{digits, frame, refusal};
use crate::engine::{FloatTransmitter, Mode, Source, Transmitter};
use crate::phy::dot11a::{FULL_SCALE, Rate, Seed, fields::CODE};
use crate::phy::dot11n::HtFormat;
use num_complex::Complex64;

#[test]
fn worked_sizes_and_headers() {
    let new = Vht::new;
    let rows = [
        (20, new(0), 100, [101, 32, 108], "00110101", "001011111100000000000001 000000000110101011000000"),
        (
            20,
            Vht { ldpc: true, ..new(8) },
            120,
            [154, 5, 27],
            "00011001",
            "001011111100000000000001 001100010111111001000000",
        ),
        (40, new(8), 1028, [1050, 13, 51], "10100101", "101011111100000000000001 000000010101110011000000"),
        (
            20,
            Vht { short_gi: true, ..new(1) },
            116,
            [120, 19, 66],
            "11100011",
            "001011111100000000000001 110010000101110100000000",
        ),
        (
            40,
            Vht { ldpc: true, stbc: true, short_gi: true, ..new(9) },
            1500,
            [1618, 18, 66],
            "11011001",
            "101111111110000000000001 101010010110100000000000",
        ),
        (
            80,
            Vht { streams: 2, ..new(9) },
            1500,
            [1556, 4, 27],
            "01001010",
            "011011111110000000000001 000010010100111110000000",
        ),
    ];
    for (mhz, vht, length, expected, service, signal) in rows {
        let mode = Mode::new(build(mhz, 2).unwrap(), vht).unwrap();
        let sizes = mode.sizes(length).unwrap();
        let headers = mode.headers(&sizes);
        assert_eq!([sizes.psdu_length, sizes.symbols, sizes.legacy_length], expected, "{mode}");
        assert_eq!(digits(headers.service().into(), 16), format!("00000000{service}"), "{mode}");
        assert_eq!(digits(headers[1].word, headers[1].bits), signal.replace(' ', ""), "{mode}");
    }
}

#[test]
fn vht_sig_b_has_its_word_once_for_each_20_mhz() {
    let words = [(20, "10011000000000000111"), (40, "100110000000000000011"), (80, "10011000000000000000011")];
    for (mhz, word) in words {
        let frame = frame(build(mhz, 1).unwrap(), Vht::new(0), 97);
        let header = frame.mode().headers(&frame.sizes())[2];
        let expected = format!("{word}000000").repeat(mhz as usize / 20) + if mhz == 80 { "0" } else { "" };
        assert_eq!(digits(header.word, header.bits), expected);
    }
}

#[test]
fn the_fastest_rates() {
    let rate = |mhz, mcs, streams| {
        Mode::new(build(mhz, 2).unwrap(), Vht { streams, short_gi: true, ..Vht::new(mcs) }).unwrap().mbps().round()
    };
    assert_eq!([rate(20, 8, 1), rate(40, 9, 1), rate(80, 9, 1), rate(80, 9, 2)], [87.0, 200.0, 433.0, 867.0]);
}

#[test]
fn two_encoders_take_alternate_bits_and_give_two_rails_each_in_turn() {
    let build = build(80, 2).unwrap();
    let with_two = build.modes().into_iter().filter(|mode| mode.coding().encoders() == 2);
    let mut with_two: Vec<_> = with_two.map(|mode| mode.format::<Vht>().map(|vht| (vht.mcs, vht.streams))).collect();
    with_two.sort_unstable();
    with_two.dedup();
    assert_eq!(with_two, [7, 8, 9].map(|mcs| Some((mcs, 2))));

    let frame = frame(build, Vht { streams: 2, ..Vht::new(7) }, 300);
    let data = frame.data_coded();
    assert!(data.scrambled.ends_with(&[false; 12]));
    for encoder in 0..2 {
        let input: Vec<bool> = data.scrambled[encoder..].iter().step_by(2).copied().collect();
        let output: Vec<bool> = data.coded.chunks(6).skip(encoder).step_by(2).flatten().copied().collect();
        assert_eq!(output, frame.mode().coding().puncturing.puncture(&CODE.encode(&input)));
    }
}

#[test]
fn the_tone_mapper_puts_neighbours_a_fixed_distance_apart() {
    for (mhz, distance) in [(20, 4), (40, 6), (80, 9)] {
        let build = build(mhz, 1).unwrap();
        let trace = Transmitter::new(build).trace(&frame(build, Vht { ldpc: true, ..Vht::new(0) }, 9));
        let symbol = trace.symbols.last().unwrap();
        let (points, count) = (&symbol.chains[0].points, symbol.coded.len());
        for (k, &bit) in symbol.coded.iter().enumerate() {
            assert_eq!(points[distance * (k % (count / distance)) + k * distance / count].re > 0, bit);
        }
    }
}

#[test]
fn the_chains_share_the_power_of_802_11a_in_every_field() {
    for build in [20, 40, 80].map(|mhz| build(mhz, 2).unwrap()) {
        let trace = FloatTransmitter::new(build).trace(&frame(build, Vht { stbc: true, ..Vht::new(1) }, 9));
        assert_eq!(trace.symbols.iter().filter(|each| each.symbol.source != Source::Data).count(), 9);
        for period in trace.symbols.iter().flat_map(|each| &each.chains).map(|chain| &chain.samples) {
            let power = period.iter().map(Complex64::norm_sqr).sum::<f64>() / period.len() as f64;
            assert!((power * FULL_SCALE * FULL_SCALE - 26.0 / 4096.0).abs() < 1e-12);
        }
    }
}

#[test]
fn a_refusal_names_its_rule() {
    let [narrow, wide] = [build(20, 1).unwrap(), build(80, 2).unwrap()];
    let new = Vht::new;
    let refusals = [
        (refusal(narrow, new(9)), "MCS 9 at 20 MHz is not allowed: use 0 to 8, since"),
        (refusal(wide, new(10)), "MCS 10 is not allowed: use 0 to 9"),
        (refusal(narrow, Vht { streams: 2, ..new(0) }), "a second stream on one chain is not allowed"),
        (refusal(narrow, Vht { stbc: true, ..new(0) }), "STBC on one chain is not allowed"),
        (refusal(wide, Vht { streams: 2, stbc: true, ..new(0) }), "STBC with two streams is not allowed"),
        (refusal(wide, Vht { streams: 0, ..new(0) }), "streams 0 is not allowed: use 1 or 2"),
        (refusal(wide, Vht { streams: 3, ..new(0) }), "streams 3 is not allowed: use 1 or 2"),
        (refusal(wide, Vht { group_id: 62, ..new(0) }), "group ID 62 is not allowed: use 0 or 63"),
        (refusal(wide, Vht { partial_aid: 512, ..new(0) }), "partial AID 512 is not allowed: use 0 to 511"),
        (refusal(wide, HtFormat::new(0)), "an HT frame at 80 MHz is not allowed"),
        (refusal(narrow, HtFormat::new(8)), "MCS 8 is not allowed: use 0 to 7, or up to 15 with two chains"),
        (refusal(narrow, crate::phy::dot11ax::He::new(0)), "format HE MCS 0"),
    ];
    for (message, start) in refusals {
        assert!(message.starts_with(start), "{message}");
    }
    assert!(build(160, 1).is_err() && build(20, 3).is_err() && narrow.with_psdu_bits(16).is_err());
}

#[test]
fn only_a_legacy_frame_above_20_mhz_is_warned_of() {
    let builds = [20, 40, 80].map(|mhz| build(mhz, 1).unwrap());
    assert_eq!(builds.map(|build| frame(build, Rate::SIGNAL, 9).warnings().len()), [0, 1, 1]);
    assert_eq!(builds.map(|build| frame(build, Vht::new(0), 9).warnings().len()), [0; 3]);
}

#[test]
fn each_choice_has_its_place_in_the_command_and_in_vht_sig_a() {
    let (build, plain) = (build(40, 2).unwrap(), Vht { group_id: 0, ..Vht::new(9) });
    let words = |vht: Vht| {
        let mode = Mode::new(build, vht).unwrap();
        let command = mode.command(Seed::default(), 1500);
        assert_eq!(build.mode(command).unwrap().0.format(), Some(vht));
        (command, mode.headers(&mode.sizes(1).unwrap())[1].word % (1 << 34))
    };
    let (command, signal) = words(plain);
    assert_eq!((command, signal), (0x2_5d90_05dc, 0x2_9080_0005));
    for (vht, in_command, in_signal) in [
        (Vht { stbc: true, ..plain }, 1 << 31, 1 << 3 | 1 << 10),
        (Vht { streams: 2, ..plain }, 1 << 35, 1 << 10),
        (Vht { short_gi: true, ..plain }, 1 << 36, 1 << 24),
        (Vht { group_id: 63, ..plain }, 63 << 40, 63 << 4),
        (Vht { partial_aid: 0x123, ..plain }, 0x123 << 46, 0x123 << 13),
    ] {
        assert_eq!(words(vht), (command | in_command, signal | in_signal), "{vht:?}");
    }
    let ht = HtFormat { mcs: 7, stbc: true, ldpc: true, short_gi: true, aggregate: true };
    assert_eq!(Mode::new(build, ht).unwrap().command(Seed::default(), 1500), 0x35_dd70_05dc);
    assert!(build.mode(0x3_5d00_0001).unwrap_err().to_string().starts_with("format 3 is not allowed"));
    assert_eq!(refusal(build, HtFormat::new(16)), "MCS 16 is not allowed: use 0 to 15");
}
