//! The command line's option groups, filled in by a program.

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use ofdmtx::cli::options::{BurstArgs, CoreArgs, Engine, FrameArgs, Frames, PayloadArgs, Phy, Window};
use ofdmtx::files::capture::dot11::Sent;
use ofdmtx::host::{BoardArgs, board_parser};
use ofdmtx::model::Width;
use ofdmtx::model::phy::dot11n::{self, Bandwidth, Format, Ht, Mcs, Seed};
use ofdmtx::phy::{Config, Frame};
use ofdmtx::rtl::board::Board;
use ofdmtx::{cli, sim::Backend};

use crate::pins::Desk;

const _: fn(Config) = cli::options::warn_of_core;
const _: [fn() -> ExitCode; 2] = [cli::main, cli::emit_verilog];
const _: fn(cli::build::Args) -> Result<ExitCode> = cli::build::run;
const _: fn(cli::compare::Args) -> Result<ExitCode> = cli::compare::run;
const _: fn(cli::completions::Args) -> Result<ExitCode> = cli::completions::run;
const _: fn(cli::conform::Args) -> Result<ExitCode> = cli::conform::run;
const _: fn(cli::emit::Args) -> Result<ExitCode> = cli::emit::run;
const _: fn(cli::measure::Args) -> Result<ExitCode> = cli::measure::run;
const _: fn(cli::send::Args) -> Result<ExitCode> = cli::send::run;
const _: fn(cli::synth::Args) -> Result<ExitCode> = cli::synth::run;
const _: fn(cli::vectors::Args) -> Result<ExitCode> = cli::vectors::run;
const _: fn(cli::wave::Args) -> Result<ExitCode> = cli::wave::run;

#[test]
fn literal_options_make_a_core_and_its_frames() -> Result<()> {
    let core = CoreArgs {
        phy: Phy::Dot11n,
        bits: Some(10),
        window: Some(Window::None),
        oversample: Some(2),
        bandwidth: Some(40.0),
        option: None,
        p_sub: None,
    };
    let frame = FrameArgs {
        rate: None,
        seed: Some(3),
        mcs: Some(5),
        ldpc: true,
        short_gi: true,
        aggregate: false,
        interleaving: None,
        scrambler_id: None,
        burst: BurstArgs::default(),
    };
    let payload = PayloadArgs {
        hex: Some("01 02 03".into()),
        input: None,
        random: Vec::new(),
        count: Some(2),
        fcs: false,
        fcs_bits: None,
        input_format: None,
        random_seed: None,
    };
    let (width, window, bandwidth) = (Width::new(10)?, dot11n::Window::None, Bandwidth::Mhz40);
    let config = Config::Dot11n(dot11n::Config { width, window, bandwidth });
    assert_eq!((core.config()?, core.hardware()?.sample_rate()), (config, 80e6));

    let format = Format::Ht(Ht { mcs: Mcs::new(5)?, ldpc: true, short_gi: true, aggregate: false });
    let expected = Frame::Dot11n(dot11n::Frame::new(bandwidth, format, Seed::new(3)?, [1, 2, 3])?);
    assert_eq!(frame.frame(config, vec![1, 2, 3], Sent::Unknown)?, expected);
    let frames: Frames = payload.frames(config, &frame)?;
    assert_eq!(frames.total(), Some(2));
    assert_eq!(frames.collect::<Result<Vec<Frame>>>()?, [expected.clone(), expected]);
    assert!(frame.check(Config::default()).is_err());
    payload.refuse_as_output("frame.ci16".as_ref())
}

#[test]
fn a_capture_chooses_the_rate_unless_an_option_does() -> Result<()> {
    let mbps = |args: FrameArgs| args.frame(Config::default(), vec![0], Sent::Rate(48)).map(|frame| frame.parameters());
    assert_eq!(mbps(FrameArgs::default())?[0], ("rate_mbps", 24.into()));
    assert_eq!(mbps(FrameArgs { rate: Some(9), ..FrameArgs::default() })?[0], ("rate_mbps", 9.into()));
    Ok(())
}

#[test]
fn the_enums_keep_their_names() {
    assert_eq!(Phy::from_str("802.15.4g-draft", false), Ok(Phy::SunDraft));
    assert_eq!(Engine::from_str("icarus", false).map(Engine::backend), Ok(Some(Backend::Icarus)));
}

#[derive(Parser)]
struct Builder {
    #[arg(long, value_parser = board_parser())]
    board: Option<&'static Board>,
    #[command(flatten)]
    options: BoardArgs,
    #[command(flatten)]
    core: CoreArgs,
}

#[test]
fn a_program_takes_the_board_options() -> Result<()> {
    let args = Builder::try_parse_from(["builder", "--board", "icebreaker", "--baud", "115200"])?;
    let board = args.board.unwrap();
    assert_eq!((board.name, board.bits), ("icebreaker", 10));
    args.options.project(board, &args.core)?;
    assert!(args.options.project(board, &CoreArgs { bits: Some(16), ..args.core }).is_err());
    Ok(())
}

#[derive(Parser)]
struct Waver {
    #[command(flatten)]
    args: cli::wave::Args,
}

#[test]
fn a_program_runs_a_command() -> Result<()> {
    let desk = Desk::new();
    let file = desk.path("frame.ci16");
    let waver = Waver::try_parse_from(["waver", "--rate", "54", "--random", "9", "-o", file.to_str().unwrap()])?;
    assert_eq!(cli::wave::run(waver.args)?, ExitCode::SUCCESS);
    assert_eq!(Ok(std::fs::read(file)?), desk.run("ofdmtx wave --rate 54 --random 9 --format ci16 -o -"));
    Ok(())
}
