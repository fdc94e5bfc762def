//! `ofdmtx vectors`: writes golden vectors and a self-checking bench.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};

use super::options::{CoreOptions, FrameOptions, PayloadOptions, StageOptions, warn_of_tables};
use crate::api::alone::{IFFT, StageAlone};
use crate::api::{Case, Core, Saturation};
use crate::files::{self, OutputDir};
use crate::message::{counted, note, usage};
use crate::model::dac::Level;
use crate::vectors;

const EXAMPLES: &str = "\
Examples:
  ofdmtx vectors --suite -o golden
  ofdmtx vectors --rate 36 --input message.hex -o golden
  ofdmtx vectors --bits 10 --rate 54 --random 100 --random 1500 --count 5 -o golden
  ofdmtx vectors --stage encoder -o golden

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
        "radix", "fallback_rate", "skip_unsupported", "replace_fcs", "append_fcs", "mpdus", "apep"])]
    suite: bool,
    #[command(flatten)]
    core: CoreOptions,
    #[command(flatten)]
    frame: FrameOptions,
    #[command(flatten)]
    payload: Option<PayloadOptions>,
    #[command(flatten)]
    stage: StageOptions,
}

impl Args {
    /// The frames of the payload, or `None` for the suite. A stage alone takes its suite if there is no payload.
    fn cases(&self, core: &Core, is_stage: bool) -> Result<Option<Vec<Case>>> {
        let options = &self.frame.typed;
        if self.suite && !options.is_empty() {
            let names: Vec<String> = options.iter().map(|(name, _)| format!("--{name}")).collect();
            return Err(usage(format!("--suite chooses its own frames: leave out {}", names.join(", "))));
        }
        if self.suite || (is_stage && options.is_empty() && self.payload.is_none()) {
            warn_of_tables(core);
            return Ok(None);
        }
        let has_frames = self.payload.is_some() || !options.is_empty();
        ensure!(has_frames, usage("give --suite, or give a payload: --hex STRING, --input FILE or --random LENGTH"));
        vectors::cases(self.payload.clone().unwrap_or_default().frames(core, options)?).map(Some)
    }

    /// The output directory, in which no input may be replaced.
    fn directory(&self) -> Result<OutputDir> {
        let mut directory = OutputDir::create(&self.output)?;
        let payload = self.payload.as_ref().and_then(|payload| payload.input.as_deref());
        payload.into_iter().chain(self.core.files()).for_each(|input| directory.protect(input));
        Ok(directory)
    }
}

/// Writes the vectors, and says what they hold.
pub fn run(args: Args) -> Result<ExitCode> {
    let core = args.core.core()?;
    match args.stage.stage(&core)? {
        Some(stage) => write_stage(&args, &core, &stage),
        None => write_set(&args, &core),
    }
}

fn write_stage(args: &Args, core: &Core, stage: &StageAlone) -> Result<ExitCode> {
    let has_frames = args.payload.is_some() || !args.frame.typed.is_empty();
    let refusal =
        "the IFFT alone takes bins, and has test blocks of its own: leave out the payload and the frame's options";
    ensure!(stage.name() != IFFT || !has_frames, usage(refusal));
    let input = match args.cases(core, true)? {
        Some(cases) => cases.iter().map(|case| stage.stimulus(&case.frame)).collect::<Result<Vec<_>>>()?.concat(),
        None => stage.suite()?,
    };
    let output = vectors::write_stage(args.directory()?, stage, &input)?;
    let (directory, top) = (args.output.display(), stage.top());
    let (input, output) = (counted(input.len() as u64, "word"), output.len());
    files::print(format_args!("{directory}: {input} in, {output} out\nbench: {top}_tb.mk\n"))?;
    Ok(ExitCode::SUCCESS)
}

fn write_set(args: &Args, core: &Core) -> Result<ExitCode> {
    let cases = args.cases(core, false)?.map_or_else(|| core.suite(), Ok)?;
    let manifest = vectors::write(args.directory()?, &cases)?;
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
