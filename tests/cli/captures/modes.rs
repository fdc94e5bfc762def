//! A packet is sent as it was captured, or the user is told why not.

use ofdmtx_kit::pcap::{ACK, HELLO, ORDERS, WHOLE_ACK, avs, pcap, pcapng, ppi_ht, prism};
use ofdmtx_kit::pcap::{radiotap, radiotap_ht, radiotap_with, tap};

use super::{refuses, replay, wave_of};
use crate::desk::assert_says;

const HT: &str = "--phy 802.11n";

#[test]
fn every_header_gives_the_mode() {
    let bsd_40 = radiotap_with(1 << 1 | 1 << 2 | 1 << 18, &[0x80, 0x85, 0, 0, 0, 1, 2, 0, 0, 0, 0, 0], ACK);
    let after_vendor = radiotap_with(0xc000_0000, b"\x01\0\0\xa0\x04\0\0\0ouis\x02\0vv\x48", ACK);
    for (link_type, packet, core, mode) in [
        (127, radiotap_with(1 << 2 | 1 << 19, &[48, 0, 0, 0], ACK), HT, "--rate 24"),
        (127, radiotap_with(1 << 2 | 1 << 19, &[48, 0x05, 0, 7], ACK), "", "--rate 24"),
        (127, radiotap_ht(0x02, 0xfd, 3, ACK), HT, "--mcs 3"),
        (127, radiotap_ht(0x7f, 0x17, 3, ACK), HT, "--mcs 3 --ldpc --short-gi"),
        (127, radiotap(0, 0x85, ACK), HT, "--mcs 5"),
        (127, bsd_40, "--phy 802.11n --bandwidth 40", "--mcs 5 --short-gi"),
        (127, after_vendor, "", "--rate 36"),
        (192, ppi_ht(144, 0x04, 7, ACK), HT, "--mcs 7 --short-gi"),
        (192, ppi_ht(48, 0, 255, ACK), HT, "--rate 24"),
        (119, prism(ORDERS[0], 72, ACK), "", "--rate 36"),
        (119, prism(ORDERS[1], 18, WHOLE_ACK), "", "--rate 9"),
        (119, avs(120, WHOLE_ACK), "", "--rate 12"),
        (163, avs(540, &[ACK, &[0xff; 4]].concat()), "", "--rate 54"),
    ] {
        let (wave, notes) = replay(&pcap(link_type, &[&packet]), core);
        assert!(wave == wave_of(WHOLE_ACK, &format!("{core} {mode}")), "{mode}");
        assert!(!notes.contains("cannot"), "{notes}");
    }
    let (wave, _) = replay(&pcap(283, &[&tap(0, 7, 4, HELLO)]), "--phy 802.15.4g --option 3");
    assert!(wave == wave_of(HELLO, "--phy 802.15.4g --option 3 --mcs 4 --fcs"));
}

#[test]
fn what_the_core_only_comes_near_to_is_sent_with_a_warning() {
    let half_rate = radiotap_with(1 << 2 | 1 << 3, &[12, 0, 0x0c, 0x17, 0x40, 0x41], ACK);
    let eht = radiotap_with(1 << 28, &[33, 0, 1, 0, 0, 0, 0, 0], ACK);
    for (link_type, packet, mode, reason) in [
        (127, radiotap_ht(0x2f, 0x28, 3, ACK), "--mcs 3", "with the greenfield preamble, with STBC"),
        (127, radiotap_ht(0x43, 0x80, 3, ACK), "--mcs 3", "with extension streams"),
        (127, radiotap_ht(0x03, 0x01, 3, ACK), "--mcs 3", "in 40 MHz (--phy 802.11n --bandwidth 40 can do that)"),
        (192, ppi_ht(0, 0x01, 2, ACK), "--mcs 2", "greenfield"),
        (127, half_rate, "--rate 6", "half rate"),
        (127, eht, "--mcs 0", "802.11be"),
    ] {
        let capture = pcap(link_type, &[&packet]);
        let (wave, notes) = replay(&capture, HT);
        assert!(wave == wave_of(WHOLE_ACK, &format!("{HT} {mode}")), "{reason}");
        assert_says(&notes, &["warning", "1 of 1", reason]);
        assert!(replay(&capture, &format!("{HT} --fallback-rate 9")).0 == wave_of(WHOLE_ACK, "--phy 802.11n --rate 9"));
        refuses(&capture, &format!("{HT} --skip-unsupported"), &["no frame", reason]);
    }
    let full_rate = pcap(127, &[&radiotap_with(1 << 2 | 1 << 3, &[12, 0, 0x3c, 0x14, 0x40, 0x01], ACK)]);
    assert_says(&replay(&full_rate, "--phy 802.11p").1, &["warning", "in 20 MHz (--phy 802.11a"]);
    assert!(!replay(&full_rate, "").1.contains("cannot"));
    let capture = pcap(283, &[&tap(0, 1, 0, HELLO), &tap(0, 8, 5, HELLO)]);
    assert_says(&replay(&capture, "--phy 802.15.4g").1, &["2 of 2", "FSK", "--option 4"]);
}

#[test]
fn the_two_remedies_touch_only_the_unsupported_packets() {
    let (beacon, fast, ht) = (radiotap(0, 2, ACK), radiotap(0, 108, ACK), radiotap_ht(2, 0, 5, ACK));
    let capture = pcap(127, &[&fast, &beacon, &beacon, &ht]);
    let reasons = ["3 of 4", "2 at 1 Mb/s (DSSS)", "1 at MCS 5 of 802.11n (--phy 802.11n --bandwidth 20 can do that)"];
    refuses(&capture, "", &[&["packet 2", "--fallback-rate", "--skip-unsupported"], &reasons[..]].concat());
    for (options, rates) in [
        ("--fallback-rate 9", &[54, 9, 9, 9][..]),
        ("--skip-unsupported", &[54]),
        ("--rate 12", &[12; 4]),
        ("--rate 12 --fallback-rate 9", &[12, 9, 9, 9]),
    ] {
        let (wave, notes) = replay(&capture, options);
        assert!(wave == rates.iter().flat_map(|&mbps| crate::desk::model(mbps, WHOLE_ACK)).collect::<Vec<u8>>());
        assert_says(&notes, &reasons);
    }
    let (wave, _) = replay(&pcap(127, &[&beacon, &ht]), "--phy 802.11n --ldpc --seed 3 --fallback-rate 9");
    let frames = ["--rate 9", "--mcs 5 --ldpc"].map(|mode| wave_of(WHOLE_ACK, &format!("{HT} --seed 3 {mode}")));
    assert!(wave == frames.concat());
}

#[test]
fn what_cannot_be_a_frame_is_refused_or_left_out() {
    let capture = pcapng(ORDERS[0], &[(105, ACK), (1, ACK), (105, &[1; 5000])]);
    refuses(&capture, "", &["packet 2", "Ethernet", "--skip-unsupported"]);
    let (wave, notes) = replay(&capture, "--skip-unsupported");
    assert!(wave == wave_of(WHOLE_ACK, ""));
    assert_says(&notes, &["left out 2 packets", "packet 2"]);
}

#[test]
fn an_empty_packet_is_counted() {
    let capture = pcap(127, &[&radiotap_with(1 << 26, &[0], &[]), &radiotap(0, 12, ACK), &[]]);
    let (wave, notes) = replay(&capture, "");
    assert!(wave == wave_of(WHOLE_ACK, ""));
    assert_says(&notes, &["left out 2 packets with no frame"]);
}

#[test]
fn a_capture_of_another_standard_is_told_its_phy() {
    refuses(&pcap(195, &[HELLO]), "", &["use --phy 802.15.4g"]);
    refuses(&pcap(105, &[ACK]), "--phy 802.15.4g", &["use --phy 802.11a or"]);
}
