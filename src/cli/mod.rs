//! The command lines of the two programs.
//!
//! Results go to standard output, progress and errors to standard error. The exit status is 0 for
//! success, 2 for a mistake on the command line and 1 for any other failure.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

pub use crate::message::{counted, note, usage};
use crate::{api, files};
use grammar::{Cli, Command};
pub use options::serve;

mod boards;
pub mod build;
pub mod compare;
pub mod completions;
pub mod conform;
pub mod emit;
mod firmware;
mod grammar;
pub mod measure;
pub mod options;
mod per;
pub mod send;
mod stream;
pub mod synth;
mod tips;
pub mod vectors;
pub mod wave;

/// Runs the `ofdmtx` program.
pub fn main() -> ExitCode {
    main_from(std::env::args_os())
}

/// Runs the `ofdmtx` program on these words, of which the first is the program's name.
pub fn main_from(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    run_program(words, |Cli { command }| match command {
        Command::Wave(args) => wave::run(args),
        Command::Vectors(args) => vectors::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Conform(args) => conform::run(args),
        Command::Measure(args) => measure::run(args),
        Command::Per(args) => per::run(args),
        Command::Synth(args) => synth::run(args),
        Command::Boards(args) => boards::run(args),
        Command::Build(args) => build::run(args),
        Command::Send(args) => send::run(args),
        Command::Completions(args) => completions::run(args),
    })
}

/// Runs the `emit-verilog` program.
pub fn emit_verilog() -> ExitCode {
    emit_verilog_from(std::env::args_os())
}

/// Runs the `emit-verilog` program on these words, of which the first is the program's name.
pub fn emit_verilog_from(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    run_program(words, emit::run)
}

/// Parses a command line, runs a program's body on it, and turns the result into a message and an exit status.
fn run_program<A: Parser>(
    words: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    body: impl FnOnce(A) -> anyhow::Result<ExitCode>,
) -> ExitCode {
    let args = match A::try_parse_from(words) {
        Ok(args) => args,
        // The help and the version come this way too. If they cannot be printed, nobody is listening.
        Err(error) => {
            let error = tips::improve(error);
            let _ = error.print();
            return ExitCode::from(error.exit_code() as u8);
        }
    };
    match files::clean_up_on_signals().and_then(|()| body(args)) {
        Ok(code) => code,
        Err(error) if files::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            note(format_args!("error: {error:#}"));
            ExitCode::from(if api::is_usage(&error) { 2 } else { 1 })
        }
    }
}
