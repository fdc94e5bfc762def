//! `ofdmtx build`: makes a bitstream for a board.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use ofdmtx_rtl::board::{self, Board};
use ofdmtx_sim::tools;

use super::options::{CoreArgs, CoreOptions, registry, warn_of_tables};
use crate::api::{Core, Options};
use crate::files;
use crate::flow::{self, Built, Chip, Device, Ecp5Size, Project};
use crate::host::{BoardArgs, board_parser};
use crate::message::{note, usage};

const EXAMPLES: &str = "\
Examples:
  ofdmtx build --install-tools
  ofdmtx build --board icebreaker
  ofdmtx build --board ulx3s --fpga 85f --bits 14 -o ulx3s

The directory gets the bitstream, the logs, and the sources with a Makefile that makes the same
bitstream. If timing is missed, nothing is written.";

/// How many placement seeds are tried, unless one is named.
const SEEDS: u32 = 5;

/// The command line of `ofdmtx build`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("job").args(["board", "install_tools"]).required(true).multiple(true))]
pub struct Args {
    /// The directory to write into
    #[arg(short, long, value_name = "DIR", default_value = "build", value_hint = clap::ValueHint::DirPath)]
    output: PathBuf,
    /// Place with this seed [default: the first of 1 to 5 that meets timing]
    #[arg(long, value_name = "N", requires = "board", value_parser = clap::value_parser!(u32).range(1..1 << 31))]
    placement_seed: Option<u32>,
    /// First put the pinned yosys and nextpnr in your cache folder; needs Python 3
    #[arg(long)]
    install_tools: bool,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    core: CoreOptions,
}

/// The options that choose a board.
#[derive(clap::Args)]
#[command(next_help_heading = "Board")]
pub struct TargetArgs {
    /// The board
    #[arg(long, value_parser = board_parser())]
    board: Option<&'static Board>,
    /// The size of a ULX3S's FPGA [default: 25f]
    #[arg(long, value_enum, value_name = "SIZE", requires = "board", ignore_case = true)]
    fpga: Option<Ecp5Size>,
    #[command(flatten)]
    options: BoardArgs,
}

impl TargetArgs {
    /// The design for the board, if one was named.
    pub fn project(&self, core: &CoreArgs) -> Result<Option<Project>> {
        Ok(self.design(core.options()?)?.map(|(_, project)| project))
    }

    /// The same for the core that `options` choose, with that core.
    pub(super) fn design(&self, options: Options) -> Result<Option<(Core, Project)>> {
        let Some(board) = self.board else { return Ok(None) };
        let device = match board.chip {
            board::Chip::Up5k => Device::Up5k,
            board::Chip::Hx8k => Device::Hx8k,
            board::Chip::Ecp5 => Device::Ecp5,
        };
        let chip = Chip { device, package: board.package, size: self.fpga.unwrap_or_default() };
        if self.fpga.is_some() && device != Device::Ecp5 {
            return Err(usage(format!("--fpga is the size of an ECP5, but {} has an {chip}", board.name)));
        }
        let (core, design) = self.options.design(board, registry(), options)?;
        let project = Project {
            top: design.top,
            chip,
            sources: design.verilog.into_iter().map(|file| (file.name, file.text)).collect(),
            constraints: (design.constraints.name, design.constraints.text),
            clocks: design.clocks.into_iter().map(|clock| (clock.net, f64::from(clock.hz) / 1e6)).collect(),
            loader: board.loader.to_owned(),
        };
        Ok(Some((core, project)))
    }
}

/// Shows each step of a flow on standard error: a spinner on a terminal, and otherwise a line.
pub(super) fn steps() -> impl FnMut(&str) {
    let spinner = files::spinner("");
    move |step| match spinner.is_hidden() {
        true => note(step),
        false => spinner.set_message(step.to_owned()),
    }
}

/// Installs the tools if asked, builds the bitstream, and says how to load it.
pub fn run(args: Args) -> Result<ExitCode> {
    let design = args.core.read(|options| args.target.design(options))?;
    if args.install_tools {
        let folder = tools::install(steps())?;
        note(format_args!("yosys and nextpnr are in {}", folder.display()));
    }
    let Some((core, project)) = design else { return Ok(ExitCode::SUCCESS) };

    warn_of_tables(&core);
    let seeds = args.placement_seed.map_or(1..=SEEDS, |seed| seed..=seed);
    let Built { seed, area, clocks, warnings } = flow::build(&project, seeds, &args.output, steps())?;
    warnings.iter().for_each(note);
    let bitstream = args.output.join(project.bitstream());
    let mut report = format!("{}: {area} of an {}\n", bitstream.display(), project.chip);
    if project.chip.device == Device::Ecp5 && args.target.fpga.is_none() {
        report += "It loads into no other size: choose yours with --fpga 12f, 25f, 45f or 85f.\n";
    }
    report += &format!("Timing is met with placement seed {seed}:\n");
    report.extend(clocks.iter().map(|clock| format!("  {clock}\n")));
    files::print(format_args!("{report}Load it with:\n  {}\n", project.load_command(&shell_word(&bitstream))))?;
    Ok(ExitCode::SUCCESS)
}

/// `path` as one argument of a shell command.
fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let text = if text.starts_with('-') { format!("./{text}") } else { text.into_owned() };
    match text.chars().all(|c| c.is_ascii_alphanumeric() || "_-+./".contains(c)) {
        true => text,
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_stays_one_word() {
        assert_eq!(shell_word(Path::new("build/top.bin")), "build/top.bin");
        assert_eq!(shell_word(Path::new("-x/top.bin")), "./-x/top.bin");
        assert_eq!(shell_word(Path::new("Jo's $HOME/top.bin")), r"'Jo'\''s $HOME/top.bin'");
    }
}
