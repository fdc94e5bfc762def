//! `ofdmtx conform`: runs the standards' worked examples through an engine.

use std::process::ExitCode;

use anyhow::{Result, ensure};

use super::options::{CoreArgs, Engine, Phy};
use super::usage;
use crate::conform::{self, SUITES};
use crate::files;

const EXAMPLES: &str = "\
Examples:
  ofdmtx conform
  ofdmtx conform --engine icarus --phy 802.11a";

/// The command line of `ofdmtx conform`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What computes the results
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Only this standard; of 802.15.4g, just the draft's example is built in [default: all]
    #[arg(long, value_enum, ignore_case = true)]
    phy: Option<Phy>,
}

/// Prints a line for each table. Fails if any differs.
pub fn run(args: Args) -> Result<ExitCode> {
    let engine = match args.engine.backend() {
        Some(backend) => conform::Engine::Hardware(backend),
        None if args.engine == Engine::Float => conform::Engine::Float,
        None => conform::Engine::Model,
    };
    let unpublished = "the published examples of 802.15.4g are not distributed with ofdmtx, only the draft's: \
                       use --phy 802.15.4g-draft";
    ensure!(args.phy != Some(Phy::Sun), usage(unpublished));
    let chosen = args.phy.map(|phy| CoreArgs { phy, ..CoreArgs::default() }.config()).transpose()?;
    let (mut tables, mut failures) = (0, 0);
    for (_, suite) in SUITES.iter().filter(|(phy, _)| chosen.is_none_or(|chosen| chosen.name() == *phy)) {
        for check in suite(engine)? {
            let (verdict, detail) = check.outcome.as_ref().map_or_else(|why| ("FAIL", why), |how| ("ok", how));
            files::print(format_args!("{verdict:4} {:22} {:44} {detail}\n", check.annex, check.table))?;
            tables += 1;
            failures += usize::from(check.outcome.is_err());
        }
    }
    files::print(format_args!("{} of {tables} tables reproduced\n", tables - failures))?;
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
