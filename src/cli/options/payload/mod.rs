//! PAYLOAD: where the octets of the frames come from.

mod file;
mod order;
mod source;

use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow, ensure};
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::api::capture::LinkLayer;
use crate::api::{Aggregation, Core, Options, SeedStep, Sender};
use crate::files::capture::{Mpdus, Replayed, radiotap_length};
use crate::files::hex::{self, Reading};
use crate::files::{self, Input};
use crate::message::{note, usage};
use crate::released::one_of;
use order::Order;
pub(crate) use source::Source;

/// What an input file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum InputFormat {
    /// The octets of one frame
    Raw,
    /// One frame as hex text, a hex dump, or a list or string of source code
    Hex,
    /// A pcap or pcapng capture
    Pcap,
}

/// The options that give the frames' contents.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Payload (one of --hex, --input and --random)")]
pub(crate) struct PayloadOptions {
    /// The PSDU in hex, or as a list or string of C, Python, MATLAB or JSON
    #[arg(long, value_name = "STRING", group = "payload")]
    pub hex: Option<String>,
    /// Raw octets; text as for --hex if named .hex, .txt or .mem; or a pcap or pcapng capture
    #[arg(long, short, value_name = "FILE", group = "payload")]
    pub input: Option<PathBuf>,
    /// Pseudo-random octets, the same on every run; give it again for frames of other lengths
    #[arg(long, value_name = "LENGTH", group = "payload", allow_negative_numbers = true)]
    pub random: Vec<usize>,
    /// Take the payload this many times; random octets differ each time. A frame option with a list, such as
    /// --rate 6,54, takes it in each of those modes
    #[arg(long, value_name = "N", allow_negative_numbers = true,
        value_parser = clap::value_parser!(u64).range(1..=1_000_000_000_000))]
    pub count: Option<u64>,
    /// Append the frame check sequence (a capture's frames get one anyway if they have none)
    #[arg(long)]
    pub fcs: bool,
    /// Pack this many payloads into each A-MPDU, or pack a capture's as they were; the last one has what is left. Without
    /// --count, a payload is repeated to fill one [default: 1 in VHT and HE frames; for their captures, capture]
    #[arg(long, value_name = "N|capture", allow_negative_numbers = true, value_parser = mpdus)]
    pub mpdus: Option<Mpdus>,
    /// The payload is an A-MPDU already, up to its end padding, which the core adds
    #[arg(long, conflicts_with_all = ["mpdus", "fcs"])]
    pub apep: bool,
    /// Add 1 to the scrambler's seed with every frame; 1 follows 127
    #[arg(long)]
    pub seed_step: bool,
    /// What --input holds, where its name does not say
    #[arg(long, value_name = "KIND", conflicts_with_all = ["hex", "random"])]
    pub input_format: Option<InputFormat>,
    /// The base of a text's numbers that have no prefix [default: 10 in brackets, and otherwise 16]
    #[arg(long, value_name = "BASE", conflicts_with = "random", value_parser = one_of(&["2", "10", "16"]))]
    pub radix: Option<u8>,
    /// Choose other octets for --random [default: 0]
    #[arg(long, value_name = "N", conflicts_with_all = ["hex", "input"])]
    pub random_seed: Option<u64>,
    /// The rate for just those captured packets that were sent in a way that the core lacks
    #[arg(long, value_name = "MBPS", conflicts_with_all = ["hex", "random"], allow_negative_numbers = true)]
    pub fallback_rate: Option<f64>,
    /// Leave out the captured packets that the core cannot send as they were sent, and count them
    #[arg(long, conflicts_with_all = ["hex", "random", "fallback_rate"])]
    pub skip_unsupported: bool,
    /// Where a captured packet's FCS is wrong, put the right one in its place
    #[arg(long, conflicts_with_all = ["hex", "random"])]
    pub replace_fcs: bool,
    /// Where a captured packet's FCS is wrong, take it for data, and append one
    #[arg(long, conflicts_with_all = ["hex", "random", "replace_fcs"])]
    pub append_fcs: bool,
}

fn mpdus(text: &str) -> Result<Mpdus, String> {
    match text.parse() {
        Ok(count @ 1..=Sender::MOST_MPDUS) => Ok(Mpdus::Count(count)),
        _ if text.eq_ignore_ascii_case("capture") => Ok(Mpdus::Captured),
        _ => Err(format!("use 1 to {}, or capture", Sender::MOST_MPDUS)),
    }
}

impl PayloadOptions {
    /// The frames: at least one. Unless they come from a pipe, all have been checked when this returns.
    ///
    /// Where `options` have lists, each round takes the whole payload in each mode in turn. Each warning that the frames
    /// call for is printed once, as the first such frame is taken.
    pub fn frames(&self, core: &Core, options: &Options) -> Result<Source> {
        let mpdus = self.mpdus.map(|mpdus| if let Mpdus::Count(count) = mpdus { count } else { 1 });
        let sender = |mode: &Options| {
            Sender::new(core, &mode.clone().with("fcs", self.fcs).with("apep", self.apep).with_some("mpdus", mpdus))
        };
        let modes = options.combinations()?;
        let senders = modes.iter().map(sender).collect::<Result<Vec<_>>>()?;
        let seeds = self.seed_step.then(|| SeedStep::new(&senders[0])).transpose()?;
        let source = match (&self.hex, &self.input) {
            (Some(text), _) => {
                let input = Input::new("--hex", std::io::Cursor::new(text.clone()))?;
                let psdu = self.read_text(input, Reading { is_named_hex: true, ..Reading::default() });
                let psdu = psdu.map_err(|error| match Path::new(text).is_file() {
                    true => anyhow!("{error}; to read the file of that name, use --input"),
                    false => error,
                });
                psdu.and_then(|psdu| self.repeat("--hex", &psdu, &senders)).map_err(usage)?
            }
            (_, Some(path)) => self.read(path, &senders, modes)?,
            _ if self.random.is_empty() => {
                return Err(usage("give a payload: --hex STRING, --input FILE or --random LENGTH"));
            }
            _ => self.randomise(senders)?,
        };
        Ok(match seeds {
            Some(seeds) => source.with_stepping_seed(seeds).with_warnings(),
            None => source.with_warnings(),
        })
    }

    /// Fails if writing `output` would replace the input.
    pub fn refuse_as_output(&self, output: &Path) -> Result<()> {
        self.input.iter().try_for_each(|input| files::refuse_same_file(input, output))
    }

    /// How many there are in all, of what each round has `count` of.
    fn in_all_rounds(&self, count: u64) -> u64 {
        self.count.unwrap_or(1).saturating_mul(count)
    }

    fn read_text(&self, input: Input, reading: Reading) -> Result<Vec<u8>> {
        let name = input.name().to_owned();
        let found = hex::read_as(input, Reading { radix: self.radix.map(u32::from), ..reading })?;
        found.doubt.iter().for_each(|doubt| note(format_args!("warning: {name}: {doubt}")));
        Ok(found.octets)
    }

    /// The order of the frames for a list of so many payloads, which are not from a capture.
    fn order(&self, senders: &[Sender], listed: usize) -> Result<Order> {
        ensure!(self.mpdus != Some(Mpdus::Captured), usage("--mpdus capture needs a capture; give a number"));
        Ok(Order::new(senders.len(), listed, senders[0].mpdus(), self.count))
    }

    fn repeat(&self, name: &str, payload: &[u8], senders: &[Sender]) -> Result<Source> {
        let is_dot11 = senders[0].mode().core().link_layer() == Some(LinkLayer::Dot11);
        if let Some(length) = radiotap_length(payload).filter(|_| is_dot11) {
            note(format_args!(
                "warning: {name}: the first {length} octets look like a radiotap header, but are sent as part of the \
                 frame; remove them, or save the packet as pcap"
            ));
        }
        if senders[0].packing().is_some() && Aggregation::is_packed(payload) {
            note(format_args!(
                "warning: {name} looks like an A-MPDU, but is sent as one MPDU; give --apep if it is one"
            ));
        }
        if self.apep && !Aggregation::is_packed(payload) {
            note(format_args!(
                "warning: {name} does not begin with an A-MPDU's delimiter; leave out --apep if it is one MPDU"
            ));
        }
        let order = self.order(senders, 1)?;
        let first = order
            .round(0)
            .map(|(mode, places)| Ok((places.len(), made(&senders[mode], &vec![payload; places.len()])?)));
        let first = first.collect::<Result<Vec<_>>>().map_err(fault_of(name))?;
        let (payload, senders) = (payload.to_vec(), senders.to_vec());
        let frames = order.frames().map(move |(mode, places)| match &first[mode] {
            (count, frame) if *count == places.len() => Ok(frame.clone()),
            _ => made(&senders[mode], &vec![&payload; places.len()]),
        });
        Ok(Source::new(Some(order.total()), frames))
    }

    fn randomise(&self, senders: Vec<Sender>) -> Result<Source> {
        let (order, lengths) = (self.order(&senders, self.random.len())?, self.random.clone());
        let mistake = |error| usage(fault_of("--random")(error));
        for sender in &senders {
            lengths.iter().try_for_each(|&length| sender.check_length(length)).map_err(mistake)?;
        }
        for (mode, places) in order.round(0) {
            let zeros: Vec<_> = places.iter().map(|&place| vec![0; lengths[place]]).collect();
            senders[mode].frame_of(&zeros).map_err(mistake)?;
        }
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(self.random_seed.unwrap_or(0));
        let mut payloads: Vec<Vec<u8>> = Vec::new();
        let frames = order.frames().map(move |(mode, places)| {
            payloads.resize(places.len(), Vec::new());
            for (payload, place) in payloads.iter_mut().zip(places) {
                payload.resize(lengths[place], 0);
                generator.fill_bytes(payload);
            }
            made(&senders[mode], &payloads)
        });
        Ok(Source::new(Some(order.total()), frames))
    }
}

/// The frame of payloads that are not from a capture.
fn made(sender: &Sender, payloads: &[impl AsRef<[u8]>]) -> Result<Replayed> {
    Ok(Replayed { frame: sender.frame_of(payloads)?, time: None, is_first: false, options: sender.options().clone() })
}

/// Lays an error at the `source` of the octets, so that it is no longer a mistake on the command line.
fn fault_of(source: &str) -> impl Fn(Error) -> Error {
    move |error| anyhow!("{source}: {error}")
}
