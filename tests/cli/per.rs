//! `ofdmtx per`.

use ofdmtx::api::Registry;
use serde_json::{Value, json};

use crate::desk::{Desk, assert_says};

fn report(options: &str) -> Value {
    serde_json::from_slice(&Desk::new().ok(&format!("ofdmtx per {options} --json"))).unwrap()
}

fn column(report: &Value, key: &str) -> Value {
    report["points"].as_array().unwrap().iter().map(|point| point[key].clone()).collect()
}

#[test]
fn every_standard_loses_all_frames_in_noise_and_none_above_it() {
    for entry in Registry::default().standards() {
        let report = report(&format!("--phy {} --random 20 --snr -15:30:45 --frames 2", entry.name()));
        let columns = ["snr_db", "frames", "errors"].map(|key| column(&report, key));
        assert_eq!(columns, [json!([-15.0, 30.0]), json!([2, 2]), json!([2, 0])], "{entry:?}");
    }
}

#[test]
fn the_result_depends_on_the_channel_and_not_on_the_threads() {
    let run = |options: &str| report(&format!("--rate 54 --random 50 --snr 20:24:4 --frames 30 {options}"));
    let faded = run("--fading 50 --threads 1");
    assert_eq!(faded, run("--fading 50 --threads 3"));
    assert_eq!(faded["channel"], json!({ "fading_ns": 50.0, "seed": 0 }));
    let (point, plain) = (&faded["points"][0], run(""));
    assert!(point["errors"].as_u64() > plain["points"][0]["errors"].as_u64(), "{faded}\n{plain}");
    let [low, rate, high] = [&point["interval"][0], &point["error_rate"], &point["interval"][1]].map(Value::as_f64);
    assert!(low < rate && rate < high, "{point}");
}

#[test]
fn a_list_of_modes_gives_a_table_and_a_curve_for_each() {
    let desk = Desk::new();
    let options = "--rate 6,54 --random 50 --snr 10:30:20 --frames 3";
    let table = String::from_utf8(desk.ok(&format!("ofdmtx per {options} --dc -30 --plot a.svg"))).unwrap();
    assert_says(&table, &["802.11a: 6 Mb/s, 50 octets", "802.11a: 54 Mb/s", "0.439 to 1.000", "10% at 28.0 dB"]);
    assert_says(&desk.text("a.svg"), &["--phy 802.11a --dc -30", "6 Mb/s, 50 octets", "54 Mb/s, 50 octets"]);
    let report = report(options);
    assert_eq!([column(&report, "curve"), column(&report, "errors")], [json!([0, 0, 1, 1]), json!([0, 0, 3, 0])]);
}

#[test]
fn a_mistake_is_named_before_the_sweep() {
    let desk = Desk::new();
    for (options, phrase) in [
        ("--random 10", "--snr 0:30:2"),
        ("--snr 5", "--random 1000"),
        ("--snr 5 --random 4092 --fcs", "1 to 4091"),
        ("--snr 0:2:30 --random 10", "FROM:TO:STEP"),
        ("--snr 5 --random 10 --frames 0", "--frames '0'"),
        ("--snr 5 --random 10 --rate 6,7 --plot a.svg", "--rate '7'"),
        ("--snr 5 --random 10 --plot a.png", ".svg"),
        ("--snr 5 --random 10 --sample-rate 1G", "--sample-rate"),
    ] {
        desk.refuses(&format!("ofdmtx per {options}"), 2, &[phrase]);
    }
}
