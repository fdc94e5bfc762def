//! 802.11a through noise, echoes and fading. Run with `--nocapture` for the figures.

use num_complex::Complex64;
use ofdmtx_measure::{Phy, Status};

use crate::bench::*;

#[test]
fn the_most_robust_mode_survives_fading() {
    let sent = frame(6, 100, 1);
    assert!(decoded_in_fading(&Phy::Dot11a, 16, &send(&sent), sent.psdu()).iter().all(|&count| count >= 98));
}

#[test]
fn any_echo_within_the_prefix_is_harmless() {
    let sent = frame(54, 100, 1);
    assert_echoes_are_harmless(&Phy::Dot11a, 1..=16, &send(&sent), sent.psdu());
}

#[test]
fn the_evm_stays_right_when_decoding_fails() {
    for (mbps, noise_db) in [(54, -15.0), (54, -13.0), (54, -8.0), (36, -9.0), (18, -3.0)] {
        let signal: Signal = (0..10).flat_map(|seed| send(&frame(mbps, 600, seed))).collect();
        let (_, summary) = analyse(&add_noise(&signal, noise_db, 1));
        assert_eq!((summary.counts.decoded, summary.counts.fcs_valid), (10, 0));
        assert_near(value(&summary, "evm"), noise_db, 0.7);
    }
}

#[test]
fn a_whole_frame_is_decoded_whatever_follows_it() {
    for (mbps, length) in [(6, 14), (54, 14), (54, 3), (24, 300)] {
        let (first, second) = (frame(mbps, length, 1), frame(12, 14, 2));
        for (missing, gain) in (0..330).step_by(10).flat_map(|missing| [0.1, 1.0, 10.0].map(|gain| (missing, gain))) {
            let follower = send(&second).into_iter().skip(missing).map(|x| x * gain);
            let (found, _) = analyse(&add_noise(&[send(&first), follower.collect()].concat(), -50.0, 1));
            assert_decoded(&found[..1], [&first]);
            if missing <= 40 && gain >= 1.0 {
                assert_decoded(&found[1..], [&second]);
            }
        }
    }
}

#[test]
fn a_frame_whose_end_another_replaces_is_not_decoded() {
    for (mbps, lost) in [(6, 40), (6, 160), (54, 40), (54, 80)] {
        let (first, second) = (send(&frame(mbps, 100, 1)), frame(12, 14, 2));
        let (found, _) = analyse(&[&first[..first.len() - lost], &send(&second)].concat());
        assert!(matches!(found[0].status, Status::Malformed(_)), "{mbps} {lost}: {}", found[0]);
        assert_decoded(&found[1..], [&second]);
    }
}

#[test]
fn a_frames_time_is_given_to_a_fraction_of_a_sample() {
    let signal = [silence(1000), send(&frame(24, 100, 1)), silence(100)].concat();
    for (msps, delay) in [(20.0, 0.3), (30.72, 0.5), (40.0, 0.8)] {
        let (found, _) = analyse_at(msps * 1e6, &add_noise(&resample(&signal, 20.0 / msps, delay), -20.0, 1));
        assert_near(found[0].time_s * 20e6, 1000.0 - delay, 0.05);
    }
}

#[test]
fn an_oscillators_wander_is_followed() {
    let sent = frame(54, 1500, 1);
    let wander = |n: usize| Complex64::cis(0.3 * (n.saturating_sub(320) as f64 / 150.0).sin());
    let signal: Signal = send(&sent).iter().enumerate().map(|(n, x)| x * wander(n)).collect();
    assert_decoded(&analyse(&add_noise(&signal, -28.0, 1)).0, [&sent]);
}
