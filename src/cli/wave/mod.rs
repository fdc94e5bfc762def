//! `ofdmtx wave`: writes a waveform.

mod engines;
mod waveform;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};

use super::options::{CoreOptions, Engine, FrameOptions, PayloadOptions};
use crate::api::Saturation;
use crate::files::{self, Metadata, OutputFile, SampleFormat, SampleWriter};
use crate::message::{counted, note, usage};
use crate::model::dac::Level;
use engines::Job;
use waveform::Waveform;

const EXAMPLES: &str = "\
Examples:
  ofdmtx wave --rate 54 --random 1500 --fcs -o frame.sigmf-data
  ofdmtx wave --rate 6 --hex 'd4 00 00 00 02 00 00 00 00 01' --fcs -o ack.cf32
  ofdmtx wave --input capture.pcapng --gap 2000 -o replay.cs8
  ofdmtx wave --phy 802.11n --mcs 7 --ldpc --short-gi --random 1500 -o ht.cf32
  ofdmtx wave --random 100 --engine verilator --vcd run.vcd -o frame.ci16
  ofdmtx wave --random 1500 --count 100000 --format ci16 -o - | sha256sum";

/// The command line of `ofdmtx wave`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The file's format [default: by its extension]
    #[arg(long, ignore_case = true)]
    format: Option<SampleFormat>,
    /// What computes the samples
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Also write the core's signals as a value change dump; for the engines rtl, icarus and verilator
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// The power level: 1 is full, and each one more is 3 dB less
    #[arg(long, value_name = "1..8", default_value_t = 1, allow_negative_numbers = true,
        value_parser = clap::value_parser!(u8).range(1..=8))]
    level: u8,
    /// The silence between frames, in output samples [default: 16 us in 802.11; else a few symbols]
    #[arg(long, value_name = "SAMPLES", allow_negative_numbers = true)]
    gap: Option<u32>,
    /// Threads for the model; the samples do not depend on it [default: the CPUs; at most 8 are used]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    core: CoreOptions,
    #[command(flatten)]
    frame: FrameOptions,
    #[command(flatten)]
    payload: PayloadOptions,
}

/// Writes the waveform.
pub fn run(args: Args) -> Result<ExitCode> {
    let core = args.core.core()?;
    let level = Level::new(args.level.into())?;
    let format = SampleFormat::choose(args.format, &args.output)?;
    args.check_outputs()?;
    let frames = args.payload.frames(&core, &args.frame.typed)?;

    let description = match args.engine {
        Engine::Float => format!("{}, floating point", core.description()),
        _ => format!("{}, {} bits", core.description(), core.width().bits()),
    };
    let megasamples = core.output_rate() / 1e6;
    let edge = core.sample_rate() / 2.0;
    let metadata = Metadata::new(core.output_rate(), &description).band(-edge, edge);
    let writer = SampleWriter::create_as(&args.output, Some(format), &metadata)?;
    let gap = args.gap.map_or(core.usual_gap() * core.filters().factor() as usize, |gap| gap as usize);
    let mut waveform = Waveform::new(writer, gap, frames.total());
    let mut vcd = args.vcd.as_ref().map(OutputFile::create).transpose()?;

    let range = if args.engine == Engine::Float { Vec::new() } else { core.range_warnings(&args.frame.typed, level) };
    let job = Job { core, level, frames };
    let saturation = match args.engine.backend() {
        Some(backend) => job.simulate(backend, vcd.as_mut(), &mut waveform)?,
        None if args.engine == Engine::Float => job.float(&mut waveform).map(|()| Saturation::default())?,
        None => job.model(args.threads, &mut waveform)?,
    };
    let (frames, samples) = waveform.size();
    OutputFile::commit_all(waveform.finish()?.into_iter().chain(vcd))?;

    for warning in saturation.warnings().into_iter().chain(range) {
        note(format!("warning: {warning}"));
    }
    if !files::is_standard_stream(&args.output) {
        let (name, frames) = (args.output.display(), counted(frames, "frame"));
        note(format!("{name}: {frames}, {samples} samples at {} MS/s", (megasamples * 1e6).round() / 1e6));
    }
    Ok(ExitCode::SUCCESS)
}

impl Args {
    /// Fails unless the input and the outputs are all different files.
    fn check_outputs(&self) -> Result<()> {
        let outputs = SampleWriter::paths(&self.output);
        if let Some(vcd) = &self.vcd {
            ensure!(self.engine.backend().is_some(), usage("--vcd needs --engine rtl, icarus or verilator"));
            let is_shared = outputs.iter().any(|output| files::is_same_output(output, vcd));
            ensure!(!is_shared, usage(format!("--vcd and --output both write {}; choose two names", vcd.display())));
        }
        outputs.iter().chain(&self.vcd).try_for_each(|output| {
            self.core.files().try_for_each(|table| files::refuse_same_file(table, output))?;
            self.payload.refuse_as_output(output)
        })
    }
}
