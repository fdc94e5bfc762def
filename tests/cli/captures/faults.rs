//! The outside data's collection of payloads and captures that are easy to misread, each with its right result.

use ofdmtx::files::hex;
use ofdmtx_kit::data;
use ofdmtx_kit::pcap::{WHOLE_ACK, WHOLE_HELLO};
use serde_json::{Value, json};

use crate::desk::{Desk, assert_says};

/// Makes a vector set of a file, and gives the notes, the manifest's frames, and the octets of all frames in hex.
fn read(file: &str, options: &str) -> (String, Vec<Value>, String) {
    let desk = Desk::new();
    let mut command = desk.command(&format!("ofdmtx vectors {options} -o set --input"));
    let output = command.arg(data::path(&format!("faults/{file}"))).output().unwrap();
    let notes = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{file}: {notes}");
    let words = desk.text("set/psdu.mem");
    let octets = words.lines().filter(|line| !line.starts_with("//")).map(|word| &word[word.len() - 2..]).collect();
    (notes, desk.json("set/manifest.json")["frames"].as_array().unwrap().clone(), octets)
}

#[test]
#[ignore = "needs the outside data"]
fn outside_data_faults_give_their_octets() {
    let (ack, hello) = (hex::encode(WHOLE_ACK), hex::encode(WHOLE_HELLO));
    for (file, options, octets) in [
        ("payloads/python-bytes.txt", "", "d4002c00020000000001"),
        ("payloads/decimal-array.txt", "", "1020400a"),
        ("payloads/binary.mem", "--radix 2", "0402"),
        ("payloads/array.h", "--input-format hex", "0402"),
        ("captures/padded-ack.pcap", "--phy 802.11n", &ack),
        ("captures/cc24xx-trailer.pcap", "--phy 802.15.4g --fcs-bits 16 --replace-fcs", &hello),
        ("captures/fcs-not-captured.pcap", "--phy 802.15.4g --fcs-bits 16", &hello),
    ] {
        assert_eq!(read(file, options).2, octets, "{file}");
    }
    let (_, frames, octets) = read("captures/fcs-flagged-but-absent.pcap", "--phy 802.11n --append-fcs");
    assert_eq!((&frames[0]["length"], &octets[2 * 44..2 * 48]), (&json!(48), "a9f26960"));
}

#[test]
#[ignore = "needs the outside data"]
fn outside_data_faults_give_their_modes_and_notes() {
    let capture = |name: &str| read(&format!("captures/{name}.pcap"), "--phy 802.11n");
    assert_eq!(capture("mcs-not-known").1[0]["rate_mbps"], 24);
    let frame = &capture("ppi-short-guard").1[0];
    assert_eq!((&frame["mcs"], &frame["short_gi"]), (&json!(7), &json!(true)));
    for (name, count, phrases) in [
        ("greenfield-stbc", 1, &["warning", "greenfield", "STBC"][..]),
        ("half-rate", 1, &["warning", "half rate"]),
        ("eht", 1, &["warning", "802.11be"]),
        ("failed-fcs", 1, &["warning", "received damaged"]),
        ("empty-psdu", 1, &["left out 1 packet with no frame"]),
        ("fcs-flagged-but-absent", 3, &["warning", "wrong FCS of 3 of 3", "--append-fcs"]),
    ] {
        let (notes, frames, _) = capture(name);
        assert_says(&notes, phrases);
        assert_eq!(frames.len(), count, "{name}");
    }
    assert_says(&read("captures/cc24xx-trailer.pcap", "--phy 802.15.4g --fcs-bits 16").0, &["wrong FCS"]);
    assert_says(&read("payloads/array.h", "").0, &["warning", "looks like text"]);
}
