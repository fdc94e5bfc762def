//! `ofdmtx vectors`: writes golden vectors and a self-checking bench.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;

use super::options::{CoreOptions, FrameOptions, PayloadOptions, warn_of_tables};
use crate::api::Saturation;
use crate::files::{self, OutputDir};
use crate::message::{counted, note, usage};
use crate::model::dac::Level;
use crate::vectors;

const EXAMPLES: &str = "\
Examples:
  ofdmtx vectors --suite -o golden
  ofdmtx vectors --rate 36 --input message.hex -o golden
  ofdmtx vectors --bits 10 --rate 54 --random 100 --random 1500 --count 5 -o golden

Then run the bench in Icarus or Verilator, on this core or on your own:
  make -C golden -f ofdmtx_80211a_tb.mk verilator CORE=/path/to/core.v";

/// The command line of `ofdmtx vectors`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The directory to write into
    #[arg(short, long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    output: PathBuf,
    /// In place of a payload: every rate, pad boundaries, the pilot wrap, extreme lengths and peaks
    #[arg(long, group = "payload", conflicts_with_all = ["count", "fcs", "input_format", "random_seed", "seed_step",
        "radix", "fallback_rate", "skip_unsupported", "replace_fcs", "append_fcs"])]
    suite: bool,
    #[command(flatten)]
    core: CoreOptions,
    #[command(flatten)]
    frame: FrameOptions,
    #[command(flatten)]
    payload: PayloadOptions,
}

/// Writes the set, and says what it holds.
pub fn run(args: Args) -> Result<ExitCode> {
    let core = args.core.core()?;
    let cases = match args.suite {
        true if !args.frame.typed.is_empty() => {
            let names: Vec<String> = args.frame.typed.iter().map(|(name, _)| format!("--{name}")).collect();
            return Err(usage(format!("--suite chooses its own frames: leave out {}", names.join(", "))));
        }
        true => {
            warn_of_tables(&core);
            core.suite()?
        }
        false => vectors::cases(args.payload.frames(&core, &args.frame.typed)?)?,
    };
    let mut directory = OutputDir::create(&args.output)?;
    args.payload.input.as_deref().into_iter().chain(args.core.files()).for_each(|input| directory.protect(input));
    let manifest = vectors::write(directory, &cases)?;
    // The suite's peaks are there to saturate.
    let saturation = Saturation::default();
    cases.iter().filter(|_| !args.suite).for_each(|case| drop(saturation.output(&case.frame, Level::FULL)));
    saturation.warnings().iter().for_each(|warning| note(format!("warning: {warning}")));
    let stages: Vec<&str> = manifest.stages.iter().map(|stage| stage.name.as_str()).collect();
    files::print(format_args!(
        "{}: {}, {} samples\nstages: {}\n",
        args.output.display(),
        counted(cases.len() as u64, "frame"),
        manifest.stage("samples")?.count,
        stages.join(", ")
    ))?;
    Ok(ExitCode::SUCCESS)
}
