//! `ofdmtx measure`.

mod receiver;
mod watchdog;

use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use ofdmtx_measure::{Analyser, Frame, Summary, Verdict};

use self::watchdog::Watchdog;
use super::options::ReceiverOptions;
use crate::files::{self, OutputFile, SampleFormat, SampleReader, SampleWriter};
use crate::message::{note, usage};
pub use crate::released::receiver;

const EXAMPLES: &str = "\
Exits 1 if a limit of the standard is broken or no frame is decoded. What is not measurable, such as the mask at
20 MS/s, neither passes nor fails. A bad FCS is reported, but is no limit of the PHY.

Examples:
  ofdmtx measure frame.sigmf-data
  ofdmtx measure recording.cf32 --sample-rate 40e6 --plot recording.svg
  ofdmtx measure ht.sigmf-data --phy 802.11n --bandwidth 40
  ofdmtx measure sun.ci16 --phy 802.15.4g --option 3 --sample-rate 4M
  ofdmtx measure recording.ci16 --json | jq -r '.frames[].psdu'
  ofdmtx wave --rate 54 --random 1500 --fcs --format ci16 -o - | ofdmtx measure - --format ci16";

/// The layout of `--json`. It changes only when a field is removed or changes its meaning.
const JSON_VERSION: u32 = 1;

/// The command line of `ofdmtx measure`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The samples; - is standard input
    file: PathBuf,
    /// The file's format [default: by its extension]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<SampleFormat>,
    /// The file's sample rate, such as 40e6 or 61.44M [default: the one it states, or the PHY's own]
    #[arg(long, value_name = "HZ", value_parser = parse_hertz)]
    sample_rate: Option<f64>,
    /// Print JSON in place of the tables
    #[arg(long)]
    json: bool,
    /// Also list the EVM by carrier and by symbol, and the flatness, as the JSON always does
    #[arg(long)]
    detail: bool,
    /// Draw the waveform, the spectrum under its mask, the constellation and the EVM by carrier
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Stop after this many samples
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u64).range(1..))]
    samples: Option<u64>,
    /// Give up on a pipe after this many samples without a frame, unless --samples is given
    /// [default: 10000000; 100000 if all are alike]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u64).range(1_000_000..))]
    max_idle: Option<u64>,
    #[command(flatten)]
    receiver: ReceiverOptions,
}

impl Args {
    fn may_be_endless(&self) -> bool {
        let is_file = !files::is_standard_stream(&self.file) && self.file.is_file();
        !is_file && self.samples.is_none()
    }
}

/// A number with an optional k, M or G, and an optional Hz, S/s or sps.
fn parse_hertz(text: &str) -> Result<f64, &'static str> {
    let text = text.trim().to_ascii_lowercase().replace('_', "");
    let text = ["hz", "s/s", "sps"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let prefixed = |(prefix, exponent)| Some(format!("{}e{exponent}", text.strip_suffix(prefix)?.trim()));
    let number =
        [('k', 3), ('m', 6), ('g', 9)].into_iter().find_map(prefixed).unwrap_or_else(|| text.trim().to_owned());
    number.parse().map_err(|_| "write it in hertz, as 40000000, 40e6 or 40M")
}

/// Runs the command.
pub fn run(args: Args) -> Result<ExitCode> {
    let phy = args.receiver.phy()?;
    if let Some(plot) = &args.plot {
        args.receiver.files().try_for_each(|table| files::refuse_same_file(table, plot))?;
    }
    let plot = args.plot.as_deref().map(|path| create_plot(path, &args.file)).transpose()?;
    let mut reader = SampleReader::open_as(&args.file, args.format)?;
    let name =
        if files::is_standard_stream(&args.file) { "standard input".into() } else { args.file.to_string_lossy() };
    args.receiver.check_description(&name, reader.description())?;
    let analyser = match (args.sample_rate, reader.sample_rate()) {
        (Some(given), stated) => {
            if let Some(stated) = stated.filter(|&stated| stated != given) {
                note(format_args!("warning: {name} states {stated} Hz; using --sample-rate {given}"));
            }
            Analyser::new(phy.clone(), given).map_err(|error| usage(format!("--sample-rate: {error}")))?
        }
        (None, stated) => Analyser::new(phy.clone(), stated.unwrap_or(phy.sample_rate())).context(name.to_string())?,
    };

    let mut printer = Printer { json: args.json, frames: 0 };
    let summary =
        analyse(&args, &name, &mut reader, analyser, &mut printer).inspect_err(|error| printer.abandon(error))?;
    printer.finish(&summary, args.detail)?;

    for warning in summary.warnings.iter().filter(|_| summary.counts.found > 0) {
        note(format_args!("warning: {warning}"));
    }
    let counts = summary.counts;
    ensure!(summary.samples > 0, "{name} has no samples");
    ensure!(
        counts.found > 0,
        "no {phy} frame was found in {name}, read at {} MS/s; check --sample-rate and --format, and {}",
        (summary.sample_rate_hz / 1e6) as f32,
        ReceiverOptions::suspects(&phy)
    );
    ensure!(counts.decoded > 0, "no frame of {name} can be decoded as {phy}, so nothing was measured");
    if let Some(mut plot) = plot {
        std::io::Write::write_all(&mut plot, ofdmtx_measure::plot(&summary)?.as_bytes())?;
        plot.commit()?;
    }
    let broken = summary.checks.iter().filter(|check| check.verdict == Verdict::Fail);
    let broken: Vec<&str> = broken.map(|check| &*check.name).collect();
    if broken.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    note(format_args!("{name} breaks the limits of {phy}: {}", broken.join("; ")));
    Ok(ExitCode::FAILURE)
}

/// Opens the plot first, so that a bad path does not waste a long analysis.
fn create_plot(path: &Path, input: &Path) -> Result<OutputFile> {
    if files::extension(path) != "svg" {
        return Err(usage(format!("--plot {}: a plot is SVG; name a file that ends in .svg", path.display())));
    }
    SampleWriter::paths(input).iter().try_for_each(|input| files::refuse_same_file(input, path))?;
    OutputFile::create(path)
}

/// Reads the recording through, and prints each frame as it passes.
fn analyse(
    args: &Args,
    name: &str,
    reader: &mut SampleReader,
    mut analyser: Analyser,
    printer: &mut Printer,
) -> Result<Summary> {
    let may_be_endless = args.may_be_endless() && reader.sample_count().is_none();
    let limit = args.samples.unwrap_or(u64::MAX);
    let progress = files::progress(reader.sample_count().map(|count| count.min(limit)), "samples");
    let mut print = |frames: &[Frame]| {
        let text = frames.iter().map(|frame| printer.frame(frame)).collect::<Result<String>>()?;
        // A file is read on for its verdict though nobody listens any more. A pipe might never give one.
        if may_be_endless { files::write_file("-", text) } else { files::print(text) }
    };
    let (mut taken, mut watchdog) = (0, may_be_endless.then(|| Watchdog::new(args.max_idle)));
    while taken < limit
        && let Some(block) = reader.read_block()?
    {
        let block = &block[..(block.len() as u64).min(limit - taken) as usize];
        taken += block.len() as u64;
        let frames = analyser.push(block).context(name.to_owned())?;
        if !frames.is_empty() {
            if stdout().is_terminal() { progress.suspend(|| print(&frames)) } else { print(&frames) }?;
        }
        if let Some(watchdog) = &mut watchdog {
            watchdog.watch(name, block, &frames)?;
        }
        progress.set_position(taken);
    }
    drop(progress);
    let (frames, summary) = analyser.finish();
    print(&frames).or_else(|error| if files::is_closed_pipe(&error) { Ok(()) } else { Err(error) })?;
    Ok(summary)
}

/// Prints the results as they come, so that none is kept.
struct Printer {
    json: bool,
    frames: u64,
}

impl Printer {
    fn json_opening() -> String {
        format!("{{\n\"version\": {JSON_VERSION},\n\"frames\": [")
    }

    /// The text to print for the next frame.
    fn frame(&mut self, frame: &Frame) -> Result<String> {
        self.frames += 1;
        Ok(match (self.json, self.frames) {
            (true, 1) => format!("{}\n  {}", Self::json_opening(), serde_json::to_string(frame)?),
            (true, _) => format!(",\n  {}", serde_json::to_string(frame)?),
            (false, 1) => format!("{}\n{frame}\n", Frame::HEADING),
            (false, _) => format!("{frame}\n"),
        })
    }

    fn finish(&self, summary: &Summary, detail: bool) -> Result<()> {
        if self.json {
            let opening = if self.frames == 0 { Self::json_opening() } else { String::new() };
            files::print(format_args!("{opening}\n],\n\"summary\": {}\n}}\n", serde_json::to_string_pretty(summary)?))
        } else if self.frames == 0 {
            Ok(())
        } else {
            files::print(if detail { format!("\n{summary:#}\n") } else { format!("\n{summary}\n") })
        }
    }

    /// Closes JSON that was begun, with the error in place of a summary.
    fn abandon(&self, error: &anyhow::Error) {
        if self.json && self.frames > 0 {
            // If this fails too, the first error is the one to report.
            let _ = files::print(format_args!("\n],\n\"error\": {}\n}}\n", serde_json::json!(format!("{error:#}"))));
        }
    }
}
