//! Options, outputs and exit codes, on waveforms from `ofdmtx wave`.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::{assert_has, check, column, failed_checks, json, ofdmtx, run};

/// A new directory, with what `ofdmtx wave` writes given these arguments.
fn wave(args: &str) -> TempDir {
    let dir = tempfile::tempdir().unwrap();
    run(&mut ofdmtx(dir.path(), &format!("wave {args}")), 0);
    dir
}

#[test]
fn the_table_has_the_psdu_and_the_verdicts() {
    // cbf43926 is the published check value of CRC-32 over "123456789".
    let dir = wave("--rate 36 --seed 3 --hex 313233343536373839 --fcs -o a.ci16");
    let (table, errors) = run(&mut ofdmtx(dir.path(), "measure a.ci16"), 0);
    assert_has(
        &table,
        &["36 Mb/s      13    0x03", "PSDU 3132333435363738392639f4cb\n", "1 with a valid FCS", "<= -19  pass"],
    );
    assert_has(&table, &["not measurable  needs 40 MS/s", "Result: pass\n"]);
    assert_eq!(errors, "");
    let (detail, _) = run(&mut ofdmtx(dir.path(), "measure a.ci16 --detail"), 0);
    assert_eq!(detail.lines().count(), table.lines().count() + (2 + 52) + (2 + 1));
}

#[test]
fn a_bad_fcs_is_reported_and_breaks_no_limit() {
    let dir = wave("--hex 0102030405 -o a.ci16");
    let report = json(&mut ofdmtx(dir.path(), "measure a.ci16"), 0);
    assert_eq!((&report["frames"][0]["fcs_valid"], &report["summary"]["verdict"]), (&false.into(), &"pass".into()));
}

#[test]
fn every_format_and_a_pipe_give_the_same_frames() {
    let mut psdus = Vec::new();
    for format in ["ci16", "cf32", "cs8", "sc16q11", "csv", "mem", "sigmf-data"] {
        let dir = wave(&format!("--rate 54 --random 200 --count 3 --fcs --gap 0 -o a.{format}"));
        let report = json(&mut ofdmtx(dir.path(), &format!("measure a.{format}")), 0);
        assert_eq!(column(&report, "start"), [0, 1041, 2082], "{format}");
        assert_eq!(column(&report, "fcs_valid"), [true; 3], "{format}");
        let evm = report["summary"]["evm_db"].as_f64().unwrap();
        assert!(evm < if format == "cs8" { -36.0 } else { -55.0 }, "{format}: {evm}");
        psdus.push(report["frames"][2]["psdu"].clone());
        if format != "sigmf-data" {
            let input = fs::read(dir.path().join(format!("a.{format}"))).unwrap();
            assert_eq!(json(ofdmtx(dir.path(), &format!("measure - --format {format}")).write_stdin(input), 0), report);
        }
    }
    assert!(psdus.iter().all(|psdu| *psdu == psdus[0]));
}

#[test]
fn oversampled_waveforms_pass_the_mask_at_the_rate_that_sigmf_states() {
    for factor in [2, 4] {
        let dir = wave(&format!("--rate 54 --random 500 --count 4 --fcs --oversample {factor} -o a.sigmf-data"));
        let report = json(&mut ofdmtx(dir.path(), "measure a.sigmf-meta"), 0);
        assert_eq!(report["summary"]["sample_rate_hz"], 20e6 * f64::from(factor));
        assert_eq!(column(&report, "fcs_valid"), [true; 4]);
        assert!(check(&report, "mask_margin")["value"].as_f64().unwrap() > 6.0);
        let (_, errors) = run(&mut ofdmtx(dir.path(), "measure a.sigmf-data --sample-rate 20M"), 1);
        assert_has(&errors, &["warning: a.sigmf-data states", "no 802.11a frame"]);
    }
}

#[test]
fn the_draft_dialect_comes_back_with_a_warning_of_assumed_rates() {
    for (rate, warns) in [(36, false), (54, true)] {
        let dir = wave(&format!("--phy 802.11a-draft --rate {rate} --hex 0102a0b0 --fcs -o a.ci16"));
        let (table, errors) = run(&mut ofdmtx(dir.path(), "measure a.ci16 --phy 802.11a-draft"), 0);
        assert_has(&table, &["PSDU 0102a0b0", "1 with a valid FCS"]);
        assert_eq!(errors.contains("assumed"), warns);
        let report = json(&mut ofdmtx(dir.path(), "measure a.ci16 --phy 802.11a-draft"), 0);
        assert_eq!(report["summary"]["warnings"].to_string().contains("assumed"), warns);
    }
}

#[test]
fn a_broken_limit_exits_1_and_is_still_plotted() {
    let dir = wave("--rate 54 --random 1000 -o a.cs8");
    let path = dir.path().join("a.cs8");
    let coarse: Vec<u8> = fs::read(&path).unwrap().iter().map(|octet| octet.wrapping_add(4) & !7).collect();
    fs::write(path, coarse).unwrap();
    assert_eq!(failed_checks(&json(&mut ofdmtx(dir.path(), "measure a.cs8"), 1)), ["evm", "evm_preamble"]);
    let (table, errors) = run(&mut ofdmtx(dir.path(), "measure a.cs8 --plot a.svg"), 1);
    assert_has(&table, &["<= -25  FAIL", "Result: FAIL"]);
    assert_has(&errors, &["a.cs8 breaks the limits of 802.11a: EVM at 54 Mb/s"]);
    assert_has(&run(&mut ofdmtx(dir.path(), "measure a.cs8 --decode-only"), 0).0, &["Result: not judged"]);
    let svg = fs::read_to_string(dir.path().join("a.svg")).unwrap();
    assert_has(&svg, &["<svg ", "frame 1 at 54 Mb/s", "mask not measurable", "Constellation", "<polyline", "</svg>"]);
    assert!(svg.matches("<circle").count() > 1000);
}

#[test]
fn a_sample_rate_may_be_written_in_several_ways() {
    let dir = wave("--random 10 -o a.ci16");
    for rate in ["20000000", "20_000_000", "2e7", "20M", "20 MHz", "20MS/s", "20000k", "0.02GHz"] {
        let report = json(ofdmtx(dir.path(), "measure a.ci16 --sample-rate").arg(rate), 0);
        assert_eq!(report["summary"]["sample_rate_hz"], 20e6, "{rate}");
    }
    for (rate, advice) in [("20", "20 to 640 MS/s"), ("NaN", "20 to 640 MS/s"), ("fast", "40e6")] {
        assert_has(
            &run(ofdmtx(dir.path(), "measure a.ci16 --sample-rate").arg(rate), 2).1,
            &["--sample-rate", rate, advice],
        );
    }
}

#[test]
fn with_nothing_to_measure_it_says_why_and_plots_whatever_it_could_read() {
    let dir = wave("--random 100 -o a.ci16");
    let path = |name: &str| dir.path().join(name);
    fs::write(path("cut.ci16"), &fs::read(path("a.ci16")).unwrap()[..4000]).unwrap();
    fs::write(path("empty.ci16"), []).unwrap();
    fs::write(path("silent.ci16"), [0; 40_000]).unwrap();
    fs::write(path("nan.cf32"), [0.0, 0.0, f32::NAN, 0.0].map(f32::to_le_bytes).concat()).unwrap();
    for (file, cause, is_plotted) in [
        ("cut.ci16", "no frame of cut.ci16 can be decoded", true),
        ("empty.ci16", "empty.ci16 has no samples", false),
        ("silent.ci16", "no 802.11a frame was found in silent.ci16", true),
        ("a.ci16 --sample-rate 40M", "read at 40 MS/s; check --sample-rate", true),
        ("nan.cf32", "sample 1 is not a finite number", false),
        ("missing.ci16", "missing.ci16", false),
    ] {
        fs::write(path("old.svg"), "old").unwrap();
        assert_has(&run(&mut ofdmtx(dir.path(), &format!("measure {file} --plot old.svg")), 1).1, &[cause]);
        let plot = fs::read_to_string(path("old.svg")).unwrap();
        assert!(if is_plotted { plot.contains("Power against time") } else { plot == "old" }, "{file}");
    }
    let report = json(&mut ofdmtx(dir.path(), "measure silent.ci16"), 1);
    assert_eq!(report["summary"]["verdict"], "not_measurable");
    assert_eq!(check(&report, "leakage")["verdict"], "not_measurable");
}

#[test]
fn a_plot_must_be_svg_and_may_not_replace_the_input() {
    let dir = wave("--random 10 --format ci16 -o a.svg");
    let before = fs::read(dir.path().join("a.svg")).unwrap();
    assert_has(&run(&mut ofdmtx(dir.path(), "measure a.svg --format ci16 --plot a.png"), 2).1, &["a.png", ".svg"]);
    assert_has(&run(&mut ofdmtx(dir.path(), "measure a.svg --format ci16 --plot a.svg"), 1).1, &["same file"]);
    assert_eq!(fs::read(dir.path().join("a.svg")).unwrap(), before);
}

#[test]
fn an_error_after_some_frames_leaves_valid_json() {
    let dir = wave("--random 10 -o a.cf32");
    let samples = [fs::read(dir.path().join("a.cf32")).unwrap(), vec![0; 400_000], vec![0xff; 8]].concat();
    let report = json(ofdmtx(dir.path(), "measure - --format cf32").write_stdin(samples), 1);
    assert_eq!(column(&report, "status"), ["decoded"]);
    assert!(report["error"].as_str().unwrap().contains("not a finite number") && report["summary"].is_null());
}

/// Feeds `measure` with `block` again and again, until it exits. Returns its exit code and standard error.
fn feed_endlessly(block: &[u8], args: &[&str], listen: bool) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ofdmtx"));
    command.args(["measure", "-", "--format", "ci16"]).args(args).stdin(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.stdout(if listen { Stdio::null() } else { Stdio::piped() }).spawn().unwrap();
    drop(child.stdout.take());
    let mut input = child.stdin.take().unwrap();
    let stopped = (0..20_000_000 / block.len()).any(|_| input.write_all(block).is_err());
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert!(stopped, "it read on");
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn an_endless_pipe_ends_when_idle_when_told_to_and_when_nobody_listens() {
    let (code, errors) = feed_endlessly(&[0; 65536], &["--max-idle", "1000000"], true);
    assert_eq!(code, Some(1));
    assert_has(&errors, &["standard input has had no valid frame for 1000000 samples", "--max-idle"]);

    // Told only to decode, it waits through any silence, unless that has a limit too.
    assert_has(&feed_endlessly(&[0; 65536], &["--decode-only", "--max-idle", "1000000"], true).1, &["--max-idle"]);

    let frame = fs::read(wave("--random 10 -o a.ci16").path().join("a.ci16")).unwrap();
    // With I and Q swapped, every frame is malformed.
    let mirrored: Vec<u8> = frame.chunks(4).flat_map(|x| [x[2], x[3], x[0], x[1]]).chain([0; 40_000]).collect();
    assert_has(&feed_endlessly(&mirrored, &["--max-idle", "1000000"], true).1, &["no valid frame for 1000000 samples"]);
    assert_eq!(feed_endlessly(&frame, &["--samples", "50000"], true), (Some(0), String::new()));
    assert_eq!(feed_endlessly(&frame, &[], false), (Some(0), String::new()));
}
