//! Waveforms and command words stay bit for bit.

use clap::Parser;
use ofdmtx::cli::options::{CoreArgs, FrameArgs, PayloadArgs};
use ofdmtx::files::capture::dot11::Sent;

use crate::pins::{Desk, assert_kept, digest, lines};

#[test]
fn every_waveform_has_its_digest() {
    let desk = Desk::new();
    assert_kept(lines("waveforms.txt").iter().map(|line| {
        let (pinned, options) = line.split_once(' ').unwrap();
        let found = digest(&desk.run(&format!("ofdmtx wave {options} -o -"))?);
        if found == pinned { Ok(()) } else { Err(format!("wave {options}: the digest is {found}, not {pinned}")) }
    }));
}

/// A user's own program, with the released option groups in its command line.
#[derive(Parser)]
#[command(no_binary_name = true)]
struct Program {
    #[command(flatten)]
    core: CoreArgs,
    #[command(flatten)]
    frame: FrameArgs,
    #[command(flatten)]
    payload: PayloadArgs,
}

/// The command word in hex, with as many digits as the core's port has.
fn command_word(options: &str) -> anyhow::Result<String> {
    let program = Program::try_parse_from(options.split(' '))?;
    let config = program.core.config()?;
    let length = program.payload.random[0] + if program.payload.fcs { 4 } else { 0 };
    let frame = program.frame.frame(config, vec![0; length], Sent::Unknown)?;
    Ok(format!("{:0digits$x}", frame.command(), digits = config.command_bits() as usize / 4))
}

#[test]
fn every_frame_has_its_command_word() {
    assert_kept(lines("commands.txt").iter().map(|line| {
        let (pinned, options) = line.split_once(' ').unwrap();
        let found = command_word(options).map_err(|error| format!("{options}: {error:#}"))?;
        if found == pinned { Ok(()) } else { Err(format!("{options}: the command word is {found}, not {pinned}")) }
    }));
}
