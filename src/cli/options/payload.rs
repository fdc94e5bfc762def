//! PAYLOAD: where the octets of the frames come from.

use std::iter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::api::capture::{LinkLayer, Sent};
use crate::api::{Core, Frame, Mode, Options};
use crate::files::capture::{self, Capture, Packet, dot11, is_capture};
use crate::files::{self, Input, hex};
use crate::message::{note, usage};
use crate::model::phy::sun::{Dialect, Fcs};

/// What an input file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum InputFormat {
    /// The octets of one frame
    Raw,
    /// One frame as hex text or a hex dump
    Hex,
    /// A pcap or pcapng capture
    Pcap,
}

/// The options that give the frames' contents.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Payload (one of --hex, --input and --random)")]
pub(crate) struct PayloadOptions {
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
    /// What --input holds, where its name does not say
    #[arg(long, value_name = "KIND", conflicts_with_all = ["hex", "random"])]
    pub input_format: Option<InputFormat>,
    /// Choose other octets for --random [default: 0]
    #[arg(long, value_name = "N", conflicts_with_all = ["hex", "input"])]
    pub random_seed: Option<u64>,
}

/// Frames that are made or read as they are asked for. Stop at the first error.
pub(crate) struct Source {
    total: Option<u64>,
    frames: Box<dyn Iterator<Item = Result<Frame>> + Send>,
}

impl Source {
    fn new(total: Option<u64>, frames: impl Iterator<Item = Result<Frame>> + Send + 'static) -> Self {
        Self { total, frames: Box::new(frames) }
    }

    /// How many there are in all. Only a capture from a pipe does not know.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}

impl Iterator for Source {
    type Item = Result<Frame>;

    fn next(&mut self) -> Option<Self::Item> {
        self.frames.next()
    }
}

impl PayloadOptions {
    /// The frames: at least one. Unless they come from a pipe, all have been checked when this returns.
    ///
    /// Each warning that they call for is printed once, as the first such frame is taken.
    pub fn frames(&self, core: &Core, options: &Options) -> Result<Source> {
        let adds_fcs = self.fcs || options.has("fcs-bits");
        let maker = Maker { mode: core.mode(options)?, options: options.clone(), adds_fcs };
        let Source { total, frames } = match (&self.hex, &self.input) {
            (Some(text), _) => {
                let psdu = hex::parse("--hex", text).map_err(usage)?;
                self.repeat(maker.checked("--hex", psdu).map_err(usage)?)
            }
            (_, Some(path)) => self.read(path, &maker)?,
            _ if self.random.is_empty() => {
                return Err(usage("give a payload: --hex STRING, --input FILE or --random LENGTH"));
            }
            _ => self.randomise(maker)?,
        };
        let mut printed = Vec::new();
        let warn = move |frame: &Result<Frame>| {
            for line in frame.iter().flat_map(Frame::warnings) {
                if !printed.contains(&line) {
                    note(format_args!("warning: {line}"));
                    printed.push(line);
                }
            }
        };
        Ok(Source::new(total, frames.inspect(warn)))
    }

    /// Fails if writing `output` would replace the input.
    pub fn refuse_as_output(&self, output: &Path) -> Result<()> {
        self.input.iter().try_for_each(|input| files::refuse_same_file(input, output))
    }

    fn rounds(&self) -> u64 {
        self.count.unwrap_or(1)
    }

    fn repeat(&self, frame: Frame) -> Source {
        Source::new(Some(self.rounds()), (0..self.rounds()).map(move |_| Ok(frame.clone())))
    }

    fn randomise(&self, maker: Maker) -> Result<Source> {
        for &length in &self.random {
            maker.check_length("--random", length).map_err(usage)?;
            maker.checked("--random", vec![0; length]).map_err(usage)?;
        }
        let total = self.rounds().saturating_mul(self.random.len() as u64);
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(self.random_seed.unwrap_or(0));
        let fcs_octets = maker.mode.fcs_octets();
        let frames = iter::zip(0..total, self.random.clone().into_iter().cycle()).map(move |(_, length)| {
            let mut psdu = Vec::with_capacity(length + fcs_octets);
            psdu.resize(length, 0);
            generator.fill_bytes(&mut psdu);
            maker.frame(psdu)
        });
        Ok(Source::new(Some(total), frames))
    }

    fn read(&self, path: &Path, maker: &Maker) -> Result<Source> {
        let mut input = Input::open(path)?;
        let (name, extension) = (input.name().to_owned(), files::extension(path));
        let is_compressed_capture = extension == "gz" && files::extension(&path.with_extension("")).contains("cap");
        let format = self.input_format.unwrap_or(match extension.as_str() {
            _ if is_capture(input.head()) || is_compressed_capture => InputFormat::Pcap,
            "pcap" | "pcapng" | "cap" => InputFormat::Pcap,
            "hex" | "txt" | "mem" => InputFormat::Hex,
            _ => InputFormat::Raw,
        });
        let mut psdu = Vec::new();
        match format {
            InputFormat::Pcap => return self.replay(path, input, maker),
            InputFormat::Hex => psdu = hex::read(input, extension == "mem")?,
            InputFormat::Raw => {
                let longest = maker.mode.core().max_length();
                input.read_up_to(longest + 1, &mut psdu)?;
                if let Some(size) = input.size().filter(|&size| size > longest as u64) {
                    maker.check_length(&name, size.try_into().unwrap_or(usize::MAX))?;
                }
                ensure!(psdu.len() <= longest, "{name} is too long for a frame: use {}", maker.allowed_lengths());
                let is_hex_text = |octet: &u8| octet.is_ascii_hexdigit() || b" \r\n,:x".contains(octet);
                if self.input_format.is_none() && psdu.len() >= 8 && psdu.iter().all(is_hex_text) {
                    note(format!("warning: {name} looks like hex, but is sent as raw octets; see --input-format"));
                }
            }
        }
        Ok(self.repeat(maker.checked(&name, psdu)?))
    }

    fn replay(&self, path: &Path, input: Input, maker: &Maker) -> Result<Source> {
        let (name, can_reread) = (input.name().to_owned(), input.size().is_some());
        let first_pass = maker.clone().captured(Capture::new(input)?);
        if !can_reread {
            if self.rounds() > 1 {
                return Err(usage(format!("--count cannot repeat {name}, which is a pipe; save it to a file first")));
            }
            return Ok(Source::new(None, first_pass.map(|frame| Ok(frame?.0))));
        }
        let (mut count, mut added) = (0_u64, 0_u64);
        for frame in first_pass {
            count += 1;
            added += u64::from(frame?.1);
        }
        if added > 0 {
            note(format!("{name}: added an FCS to {added} of {count} frames"));
        }
        let (path, maker) = (path.to_owned(), maker.clone());
        let passes = (0..self.rounds()).flat_map(move |_| match Input::open(&path).and_then(Capture::new) {
            Ok(capture) => Source::new(None, maker.clone().captured(capture).map(|frame| Ok(frame?.0))),
            Err(error) => Source::new(None, iter::once(Err(error))),
        });
        Ok(Source::new(Some(count.saturating_mul(self.rounds())), passes))
    }
}

/// Turns octets into frames.
#[derive(Clone)]
struct Maker {
    mode: Mode,
    /// Those that chose the mode. A capture adds to them.
    options: Options,
    adds_fcs: bool,
}

impl Maker {
    /// The longest payload that these options take.
    fn longest(&self) -> usize {
        self.mode.max_length().saturating_sub(self.mode.fcs_octets() * usize::from(self.adds_fcs))
    }

    fn allowed_lengths(&self) -> String {
        let fcs = if self.adds_fcs { format!(", since --fcs adds {}", self.mode.fcs_octets()) } else { String::new() };
        format!("1 to {} octets{fcs}", self.longest())
    }

    fn check_length(&self, source: &str, length: usize) -> Result<()> {
        let is_allowed = (1..=self.longest()).contains(&length);
        ensure!(is_allowed, "{source}: length {length} is not allowed: use {}", self.allowed_lengths());
        Ok(())
    }

    /// The frame, or an error that names the `source` of its octets.
    fn checked(&self, source: &str, psdu: Vec<u8>) -> Result<Frame> {
        self.check_length(source, psdu.len())?;
        self.frame(psdu).map_err(|error| anyhow::anyhow!("{source}: {error}"))
    }

    fn frame(&self, mut psdu: Vec<u8>) -> Result<Frame> {
        if self.adds_fcs {
            self.mode.append_fcs(&mut psdu);
        }
        self.mode.frame(psdu)
    }

    /// A capture's frames, each with whether its FCS was added.
    fn captured(self, mut capture: Capture) -> impl Iterator<Item = Result<(Frame, bool)>> {
        iter::from_fn(move || {
            let packet = capture.next_packet().transpose()?;
            Some(packet.and_then(|packet| self.unwrap(&packet).with_context(|| capture.place())))
        })
    }

    fn unwrap(&self, packet: &Packet) -> Result<(Frame, bool)> {
        let core = self.mode.core();
        let (psdu, fcs_added, sent) = match core.link_layer() {
            Some(LinkLayer::Dot11) => dot11::mpdu(packet).map(|mpdu| (mpdu.psdu, mpdu.fcs_added, mpdu.sent.into()))?,
            Some(LinkLayer::Dot154) => {
                let (mut psdu, fcs_added) = capture::sun::psdu(packet, Fcs::Crc32, Dialect::Standard)?;
                if fcs_added {
                    psdu.truncate(psdu.len() - Fcs::Crc32.octets());
                    self.mode.append_fcs(&mut psdu);
                }
                (psdu, fcs_added, Sent::Unknown)
            }
            _ => bail!("captures are not read for {}; give a frame's octets as raw or hex", core.name()),
        };
        Ok((core.captured_mode(&self.options, sent)?.frame(psdu)?, fcs_added))
    }
}
