//! The options of 802.11n, 802.15.4g and 802.16, on waveforms from the model.

use num_complex::Complex64;
use ofdmtx::model::phy::{dot11n, dot16, sun};

use super::{assert_has, column, json, ofdmtx, recorded, run};

const PSDU: [u8; 5] = [1, 2, 0xa0, 0xb0, 0x0c];
const HEX: &str = "0102a0b00c";

/// Measures `samples`, with a plot, and returns the table and the warnings.
#[track_caller]
fn measure(samples: &[Complex64], args: &str, code: i32) -> (String, String) {
    let dir = recorded(samples);
    let output = run(&mut ofdmtx(dir.path(), &format!("measure a.cf32 --plot a.svg {args}")), code);
    assert_eq!(dir.path().join("a.svg").exists(), code == 0);
    output
}

#[test]
fn ht_frames_need_their_bandwidth() {
    let config = dot11n::Config { bandwidth: dot11n::Bandwidth::Mhz40, ..dot11n::Config::default() };
    let format = dot11n::Ht { ldpc: true, short_gi: true, ..dot11n::Ht::new(dot11n::Mcs::new(7).unwrap()) };
    let frame = dot11n::Frame::new(config.bandwidth, format, dot11n::Seed::default(), PSDU).unwrap();
    let samples = dot11n::FloatTransmitter::new(config).samples(&frame);
    let (table, errors) = measure(&samples, "--phy 802.11n --bandwidth 40", 0);
    assert_has(&table, &["MCS 7 LDPC SGI", HEX, "<= -27  pass", "needs 80 MS/s"]);
    assert_eq!(errors, "");
    assert_has(&measure(&samples, "--phy 802.11n", 1).1, &["802.11n"]);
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
    assert_has(&run(ofdmtx(dir.path(), args).arg("a.cf32"), 1).1, &["--p-sub a.cf32"]);

    let frame = dot16::Frame::new(dot16::Burst::default(), PSDU).unwrap();
    let samples = dot16::FloatTransmitter::new(dot16::Config::default()).samples(&frame);
    let (table, errors) = measure(&samples, "--phy 802.16 --midamble none", 0);
    assert_has(&table, &["BPSK 1/2", HEX, "Fill 6 x ff"]);
    assert_has(&errors, &["warning: the EVM and flatness limits of 802.16 are unconfirmed"]);
}

#[test]
fn options_of_another_standard_and_values_out_of_range_are_refused() {
    for (args, cause) in [
        ("--option 2", "--option is not for 802.11a: use it with --phy 802.15.4g"),
        ("--phy 802.11n --rate-id 1", "--rate-id is not for 802.11n: use it with --phy 802.16"),
        ("--phy 802.11n --bandwidth 80", "--bandwidth 80"),
        ("--phy 802.15.4g --option 5", "1, 2, 3, 4"),
        ("--phy 802.16 --rate-id 7", "rate ID 7 is not allowed: use 0 to 6"),
        ("--phy 802.16 --bandwidth 0.1 --sample-rate 20M", "0.112 to 3.584 MS/s"),
        ("--phy 802.16 --cp 5", "4, 8, 16 or 32"),
        ("--phy 802.16 --bandwidth NaN", "NaN"),
        ("--phy 802.16 --downlink --subchannel 2", "16 on the downlink"),
        ("--phy 802.16 --bsid 1 --symbol-number 2", "--symbol-number"),
    ] {
        assert_has(&measure(&[], args, 2).1, &[cause]);
    }
}
