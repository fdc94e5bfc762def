//! Measures the CPU time of the library and of `ofdmtx wave` against rustfft's bare IFFT, and the memory of `wave`.
//!
//! Usage: `ratios PATH-TO-OFDMTX`. It prints Markdown tables.

use std::ffi::OsString;
use std::hint::black_box;
use std::io::Read;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use ofdmtx_bench::meter::{cpu_time, peak_of_children, spread};
use ofdmtx_bench::{BareIfft, frames};
use ofdmtx_model::Sample;
use ofdmtx_model::phy::dot11a::{Config, Frame, fast::FastTransmitter};

const ROUNDS: usize = 11;
/// The symbols in one timed run: about a tenth of a second.
const SYMBOLS: usize = 2_000_000;
const LENGTH: usize = 1500;
const RATES: [u32; 2] = [6, 54];

#[derive(Clone, Copy)]
enum Path {
    Library,
    Wave { options: &'static str, pipe: bool },
}

const PATHS: [(&str, Path); 4] = [
    ("Library", Path::Library),
    ("`wave` to /dev/null", Path::Wave { options: "", pipe: false }),
    ("`wave --threads 1` to /dev/null", Path::Wave { options: "--threads 1", pipe: false }),
    ("`wave` to a pipe", Path::Wave { options: "", pipe: true }),
];

fn main() -> Result<()> {
    let program = Wave(std::env::args_os().nth(1).context("usage: ratios PATH-TO-OFDMTX")?);
    memory(&program)?;
    println!();
    ratios(&program)
}

/// The system keeps only the highest peak of all children, so this runs first, and the runs grow.
fn memory(wave: &Wave) -> Result<()> {
    println!("| `wave` | Peak memory so far, MiB |\n|---|---|");
    for options in [
        "--rate 54 --random 1500 --count 1",
        "--rate 54 --random 1500 --count 1000000 --threads 1",
        "--rate 54 --random 1500 --count 1000 --threads 8",
        "--rate 54 --random 1500 --count 1000000 --threads 8",
        "--rate 6 --random 4095 --count 20000 --threads 8",
    ] {
        wave.run(options, false)?;
        println!("| `{options}` | {:.1} |", peak_of_children()? / f64::from(1 << 20));
    }
    Ok(())
}

/// Each run follows one of the yardstick, so that both meet the same load.
fn ratios(wave: &Wave) -> Result<()> {
    let mut bare = BareIfft::default();
    let mut transmitter = FastTransmitter::new(Config::default());
    let workloads = RATES.map(|mbps| frames(mbps, [LENGTH; 16]));
    let mut yardsticks = Vec::new();
    let mut results: [[Vec<[f64; 2]>; RATES.len()]; PATHS.len()] = Default::default();
    for _ in 0..ROUNDS {
        for ((_, path), row) in PATHS.into_iter().zip(&mut results) {
            for (frames, cell) in workloads.iter().zip(row) {
                let yardstick = bare.seconds()?;
                let (count, seconds) = time(path, frames, &mut transmitter, wave)?;
                // The preamble is copied, not transformed, so it counts as samples but not as symbols.
                let symbols = count * (1 + frames[0].symbols());
                let samples = count * frames[0].sample_count(transmitter.config().window);
                cell.push([samples as f64 / seconds / 1e6, seconds / symbols as f64 / yardstick]);
                yardsticks.push(yardstick);
            }
        }
    }
    println!("| Generator | MS/s at 6 Mb/s | At 54 Mb/s | Time ÷ rustfft's at 6 Mb/s | At 54 Mb/s |");
    println!("|---|---|---|---|---|");
    for ((name, _), row) in PATHS.into_iter().zip(&results) {
        let spreads = |column: usize| row.each_ref().map(|cell| spread(cell.iter().map(|run| run[column]).collect()));
        let speeds = spreads(0).map(|[_, median, _]| format!("{median:.0}"));
        let ratios = spreads(1).map(|[low, median, high]| format!("{median:.2} ({low:.2} to {high:.2})"));
        println!("| {name} | {} | {} |", speeds.join(" | "), ratios.join(" | "));
    }
    let [_, seconds, _] = spread(yardsticks);
    println!("| rustfft: {:.1} ns for 80 samples | {1:.0} | {1:.0} | 1 | 1 |", seconds * 1e9, 80e-6 / seconds);
    Ok(())
}

/// Makes frames like these. Returns how many, and the CPU time in seconds.
fn time(path: Path, frames: &[Frame], transmitter: &mut FastTransmitter, wave: &Wave) -> Result<(usize, f64)> {
    let count = SYMBOLS / (1 + frames[0].symbols());
    let mut buffer = vec![Sample::default(); frames[0].sample_count(transmitter.config().window)];
    let (seconds, result) = match path {
        Path::Library => cpu_time(false, || {
            frames.iter().cycle().take(count).for_each(|frame| transmitter.write(frame, black_box(&mut buffer)));
            Ok(())
        })?,
        Path::Wave { options, pipe } => {
            let options = format!("--rate {} --random {LENGTH} --count {count} {options}", frames[0].rate().mbps());
            cpu_time(true, || {
                let bytes = wave.run(&options, pipe)?;
                ensure!(!pipe || bytes >= count * size_of_val(&buffer[..]), "wave wrote only {bytes} bytes");
                Ok(())
            })?
        }
    };
    result.map(|()| (count, seconds))
}

/// The path of `ofdmtx`.
struct Wave(OsString);

impl Wave {
    /// Writes `ci16` to the null device, or to a pipe that this program drains. Returns the bytes drained.
    fn run(&self, options: &str, pipe: bool) -> Result<usize> {
        let mut child = Command::new(&self.0)
            .args("wave --format ci16 -o -".split_whitespace().chain(options.split_whitespace()))
            .stdout(if pipe { Stdio::piped() } else { Stdio::null() })
            // A million random frames always bring a warning of saturation.
            .stderr(Stdio::null())
            .spawn()
            .with_context(|| format!("cannot run {}", self.0.display()))?;
        let mut total = 0;
        if let Some(mut output) = child.stdout.take() {
            let mut buffer = vec![0; 1 << 20];
            while let count @ 1.. = output.read(&mut buffer)? {
                total += count;
            }
        }
        let status = child.wait()?;
        ensure!(status.success(), "wave {options}: {status}");
        Ok(total)
    }
}
