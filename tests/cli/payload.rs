//! Where the octets come from.

use crate::desk::{Desk, model, utf16};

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
