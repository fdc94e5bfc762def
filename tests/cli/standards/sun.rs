//! The commands with 802.15.4g.

use super::checks::{self, HEX, PSDU, bytes, measure};
use crate::desk::Desk;
use crate::measure::assert_has;
use ofdmtx::model::phy::sun;
use ofdmtx_kit::pcap::pcap;

const SUN: &str = "--phy 802.15.4g --option 4 --mcs 5 --interleaving 1 --scrambler-id 3";

#[test]
fn each_option_reaches_the_model() {
    let (desk, psdu) = (Desk::new(), [0xab, 0xcd]);
    let config = sun::Config { option: sun::PhyOption::new(4).unwrap(), ..Default::default() };
    let frame = sun::Frame::new(sun::Mode::new(config.option, 5, true).unwrap(), sun::Scrambler::ALL[3], psdu).unwrap();
    assert!(desk.wave(&format!("{SUN} --hex abcd")) == bytes(sun::Transmitter::new(config).samples(&frame)));
}

#[test]
fn rust_hdl_gives_the_models_bytes() {
    checks::rust_hdl_gives_the_models_bytes(&format!("{SUN} --oversample 6"));
}

#[test]
#[ignore = "needs Icarus Verilog and make"]
fn the_bench_of_a_set_passes() {
    checks::the_bench_of_a_set_passes(SUN, "ofdmtx_802154g");
}

#[test]
fn a_set_has_every_stage_and_compare_reads_it() {
    checks::a_set_has_every_stage_and_compare_reads_it(SUN);
    checks::compare_knows_the_header_and_preamble(SUN, Some(6 * 20), 120);
}

#[test]
fn the_suite_has_frames_on_both_sides_of_a_symbols_end() {
    checks::the_suite_has_frames_on_both_sides_of_a_symbols_end(ofdmtx::phy::Config::Sun(Default::default()));
}

#[test]
fn what_the_standard_lacks_is_refused() {
    checks::wave_refuses(&[
        ("--phy 802.15.4g --option 4 --mcs 1 --hex 00", ["1", "2 to 6"]),
        ("--phy 802.15.4g --random 2048", ["2048", "1 to 2047"]),
        ("--phy 802.15.4g --rate 6 --hex 00", ["--rate", "802.11a"]),
    ]);
    checks::measure_refuses(&[
        ("--option 2", "--option is not for 802.11a: use it with --phy 802.15.4g"),
        ("--phy 802.15.4g --option 5", "1, 2, 3, 4"),
    ]);
}

#[test]
fn an_unconfirmed_table_is_warned_of_once() {
    checks::warns_once("--phy 802.15.4g --option 4", "STF");
}

#[test]
fn each_core_is_emitted_under_its_own_name() {
    checks::is_emitted_as("--phy 802.15.4g-draft", "ofdmtx_802154g_draft");
    checks::is_emitted_as("--phy 802.15.4g --board icebreaker", "ofdmtx_icebreaker");
}

#[test]
fn measure_reads_back_what_wave_wrote() {
    checks::measure_reads_back_what_wave_wrote(SUN, "--phy 802.15.4g --option 4");
}

#[test]
fn an_802_15_4_capture_keeps_its_fcs_or_gets_one() {
    let desk = Desk::new();
    let tap = |kind| [0, 0, 12, 0, 0, 0, 1, 0, kind, 0, 0, 0, 0xab, 0xcd, 0xef];
    for (link_type, packet, given, same) in [
        (195, &[0xab, 0xcd, 0xef][..], "", ""),
        (230, &[0xab, 0xcd, 0xef], "", "--fcs"),
        (230, &[0xab, 0xcd, 0xef], "--fcs-bits 16", "--fcs --fcs-bits 16"),
        (283, &tap(0), "", "--fcs"),
        (283, &tap(1), "", ""),
    ] {
        desk.write("a.pcap", pcap(link_type, &[packet]));
        let expected = desk.wave(&format!("{SUN} --hex abcdef {same}"));
        assert!(desk.wave(&format!("{SUN} --input a.pcap {given}")) == expected, "link type {link_type}");
    }
    desk.write("a.pcap", pcap(283, &[&tap(1)[..9]]));
    desk.refuses(&format!("ofdmtx wave {SUN} --input a.pcap -o x.ci16"), 1, &["packet 1", "TAP", "damaged"]);
}

#[test]
fn sun_frames_need_their_option_and_dialect() {
    let option = sun::PhyOption::new(3).unwrap();
    let config = sun::Config { option, dialect: sun::Dialect::Draft, ..sun::Config::default() };
    let frame = sun::Frame::new(sun::Mode::new(option, 3, true).unwrap(), sun::Scrambler::ALL[3], PSDU).unwrap();
    let samples = sun::FloatTransmitter::new(config).samples(&frame);
    for more in ["", " --interleaving 1", " --sample-rate 333.333k"] {
        let (table, errors) = measure(&samples, &format!("--phy 802.15.4g-draft --option 3{more}"), 0);
        assert_has(&table, &["MCS 3 IL", "0x03", HEX, "<= -10  pass"]);
        assert_has(&errors, &["warning: Option 3 is unconfirmed"]);
    }
    assert_has(&measure(&samples, "--phy 802.15.4g-draft --option 3 --interleaving 0", 1).0, &["wrong HCS"]);
    assert_has(&measure(&samples, "--phy 802.15.4g --option 1", 1).1, &["no 802.15.4g frame", "--option"]);
}
