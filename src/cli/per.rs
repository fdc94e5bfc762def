//! `ofdmtx per`: sweeps the SNR, and counts the frames that the analyser's receiver loses.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::options::{CoreOptions, FrameOptions, Lists, RunOptions};
use crate::api::per::{self, Curve, Point, Sweep};
use crate::api::{Core, RunOption, channel};
use crate::files::{self, OutputFile};
use crate::message::{note, usage};

const EXAMPLES: &str = "\
A frame is an error unless every octet comes back. The receiver is told neither the timing nor the channel.
A frame option with a list, such as --rate 6,54, gives a curve for each mode.

Examples:
  ofdmtx per --rate 54 --random 1000 --snr 14:22:1 --frames 1000
  ofdmtx per --rate 6,24,54 --random 1000 --snr 0:36:2 --fading 50 --plot per.svg
  ofdmtx per --phy 802.11n --mcs 7 --ldpc --random 1000 --snr 15:20:0.5 --json";

/// The layout of `--json`. It changes only when a field is removed or changes its meaning.
const JSON_VERSION: u32 = 1;

/// The error rate at which the standards state a receiver's sensitivity.
const SENSITIVITY: f64 = 0.1;

/// The command line of `ofdmtx per`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print JSON in place of the tables
    #[arg(long)]
    json: bool,
    /// Draw the curves, with their confidence intervals
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Threads; the result does not depend on it [default: the CPUs]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    run: RunOptions<Self>,
    #[command(flatten)]
    core: CoreOptions,
    #[command(flatten)]
    frame: FrameOptions,
}

impl Lists for Args {
    const LISTS: &[(&str, &[RunOption])] = &[("Sweep", per::OPTIONS), ("Channel", channel::OPTIONS)];
}

/// Runs the sweeps, and prints their results.
pub fn run(args: Args) -> Result<ExitCode> {
    let core = args.core.core()?;
    let modes = args.frame.typed.combinations()?;
    let sweeps = modes.iter().map(|mode| Sweep::new(&core, mode, &args.run.typed)).collect::<Result<Vec<Sweep>>>()?;
    let plot = args.create_plot()?;

    let progress = files::progress(Some(sweeps.iter().map(Sweep::trials).sum()), "frames");
    let mut curves: Vec<Curve> = Vec::new();
    for sweep in &sweeps {
        let curve = sweep.run(args.threads, || progress.inc(1))?;
        progress.suspend(|| {
            let is_new = |line: &&String| curves.iter().all(|earlier| !earlier.warnings.contains(line));
            curve.warnings.iter().filter(is_new).for_each(|line| note(format_args!("warning: {line}")));
            let parting = if curves.is_empty() { "" } else { "\n" };
            if args.json { Ok(()) } else { files::print(format_args!("{parting}{}", table(&core, &curve))) }
        })?;
        curves.push(curve);
    }
    drop(progress);

    if let Some(mut plot) = plot {
        plot.write_all(per::plot(&args.title(&core), &curves)?.as_bytes())?;
        plot.commit()?;
    }
    if args.json {
        files::print(format_args!("{:#}\n", report(&core, &sweeps[0], &curves)))?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// Opens the plot first, so that a bad path does not waste a long sweep.
    fn create_plot(&self) -> Result<Option<OutputFile>> {
        let Some(path) = &self.plot else { return Ok(None) };
        let problem = format!("--plot {}: a plot is SVG; name a file that ends in .svg", path.display());
        ensure!(files::extension(path) == "svg", usage(problem));
        self.core.files().try_for_each(|table| files::refuse_same_file(table, path))?;
        OutputFile::create(path).map(Some)
    }

    /// The standard, and the channel's options but for the SNR.
    fn title(&self, core: &Core) -> String {
        let names = channel::OPTIONS.iter().map(|option| option.name).filter(|&name| name != "snr");
        let given = names.filter_map(|name| Some(format!(" --{name} {}", self.run.typed.text(name)?)));
        format!("--phy {}{}", core.description(), given.collect::<String>())
    }
}

fn table(core: &Core, curve: &Curve) -> String {
    let row = |point: &Point| {
        let (Point { snr_db, frames, errors, .. }, [low, high]) = (point, point.interval());
        // One error must show, however many frames there are.
        let digits = (frames.ilog10() as usize + 1).max(3);
        let rate = point.error_rate();
        format!("{snr_db:>8} {frames:>10} {errors:>10} {rate:>12.digits$}   {low:.digits$} to {high:.digits$}\n")
    };
    let rows: String = curve.points.iter().map(row).collect();
    let crossing = curve.snr_at(SENSITIVITY).map(|snr| format!("The error rate falls to 10% at {snr:.1} dB.\n"));
    let headings = " SNR, dB     Frames     Errors   Error rate   95% interval";
    format!("{}: {}\n{headings}\n{rows}{}", core.description(), curve.label, crossing.unwrap_or_default())
}

/// `sweep` is any of them: they differ only in their mode.
fn report(core: &Core, sweep: &Sweep, curves: &[Curve]) -> Value {
    let point = |curve: usize, point: &Point| {
        json!({
            "curve": curve,
            "snr_db": point.snr_db,
            "frames": point.frames,
            "errors": point.errors,
            "error_rate": point.error_rate(),
            "interval": point.interval(),
        })
    };
    let points = curves.iter().enumerate().flat_map(|(n, curve)| curve.points.iter().map(move |own| point(n, own)));
    let curve = |curve: &Curve| json!({ "label": curve.label, "snr_db_at_10_percent": curve.snr_at(SENSITIVITY), "warnings": curve.warnings });
    json!({
        "version": JSON_VERSION,
        "phy": core.name(),
        "sample_rate_hz": sweep.sample_rate(),
        "channel": Value::from_iter(sweep.channel_settings()),
        "curves": Value::from_iter(curves.iter().map(curve)),
        "points": Value::from_iter(points),
    })
}
