//! `ofdmtx send --board hackrf-pro`: writes frames as a stream for the maker's `hackrf_transfer`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::boards::name_parser;
use super::build::shell_word;
use super::options::{FrameOptions, Lists, PayloadOptions, RunOptions, registry};
use super::send::transmission;
use crate::api::waveform::{self, Waveform};
use crate::api::{Options, RunOption};
use crate::boards::{Board, Kind};
use crate::files::{self, OutputFile};
use crate::hackrf::Stream;
use crate::message::{counted, note, usage};
use crate::model::dac::Level;
use crate::model::link::hackrf;

const HEADING: &str = "Radio (in place of --port)";

/// The options of `send` that need a reply.
const SERIAL: [&str; 7] = ["port", "stop", "status", "json", "baud", "timeout", "retries"];

/// The options of `send` for a radio.
#[derive(clap::Args)]
#[command(next_help_heading = HEADING)]
pub(super) struct StreamArgs {
    /// The radio, which is hackrf-pro
    #[arg(long, value_parser = name_parser(), ignore_case = true, hide_possible_values = true)]
    #[arg(conflicts_with_all = SERIAL)]
    board: Option<String>,
    /// The file to write for hackrf_transfer, or - for standard output
    #[arg(short, long, value_name = "FILE", requires = "board", conflicts_with = "port")]
    output: Option<PathBuf>,
    /// The --option that the radio's bitstream was built for, where its standard has a choice
    #[arg(long, value_name = "N", requires = "board", conflicts_with = "port")]
    option: Option<String>,
    #[command(flatten)]
    times: RunOptions<Self>,
}

impl Lists for StreamArgs {
    const LISTS: &[(&str, &[RunOption])] = &[(HEADING, waveform::TIMES)];
}

/// What the options that both kinds of board share ask for.
pub(super) struct Job<'a> {
    /// The core's options.
    pub core: Options,
    pub level: Level,
    pub repeat: Option<Duration>,
    pub frame: &'a FrameOptions,
    pub payload: &'a PayloadOptions,
}

impl StreamArgs {
    /// Fails if any is given beside `--port`.
    pub fn refuse(&self) -> Result<()> {
        match self.times.typed.iter().next() {
            Some((name, _)) => Err(usage(format!("--{name} is for a radio; over a serial port, use --repeat"))),
            None => Ok(()),
        }
    }

    /// Writes the stream, and says how to play it.
    pub fn run(&self, job: Job) -> Result<()> {
        let board = Board::named(self.board.as_ref().context("give --port or --board")?, None)?;
        let Kind::HackRf(radio) = &board.kind else {
            bail!(usage(format!("the {} takes its frames from a serial port: use --port", board.title)));
        };
        let Some(path) = &self.output else {
            bail!(usage("a radio needs --output: the file for hackrf_transfer, or - for standard output"));
        };
        let options = job.core.with("bits", board.bits).with_some("option", self.option.as_deref());
        let core = registry().core(&options)?;
        let factor = core.board_oversampling(board.oversample);
        let rates = core.on_board(factor).and_then(|core| radio.rates(&core)).map_err(usage)?;
        let core = core.oversampled(factor)?;

        // The waveform knows --repeat only as its period.
        let is_looped = job.repeat.is_some();
        let renamed = |error: anyhow::Error| match is_looped {
            true => usage(error.to_string().replace("--period", "--repeat")),
            false => error,
        };
        let mut waveform = Waveform::new(&core, &self.times(job.repeat, path)?).map_err(renamed)?;
        job.payload.refuse_as_output(path)?;
        let frames = job.payload.frames(&core, &job.frame.typed)?;
        let output = OutputFile::create(path)?;
        ensure!(!output.is_terminal(), usage("the stream is not text: pipe it into hackrf_transfer, or name a file"));
        let looping = if is_looped { " -R" } else { "" };
        let command = |file: &str| format!("hackrf_transfer -t {file} -s {}{looping} -f HZ -x DB", rates.host);
        if files::is_standard_stream(path) {
            note(format_args!("pipe this into: {}", command("-")));
        }

        let (progress, mut count) = (files::progress(frames.total(), "frames"), 0);
        let clocks = |samples: u64| samples * u64::from(rates.doublers.factor());
        let mut stream = Stream::new(output, hackrf::tag(&core.board_name()), rates.clock, job.level)?;
        for replayed in frames.replayed() {
            let replayed = replayed.with_context(|| format!("after {}", counted(count, "frame")))?;
            if replayed.is_first {
                waveform.rewind();
            }
            let place = waveform.place(replayed.frame.output_count(), replayed.time).map_err(renamed)?;
            stream.frame(transmission(&replayed.frame), clocks(place.start), clocks(place.count))?;
            count += 1;
            progress.set_position(count);
        }
        stream.finish(clocks(waveform.end()), is_looped)?.commit()?;
        drop(progress);

        waveform.warnings().iter().for_each(|warning| note(format_args!("warning: {warning}")));
        if !files::is_standard_stream(path) {
            let (frames, seconds) = (counted(count, "frame"), waveform.end() as f64 / waveform.sample_rate());
            files::print(format_args!(
                "{}: {frames} in {:.3} ms, for a bitstream that was built for --phy {}\n\
                 Choose the frequency, and a gain of 0 to 47 dB, and play it:\n  {}\n",
                path.display(),
                seconds * 1e3,
                core.description(),
                command(&shell_word(path)),
            ))?;
        }
        Ok(())
    }

    /// The waveform's options. A file that is looped has `repeat` as its period.
    fn times(&self, repeat: Option<Duration>, output: &Path) -> Result<Options> {
        let Some(interval) = repeat else { return Ok(self.times.typed.clone()) };
        if let Some((name, _)) = self.times.typed.iter().next() {
            bail!(usage(format!("--repeat cannot be used with --{name}")));
        }
        ensure!(
            !files::is_standard_stream(output),
            usage("--repeat needs a file, since a pipe cannot be looped: use --period and --count")
        );
        Ok(Options::new().with("period", format!("{:.9}s", interval.as_secs_f64()).as_str()))
    }
}
