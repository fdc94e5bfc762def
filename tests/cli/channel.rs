//! `wave` with a sample rate, a schedule and a channel, as the files show them.

use num_complex::Complex32;
use ofdmtx_kit::pcap::{ACK, pcap_at, radiotap};
use serde_json::json;

use crate::desk::{Desk, assert_says, model};

const CHANNEL: &str = "--snr 35 --frequency-offset -50k --clock-offset 20 --dc -35 --iq-imbalance -0.1,0.5 \
                       --taps 1,0,0.3-0.2j --fading 20 --channel-seed 3";

fn samples(bytes: &[u8]) -> Vec<Complex32> {
    bytes.chunks(size_of::<Complex32>()).map(bytemuck::pod_read_unaligned).collect()
}

fn energy(samples: impl IntoIterator<Item = Complex32>) -> f64 {
    samples.into_iter().map(|sample| f64::from(sample.norm_sqr())).sum()
}

#[test]
fn durations_and_periods_leave_the_samples_bit_exact() {
    let desk = Desk::new();
    let wave = |options: &str| desk.ok(&format!("ofdmtx wave --hex 07 --count 2 {options} --format ci16 -o -"));
    let (one, zeros) = (&model(6, &[7])[..], |count: usize| vec![0; 4 * count]);
    assert!(wave("--gap 100us") == [one, &zeros(2000), one].concat());
    assert!(wave("--gap 0 --pad 1us") == [&zeros(20), one, one, &zeros(20)].concat());
    assert!(wave("--period 0.1ms") == [one, &zeros(2000 - one.len() / 4)].concat().repeat(2));
    assert!(wave("--sample-rate 20M --channel-seed 1") == wave(""));
    assert_eq!(wave("--period 0.1ms --engine float").len(), 4 * 4000);
}

#[test]
fn each_pass_over_a_capture_keeps_its_timing() {
    let desk = Desk::new();
    let packet = radiotap(0, 12, ACK);
    desk.write("a.pcap", pcap_at(127, &[(999_900, &packet), (1_000_001, &packet), (1_000_301, &packet)]));
    let output = desk.command("ofdmtx wave -i a.pcap --timing capture --count 2 -o a.sigmf-data").output().unwrap();
    assert!(!String::from_utf8(output.stderr).unwrap().contains("warning"));
    let metadata = desk.json("a.sigmf-meta");
    let starts: Vec<_> = metadata["annotations"].as_array().unwrap().iter().map(|a| &a["core:sample_start"]).collect();
    // The second pass begins 16 µs after the end of a frame of 881 samples.
    assert_eq!(json!(starts), json!([0, 2020, 8020, 9221, 11_241, 17_241]));
}

#[test]
fn the_noise_in_the_file_has_the_asked_level() {
    let desk = Desk::new();
    let wave = |snr: &str| samples(&desk.ok(&format!("ofdmtx wave --random 500 --count 4 {snr} --format cf32 -o -")));
    let (clean, noisy) = (wave(""), wave("--snr -2.5"));
    let noise = energy(std::iter::zip(&noisy, &clean).map(|(a, b)| a - b)) / noisy.len() as f64;
    let snr = 10.0 * (energy(clean.iter().copied()) / (clean.len() - 3 * 320) as f64 / noise).log10();
    assert!((snr + 2.5).abs() < 0.1, "{snr} dB");
}

#[test]
fn a_channel_is_the_same_on_any_number_of_threads() {
    let desk = Desk::new();
    // These are three batches.
    let line = "ofdmtx wave --random 1000 --count 20 --snr 10 --fading 10 --format ci16 -o -";
    assert!(desk.ok(&format!("{line} --threads 1")) == desk.ok(&format!("{line} --threads 3")));
}

#[test]
fn the_truth_and_the_metadata_say_what_a_receiver_finds() {
    let desk = Desk::new();
    let frames = "--rate 6,12 --random 30 --fcs --count 2 --seed-step --pad 20us";
    desk.ok(&format!("ofdmtx wave {frames} {CHANNEL} --sample-rate 25M --truth truth.json -o a.sigmf-data"));
    let (truth, metadata) = (desk.json("truth.json"), desk.json("a.sigmf-meta"));
    let channel = json!({
        "snr_db": 35.0, "frequency_offset_hz": -50e3, "clock_offset_ppm": 20.0, "dc_db": -35.0, "iq_gain_db": -0.1,
        "iq_phase_degrees": 0.5, "taps": [[1.0, 0.0], [0.0, 0.0], [0.3, -0.2]], "fading_ns": 20.0, "seed": 3,
    });
    assert_eq!([&truth["channel"], &metadata["global"]["ofdmtx:channel"]], [&channel; 2]);
    assert_eq!(metadata["global"]["core:sample_rate"], 25e6);
    assert_eq!(truth["samples"], desk.read("a.sigmf-data").len() / 4);

    let report = desk.command("ofdmtx measure a.sigmf-data --json").output().unwrap().stdout;
    let report: serde_json::Value = serde_json::from_slice(&report).unwrap();
    assert_eq!(truth["frames"].as_array().unwrap().len(), 4);
    for (index, sent) in truth["frames"].as_array().unwrap().iter().enumerate() {
        let (found, annotation) = (&report["frames"][index], &metadata["annotations"][index]);
        assert_eq!([&found["psdu"], &annotation["ofdmtx:psdu"]], [&sent["psdu"]; 2]);
        assert_eq!(annotation["core:sample_start"], sent["start"]);
        assert!((found["start"].as_f64().unwrap() - sent["start"].as_f64().unwrap()).abs() < 5.0, "{found}");
        assert_eq!(sent["parameters"], json!({ "rate_mbps": 6 + 6 * (index % 2), "seed": 0x5d + index }));
        assert_ne!(sent["fading"], truth["frames"][(index + 1) % 4]["fading"]);
    }
}

#[test]
fn clipping_is_counted_and_the_advice_cures_it() {
    let desk = Desk::new();
    let run = |options: &str| {
        let output = desk.command(&format!("ofdmtx wave --random 100 --snr -6 {options} -o -")).output().unwrap();
        (output.stdout, String::from_utf8(output.stderr).unwrap())
    };
    let (whole, warning) = run("--format cf32");
    let clipped = samples(&whole).iter().filter(|x| x.re.abs() > 1.0 || x.im.abs() > 1.0).count();
    assert!(clipped > 0 && warning.is_empty(), "{warning}");
    let (_, warning) = run("--format cs8 --truth truth.json");
    assert_says(&warning, &[&format!("warning: {clipped} of {} samples were clipped", whole.len() / 8)]);
    assert_eq!(desk.json("truth.json")["clipped"], clipped);
    let advice = &warning[warning.find("--level").unwrap()..][..9];
    assert!(!run(&format!("--format cs8 {advice}")).1.contains("clipped"));
}

#[test]
fn a_mistake_is_named_and_leaves_no_file() {
    let desk = Desk::new();
    desk.write("in.bin", [1]);
    for (options, phrase) in [
        ("--sample-rate 10M", "use from 20M"),
        ("--snr high", "--snr 'high' is not allowed"),
        ("--period 10us --truth truth.json", "frame 1 lasts 28.05 us"),
        ("--timing capture", "--timing capture needs a capture"),
        ("--truth out.sigmf-meta", "choose two names"),
    ] {
        desk.refuses(&format!("ofdmtx wave -i in.bin {options} -o out.sigmf-data"), 2, &[phrase]);
    }
    desk.refuses("ofdmtx wave -i in.bin --truth in.bin -o out.ci16", 1, &["the same file as the input"]);
}

/// The program cannot end before its output is read, so its peak memory can be looked at along the way.
#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_grow_with_the_number_of_frames() {
    use std::io::{self, Read};

    let desk = Desk::new();
    desk.write("a.pcap", pcap_at(127, &[(0, &radiotap(0, 108, ACK)), (30, &radiotap(0, 108, ACK))]));
    let frames = "-i a.pcap --timing capture --count 4000 --gap 0 --threads 1 --truth truth.json";
    let line = format!("ofdmtx wave {frames} --snr 20 --fading 10 --sample-rate 21M --format cs8 -o -");
    let mut child = desk.command(&line).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let mut output = child.stdout.take().unwrap();
    let mut peak_kib_after = |frames: u64| {
        let octets = frames * 1100;
        assert_eq!(io::copy(&mut output.by_ref().take(octets), &mut io::sink()).unwrap(), octets);
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<u64>().unwrap()
    };
    let (early, late) = (peak_kib_after(1500), peak_kib_after(5000));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(late < early + 256, "{early} KiB grew to {late}");
}
