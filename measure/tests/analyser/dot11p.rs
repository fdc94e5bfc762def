//! 802.11p, whose samples are 802.11a's at a slower clock.

use ofdmtx_measure::{Dot11pWidth, Phy, Verdict};

use crate::bench::*;

const WIDTHS: [(Dot11pWidth, f64, [&str; 2]); 2] =
    [(Dot11pWidth::Mhz10, 10e6, ["4.5 Mb/s", "27 Mb/s"]), (Dot11pWidth::Mhz5, 5e6, ["2.25 Mb/s", "13.5 Mb/s"])];

#[test]
fn frames_have_their_true_rates_and_offsets() {
    let sent = [frame(9, 50, 1), frame(54, 50, 2)];
    let signal = turn(&sent.iter().flat_map(send).collect::<Signal>(), 0.002);
    for (width, hertz, modes) in WIDTHS {
        let (found, summary) = analyse_as(Phy::Dot11p(width), hertz, 5000, &signal);
        assert_psdus(&found, sent.iter().map(|frame| frame.psdu()), width);
        assert_eq!([0, 1].map(|n| &*found[n].header.as_ref().unwrap().mode), modes);
        assert_near(value(&summary, "frequency_offset"), 0.002 * hertz / 1e3, 0.01);
        assert!(summary.warnings[0].contains("unconfirmed") && summary.verdict == Verdict::Pass);
    }
}

#[test]
fn a_spur_shows_each_classs_mask_and_only_class_a_is_judged() {
    let clean = resample(&[silence(100), send(&frame(24, 1000, 1)), silence(100)].concat(), 0.25, 0.0);
    // At 1.25 channel widths the masks are at -34, -34, -45 and -60 dBr.
    let spur = turn(&vec![(amplitude(-38.0) * (POWER / 52.0).sqrt()).into(); clean.len()], 1.25 / 4.0);
    let signal: Signal = clean.iter().zip(spur).map(|(x, spur)| x + spur).collect();
    for (width, hertz, _) in WIDTHS {
        let (_, summary) = analyse_as(Phy::Dot11p(width), 4.0 * hertz, 5000, &signal);
        let class_a = value(&summary, "mask_margin");
        assert!((1.0..8.0).contains(&class_a) && summary.verdict == Verdict::Pass, "{summary}");
        assert!(value(&summary, "mask_margin_c") < class_a - 10.0 && value(&summary, "mask_margin_d") < class_a - 25.0);
    }
}
