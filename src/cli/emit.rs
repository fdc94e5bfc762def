//! The `emit-verilog` program.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};

use super::build::TargetArgs;
use super::options::{BusOptions, CoreOptions, StageOptions, one_design, part, registry, warn_of_tables};
use crate::files::{self, OutputDir};
use crate::message::{note, usage};
use crate::rtl::board::File;

const EXAMPLES: &str = "\
Examples:
  emit-verilog
  emit-verilog --bits 10 --oversample 2 -o rtl/ofdmtx
  emit-verilog --phy 802.11n --bandwidth 40
  emit-verilog --bus axi-lite
  emit-verilog --stage interleaver
  emit-verilog --stage ifft --size 256
  emit-verilog -o - > core.v
  emit-verilog --board icebreaker -o icebreaker && make -C icebreaker";

const DESIGNS: &[&[&str]] = &[&["board", "board_file", "fpga", "dac", "baud"], &["bus", "buffer"], &["stage", "size"]];

/// The seed with which a board's Makefile places, unless it is told another.
const PLACEMENT_SEED: u32 = 1;

/// Writes an OFDM transmitter as Verilog-2005: a core or a stage with its FuseSoC file, or a board's whole project
#[derive(clap::Parser)]
#[command(name = "emit-verilog", version, after_help = EXAMPLES)]
#[command(mut_args = one_design(DESIGNS))]
pub struct Args {
    /// The directory to write into, or - for only the Verilog on standard output
    #[arg(short, long, value_name = "DIR", default_value = "build", value_hint = clap::ValueHint::DirPath)]
    output: PathBuf,
    /// With --phy 802.11n: write the LDPC encoder alone
    // The release took a board's options beside this one, and ignored them, so they are not refused.
    #[arg(long, conflicts_with_all = ["board", "board_file", "bus", "buffer", "stage", "size", "oversample"])]
    ldpc_encoder: bool,
    #[command(flatten)]
    core: CoreOptions,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    peripheral: BusOptions,
    #[command(flatten)]
    stage: StageOptions,
}

/// Writes the files, and prints their paths.
pub fn run(args: Args) -> Result<ExitCode> {
    let (core, project) = args.core.read(|options| match args.target.design(options.clone())? {
        Some((_, core, project)) => Ok((core, Some(project))),
        None => Ok((registry().core(&options)?, None)),
    })?;
    warn_of_tables(&core);
    if ["v", "sv"].contains(&files::extension(&args.output).as_str()) && !args.output.exists() {
        let name = args.output.display();
        note(format_args!(
            "warning: -o names a directory, so {name} will be one; for a single file, use -o - > {name}"
        ));
    }
    if let Some(project) = project {
        let is_directory = !files::is_standard_stream(&args.output);
        ensure!(is_directory, usage("a board has several files, so -o must name a directory"));
        project.write(&args.output, PLACEMENT_SEED)?.commit()?;
        return print_paths(&args.output, project.file_names());
    }
    let files = if let Some(stage) = args.stage.stage(&core)? {
        stage.files()
    } else if args.ldpc_encoder {
        let design = part(&core, "ldpc-encoder")?;
        vec![File { name: format!("{}.v", design.top), text: design.text }]
    } else if let Some(protocol) = args.peripheral.bus {
        core.peripheral_files(protocol, args.peripheral.buffer)?
    } else {
        core.files()?
    };
    write(&args.output, &files)
}

/// Writes the files into the directory `output` and prints their paths or, for `-`, prints just the Verilog.
fn write(output: &Path, files: &[File]) -> Result<ExitCode> {
    if files::is_standard_stream(output) {
        let verilog = files.iter().filter(|file| file.name.ends_with(".v")).map(|file| file.text.as_str());
        files::print(verilog.collect::<Vec<&str>>().join("\n"))?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut directory = OutputDir::create(output)?;
    files.iter().try_for_each(|file| directory.write(&file.name, &file.text))?;
    directory.commit()?;
    print_paths(output, files.iter().map(|file| file.name.as_str()))
}

fn print_paths<'a>(directory: &Path, names: impl IntoIterator<Item = &'a str>) -> Result<ExitCode> {
    files::print(names.into_iter().map(|name| format!("{}\n", directory.join(name).display())).collect::<String>())?;
    Ok(ExitCode::SUCCESS)
}
