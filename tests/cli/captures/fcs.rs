//! Wrong, absent and uncaptured check sequences, and a driver's padding.

use ofdmtx_kit::pcap::{ACK, HELLO, WHOLE_ACK, WHOLE_HELLO, cut, pcap, ppi, radiotap, tap};

use super::{refuses, replay, wave_of};
use crate::desk::assert_says;

const SUN: &str = "--phy 802.15.4g";

#[test]
fn a_wrong_fcs_is_kept_replaced_or_taken_for_data() {
    let wrong = [ACK, &[1, 2, 3, 4]].concat();
    for capture in [
        pcap(127, &[&radiotap(0x10, 12, &wrong), &radiotap(0x10, 12, WHOLE_ACK)]),
        pcap(192, &[&ppi(true, 12, &wrong), &ppi(true, 12, WHOLE_ACK)]),
        pcap(0x2400_0000 | 105, &[&wrong, WHOLE_ACK]),
    ] {
        for (option, first, note) in [
            ("", wave_of(&wrong, ""), "--replace-fcs"),
            ("--replace-fcs", wave_of(WHOLE_ACK, ""), "replaced"),
            ("--append-fcs", wave_of(&wrong, "--fcs"), "appended"),
        ] {
            let (wave, notes) = replay(&capture, option);
            assert!(wave == [first, wave_of(WHOLE_ACK, "")].concat(), "{option}");
            assert_says(&notes, &["wrong FCS", "1 of 2", note]);
        }
    }
}

#[test]
fn a_sniffers_status_octets_are_replaced() {
    let sniffed = [HELLO, &[0xd0, 0xeb]].concat();
    let (capture, mended) = (pcap(195, &[&sniffed]), wave_of(WHOLE_HELLO, SUN));
    assert_says(&replay(&capture, SUN).1, &["wrong FCS"]);
    assert!(replay(&capture, &format!("{SUN} --replace-fcs --fcs-bits 16")).0 == mended);
    refuses(&capture, &format!("{SUN} --replace-fcs"), &["--fcs-bits 16"]);
    assert!(replay(&pcap(283, &[&tap(1, 6, 0, &sniffed)]), &format!("{SUN} --replace-fcs")).0 == mended);
}

#[test]
fn an_fcs_that_was_not_captured_is_computed() {
    for missing in 1..=4 {
        let (wave, notes) = replay(&cut(127, &radiotap(0x10, 12, WHOLE_ACK), missing), "");
        assert!(wave == wave_of(WHOLE_ACK, ""));
        assert_says(&notes, &["not captured"]);
    }
    for options in [SUN, &format!("{SUN} --fcs-bits 16")] {
        assert!(replay(&cut(195, WHOLE_HELLO, 2), options).0 == wave_of(WHOLE_HELLO, SUN));
    }
    // In these, data may be missing too.
    refuses(&cut(127, &radiotap(0x10, 12, WHOLE_ACK), 5), "", &["-s 0"]);
    refuses(&cut(105, WHOLE_ACK, 4), "", &["-s 0"]);
    refuses(&cut(195, WHOLE_HELLO, 4), &format!("{SUN} --fcs-bits 16"), &["-s 0"]);
    refuses(&cut(195, WHOLE_HELLO, 4), SUN, &["-s 0", "--fcs-bits 32"]);
    let long = format!("{SUN} --fcs-bits 32");
    assert!(replay(&cut(195, &[HELLO, &[0; 4]].concat(), 4), &long).0 == wave_of(HELLO, &long));
}

#[test]
fn a_frame_that_was_received_damaged_is_named() {
    let mut failed = ppi(false, 12, ACK);
    failed[20] = 0x04;
    for capture in [pcap(127, &[&radiotap(0x40, 12, ACK)]), pcap(192, &[&failed])] {
        let (wave, notes) = replay(&capture, "");
        assert!(wave == wave_of(WHOLE_ACK, ""));
        assert_says(&notes, &["warning", "received damaged", "valid FCS"]);
    }
}

#[test]
fn padding_is_removed_after_every_type_of_header() {
    // ACK, CTS, RTS, a beacon, and data with QoS, with four addresses, with both, and with HT control.
    let controls = [[0xd4, 0], [0xc4, 0], [0xb4, 0], [0x80, 0], [0x88, 1], [0x08, 3], [0x88, 3], [0x88, 0x81]];
    let (mut packets, mut expected) = (Vec::new(), Vec::new());
    for (control, length) in controls.into_iter().zip([10, 10, 16, 24, 26, 30, 32, 30]) {
        let mut frame = [&control[..], &vec![7; length - 2], if length > 16 { b"body" } else { b"" }].concat();
        ofdmtx::files::capture::dot11::append_fcs(&mut frame);
        let padded = [&frame[..length], &vec![0; length % 4], &frame[length..]].concat();
        packets.extend([radiotap(0x30, 12, &padded), radiotap(0x20, 12, &padded[..padded.len() - 4])]);
        packets.push(radiotap(0x30, 12, &frame));
        expected.extend(crate::desk::model(6, &frame).repeat(3));
    }
    assert!(replay(&pcap(127, &packets.iter().map(Vec::as_slice).collect::<Vec<_>>()), "").0 == expected);
}
