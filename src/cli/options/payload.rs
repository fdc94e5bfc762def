//! PAYLOAD: where the octets of the frames come from.

use std::iter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{FrameArgs, one_of, refuse_others};
use crate::cli::{note, usage};
use crate::files::capture::dot11::{self, Sent, append_fcs};
use crate::files::capture::{self, Capture, Packet, is_capture};
use crate::files::{self, Input, hex};
use crate::model::phy::sun::Fcs;
use crate::phy::{Config, Frame};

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

/// Frames that are made or read as they are asked for. Stop at the first error.
pub struct Frames {
    total: Option<u64>,
    frames: Box<dyn Iterator<Item = Result<Frame>> + Send>,
}

impl Frames {
    fn new(total: Option<u64>, frames: impl Iterator<Item = Result<Frame>> + Send + 'static) -> Self {
        Self { total, frames: Box::new(frames) }
    }

    /// How many there are in all. Only a capture from a pipe does not know.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}

impl Iterator for Frames {
    type Item = Result<Frame>;

    fn next(&mut self) -> Option<Self::Item> {
        self.frames.next()
    }
}

impl PayloadArgs {
    /// The frames: at least one. Unless they come from a pipe, all have been checked when this returns.
    ///
    /// Each warning that they call for is printed once, as the first such frame is taken.
    pub fn frames(&self, config: Config, frame: &FrameArgs) -> Result<Frames> {
        frame.check(config)?;
        refuse_others(config, &[("fcs-bits", self.fcs_bits.is_some(), &["802.15.4g"])])?;
        let fcs = if self.fcs_bits == Some(16) { Fcs::Crc16 } else { Fcs::Crc32 };
        let maker = Maker { config, options: frame.clone(), fcs, adds_fcs: self.fcs || self.fcs_bits.is_some() };
        // A bad option is a mistake on the command line, whatever the payload.
        frame.frame(config, vec![0], Sent::Unknown).map_err(usage)?;
        let Frames { total, frames } = match (&self.hex, &self.input) {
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
            for line in frame.iter().flat_map(|frame| config.warnings(Some(frame))) {
                if !printed.contains(&line) {
                    note(format_args!("warning: {line}"));
                    printed.push(line);
                }
            }
        };
        Ok(Frames::new(total, frames.inspect(warn)))
    }

    /// Fails if writing `output` would replace the input.
    pub fn refuse_as_output(&self, output: &Path) -> Result<()> {
        self.input.iter().try_for_each(|input| files::refuse_same_file(input, output))
    }

    fn rounds(&self) -> u64 {
        self.count.unwrap_or(1)
    }

    fn repeat(&self, frame: Frame) -> Frames {
        Frames::new(Some(self.rounds()), (0..self.rounds()).map(move |_| Ok(frame.clone())))
    }

    fn randomise(&self, maker: Maker) -> Result<Frames> {
        for &length in &self.random {
            maker.check_length("--random", length).map_err(usage)?;
            maker.checked("--random", vec![0; length]).map_err(usage)?;
        }
        let total = self.rounds().saturating_mul(self.random.len() as u64);
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(self.random_seed.unwrap_or(0));
        let frames = iter::zip(0..total, self.random.clone().into_iter().cycle()).map(move |(_, length)| {
            let mut psdu = Vec::with_capacity(length + maker.fcs.octets());
            psdu.resize(length, 0);
            generator.fill_bytes(&mut psdu);
            maker.frame(psdu)
        });
        Ok(Frames::new(Some(total), frames))
    }

    fn read(&self, path: &Path, maker: &Maker) -> Result<Frames> {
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
                let longest = maker.config.max_length();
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

    fn replay(&self, path: &Path, input: Input, maker: &Maker) -> Result<Frames> {
        let (name, can_reread) = (input.name().to_owned(), input.size().is_some());
        let first_pass = maker.clone().captured(Capture::new(input)?);
        if !can_reread {
            if self.rounds() > 1 {
                return Err(usage(format!("--count cannot repeat {name}, which is a pipe; save it to a file first")));
            }
            return Ok(Frames::new(None, first_pass.map(|frame| Ok(frame?.0))));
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
            Ok(capture) => Frames::new(None, maker.clone().captured(capture).map(|frame| Ok(frame?.0))),
            Err(error) => Frames::new(None, iter::once(Err(error))),
        });
        Ok(Frames::new(Some(count.saturating_mul(self.rounds())), passes))
    }
}

/// Turns octets into frames.
#[derive(Clone)]
struct Maker {
    config: Config,
    options: FrameArgs,
    /// The kind of FCS. Only 802.15.4g has a choice; the others have Ethernet's.
    fcs: Fcs,
    adds_fcs: bool,
}

impl Maker {
    /// The longest payload that these options take. In 802.11n and 802.16 that depends on the rate.
    fn longest(&self) -> usize {
        let fits = |length: usize| self.options.frame(self.config, vec![0; length], Sent::Unknown).is_ok();
        let (mut longest, mut too_long) = (0, self.config.max_length() + 1);
        while too_long - longest > 1 {
            let middle = longest.midpoint(too_long);
            *if fits(middle) { &mut longest } else { &mut too_long } = middle;
        }
        longest.saturating_sub(self.fcs.octets() * usize::from(self.adds_fcs))
    }

    fn allowed_lengths(&self) -> String {
        let fcs = if self.adds_fcs { format!(", since --fcs adds {}", self.fcs.octets()) } else { String::new() };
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
        match self.config {
            _ if !self.adds_fcs => {}
            Config::Sun(config) => self.fcs.append(config.dialect, &mut psdu),
            _ => append_fcs(&mut psdu),
        }
        self.options.frame(self.config, psdu, Sent::Unknown)
    }

    /// A capture's frames, each with whether its FCS was added.
    fn captured(self, mut capture: Capture) -> impl Iterator<Item = Result<(Frame, bool)>> {
        iter::from_fn(move || {
            let packet = capture.next_packet().transpose()?;
            Some(packet.and_then(|packet| self.unwrap(&packet).with_context(|| capture.place())))
        })
    }

    fn unwrap(&self, packet: &Packet) -> Result<(Frame, bool)> {
        let ((psdu, fcs_added), sent) = match self.config {
            Config::Sun(config) => (capture::sun::psdu(packet, self.fcs, config.dialect)?, Sent::Unknown),
            Config::Dot16(_) => bail!("captures are not read for 802.16; give a burst's octets as raw or hex"),
            Config::Dot11a(_) | Config::Dot11n(_) => {
                dot11::mpdu(packet).map(|mpdu| ((mpdu.psdu, mpdu.fcs_added), mpdu.sent))?
            }
        };
        Ok((self.options.frame(self.config, psdu, sent)?, fcs_added))
    }
}
