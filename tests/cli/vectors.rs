//! What a vector set holds.

use ofdmtx::files::hex;
use ofdmtx::model::phy::dot11a::{Config, Rate, Transmitter};
use ofdmtx::vectors::Manifest;
use sha2::{Digest, Sha256};

use crate::desk::{Desk, assert_says, frame, model};

fn words(desk: &Desk, name: &str) -> Vec<u64> {
    desk.text(name).lines().map(|line| u64::from_str_radix(line, 16).unwrap()).collect()
}

#[test]
fn the_files_hold_the_stimulus_and_the_models_stages() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --rate 36 --hex 0402 --count 2 -o set");
    assert_eq!(desk.text("set/cmd.mem"), "5d050002\n".repeat(2));
    assert_eq!(desk.text("set/psdu.mem"), "04\n02\n".repeat(2));
    assert_eq!(words(&desk, "set/lengths.mem"), [481, 481]);
    let samples: Vec<u8> = words(&desk, "set/samples.mem").iter().flat_map(|&w| (w as u32).to_le_bytes()).collect();
    assert_eq!(samples, model(36, &[4, 2]).repeat(2));

    let trace = Transmitter::new(Config::default()).trace(&frame(36, &[4, 2]));
    let (signal, data) = (&trace.signal, &trace.data);
    for (stage, fields) in [
        ("signal", [&signal.bits, &vec![]]),
        ("data", [&vec![], &data.bits]),
        ("scrambled", [&vec![], &data.scrambled]),
        ("encoded", [&signal.encoded, &data.encoded]),
        ("coded", [&signal.coded, &data.coded]),
        ("interleaved", [&signal.interleaved, &data.interleaved]),
    ] {
        let expected: Vec<u64> = fields.into_iter().flatten().map(|&bit| bit.into()).collect();
        assert_eq!(words(&desk, &format!("set/{stage}.mem")), expected.repeat(2), "{stage}");
    }
}

#[test]
fn the_scales_in_the_manifest_relate_the_stages() {
    for bits in [8, 12, 16] {
        let desk = Desk::new();
        desk.ok(&format!("ofdmtx vectors --bits {bits} --rate 54 --random 9 -o ."));
        let manifest: Manifest = serde_json::from_value(desk.json("manifest.json")).unwrap();
        let rows = |stage: &str| -> Vec<Vec<f64>> {
            let scale = manifest.stage(stage).unwrap().scale.unwrap();
            let cell = |(n, cell): (usize, &str)| cell.parse::<f64>().unwrap() / if n > 2 { scale } else { 1.0 };
            let text = desk.text(&format!("{stage}.csv"));
            text.lines().skip(1).map(|line| line.split(',').enumerate().map(cell).collect()).collect()
        };
        let carriers = rows("carriers");
        for (carrier, pilot) in [(-21.0, 1.0), (-7.0, 1.0), (7.0, 1.0), (21.0, -1.0)] {
            let row = carriers.iter().find(|row| row[..3] == [0.0, 0.0, carrier]).unwrap();
            assert!((row[3] - pilot).abs() <= 0.5 / manifest.stage("carriers").unwrap().scale.unwrap());
        }
        assert!(rows("mapped").iter().all(|point| carriers.contains(point)));
        let step = 2.0 / f64::from(1 << bits);
        assert!(std::iter::zip(rows("ifft"), rows("symbols")).all(|(a, b)| (a[3] - b[3]).abs() <= step / 2.0));
    }
}

#[test]
fn the_manifest_has_every_files_length_and_checksum() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --random 30 -o .");
    let manifest = desk.json("manifest.json");
    assert_eq!((&manifest["version"], &manifest["core"]["bits"]), (&1.into(), &12.into()));
    let entries = ["stimulus", "stages"].map(|key| manifest[key].as_array().unwrap().clone()).concat();
    assert_eq!(entries.len(), 14);
    for entry in entries {
        for (kind, headings) in [("mem", 0), ("csv", 1)] {
            let text = desk.text(entry[kind]["file"].as_str().unwrap());
            assert_eq!(entry[kind]["sha256"], hex::encode(&Sha256::digest(&text)));
            assert_eq!(entry["count"], text.lines().count() - headings);
        }
    }
}

#[test]
fn the_suite_reaches_the_corners() {
    let frames: Vec<_> = (ofdmtx::vectors::suite(Default::default()).unwrap().into_iter())
        .map(|case| match case.frame {
            ofdmtx::phy::Frame::Dot11a(frame) => frame,
            other => panic!("{other:?} is not of 802.11a"),
        })
        .collect();
    for rate in Rate::ALL {
        let length =
            |symbols| frames.iter().filter(move |f| (f.rate(), f.symbols()) == (rate, symbols)).map(|f| f.psdu().len());
        assert_eq!(length(3).max().unwrap() + 1, length(4).min().unwrap());
        assert!(frames.iter().any(|frame| frame.rate() == rate && frame.psdu().len() == 1));
    }
    assert_eq!(frames.iter().filter(|frame| frame.psdu().len() == 4095).count(), 2);
    assert!([126, 128].iter().all(|&symbols| frames.iter().any(|frame| frame.symbols() == symbols)));
    let transmitter = Transmitter::new(Config::default());
    let mut short = frames.iter().filter(|frame| frame.symbols() < 5);
    assert!(short.any(|frame| transmitter.samples(frame).iter().any(|sample| sample.re == -1)));
}

#[test]
fn too_large_a_set_is_refused_before_it_is_begun() {
    let desk = Desk::new();
    desk.refuses("ofdmtx vectors --random 4095 --count 1000000000 -o set", 1, &["at most", "first 152"]);
    desk.refuses("ofdmtx vectors --suite --rate 6 -o set", 2, &["--suite", "--rate"]);
}

#[test]
fn oversampling_adds_a_stage() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --hex 07 --oversample 2 -o set");
    desk.ok("ofdmtx wave --hex 07 --oversample 2 -o a.ci16");
    desk.ok("ofdmtx compare set --stage oversampled a.ci16");
    let row = |stage: &str| {
        desk.text(&format!("set/{stage}.csv")).lines().find(|row| row.starts_with("0,1,0,")).map(str::to_owned)
    };
    assert!(row("samples").is_some() && row("oversampled") == row("samples"));
}

#[test]
fn a_set_over_another_standards_leaves_none_of_its_bench_or_stages() {
    let (desk, fresh) = (Desk::new(), Desk::new());
    fresh.ok("ofdmtx vectors --hex 07 -o .");
    desk.write("my_tb.v", "mine");
    desk.ok("ofdmtx vectors --phy 802.15.4g --hex 07 -o .");
    desk.ok("ofdmtx vectors --hex 07 -o .");
    let others: Vec<String> = desk.names().into_iter().filter(|name| !fresh.names().contains(name)).collect();
    assert_eq!(others, ["my_tb.v", "ofdmtx_802154g.core", "ofdmtx_802154g.v"]);
    assert!(fresh.names().iter().all(|name| desk.read(name) == fresh.read(name)));
}

#[test]
fn an_edited_bench_of_an_earlier_set_is_renamed_and_a_failed_set_clears_nothing() {
    let desk = Desk::new();
    desk.ok("ofdmtx vectors --hex 07 -o .");
    desk.write("ofdmtx_80211a_tb.v", "edited");
    desk.write("ofdmtx_80211a_tb.v.old", "edited before");
    desk.refuses("ofdmtx vectors --phy 802.11n -i psdu.mem -o .", 1, &["same file as the input"]);
    let output = desk.command("ofdmtx vectors --phy 802.11n --hex 07 -o .").output().unwrap();
    assert_says(&String::from_utf8_lossy(&output.stderr), &["is of an earlier set", "ofdmtx_80211a_tb.v.old.old"]);
    assert!(!desk.path("ofdmtx_80211a_tb.v").exists() && !desk.path("ofdmtx_80211a_tb.mk").exists());
    assert_eq!(desk.text("ofdmtx_80211a_tb.v.old"), "edited before");
    assert_eq!(desk.text("ofdmtx_80211a_tb.v.old.old"), "edited");
}
