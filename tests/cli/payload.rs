//! Where the octets come from.

use ofdmtx::files::hex;
use ofdmtx_kit::{fuzz, pcap, spellings};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::desk::{Desk, assert_says, model, utf16};

/// Any octets; those that mean something in a literal or a dump; and those whose hex looks like decimal or binary.
fn octets() -> impl Strategy<Value = Vec<u8>> {
    let of = |some: &'static [u8]| prop::collection::vec(select(some), 1..20);
    prop_oneof![
        prop::collection::vec(any::<u8>(), 1..70),
        of(b"\\'\"#/*%,;=[]{} |<>.\nxb04af"),
        of(b"\0\x01\x0b\x10\x11\x32")
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(14), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_form_of_text_reads_back_exactly(octets in octets()) {
        for text in spellings::all(&octets) {
            prop_assert_eq!(&hex::parse("the text", &text).expect(&text), &octets, "{}", text);
        }
    }

    /// The fuzz target holds the properties. Its first octet, 5, chooses captures.
    #[test]
    fn a_damaged_capture_is_read_or_refused(
        mut capture in select(pcap::examples()),
        changes in prop::collection::vec(any::<(Index, u8)>(), 1..12),
    ) {
        changes.iter().for_each(|(place, octet)| *place.get_mut(&mut capture) = *octet);
        fuzz::text::run(&[&[5], &capture[..]].concat());
    }
}

#[test]
fn a_file_of_source_code_is_read_as_its_language_reads_it() {
    let desk = Desk::new();
    desk.write("bytes.txt", r"b'\xd4\x00,\x00\x02'");
    assert_eq!(desk.wave("--input bytes.txt"), model(6, b"\xd4\0\x2c\0\x02"));
    desk.write("array.txt", "uint8_t frame[] = { 16, 32, 64, 10 };\n");
    assert_eq!(desk.wave("--input array.txt"), model(6, b"\x10\x20\x40\x0a"));
    desk.write("binary.mem", "00000100\n00000010\n");
    desk.refuses("ofdmtx wave --input binary.mem -o a.ci16", 1, &["binary.mem, line 1", "binary", "--radix 2"]);
    assert_eq!(desk.wave("--input binary.mem --radix 2"), model(6, &[4, 2]));
}

#[test]
fn what_is_sent_as_it_stands_but_is_no_frame_gets_a_warning() {
    let desk = Desk::new();
    let notes = |options: &str| {
        let output = desk.command(&format!("ofdmtx wave {options} --format ci16 -o -")).output().unwrap();
        String::from_utf8(output.stderr).unwrap()
    };
    let text = "uint8_t frame[] = { 0x04, 0x02 };\r\n";
    for contents in [text.as_bytes().to_vec(), utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)] {
        desk.write("array.h", contents);
        assert_says(&notes("--input array.h"), &["warning: array.h looks like text", "--input-format hex"]);
        assert_eq!(notes("--input array.h --input-format raw"), "");
        assert_eq!(desk.wave("--input array.h --input-format hex"), model(6, &[4, 2]));
    }
    desk.write("ack.bin", pcap::WHOLE_ACK);
    assert_eq!(notes("--input ack.bin"), "");
    desk.write("ack.txt.gz", pcap::gzip(b"d400"));
    assert_says(&notes("--input ack.txt.gz"), &["warning", "unpack it"]);
    // Wireshark and scapy copy a packet with its radiotap header. An association request begins as that does.
    desk.write("copied.hex", hex::encode(&pcap::radiotap(0x10, 12, pcap::WHOLE_ACK)));
    assert_says(&notes("--input copied.hex"), &["warning", "first 26 octets", "radiotap"]);
    desk.write("request.bin", [&[0, 0, 44, 0, 2, 0, 0, 0, 0, 1][..], &[1; 60]].concat());
    assert_eq!(notes("--input request.bin"), "");
}

#[test]
fn lists_give_every_mode_in_turn() {
    let desk = Desk::new();
    assert!(desk.wave("--hex 41 --rate 6,54 --count 2") == [model(6, b"A"), model(54, b"A")].concat().repeat(2));
    let modes = ["6 --seed 1", "6 --seed 2", "9 --seed 1", "9 --seed 2"];
    let each = modes.map(|mode| desk.wave(&format!("--hex 41 --rate {mode}")));
    assert!(desk.wave("--hex 41 --rate 6,9 --seed 1,2") == each.concat());
    desk.write("a.pcap", pcap::pcap(105, &[pcap::ACK]));
    assert!(desk.wave("-i a.pcap --rate 6,9") == [6, 9].map(|mbps| model(mbps, pcap::WHOLE_ACK)).concat());
    desk.refuses("ofdmtx wave --random 9 --rate 6,7 -o a.ci16", 2, &["--rate '7'"]);
}

#[test]
fn the_seed_steps_with_every_frame_and_is_never_zero() {
    let desk = Desk::new();
    assert!(desk.wave("--hex 41 --seed 126 --seed-step --count 3") == desk.wave("--hex 41 --seed 126,127,1"));
    desk.write("a.pcap", pcap::pcap(127, &[&pcap::radiotap(0, 108, pcap::ACK)]));
    assert!(desk.wave("-i a.pcap --seed-step --count 2") == desk.wave("-i a.pcap --seed 0x5d,0x5e"));
    desk.refuses("ofdmtx wave --phy 802.15.4g --hex 41 --seed-step -o a.ci16", 2, &["--seed-step", "802.11a"]);
}

#[test]
fn fcs_appends_the_crc_32() {
    assert_eq!(Desk::new().wave("--hex 313233343536373839 --fcs"), model(6, b"123456789\x26\x39\xf4\xcb"));
}

#[test]
fn a_file_is_hex_or_raw_by_its_name() {
    let desk = Desk::new();
    for name in ["a.hex", "a.TXT", "a.mem"] {
        desk.write(name, "4142\n");
        assert_eq!(desk.wave(&format!("--input {name}")), model(6, b"AB"));
    }
    desk.write("a.bin", "4142\n");
    assert_eq!(desk.wave("--input a.bin"), model(6, b"4142\n"));
    assert_eq!(desk.wave("--input a.bin --input-format hex"), model(6, b"AB"));
    assert_eq!(desk.pipe("ofdmtx wave --input - --format ci16 -o -", b"AB"), model(6, b"AB"));
    desk.write("short.mem", "4\nab\n");
    assert_eq!(desk.wave("--input short.mem"), model(6, &[4, 0xab]));
}

#[test]
fn hex_is_read_in_any_encoding() {
    let desk = Desk::new();
    let text = "# caf\u{e9}\r\n41 42\r43\n";
    let marked = format!("\u{feff}{text}");
    for contents in [
        marked.clone().into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
    ] {
        desk.write("a.hex", contents);
        assert_eq!(desk.wave("--input a.hex"), model(6, b"ABC"));
    }
}

#[test]
fn random_frames_repeat_from_run_to_run_but_not_within_one() {
    let desk = Desk::new();
    let two = desk.wave("--random 20 --count 2");
    let (first, second) = two.split_at(two.len() / 2);
    assert_ne!(first, second);
    assert_eq!(desk.wave("--random 20"), first);
    assert_eq!(desk.wave("--random 20 --random 20"), two);
    assert_ne!(desk.wave("--random 20 --random-seed 1"), first);
}

#[test]
fn a_bad_input_is_named() {
    let desk = Desk::new();
    desk.write("empty.bin", "");
    desk.write("long.bin", [0; 5000]);
    desk.write("typo.hex", "00 11\n22 3x\n");
    desk.write("binary.txt", b"0011\x00");
    for (name, phrase) in [
        ("missing.bin", "cannot read"),
        (".", "is a directory"),
        ("empty.bin", "length 0"),
        ("long.bin", "length 5000"),
        ("typo.hex", "line 2: \"3x\""),
        ("binary.txt", "not text"),
    ] {
        desk.refuses(&format!("ofdmtx wave --input {name} -o out.ci16"), 1, &[name, phrase]);
    }
}
