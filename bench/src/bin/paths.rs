//! Measures the CPU time of `wave` in the other standards and formats, and of `vectors`, against rustfft's bare IFFT.
//!
//! Usage: `paths PATH-TO-OFDMTX`. It prints a Markdown table.

use anyhow::{Context, Result};
use ofdmtx_api::{Options, Registry, Sender};
use ofdmtx_bench::meter::{program_time, spread};
use ofdmtx_bench::{BareIfft, SYMBOL};

const ROUNDS: usize = 7;
const LENGTH: usize = 1500;

/// A command with its output, and about how many samples it makes on each chain in one run.
type Command = (&'static str, usize);
const CI16: Command = ("wave --gap 0 --format ci16 -o -", 60_000_000);
const CS8: Command = ("wave --gap 0 --format cs8 -o -", 60_000_000);
const VECTORS: Command = ("vectors -o set", 400_000);

/// Each command, with its core's options and its frames' options.
const PATHS: [(Command, &str, &str); 16] = [
    (CI16, "--phy 802.11n", "--mcs 7"),
    (CI16, "--phy 802.11ac --bandwidth 80", "--mcs 9"),
    (CI16, "--phy 802.11ac --bandwidth 80 --chains 2", "--mcs 9 --streams 2"),
    (CI16, "--phy 802.11ax", "--mcs 7"),
    (CI16, "--phy 802.15.4g --option 2", "--mcs 0"),
    (CI16, "--phy 802.15.4g --option 2", "--mcs 6"),
    (CI16, "--phy 802.15.4g --option 1", "--mcs 3"),
    (CI16, "--phy 802.15.4g --option 4", "--mcs 3"),
    (CI16, "--phy 802.16", "--rate-id 0"),
    (CI16, "--phy 802.16", "--rate-id 6"),
    (CI16, "--oversample 4", "--rate 6"),
    (CI16, "--oversample 4", "--rate 54"),
    (CS8, "", "--rate 6"),
    (CS8, "", "--rate 54"),
    (VECTORS, "", "--rate 6"),
    (VECTORS, "", "--rate 54"),
];

fn options(line: &str) -> Options {
    let words: Vec<&str> = line.split_whitespace().collect();
    words.chunks(2).map(|pair| (pair[0].trim_start_matches('-'), pair[1])).collect()
}

fn main() -> Result<()> {
    let program = std::path::absolute(std::env::args_os().nth(1).context("usage: paths PATH-TO-OFDMTX")?)?;
    let (registry, mut bare) = (Registry::default(), BareIfft::default());
    println!("| Command | MS/s | Time ÷ rustfft's |\n|---|---|---|");
    for ((command, about), core, mode) in PATHS {
        let each = Sender::new(&registry.core(&options(core))?, &options(mode))?.frame(&[0; LENGTH])?.output_count();
        let count = about.div_ceil(each);
        let line = format!("{command} {core} {mode}").replace("  ", " ");
        let (samples, mut speeds, mut ratios) = ((count * each) as f64, Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            let (folder, yardstick) = (tempfile::tempdir()?, bare.seconds()?);
            let seconds = program_time(&program, folder.path(), &format!("{line} --random {LENGTH} --count {count}"))?;
            speeds.push(samples / seconds / 1e6);
            ratios.push(seconds / (samples / SYMBOL) / yardstick);
        }
        println!("| `{line}` | {:.1} | {:.1} |", spread(speeds)[1], spread(ratios)[1]);
    }
    Ok(())
}
