//! `ofdmtx conform`: runs the standards' worked examples through an engine.

use std::process::ExitCode;

use anyhow::Result;

use super::options::{Engine, phy_parser, registry};
use crate::api::conform::{self, MODEL_ONLY};
use crate::files;
use crate::message::usage;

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
    #[arg(long, value_parser = phy_parser(), ignore_case = true)]
    phy: Option<String>,
}

/// Prints a line for each table. Fails if any differs.
pub fn run(args: Args) -> Result<ExitCode> {
    let engine = match args.engine.backend() {
        Some(backend) => conform::Engine::Hardware(backend),
        None if args.engine == Engine::Float => conform::Engine::Float,
        None => conform::Engine::Model,
    };
    let standards = match &args.phy {
        Some(name) => std::slice::from_ref(registry().find(name)?),
        None => registry().standards(),
    };
    let (mut tables, mut failures, mut model_only) = (0, 0, 0);
    let mut tops = Vec::new();
    for standard in standards {
        // Standards that share a core share its examples.
        let top = registry().core(&standard.builds()[0])?.top();
        if tops.contains(&top) {
            continue;
        }
        tops.push(top);
        let checks = standard.examples(engine)?;
        if checks.is_empty() && args.phy.is_some() {
            return Err(no_examples(standard.name()));
        }
        for check in checks {
            model_only += usize::from(check.table.ends_with(MODEL_ONLY));
            let (verdict, detail) = check.outcome.as_ref().map_or_else(|why| ("FAIL", why), |how| ("ok", how));
            files::print(format_args!("{verdict:4} {:22} {:44} {detail}\n", check.annex, check.table))?;
            tables += 1;
            failures += usize::from(check.outcome.is_err());
        }
    }
    if model_only > 0 {
        files::print(format_args!("A fault in the hardware cannot fail a line that says {MODEL_ONLY}.\n"))?;
    }
    files::print(format_args!("{} of {tables} tables reproduced\n", tables - failures))?;
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn no_examples(name: &str) -> anyhow::Error {
    let draft = format!("{name}-draft");
    match registry().find(&draft) {
        Ok(_) => usage(format!(
            "the published examples of {name} are not distributed with ofdmtx, only the draft's: use --phy {draft}"
        )),
        Err(_) => usage(format!("no worked example of {name} is built in")),
    }
}
