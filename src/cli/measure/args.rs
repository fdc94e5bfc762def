//! The command line of `ofdmtx measure`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::api::analysis::Request;
use crate::cli::options::{ReceiverOptions, registry};
use crate::files::{SampleFormat, SampleWriter};

const EXAMPLES: &str = "\
Exits 1 if a limit of the standard is broken or no frame is decoded, in any of the files. What is not measurable, such
as the mask at 20 MS/s, neither passes nor fails. A bad FCS is reported, but is no limit of the PHY.

Examples:
  ofdmtx measure frame.sigmf-data
  ofdmtx measure recording.cf32 --sample-rate 40e6 --tune 5M --plot recording.svg
  ofdmtx measure *.ci16 --phy auto --sample-rate 30.72M --decode-only --pcap frames.pcap
  ofdmtx measure 'antenna{chain}.cf32' --phy 802.11n --bandwidth 40
  ofdmtx measure sun.ci16 --phy 802.15.4g --option 3 --sample-rate 4M
  ofdmtx measure recording.ci16 --json | jq -r '.frames[].psdu'
  ofdmtx wave --rate 54 --random 1500 --fcs --format ci16 -o - | ofdmtx measure - --format ci16";

/// The command line of `ofdmtx measure`.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The samples; - is standard input. Each file is measured by itself
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The file's format [default: by its extension]
    #[arg(long, value_enum, ignore_case = true)]
    pub(super) format: Option<SampleFormat>,
    /// The file's sample rate, such as 40e6 or 61.44M [default: the one it states, or the PHY's own]
    #[arg(long, value_name = "HZ", value_parser = parse_hertz)]
    pub(super) sample_rate: Option<f64>,
    /// The channels of a raw file, whose samples come in turn: 1 or 2. Two streams need two [default: those it states, or 1]
    #[arg(long, value_name = "N")]
    pub(super) channels: Option<usize>,
    /// Where the signal lies, relative to the recording's centre, such as 5M or -250k
    #[arg(long, value_name = "HZ", allow_hyphen_values = true)]
    tune: Option<String>,
    /// Exchange I and Q, before any tuning
    #[arg(long)]
    swap_iq: bool,
    /// Judge no limit, and exit 0 if a frame is decoded
    #[arg(long)]
    pub(super) decode_only: bool,
    /// Print JSON in place of the tables
    #[arg(long)]
    pub(super) json: bool,
    /// Also list the EVM by carrier and by symbol, and the flatness, as the JSON always does
    #[arg(long)]
    pub(super) detail: bool,
    /// Write the frames for Wireshark, with their times, modes and levels; - is standard output
    #[arg(long, value_name = "FILE")]
    pub(super) pcap: Option<PathBuf>,
    /// Draw the power against time, the waveform, the spectrum, the constellation, the EVM, the channel and the CCDF
    #[arg(long, value_name = "FILE.svg")]
    pub(super) plot: Option<PathBuf>,
    /// The frame that the plots show, from 1 [default: the first that is decoded]
    #[arg(long, value_name = "N", requires = "plot")]
    frame: Option<String>,
    /// Stop after this many samples
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u64).range(1..))]
    pub(super) samples: Option<u64>,
    /// Give up on a pipe after this many samples without a frame, unless --samples is given
    /// [default: 10000000; 100000 if all are alike; never with --decode-only or --pcap]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u64).range(1_000_000..))]
    pub(super) max_idle: Option<u64>,
    /// Threads; the result does not depend on it [default: the CPUs]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<String>,
    #[command(flatten)]
    pub(super) receiver: ReceiverOptions,
}

impl Args {
    /// What the library is asked to do with each recording.
    pub(super) fn request(&self) -> Result<Request> {
        self.receiver.read(|options| {
            let options = options.with_some("sample-rate", self.sample_rate).with_some("tune", self.tune.as_deref());
            let options = options.with("swap-iq", self.swap_iq).with("decode-only", self.decode_only);
            let options = options.with_some("threads", self.threads.as_deref());
            let request = Request::new(registry(), &options.with_some("frame", self.frame.as_deref()))?;
            Ok(if self.plot.is_some() { request } else { request.without_plots() })
        })
    }

    /// The recordings, each once: a pattern such as `*.sigmf-*` names both files of a SigMF pair.
    pub(super) fn inputs(&self) -> Vec<&Path> {
        let mut seen = HashSet::new();
        self.files.iter().map(PathBuf::as_path).filter(|path| seen.insert(SampleWriter::paths(path))).collect()
    }
}

/// A number with an optional k, M or G, and an optional Hz, S/s or sps.
fn parse_hertz(text: &str) -> Result<f64, &'static str> {
    let text = text.trim().to_ascii_lowercase().replace('_', "");
    let text = ["hz", "s/s", "sps"].iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    let prefixed = |(prefix, exponent)| Some(format!("{}e{exponent}", text.strip_suffix(prefix)?.trim()));
    let number =
        [('k', 3), ('m', 6), ('g', 9)].into_iter().find_map(prefixed).unwrap_or_else(|| text.trim().to_owned());
    number.parse().map_err(|_| "write it in hertz, as 40000000, 40e6 or 40M")
}
