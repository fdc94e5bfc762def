//! Finding and decoding frames.

use num_complex::{Complex32, Complex64};
use ofdmtx_measure::{Analyser, Error, Frame, Phy, Status, Verdict};
use ofdmtx_model::phy::dot11a::{self as model, Config, Rate, Window};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::bench::*;

fn statuses(frames: &[Frame]) -> Vec<Status> {
    frames.iter().map(|frame| frame.status).collect()
}

#[test]
fn every_rate_back_to_back_from_the_first_sample_to_the_last() {
    let lengths = [1, 4095, 24, 25, 2];
    let sent = Rate::ALL.iter().flat_map(|rate| lengths.map(|length| (rate.mbps(), length))).zip(0..);
    let sent: Vec<_> = sent.map(|((mbps, length), seed)| frame(mbps, length, seed)).collect();
    for window in [Window::Annex, Window::None] {
        let (found, summary) = analyse(&sent.iter().flat_map(|frame| send_with(window, frame)).collect::<Signal>());
        assert_decoded(&found, &sent);
        let mut start = 0;
        for (found, sent) in found.iter().zip(&sent) {
            assert_eq!(found.start, start);
            assert!(found.quality.unwrap().evm_preamble_db < -120.0, "{found}");
            start += sent.sample_count(window) as u64;
        }
        assert_eq!(summary.verdict, Verdict::Pass);
    }
}

#[test]
fn the_receiver_that_is_told_the_channel_decodes_through_an_echo_and_noise() {
    let sent = frame(24, 200, 1);
    let clean = filter(&send(&sent), &[Complex64::I, Complex64::ZERO, Complex64::from(0.5)]);
    let told = |db| ofdmtx_measure::decode_told(&narrow(&add_noise(&clean, db, 1)), &narrow(&clean));
    assert_eq!(told(-14.0).as_deref(), Some(sent.psdu()));
    assert_ne!(told(-3.0).as_deref(), Some(sent.psdu()));
}

#[test]
fn every_seed_is_recovered() {
    let sent: Vec<_> = (0..127).map(|seed| frame(54, 10, seed)).collect();
    assert_decoded(&analyse(&sent.iter().flat_map(send).collect::<Signal>()).0, &sent);
}

#[test]
fn constant_payloads_and_those_that_undo_the_scrambler_are_decoded() {
    let seed = model::Seed::default();
    let transmitter = model::FloatTransmitter::new(Config::default());
    let zeros = model::Frame::new(Rate::SIGNAL, seed, vec![0; 200]).unwrap();
    let key = transmitter.trace(&zeros).data.scrambled;
    let key =
        key[16..].chunks(8).take(200).map(|bits| bits.iter().rev().fold(0, |octet, &bit| 2 * octet + u8::from(bit)));
    let key: Vec<u8> = key.collect();
    for rate in Rate::ALL {
        for psdu in [vec![0; 200], vec![0xff; 200], key.clone(), key.iter().map(|octet| !octet).collect()] {
            let samples = transmitter.samples(&model::Frame::new(rate, seed, psdu.clone()).unwrap());
            let (found, _) = analyse(&samples);
            assert_eq!(statuses(&found), [Status::Decoded]);
            assert!(found[0].payload.as_ref().unwrap().psdu == psdu, "{}", found[0]);
        }
    }
}

#[test]
fn any_level_is_found_even_beside_a_much_stronger_frame() {
    let sent = frame(54, 100, 1);
    let gains = [1e30, 1e-30, 1.0, 3e4, 1e-4];
    let scaled = |gain: &f64| [send(&sent).iter().map(|x| x * gain).collect(), silence(200)].concat();
    let (found, summary) = analyse(&gains.iter().flat_map(scaled).collect::<Signal>());
    assert_decoded(&found, [&sent; 5]);
    assert!(value(&summary, "evm") < -120.0);
    assert_eq!(summary.check("clipped").unwrap().verdict, Verdict::NotMeasurable);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    /// The noise is 2 dB under the most that the standard allows a transmitter at each rate.
    #[test]
    fn frames_survive_a_radio(
        (mbps, noise_db) in prop::sample::select(&[(6, -7.0), (12, -12.0), (24, -18.0), (36, -21.0), (54, -27.0)]),
        length in 4..200_usize,
        gaps in prop::array::uniform2(0..400_usize),
        hertz in -500e3..500e3,
        dc in 0.0..0.5,
        (echo_delay, echo_phase) in (1..7_usize, 0.0..7.0),
        seed in any::<u64>(),
    ) {
        let sent = frame(mbps, length, seed);
        let signal = gaps.map(|gap| [silence(gap), send(&sent)].concat()).concat();
        let taps = [vec![Complex64::ONE], silence(echo_delay - 1), vec![Complex64::from_polar(0.3, echo_phase)]].concat();
        let signal = offset(&shift(&filter(&signal, &taps), hertz), Complex64::from_polar(dc, 2.0));
        let (found, _) = analyse(&add_noise(&signal, noise_db, seed));
        assert_decoded(&found, [&sent; 2]);
        prop_assert_eq!(found[0].start, gaps[0] as u64);
    }

    #[test]
    fn spliced_and_damaged_recordings_give_finite_results(
        pieces in prop::collection::vec((0..1200_usize, 0..1200_usize, -38..38), 1..6),
        sample_rate in prop::sample::select(&[20e6, 20.001e6]),
    ) {
        let whole = send(&frame(24, 100, 3));
        let piece = |&(from, length, exponent)| whole.iter().cycle().skip(from).take(length).map(move |x| x * 10_f64.powi(exponent));
        let (found, summary) = analyse_at(sample_rate, &pieces.iter().flat_map(piece).collect::<Signal>());
        let text = format!("{found:?} {summary:?}");
        prop_assert!(!text.contains("NaN") && !text.contains("inf"));
        prop_assert_eq!(ofdmtx_measure::plot(&summary).is_ok(), summary.counts.decoded > 0);
    }
}

#[test]
fn the_results_do_not_depend_on_the_size_of_the_blocks() {
    for ratio in [1.0, 2.5] {
        let one = [sample(&frame(36, 300, 2), 1.0 / ratio, |_| 1.0), silence(3000)].concat();
        let signal = add_noise(&one.repeat(3), -30.0, 2);
        let whole = analyse_as(Phy::Dot11a, 20e6 * ratio, usize::MAX, &signal);
        assert_eq!(whole.1.counts.fcs_valid, 3);
        for block in [1, 777] {
            assert!(analyse_as(Phy::Dot11a, 20e6 * ratio, block, &signal) == whole, "blocks of {block}");
        }
    }
}

#[test]
fn a_frame_is_never_misread_wherever_the_recording_ends_or_begins() {
    let sent = frame(54, 60, 4);
    let whole = send(&sent);
    for end in 0..=whole.len() {
        let (found, _) = analyse(&whole[..end]);
        match statuses(&found)[..] {
            [] => assert!(end < 320, "{end}"),
            [Status::Cut] => assert!(end < whole.len()),
            _ => {
                assert_decoded(&found, [&sent]);
                assert!(end + 16 >= whole.len() && found[0].quality.unwrap().evm_db < -100.0, "{end}");
            }
        }
    }
    for start in 0..whole.len() {
        let (found, _) = analyse(&[&whole[start..], &whole].concat());
        assert_decoded(&found, vec![&sent; if start <= 56 { 2 } else { 1 }]);
    }
}

#[test]
fn a_cut_frame_fails_nothing() {
    let whole = send(&frame(12, 100, 5));
    let (found, summary) = analyse(&[&whole[..], &whole[..900]].concat());
    assert_eq!((statuses(&found), summary.verdict), (vec![Status::Decoded, Status::Cut], Verdict::Pass));
    assert_eq!(found[1].header.as_ref().unwrap().length, 100);
}

#[test]
fn a_frame_that_lacks_a_symbol_is_malformed_and_hides_no_other() {
    let (long, short) = (send(&frame(6, 1000, 6)), frame(54, 50, 7));
    for (kept, gap) in [(long.len() - 80, 0), (long.len() - 80, 500), (480, 100)] {
        let (found, summary) = analyse(&[&long[..kept], &silence(gap), &send(&short)].concat());
        assert!(matches!(found[0].status, Status::Malformed(_)), "{}", found[0]);
        assert_decoded(&found[1..], [&short]);
        assert_eq!(summary.verdict, Verdict::Fail);
    }
}

#[test]
fn a_bad_signal_field_is_named() {
    // The code is linear, and so is BPSK under multiplication: the product of three SIGNAL symbols is their bits' sum.
    let transmitter = model::FloatTransmitter::new(Config::default());
    let bins = |mbps, length| transmitter.trace(&frame(mbps, length, 0)).signal.carriers.remove(0);
    let (a, b, c) = (bins(6, 1), bins(6, 2), bins(6, 3));
    let tone = |k: usize, n: usize| Complex64::cis(std::f64::consts::TAU * (k * (n + 48)) as f64 / 64.0);
    let symbol = (0..80).map(|n| (0..64).map(|k| a[k] * b[k] * c[k] * tone(k, n) / 32.0).sum());
    let mut signal = send(&frame(6, 1, 0));
    signal.splice(320..400, symbol);
    let (found, summary) = analyse(&signal);
    assert_eq!((statuses(&found), summary.verdict), (vec![Status::Malformed("SIGNAL has LENGTH 0")], Verdict::Fail));
}

#[test]
fn swapped_rails_are_named() {
    let swapped: Signal = send(&frame(6, 100, 9)).iter().map(|x| Complex64::new(x.im, x.re)).collect();
    let (found, _) = analyse(&shift(&swapped, 100e3));
    assert!(matches!(statuses(&found)[..], [Status::Malformed(reason)] if reason.contains("I and Q are swapped")));
}

#[test]
fn later_amendments_are_recognised_by_their_rotated_symbols() {
    let legacy = frame(6, 30, 8);
    for (symbol, name) in [(0, "802.11n (HT-greenfield)"), (1, "802.11n (HT-mixed)"), (2, "802.11ac (VHT)")] {
        let trace = model::FloatTransmitter::new(Config::default()).trace(&legacy);
        let bins = trace.signal.carriers.iter().chain(&trace.data.carriers).nth(symbol).unwrap();
        let turn = |k: usize| if [7, 21, 43, 57].contains(&k) { Complex64::ONE } else { Complex64::I };
        let tone = |k: usize, n: usize| Complex64::cis(std::f64::consts::TAU * (k * (n + 48)) as f64 / 64.0);
        let mut signal = send(&legacy).repeat(2);
        let at = 320 + 80 * symbol;
        signal.splice(at..at + 80, (0..80).map(|n| (0..64).map(|k| bins[k] * turn(k) * tone(k, n) / 32.0).sum()));
        let (found, summary) = analyse(&add_noise(&signal, -10.0, 8));
        assert_eq!(statuses(&found), [Status::OtherPhy(name), Status::Decoded]);
        assert_eq!((&found[0].header, &found[0].payload, summary.counts.other_phy), (&None, &None, 1));
    }
}

#[test]
fn nothing_is_found_where_there_is_no_frame() {
    let whole = send(&frame(6, 1000, 9));
    let constant = vec![Complex64::new(0.1, -0.3); 20_000];
    let signals = [
        Vec::new(),
        silence(20_000),
        add_noise(&silence(2_000_000), 0.0, 9),
        add_noise(&shift(&constant, 1.25e6), 0.0, 9),
        shift(&constant, 1e5),
        constant,
        whole[..160].repeat(100),
        whole[400..].to_vec(),
    ];
    for (index, signal) in signals.iter().enumerate() {
        let (found, summary) = analyse(signal);
        assert_eq!((found, summary.verdict), (vec![], Verdict::NotMeasurable), "signal {index}");
    }
}

#[test]
fn samples_that_are_not_numbers_and_impossible_rates_are_refused() {
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        let mut analyser = Analyser::new(Phy::Dot11a, 20e6).unwrap();
        analyser.push(&[Complex32::ZERO; 100_000]).unwrap();
        let error = analyser.push(&[Complex32::ZERO, Complex32::new(0.0, bad)]).unwrap_err();
        assert!(matches!(error, Error::NotFinite { index: 100_001, .. }), "{error}");
    }
    for rate in [0.0, -20e6, 19.9e6, 641e6, f64::NAN, f64::INFINITY] {
        assert!(matches!(Analyser::new(Phy::Dot11a, rate), Err(Error::SampleRate { .. })));
    }
}
