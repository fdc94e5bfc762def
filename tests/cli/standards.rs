//! The commands with the standards other than 802.11a.

use crate::desk::*;
use ofdmtx::model::phy::{dot11n, dot16, sun};
use ofdmtx::model::{Sample, sample::to_word};
use ofdmtx_kit::pcap::pcap;

const HT: &str = "--phy 802.11n --mcs 5 --ldpc --short-gi --seed 3";
const SUN: &str = "--phy 802.15.4g --option 4 --mcs 5 --interleaving 1 --scrambler-id 3";
const BURST: &str = "--phy 802.16 --rate-id 4 --cp 16 --bsid 0x12 --iuc 5 --frame-number 9 --symbols 2";

fn bytes(samples: Vec<Sample>) -> Vec<u8> {
    samples.into_iter().flat_map(|sample| to_word(sample).to_le_bytes()).collect()
}

#[test]
fn each_option_reaches_the_model() {
    let (desk, psdu) = (Desk::new(), [0xab, 0xcd]);
    let ht = dot11n::Ht { ldpc: true, short_gi: true, ..dot11n::Ht::new(dot11n::Mcs::ALL[5]) };
    let config = dot11n::Config { bandwidth: dot11n::Bandwidth::Mhz40, ..Default::default() };
    let frame =
        dot11n::Frame::new(config.bandwidth, dot11n::Format::Ht(ht), dot11n::Seed::new(3).unwrap(), psdu).unwrap();
    assert!(
        desk.wave(&format!("{HT} --bandwidth 40 --hex abcd"))
            == bytes(dot11n::Transmitter::new(config).samples(&frame))
    );

    let config = sun::Config { option: sun::PhyOption::new(4).unwrap(), ..Default::default() };
    let frame = sun::Frame::new(sun::Mode::new(config.option, 5, true).unwrap(), sun::Scrambler::ALL[3], psdu).unwrap();
    assert!(desk.wave(&format!("{SUN} --hex abcd")) == bytes(sun::Transmitter::new(config).samples(&frame)));

    let (rate, prefix) = (dot16::Rate::new(4).unwrap(), dot16::Prefix::new(16).unwrap());
    let burst = dot16::Burst { rate, prefix, seed: dot16::Seed::published(0x12, 5, 9).unwrap(), ..Default::default() };
    let frame = dot16::Frame::with_symbols(burst, Some(2), psdu).unwrap();
    assert!(
        desk.wave(&format!("{BURST} --hex abcd")) == bytes(dot16::Transmitter::new(Default::default()).samples(&frame))
    );
}

fn engine_gives_the_models_bytes(engine: &str) {
    let desk = Desk::new();
    for options in [HT, &format!("{SUN} --oversample 6"), BURST] {
        let model = desk.wave(&format!("{options} --random 9 --fcs"));
        assert!(desk.wave(&format!("{options} --random 9 --fcs --engine {engine}")) == model, "{options}");
        assert_eq!(desk.wave(&format!("{options} --random 9 --fcs --engine float")).len(), model.len());
    }
}

#[test]
fn rust_hdl_gives_the_models_bytes() {
    engine_gives_the_models_bytes("rtl");
}

#[test]
#[ignore = "needs Icarus Verilog and make"]
fn the_bench_of_a_set_passes_on_each_core() {
    let desk = Desk::new();
    for (options, core) in [(HT, "ofdmtx_80211n"), (SUN, "ofdmtx_802154g"), (BURST, "ofdmtx_80216")] {
        desk.ok(&format!("ofdmtx vectors {options} --random 9 --count 2 -o {core}"));
        let make = std::process::Command::new("make")
            .args(["-f", &format!("{core}_tb.mk")])
            .current_dir(desk.path(core))
            .output();
        assert_says(&String::from_utf8_lossy(&make.unwrap().stdout), &["PASS"]);
    }
}

#[test]
fn a_set_has_every_stage_and_compare_reads_it() {
    let desk = Desk::new();
    for options in [HT, "--phy 802.11n --bandwidth 40 --rate 9", SUN, BURST] {
        desk.ok(&format!("ofdmtx vectors {options} --random 30 -o set"));
        let stages = desk.json("set/manifest.json")["stages"].as_array().unwrap().clone();
        assert!(stages.iter().all(|stage| stage["count"].as_u64() > Some(0)), "{options}: a stage is empty");
        desk.write("dump.ci16", desk.wave(&format!("{options} --random 30")));
        desk.ok("ofdmtx compare set --stage samples dump.ci16");
    }
}

#[test]
fn each_suite_has_frames_on_both_sides_of_a_symbols_end() {
    use ofdmtx::phy::Config;
    for config in
        [Config::Dot11n(Default::default()), Config::Sun(Default::default()), Config::Dot16(Default::default())]
    {
        let cases = ofdmtx::vectors::suite(config).unwrap();
        let pairs: Vec<_> = cases.windows(2).filter(|pair| pair[0].purpose == "least padding").collect();
        assert!(pairs.len() >= 14 && pairs.iter().all(|pair| pair[0].frame.symbols() < pair[1].frame.symbols()));
    }
}

#[test]
fn a_capture_says_how_an_ht_frame_was_sent() {
    let desk = Desk::new();
    desk.write("ht.pcap", pcap(127, &[&[0, 0, 11, 0, 0, 0, 8, 0, 0x16, 0x14, 5, 0xab, 0xcd]]));
    assert!(desk.wave("--phy 802.11n --seed 3 --input ht.pcap") == desk.wave(&format!("{HT} --hex abcd --fcs")));
    assert!(desk.wave("--phy 802.11n --mcs 1 --input ht.pcap") == desk.wave("--phy 802.11n --mcs 1 --hex abcd --fcs"));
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
fn what_a_standard_lacks_is_refused() {
    let desk = Desk::new();
    for (options, phrases) in [
        ("--mcs 3 --hex 00", ["--mcs", "802.11n or 802.15.4g"]),
        ("--phy 802.11n --mcs 8 --hex 00", ["8", "0 to 7"]),
        ("--phy 802.11n --bandwidth 80 --hex 00", ["80", "20 or 40"]),
        ("--phy 802.11n --mcs 0 --random 4424", ["4424", "4423"]),
        ("--phy 802.11n --random 4423 --fcs", ["length 4423", "1 to 4419 octets, since --fcs"]),
        ("--phy 802.15.4g --option 4 --mcs 1 --hex 00", ["1", "2 to 6"]),
        ("--phy 802.15.4g --random 2048", ["2048", "1 to 2047"]),
        ("--phy 802.15.4g --rate 6 --hex 00", ["--rate", "802.11a"]),
        ("--phy 802.16 --subchannel 32 --hex 00", ["32", "1 to 31"]),
        ("--phy 802.16 --option 2 --hex 00", ["--option", "802.15.4g"]),
    ] {
        desk.refuses(&format!("ofdmtx wave -o out.ci16 {options}"), 2, &phrases);
    }
}

#[test]
fn an_unconfirmed_table_is_warned_of_once() {
    let desk = Desk::new();
    for (options, phrase) in [("--phy 802.16 --subchannel 1", "P_SUB"), ("--phy 802.15.4g --option 4", "STF")] {
        let output = desk.command(&format!("ofdmtx wave {options} --random 9 --count 3 -o out.ci16")).output().unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        let warnings: Vec<_> = errors.lines().filter(|line| line.starts_with("warning")).collect();
        assert!(output.status.success() && warnings.iter().any(|line| line.contains(phrase)), "{errors}");
        assert_eq!(warnings.iter().collect::<std::collections::BTreeSet<_>>().len(), warnings.len());
    }
}

#[test]
fn each_core_is_emitted_under_its_own_name() {
    let desk = Desk::new();
    for (options, top) in [
        ("--phy 802.11n", "ofdmtx_80211n"),
        ("--phy 802.11n --ldpc-encoder", "ofdmtx_80211n_ldpc"),
        ("--phy 802.11n --board ulx3s", "ofdmtx_ulx3s"),
        ("--phy 802.15.4g-draft", "ofdmtx_802154g_draft"),
        ("--phy 802.15.4g --board icebreaker", "ofdmtx_icebreaker"),
        ("--phy 802.16", "ofdmtx_80216"),
        ("--phy 802.16 --board ulx3s", "ofdmtx_ulx3s"),
    ] {
        desk.ok(&format!("emit-verilog {options} -o out"));
        assert_says(&desk.text(&format!("out/{top}.v")), &[&format!("module {top} (")]);
    }
}

#[test]
fn measure_reads_back_what_wave_wrote() {
    let desk = Desk::new();
    for (sender, receiver) in [(HT, "--phy 802.11n"), (SUN, "--phy 802.15.4g --option 4"), (BURST, BURST)] {
        desk.ok(&format!("ofdmtx wave {sender} --hex 0123456789abcdef --fcs --count 2 -o frames.sigmf-data"));
        let report =
            String::from_utf8(desk.ok(&format!("ofdmtx measure frames.sigmf-data {receiver} --json"))).unwrap();
        assert_eq!(report.matches("\"0123456789abcdef").count(), 2, "{report}");
    }
}

#[test]
fn compare_knows_each_standards_header_and_preamble() {
    let desk = Desk::new();
    for (options, header, preamble) in [(HT, Some(240), 320 + 160), (SUN, Some(6 * 20), 120), (BURST, None, 272)] {
        desk.ok(&format!("ofdmtx vectors {options} --random 3 -o set"));
        for (field, count) in [("signal", header), ("preamble", Some(preamble))] {
            let line = format!("ofdmtx compare set --stage samples --field {field} set/samples.mem");
            let output = desk.command(&line).output().unwrap();
            let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            assert_says(
                &text,
                &[&count.map_or("nothing in that --field".to_owned(), |count| format!("{count} samples"))],
            );
        }
    }
}

#[test]
fn a_subchannel_preamble_is_read_like_any_table_and_never_overwritten() {
    let desk = Desk::new();
    // Not P_SUB: any pattern will do here.
    let rows = || (-100..=100).map(|k: i32| (k, k.signum(), k.signum() * (1 - 2 * (k & 1))));
    desk.write("plain.svg", rows().map(|(k, re, im)| format!("{k},{re},{im}\n")).collect::<String>());
    let sheet: String = rows().map(|(k, re, im)| format!("{im};{k}.0;{re}\r\n")).collect();
    desk.write("sheet.csv", utf16(&format!("\u{feff}My table\r\nIm;Index;Re\r\n{sheet}"), u16::to_le_bytes));
    let wave = |table: &str| desk.wave(&format!("--phy 802.16 --subchannel 2 --hex 00 {table}"));
    assert!(wave("--p-sub plain.svg") == wave("--p-sub sheet.csv"));
    assert_eq!(wave("--p-sub plain.svg").len(), wave("").len() + 4 * 320);
    desk.refuses("ofdmtx measure x.ci16 --phy 802.16 --p-sub plain.svg --plot plain.svg", 1, &["same file"]);
}

#[test]
fn measure_names_the_standard_that_a_recording_states() {
    let desk = Desk::new();
    desk.ok(&format!("ofdmtx wave {SUN} --hex 00 -o sun.sigmf-data"));
    desk.refuses("ofdmtx measure sun.sigmf-data", 2, &["--phy 802.15.4g --option 4"]);
}
