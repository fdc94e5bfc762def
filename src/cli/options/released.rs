//! PAYLOAD as a clap struct that cannot gain a field, for programs that build on it.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::payload::{InputFormat, PayloadOptions, Source};
use crate::phy::{Config, Frame};
use crate::released::{FrameArgs, one_of};

/// The options that give the frames' contents.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Payload (one of --hex, --input and --random)")]
pub struct PayloadArgs {
    /// The PSDU in hex
    #[arg(long, value_name = "STRING", group = "payload")]
    pub hex: Option<String>,
    /// Raw octets; hex text if named .hex, .txt or .mem; or a pcap or pcapng capture
    #[arg(long, short, value_name = "FILE", group = "payload")]
    pub input: Option<PathBuf>,
    /// Pseudo-random octets, the same on every run; give it again for frames of other lengths
    #[arg(long, value_name = "LENGTH", group = "payload", allow_negative_numbers = true)]
    pub random: Vec<usize>,
    /// Take the payload this many times; random octets differ each time
    #[arg(long, value_name = "N", allow_negative_numbers = true,
        value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000))]
    pub count: Option<u64>,
    /// Append the frame check sequence (a capture's frames get one anyway if they have none)
    #[arg(long)]
    pub fcs: bool,
    /// 802.15.4g: as --fcs, with an FCS of this width [default: 32]
    #[arg(long, value_name = "BITS", value_parser = one_of(&["16", "32"]))]
    pub fcs_bits: Option<u8>,
    /// What --input holds, where its name does not say
    #[arg(long, value_name = "KIND", conflicts_with_all = ["hex", "random"])]
    pub input_format: Option<InputFormat>,
    /// Choose other octets for --random [default: 0]
    #[arg(long, value_name = "N", conflicts_with_all = ["hex", "input"])]
    pub random_seed: Option<u64>,
}

impl PayloadArgs {
    fn options(&self) -> PayloadOptions {
        let Self { hex, input, random, count, fcs, input_format, random_seed, .. } = self.clone();
        PayloadOptions { hex, input, random, count, fcs, input_format, random_seed, ..PayloadOptions::default() }
    }

    /// The frames: at least one. Unless they come from a pipe, all have been checked when this returns.
    ///
    /// Each warning that they call for is printed once, as the first such frame is taken.
    pub fn frames(&self, config: Config, frame: &FrameArgs) -> Result<Frames> {
        self.options().frames(&config.to_core(), &frame.options().with_some("fcs-bits", self.fcs_bits)).map(Frames)
    }

    /// Fails if writing `output` would replace the input.
    pub fn refuse_as_output(&self, output: &Path) -> Result<()> {
        self.options().refuse_as_output(output)
    }
}

/// Frames that are made or read as they are asked for. Stop at the first error.
pub struct Frames(Source);

impl Frames {
    /// How many there are in all. Only a capture from a pipe does not know.
    pub fn total(&self) -> Option<u64> {
        self.0.total()
    }
}

impl Iterator for Frames {
    type Item = Result<Frame>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.next()?.and_then(|frame| Frame::from_registry(&frame)))
    }
}
