//! HE's worked values and rules.

use super::{He, Range, Training, build};
use crate::engine::tests::{digits, frame, refusal};
use crate::engine::{FloatTransmitter, Frame, Mode, Source};
use crate::phy::dot11a::{FULL_SCALE, Seed, fields::SCRAMBLER};
use num_complex::Complex64;

fn ldpc(mcs: u32) -> He {
    He { ldpc: true, ..He::new(mcs) }
}

fn made(he: He, length: usize) -> Frame {
    frame(build(2).unwrap(), he, length)
}

#[test]
fn worked_sizes_and_headers() {
    let formats = [
        He { training: Training::X1Gi800, ..He::new(0) },
        He { training: Training::X4Gi3200, extension_us: 16, bss_color: 63, ..ldpc(0) },
        He { training: Training::X4Gi800, streams: 2, midamble: Some(10), ..ldpc(2) },
        ldpc(11),
        He { stbc: true, extension_us: 8, ..ldpc(7) },
        He { range: Range::Extended106, dcm: true, ..ldpc(0) },
    ];
    // The A-MPDU's length, the PSDU's, the symbols, the segments, the extra one, L-SIG's LENGTH and the samples.
    let rows = [
        ([59, 59, 5, 1, 0, 61, 2160], "11000000000000100000000000 11111110100100101110000000"),
        ([4134, 4136, 283, 4, 0, 3427, 91920], "11000000111111100000011000 11111111000001100100000000"),
        ([1512, 1512, 18, 1, 0, 232, 6704], "11001001000000100000011100 11111111010100110000000000"),
        ([1500, 1523, 7, 1, 0, 85, 2768], "11011010000000100000010000 11111111000100100110000000"),
        ([100, 148, 2, 3, 1, 46, 1712], "11011100000000100000010100 11111111110110101001000000"),
        ([90, 90, 30, 3, 1, 326, 9184], "11000001000000100001010000 11111111100110100110000000"),
    ];
    for (he, (expected, signal)) in std::iter::zip(formats, rows) {
        let frame = made(he, expected[0]);
        let (s, mode) = (frame.sizes(), frame.mode());
        let extra = s.ldpc.is_some_and(|ldpc| ldpc.extra_symbol).into();
        assert_eq!(
            [s.length, s.psdu_length, s.symbols, s.segments, extra, s.legacy_length, s.samples],
            expected,
            "{mode}"
        );
        assert_eq!(frame.symbols().iter().map(|symbol| symbol.length).sum::<usize>(), s.samples);
        assert_eq!(digits(mode.headers(&s)[1].word, 52), signal.replace(' ', ""), "{mode}");
    }
}

#[test]
fn no_midamble_comes_before_a_single_last_symbol() {
    let mode = Mode::new(build(2).unwrap(), He { streams: 2, midamble: Some(10), ..ldpc(0) }).unwrap();
    for (symbols, expected) in
        [(10, &[][..]), (11, &[]), (12, &[10]), (21, &[10]), (22, &[10, 20]), (33, &[10, 20, 30])]
    {
        let list = mode.layout().list(symbols);
        let data = &list[mode.layout().preamble.len()..];
        let resumed = data.windows(3).filter(|three| three[..2] == *mode.layout().training());
        assert_eq!(resumed.map(|three| three[2].number).collect::<Vec<usize>>(), expected);
        assert_eq!(data.len(), symbols + 2 * expected.len());
    }
}

#[test]
fn the_padding_after_coding_is_the_scramblers_sequence_through_both_stbc_symbols() {
    let frame = made(He { stbc: true, ..He::new(4) }, 20);
    let (sizes, coding, coded) = (frame.sizes(), frame.mode().coding(), frame.data_coded().coded);
    assert_eq!((sizes.symbols, sizes.segments), (2, 1));
    let padding = coded.chunks(coding.coded_bits()).flat_map(|symbol| &symbol[240..]).copied();
    assert!(padding.eq(SCRAMBLER.sequence(frame.seed().value()).skip(2 * 180 - 6).take(2 * (936 - 240))));
}

#[test]
fn extended_range_doubles_the_power_of_the_training() {
    for range in Range::ALL {
        let frame = made(He { range, training: Training::X4Gi3200, ..He::new(0) }, 9);
        for each in FloatTransmitter::new(frame.mode().build()).trace(&frame).symbols {
            let period = &each.chains[0].samples;
            let power = period.iter().map(Complex64::norm_sqr).sum::<f64>() / period.len() as f64;
            let boost = if range == Range::Normal { 1.0 } else { 2.0 };
            let expected = match each.symbol.field {
                "L-STF" | "L-LTF" => boost * 52.0 / 56.0,
                "L-SIG" | "RL-SIG" => (52.0 + 4.0 * boost) / 56.0,
                _ if each.symbol.source == Source::Training => boost,
                _ => 1.0,
            };
            assert!((power * FULL_SCALE * FULL_SCALE * 4096.0 / 52.0 - expected).abs() < 1e-9, "{}", each.symbol.field);
        }
    }
}

#[test]
fn a_refusal_names_its_rule() {
    let (new, shortest) = (He::new, Training::X4Gi800);
    let refusals = [
        (ldpc(12), "MCS 12 is not allowed: use 0 to 11"),
        (new(10), "MCS 10 with BCC is not allowed: use LDPC"),
        (He { dcm: true, ..new(2) }, "MCS 2 with DCM is not allowed: use MCS 0, 1, 3 or 4"),
        (He { dcm: true, ..new(5) }, "MCS 5 with DCM is not allowed"),
        (He { dcm: true, stbc: true, ..new(0) }, "DCM with STBC is not allowed"),
        (He { dcm: true, training: shortest, ..new(0) }, "DCM with 4x training and the 0.8 µs guard is not allowed"),
        (He { stbc: true, training: shortest, ..new(0) }, "STBC with 4x training and the 0.8 µs guard is not allowed"),
        (He { range: Range::Extended242, ..new(3) }, "MCS 3 in extended range is not allowed: use MCS 0 to 2"),
        (He { range: Range::Extended106, ..new(1) }, "MCS 1 in extended range on 106 tones is not allowed: use MCS 0"),
        (He { range: Range::Extended242, streams: 2, ..new(0) }, "a second stream in extended range is not allowed"),
        (He { streams: 2, stbc: true, ..new(0) }, "STBC with two streams is not allowed"),
        (He { streams: 3, ..new(0) }, "streams 3 is not allowed"),
        (He { extension_us: 6, ..new(0) }, "packet extension 6 is not allowed"),
        (He { extension_us: 20, ..new(0) }, "packet extension 20 is not allowed"),
        (He { midamble: Some(0), ..new(0) }, "midamble period 0 is not allowed"),
        (He { bss_color: 64, ..new(0) }, "BSS colour 64 is not allowed"),
    ];
    for (he, start) in refusals {
        let message = refusal(build(2).unwrap(), he);
        assert!(message.starts_with(start), "{message}");
    }
    assert!(Training::new(1, 1600).unwrap_err().to_string().starts_with("training size 1x with a guard of 1.6 µs"));
}

#[test]
fn only_a_second_stream_with_bcc_is_warned_of() {
    let formats =
        [He::new(0), He { streams: 2, ..He::new(0) }, He { streams: 2, ..ldpc(0) }, He { stbc: true, ..He::new(0) }];
    assert_eq!(formats.map(|he| made(he, 9).warnings().len()), [0, 1, 0, 0]);
}

#[test]
fn each_choice_has_its_place_in_the_command() {
    let (build, plain) = (build(2).unwrap(), ldpc(0));
    let command = |he: He| {
        let command = Mode::new(build, he).unwrap().command(Seed::default(), 1500);
        assert_eq!(build.mode(command).unwrap().0.format(), Some(he));
        command
    };
    assert_eq!(command(ldpc(11)), 0x27_5db0_05dc);
    for (he, bits) in [
        (He { stbc: true, ..plain }, 1 << 31),
        (He { streams: 2, ..plain }, 1 << 35),
        (He { dcm: true, ..plain }, 1 << 36),
        (He { training: Training::new(4, 3200).unwrap(), ..plain }, 3 << 37),
        (He { bss_color: 37, ..plain }, 37 << 40),
        (He { range: Range::Extended106, ..plain }, 2 << 46),
        (He { extension_us: 12, ..plain }, 3 << 48),
        (He { midamble: Some(20), ..plain }, 2 << 51),
    ] {
        assert_eq!(command(he), 0x27_5d00_05dc | bits, "{he:?}");
    }
    assert!(build.mode(0x2_5d00_0001).unwrap_err().to_string().starts_with("format 2 is not allowed"));
}

#[test]
fn he_sig_a_says_where_the_time_after_the_data_would_hold_a_symbol() {
    let mut ambiguous = 0;
    for (training, extension_us) in Training::ALL.into_iter().flat_map(|pair| [0, 8, 12, 16].map(|us| (pair, us))) {
        let mode = Mode::new(build(1).unwrap(), He { training, extension_us, ..He::new(0) }).unwrap();
        let (guard, extension) = (training.guard_ns() * 20 / 1000, 20 * extension_us as usize);
        for sizes in (1..70).step_by(13).map(|length| mode.sizes(length).unwrap()) {
            let q = 4 * 80 + 64 * training.size() + guard + sizes.symbols * (256 + guard) + extension;
            let expected = extension + 80 * q.div_ceil(80) - q >= 256 + guard;
            assert_eq!(mode.headers(&sizes)[1].word >> 39 & 1 == 1, expected, "{mode}, {} symbols", sizes.symbols);
            assert_eq!(sizes.legacy_length, 3 * q.div_ceil(80) - 5);
            ambiguous += usize::from(expected);
        }
    }
    assert!(ambiguous > 0);
}

#[test]
fn midambles_are_counted_and_announced() {
    // 300 octets take 21 symbols at MCS 0, and 320 take 23.
    for (midamble, length, count, bits) in
        [(None, 320, 0, [0, 0]), (Some(10), 300, 1, [0, 1]), (Some(10), 320, 2, [0, 1]), (Some(20), 320, 1, [1, 1])]
    {
        let frame = made(He { midamble, ..He::new(0) }, length);
        let word = frame.mode().headers(&frame.sizes())[1].word;
        assert_eq!((frame.sizes().midambles, [25, 41].map(|bit| word >> bit & 1)), (count, bits));
    }
}

#[test]
fn ldpc_adds_a_segment_which_after_the_fourth_is_in_a_new_symbol() {
    // At MCS 0 a symbol has 234 coded bits and a segment 60. Half of them are data.
    let coded = |a: usize| if a == 4 { 234 } else { 60 * a };
    for m in [1, 2] {
        let mode = Mode::new(build(2).unwrap(), He { stbc: m == 2, ..ldpc(0) }).unwrap();
        let mut has_grown_from = [false; 4];
        for length in 1..=600_usize {
            let (sizes, n) = (mode.sizes(length).unwrap(), 16 + 8 * length);
            let (mut symbols, cut) = (m * n.div_ceil(m * 117), sizes.ldpc.unwrap());
            let mut a = (n - (symbols - m) * 117).div_ceil(m * 30).min(4);
            if cut.extra_symbol {
                has_grown_from[a - 1] = true;
                (symbols, a) = if a == 4 { (symbols + m, 1) } else { (symbols, a + 1) };
            }
            let expected = (symbols, a, (symbols - m) * 234 + m * coded(a));
            assert_eq!((sizes.symbols, sizes.segments, cut.available), expected, "{mode}, {length} octets");
        }
        assert_eq!(has_grown_from, [true; 4], "{mode}");
    }
}

#[test]
fn one_encoder_serves_even_the_fastest_mode() {
    let coding = made(He { streams: 2, ..He::new(9) }, 9).mode().coding();
    assert_eq!((coding.data_bits(), coding.encoders(), coding.tail_bits()), (3120, 1, 6));
}
