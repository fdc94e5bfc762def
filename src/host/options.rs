//! The command-line options of a board's design.

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::api::{Core, Registry};
use crate::model::link::DEFAULT_BAUD;
use crate::released::CoreArgs;
use crate::rtl::board::{BOARDS, Board, Options, Project};
use crate::rtl::dac::DacMode;

/// The parser of `--board`.
pub fn board_parser() -> impl TypedValueParser<Value = &'static Board> {
    let values = BOARDS.iter().map(|board| {
        let help = format!("{}; by default --bits {} --oversample {}", board.title, board.bits, board.oversample);
        PossibleValue::new(board.name).help(help)
    });
    PossibleValuesParser::new(values).try_map(|name| {
        BOARDS.iter().find(|board| board.name.eq_ignore_ascii_case(&name)).ok_or("there is no such board")
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Dac {
    /// I on port 1 and Q on port 2, as on the AN9767
    Dual,
    /// I and Q in turn on port 1, which halves the highest sample rate
    Interleaved,
}

/// The options that go with `--board`.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Board")]
pub struct BoardArgs {
    /// How the DAC takes I and Q [default: dual]
    #[arg(long, value_enum, value_name = "MODE", requires = "board")]
    dac: Option<Dac>,
    /// The serial port's speed [default: 1000000]
    #[arg(long, requires = "board", value_parser = clap::value_parser!(u32).range(300..))]
    baud: Option<u32>,
}

impl BoardArgs {
    /// The design for `core` on `board`. What `core` leaves open, the board decides.
    pub fn project(&self, board: &Board, core: &CoreArgs) -> Result<Project> {
        Ok(self.design(board, &Registry::default(), core.options()?)?.1)
    }

    /// The same for the core that `options` choose among any standards, with that core.
    pub(crate) fn design(
        &self,
        board: &Board,
        registry: &Registry,
        mut options: crate::api::Options,
    ) -> Result<(Core, Project)> {
        if !options.has("bits") {
            options.set("bits", board.bits);
        }
        let core = registry.core(&options)?;
        let dac = if self.dac == Some(Dac::Interleaved) { DacMode::Interleaved } else { DacMode::Dual };
        let wiring = Options { dac, baud: self.baud.unwrap_or(DEFAULT_BAUD) };
        let project = core.project(board, options.whole("oversample"), wiring)?;
        Ok((core, project))
    }
}
