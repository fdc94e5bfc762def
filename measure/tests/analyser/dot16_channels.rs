//! 802.16 through noise, echoes and fading, and where its bursts end. Run with `--nocapture` for the figures.

use num_complex::Complex64;
use ofdmtx_measure::{Dot16, Phy, Status};

use crate::bench::{self, add_noise_of, amplitude, count_right, psdu, silence, turn};
use crate::{analyse, payload, send, setup};

#[test]
fn the_most_robust_mode_survives_fading() {
    for setup in [setup(0, 16, 4), setup(0, 16, 16), Dot16 { downlink: true, ..setup(0, 16, 8) }] {
        let (sent, prefix) = ([psdu(40, 1)], 256 / usize::from(setup.prefix));
        let clean = [send(&setup, &sent, 0), silence(100)].concat();
        let counts = bench::decoded_in_fading(&Phy::Dot16(setup), prefix, &clean, &sent[0]);
        assert!(counts.iter().all(|&count| count >= 98));
    }
}

#[test]
fn any_echo_within_the_prefix_is_harmless() {
    for (prefix, midamble, delays) in [(4, None, [64, 41, 5]), (8, Some(4), [32, 31, 2]), (32, None, [8, 7, 1])] {
        let setup = Dot16 { midamble, ..setup(6, 16, prefix) };
        let sent = [payload(&setup, 5, 1)];
        bench::assert_echoes_are_harmless(&Phy::Dot16(setup.clone()), delays, &send(&setup, &sent, 0), &sent[0]);
    }
}

/// At each level of noise, some bursts are lost even when their length is given.
#[test]
fn a_bursts_end_is_found_as_well_as_if_it_were_given() {
    for (setup, noise_db) in [(setup(0, 16, 4), 0.5), (setup(1, 16, 8), -4.0), (setup(0, 8, 4), -6.5)] {
        let sent = vec![payload(&setup, 12, 1); 50];
        let signal = [silence(500), send(&setup, &sent, 900), silence(900)].concat();
        let decoded = |symbols: Option<usize>, noise_db: f64| {
            // A carrier has an amplitude of 1/64 of full scale.
            let noisy = add_noise_of(&signal, amplitude(noise_db) * 16.0 / 64.0, 1);
            count_right(&analyse(&Dot16 { symbols, ..setup.clone() }, 1.0, &noisy).0, &sent[0])
        };
        let (told, found) = (decoded(Some(12), noise_db), decoded(None, noise_db - 0.5));
        println!(
            "subchannel {}, noise {noise_db} dB: {told} of 50 when told, {found} with 0.5 dB less",
            setup.subchannel
        );
        assert!((10..50).contains(&told) && found >= told);
    }
}

/// One data octet in 256 looks just like a tail, and then only the samples after it can show the cut.
#[test]
fn a_cut_burst_is_never_decoded() {
    for setup in [setup(0, 16, 4), setup(2, 16, 4), setup(2, 4, 4)] {
        let (mut cuts, mut decoded_between_symbols) = (0, 0);
        for seed in 0..8 {
            let whole = send(&setup, &[payload(&setup, 10, seed)], 0);
            for end in (640..whole.len()).step_by(320) {
                for more in [7, 50, 200] {
                    assert_eq!(analyse(&setup, 1.0, &whole[..end + more]).0[0].status, Status::Cut, "{seed} {end}");
                }
                for signal in [whole[..end].to_vec(), [&whole[..end], &silence(500)].concat()] {
                    decoded_between_symbols += analyse(&setup, 1.0, &signal).1.counts.decoded;
                    cuts += 1;
                }
            }
        }
        assert!(decoded_between_symbols * 50 < cuts, "{decoded_between_symbols} of {cuts}");
    }
}

#[test]
fn a_steady_tone_is_no_burst_and_hides_none() {
    let (setup, sent) = (setup(0, 16, 4), [psdu(100, 1)]);
    for (carrier, start) in [20.0, 33.0, -7.4].into_iter().cycle().zip((3000..3100).step_by(9)) {
        let signal = [silence(start), send(&setup, &sent, 0), silence(3000)].concat();
        let tone = turn(&vec![Complex64::from(0.06); signal.len()], carrier / 256.0);
        let sum: Vec<_> = signal.iter().zip(tone).map(|(x, tone)| x + tone).collect();
        bench::assert_psdus(&analyse(&setup, 1.0, &add_noise_of(&sum, 0.003, 1)).0, [&sent[0][..]], carrier);
    }
}
