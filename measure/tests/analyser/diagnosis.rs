//! The settings, and what the analyser says of a recording that goes wrong: the truth or nothing.

use num_complex::Complex64;
use ofdmtx_measure::{Analyser, Error, Phy, Settings, Status, Summary, Verdict};

use crate::bench::*;

fn has_note(summary: &Summary, part: &str) -> bool {
    summary.notes.iter().any(|note| note.contains(part))
}

/// `count` frames at 54 Mb/s, each between gaps.
fn traffic(count: u64) -> Signal {
    (0..count).flat_map(|seed| [silence(400), send(&frame(54, 300, seed)), silence(400)].concat()).collect()
}

fn swap(signal: &[Complex64]) -> Signal {
    signal.iter().map(|x| Complex64::new(x.im, x.re)).collect()
}

#[test]
fn an_off_centre_signal_is_decoded_or_located_and_never_blamed() {
    let wide = resample(&traffic(3), 0.5, 0.0);
    for megahertz in (-40..=40).map(|step| f64::from(step) * 0.25) {
        let signal = add_noise(&turn(&wide, megahertz / 40.0), -35.0, 1);
        let (found, summary) = analyse_at(40e6, &signal);
        if megahertz.abs() < 1.8 {
            assert_eq!(summary.counts.fcs_valid, 3, "{megahertz} MHz");
            assert_near(value(&summary, "frequency_offset"), 1e3 * megahertz, 2.0);
            continue;
        }
        assert_eq!((found, summary.counts.empty_bursts), (vec![], 3), "{megahertz} MHz");
        let advice = summary.notes.iter().find_map(|note| note.split_once("--tune=")).expect("advice").1;
        let hertz = 1e3 * advice.trim_end_matches('k').parse::<f64>().unwrap();
        assert_near(hertz / 1e6, megahertz, 0.3);
        assert_eq!(analyse_set(40e6, &signal, |settings| settings.tune_hz = hertz).1.counts.fcs_valid, 3);
    }
}

#[test]
fn tuning_keeps_the_evm_and_the_clipping_and_narrows_what_the_mask_can_see() {
    let centred: Signal = resample(&traffic(3), 0.25, 0.0).iter().map(|x| x * 2.5).collect();
    let (_, plain) = analyse_at(80e6, &centred);
    for (hertz, mask) in [(-15e6, Verdict::Pass), (25e6, Verdict::NotMeasurable)] {
        let signal = turn(&centred, hertz / 80e6);
        let (_, summary) = analyse_set(80e6, &signal, |settings| settings.tune_hz = hertz);
        assert_near(value(&summary, "evm"), value(&plain, "evm"), 0.1);
        let clipped = signal.iter().filter(|x| x.re.abs().max(x.im.abs()) >= 127.0 / 128.0).count();
        assert_eq!(value(&summary, "clipped"), clipped as f64);
        assert_eq!(summary.check("mask_margin").unwrap().verdict, mask);
    }
    for tune_hz in [10.1e6, f64::NAN] {
        let mut settings = Settings::default();
        settings.tune_hz = tune_hz;
        assert!(matches!(Analyser::with_settings(Phy::Dot11a, 20e6, settings), Err(Error::Tuning { .. })));
    }
}

#[test]
fn swapped_rails_name_their_cure_which_comes_before_the_tuning() {
    let (_, summary) = analyse(&swap(&traffic(2)));
    assert!(has_note(&summary, "2 frames with a mirrored spectrum: give --swap-iq"), "{:?}", summary.notes);
    assert!(has_note(&analyse_set(20e6, &traffic(1), |settings| settings.swap_iq = true).1, "leave out --swap-iq"));
    let signal = swap(&turn(&resample(&traffic(2), 0.5, 0.0), 0.2));
    let (_, summary) = analyse_set(40e6, &signal, |settings| (settings.swap_iq, settings.tune_hz) = (true, 8e6));
    assert_eq!((summary.counts.fcs_valid, summary.notes), (2, vec![]));
}

#[test]
fn the_advice_on_a_wrong_tuning_can_be_followed() {
    let wide = add_noise(&resample(&traffic(1), 0.5, 0.0), -35.0, 1);
    let tuned = |signal: &[Complex64], hertz: f64| analyse_set(40e6, signal, |settings| settings.tune_hz = hertz).1;
    let below = turn(&wide, -11.0 / 40.0);
    assert_near(tuned(&below, 11e6).signal_offset_hz.unwrap() / 1e6, -11.0, 0.3);
    assert!(has_note(&tuned(&swap(&below), 11e6), "give --swap-iq, and change to --tune=-11000k"));
}

#[test]
fn clipping_is_named_only_where_it_spoils_the_evm() {
    let is_named = |gain: f64, limit: f64, noise_db: f64| {
        let rail = |x: f64| (gain * x).clamp(-limit, limit);
        let noisy = add_noise(&traffic(2), noise_db, 1);
        let (_, summary) = analyse(&noisy.iter().map(|x| Complex64::new(rail(x.re), rail(x.im))).collect::<Signal>());
        assert!(summary.check("evm").unwrap().verdict == Verdict::Fail && value(&summary, "clipped") > 0.0);
        has_note(&summary, "if the recorder clipped, lower its gain")
    };
    assert!(is_named(4.0, 1.0, -50.0));
    assert!(!is_named(2.0, 1.0, -20.0), "a few peaks are lost in the noise");
    assert!(!is_named(4.0, f64::INFINITY, -20.0), "floats go on past full scale");
}

#[test]
fn decoding_only_judges_nothing() {
    let (_, summary) = analyse_set(20e6, &add_noise(&traffic(2), -22.0, 1), |settings| settings.decode_only = true);
    assert_eq!((summary.counts.fcs_valid, summary.verdict), (2, Verdict::NoLimit));
    assert!(summary.checks.iter().all(|check| check.limit.is_none() && check.verdict != Verdict::Fail));
    assert!(summary.to_string().ends_with("Result: not judged") && summary.notes.is_empty());
}

#[test]
fn only_a_failure_that_a_recorder_or_a_channel_can_cause_is_excused() {
    let excuse = |rate: f64, signal: &[Complex64]| {
        let (_, summary) = analyse_at(rate, signal);
        assert_eq!(summary.verdict, Verdict::Fail);
        summary.notes.into_iter().find(|note| note.contains("the recorder or the channel")).unwrap_or_default()
    };
    let echoed = filter(&traffic(3), &[1.0, 0.0, 0.5].map(Complex64::from));
    assert!(excuse(20e6, &echoed).ends_with("filters and echoes, which change the flatness"));
    assert!(excuse(20e6, &add_noise(&echoed, -22.0, 1)).contains("the noise"));
    assert!(excuse(20e6, &offset(&traffic(3), 0.06.into())).contains("DC offset"));
    assert!(excuse(80e6, &add_noise(&resample(&traffic(3), 0.25, 0.0), -27.0, 1)).contains("the noise"));

    // Noise that comes and goes with the frames, and leakage that moves with the carrier, are the transmitter's.
    let noisy_frames = [silence(1000), add_noise(&send(&frame(54, 300, 1)), -22.0, 1), silence(1000)].concat();
    assert_eq!(excuse(20e6, &add_noise(&filter(&noisy_frames, &[1.0, 0.5].map(Complex64::from)), -40.0, 2)), "");
    assert_eq!(excuse(20e6, &shift(&offset(&traffic(3), 0.06.into()), 100e3)), "");
    // So is leakage that comes and goes with them.
    let leaky_frame = [silence(1000), offset(&send(&frame(54, 300, 1)), 0.06.into()), silence(1000)].concat();
    assert_eq!(excuse(20e6, &add_noise(&leaky_frame, -40.0, 2)), "");
}

#[test]
fn bursts_that_hold_no_frame_are_counted_and_nothing_else_is() {
    let whole = send(&frame(24, 200, 1));
    let headless = &whole[400..];
    for (gap, noise_db) in [(0, -40.0), (300, -10.0), (300, -200.0), (100_000, -20.0)] {
        let parts: [&[Complex64]; 6] = [headless, &whole, headless, &whole, &whole, headless];
        let (_, summary) = analyse(&add_noise(&parts.join(&silence(gap)[..]), noise_db, 1));
        assert_eq!((summary.counts.decoded, summary.counts.empty_bursts), (3, 3), "{gap} {noise_db}");
        assert!(has_note(&summary, "3 bursts of energy held no 802.11a frame"));
        assert!(summary.to_string().contains("; 3 bursts of energy with no frame"));
    }
    let quiet = add_noise(&offset(&[traffic(50), silence(500_000)].concat(), 0.2.into()), -25.0, 1);
    assert_eq!(analyse(&quiet).1.counts.empty_bursts, 0);

    // The rest of a frame whose header is invalid is no burst of its own.
    let mut damaged = [silence(500), whole, silence(500)].concat();
    damaged[820..900].fill(Complex64::ZERO);
    let (found, summary) = analyse(&damaged);
    assert!(matches!(found[0].status, Status::Malformed(_)) && summary.counts.empty_bursts == 0);
}
