//! The commands with 802.11p.

use ofdmtx_kit::pcap::{ACK, WHOLE_ACK, pcap, radiotap_with};

use super::checks::{self, HEX, PSDU};
use crate::desk::{Desk, assert_says, model};

const HALF: &str = "--phy 802.11p --rate 4.5";
const QUARTER: &str = "--phy 802.11p --bandwidth 5 --rate 13.5";

#[test]
fn a_true_rate_gives_the_samples_of_802_11a_at_a_slower_clock() {
    let desk = Desk::new();
    let cases = [("--phy 802.11p", 6, 10e6, "3 Mb/s"), (HALF, 9, 10e6, "4.5 Mb/s"), (QUARTER, 54, 5e6, "13.5 Mb/s")];
    for (options, mbps, hertz, label) in cases {
        desk.ok(&format!("ofdmtx wave {options} --hex {HEX} -o a.sigmf-data"));
        let metadata = desk.json("a.sigmf-meta");
        assert!(desk.read("a.sigmf-data") == model(mbps, &PSDU), "{options}");
        assert_eq!(metadata["global"]["core:sample_rate"], hertz);
        assert!(metadata["annotations"][0]["core:label"].as_str().unwrap().starts_with(label));
    }
}

#[test]
fn a_packet_that_was_captured_at_half_rate_is_sent_as_it_was() {
    let desk = Desk::new();
    desk.write("a.pcap", pcap(127, &[&radiotap_with(1 << 2 | 1 << 3, &[9, 0, 0x0c, 0x17, 0x40, 0x41], ACK)]));
    let output = desk.command("ofdmtx wave --phy 802.11p -i a.pcap --format ci16 -o -").output().unwrap();
    assert!(output.stdout == model(9, WHOLE_ACK));
    assert!(!String::from_utf8(output.stderr).unwrap().contains("warning"));
}

#[test]
fn the_other_commands_take_it() {
    checks::rust_hdl_gives_the_models_bytes(QUARTER);
    checks::a_set_has_every_stage_and_compare_reads_it(HALF);
    checks::is_emitted_as("--phy 802.11p --bandwidth 5", "ofdmtx_80211a");
    checks::measure_reads_back_what_wave_wrote(HALF, "--phy 802.11p");
    checks::measure_reads_back_what_wave_wrote(QUARTER, "--phy 802.11p --bandwidth 5");
    let desk = Desk::new();
    assert_eq!(desk.ok("ofdmtx conform --phy 802.11p"), desk.ok("ofdmtx conform --phy 802.11a"));
}

#[test]
fn a_board_takes_the_samples_more_slowly() {
    let desk = Desk::new();
    for (mhz, dac) in [(10, "40 MS/s"), (5, "20 MS/s")] {
        desk.ok(&format!("emit-verilog --phy 802.11p --bandwidth {mhz} --board ulx3s -o out"));
        assert_says(&desk.text("out/ofdmtx_ulx3s.v"), &[&format!("ofdmtx_80211p_{mhz}mhz core"), dac]);
    }
}

#[test]
fn what_the_standard_lacks_is_refused() {
    checks::wave_refuses(&[
        ("--phy 802.11p --rate 54 --hex 00", ["'54'", "3, 4.5, 6, 9, 12, 18, 24, 27"]),
        ("--phy 802.11p --bandwidth 5 --rate 27 --hex 00", ["at 5 MHz", "1.5, 2.25, 3, 4.5, 6, 9, 12, 13.5"]),
        ("--phy 802.11p --bandwidth 20 --hex 00", ["20", "10 or 5"]),
    ]);
}
