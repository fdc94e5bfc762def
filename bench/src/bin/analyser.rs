//! Measures the CPU time of the analyser against rustfft's bare IFFT, on frames that follow one another closely.
//!
//! Usage: `analyser PATH-TO-OFDMTX`. It prints a Markdown table.

use std::fs;
use std::hint::black_box;

use anyhow::{Context, Result, ensure};
use num_complex::Complex32;
use ofdmtx_api::Registry;
use ofdmtx_bench::meter::{cpu_time, program_time, spread};
use ofdmtx_bench::{BareIfft, SYMBOL};
use ofdmtx_measure::{Analyser, Phy, Settings};

const ROUNDS: usize = 3;
/// About how many samples are read in one run, on all channels together. They are the same few frames over and over.
const SAMPLES: usize = 2_000_000;
const FRAMES: usize = 8;

/// The options that the receiver shares with `wave`, those of `wave` alone, and the channels.
const CASES: [(&str, &str, usize); 14] = [
    ("--phy 802.11a", "--rate 6", 1),
    ("--phy 802.11a", "--rate 54", 1),
    // A frame with no bit in error needs no search for the likeliest data. In this noise, every frame needs one.
    ("--phy 802.11a", "--rate 6 --snr 7", 1),
    ("--phy 802.11a", "--rate 54 --snr 22", 1),
    ("--phy 802.11p", "--rate 6", 1),
    ("--phy 802.11n", "--mcs 7", 1),
    ("--phy 802.11n", "--mcs 7 --ldpc", 1),
    ("--phy 802.11n", "--chains 2 --mcs 15", 2),
    ("--phy 802.11ac --bandwidth 80", "--mcs 9", 1),
    ("--phy 802.11ac --bandwidth 80", "--mcs 9 --ldpc", 1),
    ("--phy 802.11ax", "--mcs 0", 1),
    ("--phy 802.11ax", "--mcs 11 --ldpc", 1),
    ("--phy 802.15.4g --option 2", "--mcs 3", 1),
    ("--phy 802.16 --rate-id 6", "", 1),
];

fn receiver(line: &str) -> Result<Phy> {
    let words: Vec<&str> = line.split_whitespace().collect();
    Registry::default().receiver(&words.chunks(2).map(|pair| (pair[0].trim_start_matches('-'), pair[1])).collect())
}

/// Analyses so many `copies` of `samples`, and makes each frame's row of the table. Unlike `measure` with no
/// `--plot`, it keeps up the plots.
fn analyse(phy: &Phy, channels: usize, samples: &[Complex32], copies: usize) -> Result<()> {
    let mut settings = Settings::default();
    settings.two_channels = channels == 2;
    let mut analyser = Analyser::with_settings(phy.clone(), phy.sample_rate(), settings)?;
    for _ in 0..copies {
        analyser.push(samples)?.iter().for_each(|frame| drop(black_box(frame.to_string())));
    }
    let counts = analyser.finish().1.counts;
    ensure!(counts.fcs_valid == (copies * FRAMES) as u64, "{phy}: {counts}");
    Ok(())
}

fn main() -> Result<()> {
    let program = std::path::absolute(std::env::args_os().nth(1).context("usage: analyser PATH-TO-OFDMTX")?)?;
    let (folder, mut bare) = (tempfile::tempdir()?, BareIfft::default());
    let (path, run) = (folder.path().join("a.ci16"), |line: &str| program_time(&program, folder.path(), line));
    println!(
        "| Frames | Library, MS/s | Time ÷ rustfft's | `measure`, MS/s | Time ÷ rustfft's |\n|---|---|---|---|---|"
    );
    for (shared, own, channels) in CASES {
        let (phy, frames) = (receiver(shared)?, format!("{shared} {own}").trim_end().to_owned());
        run(&format!("wave {frames} --random 1496 --fcs --gap 320 --count {FRAMES} -o a.ci16"))?;
        let octets = fs::read(&path)?;
        let rail = |low, high| f32::from(i16::from_le_bytes([low, high])) / 32768.0;
        let samples = octets.as_chunks().0.iter().map(|&[a, b, c, d]| Complex32::new(rail(a, b), rail(c, d)));
        let samples: Vec<Complex32> = samples.collect();
        let copies = SAMPLES.div_ceil(samples.len());
        fs::write(&path, octets.repeat(copies))?;

        let library = || {
            cpu_time(false, || analyse(&phy, channels, &samples, copies))
                .and_then(|(seconds, result)| result.map(|()| seconds))
        };
        let judging = if own.contains("--snr") { " --decode-only" } else { "" };
        let process = || run(&format!("measure a.ci16 {shared} --channels {channels}{judging}"));
        print!("| `{frames}` |");
        for time in [&library as &dyn Fn() -> Result<f64>, &process] {
            let (count, mut speeds, mut ratios) = ((copies * samples.len()) as f64, Vec::new(), Vec::new());
            for _ in 0..ROUNDS {
                let (yardstick, seconds) = (bare.seconds()?, time()?);
                speeds.push(count / seconds / 1e6);
                ratios.push(seconds / (count / SYMBOL) / yardstick);
            }
            print!(" {:.1} | {:.0} |", spread(speeds)[1], spread(ratios)[1]);
        }
        println!();
    }
    Ok(())
}
