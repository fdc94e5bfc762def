//! The commands with 802.16.

use super::checks::{self, HEX, PSDU, bytes, measure};
use crate::desk::{Desk, utf16};
use crate::measure::outside::{complex, hex_file, outside, rows};
use crate::measure::{assert_has, check, column, json, ofdmtx, recorded, run};
use num_complex::Complex64;
use ofdmtx::model::phy::dot16;
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

const BURST: &str = "--phy 802.16 --rate-id 4 --cp 16 --bsid 0x12 --iuc 5 --frame-number 9 --symbols 2";

#[test]
fn bursts_that_are_read_with_the_wrong_options_name_the_remedy() {
    let desk = Desk::new();
    desk.ok("ofdmtx wave --phy 802.16 --rate-id 3 --cp 8 --random 100 --count 3 --pad 30us --snr 30 -o a.cf32");
    let (_, errors) = run(&mut ofdmtx(&desk.path(""), "measure a.cf32 --phy 802.16"), 1);
    assert_has(&errors, &["nothing was measured; check the burst's parameters, or try --phy auto"]);
}

#[test]
fn each_option_reaches_the_model() {
    let (desk, psdu) = (Desk::new(), [0xab, 0xcd]);
    let (rate, prefix) = (dot16::Rate::new(4).unwrap(), dot16::Prefix::new(16).unwrap());
    let burst = dot16::Burst { rate, prefix, seed: dot16::Seed::published(0x12, 5, 9).unwrap(), ..Default::default() };
    let frame = dot16::Frame::with_symbols(burst, Some(2), psdu).unwrap();
    assert!(
        desk.wave(&format!("{BURST} --hex abcd")) == bytes(dot16::Transmitter::new(Default::default()).samples(&frame))
    );
}

#[test]
fn rust_hdl_gives_the_models_bytes() {
    checks::rust_hdl_gives_the_models_bytes(BURST);
}

#[test]
#[ignore = "needs Icarus Verilog and make"]
fn the_bench_of_a_set_passes() {
    checks::the_bench_of_a_set_passes(BURST, "ofdmtx_80216");
}

#[test]
fn a_set_has_every_stage_and_compare_reads_it() {
    checks::a_set_has_every_stage_and_compare_reads_it(BURST);
    checks::compare_knows_the_header_and_preamble(BURST, None, 272);
}

#[test]
fn the_suite_has_frames_on_both_sides_of_a_symbols_end() {
    checks::the_suite_has_frames_on_both_sides_of_a_symbols_end(ofdmtx::phy::Config::Dot16(Default::default()));
}

#[test]
fn what_the_standard_lacks_is_refused() {
    checks::wave_refuses(&[
        ("--phy 802.16 --subchannel 32 --hex 00", ["32", "1 to 31"]),
        ("--phy 802.16 --option 2 --hex 00", ["--option", "802.15.4g"]),
        ("--hex 00 --phy 802.16 --midamble 5", ["'5'", "none, 4, 8, 16, 32"]),
    ]);
    checks::measure_refuses(&[
        ("--phy 802.11n --rate-id 1", "--rate-id is not for 802.11n: use it with --phy 802.16"),
        ("--phy 802.16 --rate-id 7", "rate ID 7 is not allowed: use 0 to 6"),
        ("--phy 802.16 --bandwidth 0.1 --sample-rate 20M", "0.112 to 3.584 MS/s"),
        ("--phy 802.16 --cp 5", "4, 8, 16 or 32"),
        ("--phy 802.16 --bandwidth NaN", "NaN"),
        ("--phy 802.16 --downlink --subchannel 2", "16 on the downlink"),
        ("--phy 802.16 --bsid 1 --symbol-number 2", "--symbol-number"),
    ]);
}

#[test]
fn an_unconfirmed_table_is_warned_of_once() {
    checks::warns_once("--phy 802.16 --subchannel 1", "P_SUB");
}

#[test]
fn each_core_is_emitted_under_its_own_name() {
    checks::is_emitted_as("--phy 802.16", "ofdmtx_80216");
    checks::is_emitted_as("--phy 802.16 --board ulx3s", "ofdmtx_ulx3s");
}

#[test]
fn measure_finds_the_width_and_the_mode_of_a_burst() {
    let desk = Desk::new();
    for (options, rate, found) in [
        ("--rate-id 5 --cp 16", "8M", "--phy 802.16 --cp 16 --rate-id 5"),
        (
            "--bandwidth 10 --rate-id 1 --downlink",
            "11.52M",
            "--phy 802.16 --bandwidth 10 --cp 4 --downlink --rate-id 1",
        ),
    ] {
        desk.write(
            "a.ci16",
            [vec![0; 9000], desk.wave(&format!("--phy 802.16 {options} --random 300 --fcs"))].concat(),
        );
        let report = json(&mut ofdmtx(&desk.path(""), &format!("measure a.ci16 --phy auto --sample-rate {rate}")), 0);
        assert_eq!((&report["receiver"], column(&report, "fcs_valid")), (&found.into(), vec![&true.into()]));
    }
}

#[test]
fn measure_reads_back_what_wave_wrote() {
    checks::measure_reads_back_what_wave_wrote(BURST, BURST);
    checks::measure_reads_back_what_wave_wrote(BURST, "");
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
    desk.write("empty.csv", "");
    let refusal = "error: --p-sub: empty.csv has no rows of numbers; expected index,re,im";
    desk.refuses("ofdmtx wave --phy 802.16 --hex 00 --p-sub empty.csv -o x.ci16", 1, &[refusal]);
}

#[test]
fn the_advice_to_use_no_midamble_can_be_followed() {
    let (desk, burst) = (Desk::new(), "--phy 802.16 --hex 00 --downlink");
    desk.refuses(&format!("ofdmtx wave {burst} --midamble 4 -o out.ci16"), 2, &["use none"]);
    assert_eq!(desk.wave(&format!("{burst} --midamble none")), desk.wave(burst));
}

#[test]
fn bursts_need_all_their_parameters() {
    let rows = || dot16::symbol::used_carriers().map(|k| (k, f64::from(k * k % 7 % 2 * 2 - 1)));
    let table: String = rows().map(|(k, re)| format!("{k},{re},1\n")).collect();
    let p_sub = dot16::SubchannelPreamble::new(rows().map(|(k, re)| (k, Complex64::new(re, 1.0))));
    let config = dot16::Config { subchannel_preamble: Some(p_sub.unwrap()), ..dot16::Config::default() };
    let burst = dot16::Burst {
        rate: dot16::Rate::new(3).unwrap(),
        subchannel: dot16::Subchannel::new(6).unwrap(),
        prefix: dot16::Prefix::new(16).unwrap(),
        midamble: dot16::Midamble::every(4).unwrap(),
        seed: dot16::Seed::published(0x1c, 3, 18).unwrap(),
        ..dot16::Burst::default()
    };
    let frame = dot16::Frame::with_symbols(burst, Some(7), PSDU).unwrap();
    let dir = recorded(&dot16::FloatTransmitter::new(config).samples(&frame));
    std::fs::write(dir.path().join("p.csv"), table).unwrap();
    let args = "measure a.cf32 --phy 802.16 --bandwidth 10 --rate-id 3 --subchannel 6 --cp 16 --midamble 4 --symbols 7 \
                --bsid 0x1c --iuc 3 --frame-number 18 --p-sub";
    let report = json(ofdmtx(dir.path(), args).arg("p.csv"), 0);
    assert_eq!((column(&report, "psdu"), column(&report, "fill")), (vec![&HEX.into()], vec![&36.into()]));
    assert_eq!(report["summary"]["sample_rate_hz"], 11.52e6);
    assert_eq!(report["summary"]["warnings"].as_array().unwrap().len(), 4);
    assert_has(&run(ofdmtx(dir.path(), args).arg("a.cf32"), 1).1, &["--p-sub: a.cf32"]);

    let frame = dot16::Frame::new(dot16::Burst::default(), PSDU).unwrap();
    let samples = dot16::FloatTransmitter::new(dot16::Config::default()).samples(&frame);
    let (table, errors) = measure(&samples, "--phy 802.16 --midamble none", 0);
    assert_has(&table, &["BPSK 1/2", HEX, "Fill 6 x ff"]);
    assert_has(&errors, &["warning: the EVM and flatness limits of 802.16 are unconfirmed"]);
}

/// The standard prints carriers and no samples. The preamble is another implementation's.
#[test]
#[ignore = "needs OFDMTX_OUTSIDE_DATA"]
fn outside_data_examples_of_802_16_decode() {
    let dir = outside("vectors/outside/802.16");
    for (name, subchannel, symbols) in [("full", 16, 1), ("one-subchannel/sub16", 1, 5)] {
        let preamble =
            rows(&dir.join("long-preamble-time.csv")).into_iter().filter(|row| row[0] == "1" && subchannel == 16);
        let mut samples: Vec<_> = preamble.map(|row| complex(&row) / 32768.0).collect();
        let carriers = rows(&dir.join(format!("{name}-carriers.csv")));
        for symbol in 1..=symbols {
            let tone = |row: &Vec<String>, n: i32| {
                let (k, value) = (row[1].parse::<i32>().unwrap(), complex(row));
                value
                    * if value.im == 0.0 { 1.0 } else { FRAC_1_SQRT_2 }
                    * Complex64::cis(TAU * f64::from(k * n) / 256.0)
            };
            let carriers = carriers.iter().filter(|row| row[0] == symbol.to_string());
            samples.extend((-32..256).map(|n| carriers.clone().map(|row| tone(row, n)).sum::<Complex64>() / 256.0));
        }
        let args = format!("measure a.cf32 --phy 802.16 --rate-id 2 --cp 8 --subchannel {subchannel}");
        let report = json(&mut ofdmtx(recorded(&samples).path(), &args), 0);
        assert_eq!(column(&report, "psdu"), [&hex_file(&dir.join(format!("{name}-input.hex")))]);
        assert!(check(&report, "evm")["value"].as_f64().unwrap() < -70.0, "{report}");
    }
}
