//! The options of the first four standards as clap structs, for programs that build on them.
//!
//! They cannot gain a field without breaking such a program, so the commands take their options from the registry
//! instead. These only turn themselves into [`Options`], and leave every check to it.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::api::standards::dot16::burst;
use crate::api::{Options, Registry, Scope};
use crate::files::capture::dot11::Sent;
use crate::files::read_carriers;
use crate::message::note;
use crate::model::phy::dot16::{Burst, Midamble, Seed};
use crate::phy::{Config, Frame, Hardware};

/// A physical layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Phy {
    /// IEEE 802.11a, which is also the OFDM of 802.11g
    #[default]
    #[value(name = "802.11a")]
    Dot11a,
    /// IEEE 802.11n: HT-mixed, one stream, BCC and LDPC
    #[value(name = "802.11n")]
    Dot11n,
    /// IEEE 802.15.4g SUN OFDM, as in Wi-SUN
    #[value(name = "802.15.4g")]
    Sun,
    /// IEEE 802.16 OFDM: 256-point bursts
    #[value(name = "802.16")]
    Dot16,
    /// An early draft of 802.11a, which no real receiver understands
    #[value(name = "802.11a-draft")]
    Dot11aDraft,
    /// A draft of 802.15.4g, which no real receiver understands
    #[value(name = "802.15.4g-draft")]
    SunDraft,
}

/// How symbols are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Window {
    /// The one-sample overlap of Annex G; a frame is one sample longer
    #[default]
    Annex,
    /// No overlap
    None,
}

/// The options that choose a core.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Core")]
pub struct CoreArgs {
    /// The physical layer
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub phy: Phy,
    /// The DAC's width [default: 12, or the board's]
    #[arg(long, value_parser = one_of(&["8", "9", "10", "11", "12", "13", "14", "15", "16"]))]
    pub bits: Option<u8>,
    /// 802.11: how symbols are joined [default: annex]
    #[arg(long, value_enum)]
    pub window: Option<Window>,
    /// Samples for each of the PHY's: 1, 2 or 4; 802.15.4g also 3, 6, 12 or 24 [default: 1, or the board's]
    #[arg(long, value_name = "FACTOR")]
    pub oversample: Option<u8>,
    /// The channel's width. 802.11n: 20 or 40 [default: 20]. 802.16: any [default: 7]
    #[arg(long, value_name = "MHZ", allow_negative_numbers = true)]
    pub bandwidth: Option<f64>,
    /// 802.15.4g: the option [default: 2]
    #[arg(long, value_name = "N", value_parser = one_of(&["1", "2", "3", "4"]))]
    pub option: Option<u8>,
    /// 802.16: the subchannel preamble, as CSV with the columns index,re,im [default: such bursts have none]
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub p_sub: Option<PathBuf>,
}

impl CoreArgs {
    pub(crate) fn options(&self) -> Result<Options> {
        let read = |path: &PathBuf| read_carriers(path).context("--p-sub");
        Ok(Options::new()
            .with("phy", word(self.phy))
            .with_some("bits", self.bits)
            .with_some("window", self.window.map(word))
            .with_some("oversample", self.oversample)
            .with_some("bandwidth", self.bandwidth)
            .with_some("option", self.option)
            .with_some("p-sub", self.p_sub.as_ref().map(read).transpose()?))
    }

    /// The core's parameters. Oversampling is not among them: it follows the core.
    pub fn config(&self) -> Result<Config> {
        Config::from_options(&self.options()?.with("oversample", 1))
    }

    /// The core with the filters that follow it.
    pub fn hardware(&self) -> Result<Hardware> {
        let config = Config::from_options(&self.options()?)?;
        Ok(Hardware { config, filters: config.filters(self.oversample.unwrap_or(1).into())? })
    }
}

/// Warns of each table in a core that no source confirms.
pub fn warn_of_core(config: Config) {
    config.warnings(None).iter().for_each(|line| note(format_args!("warning: {line}")));
}

/// The options that say how a frame is sent.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Frame")]
pub struct FrameArgs {
    /// 802.11: the data rate in Mb/s; in 802.11n, a legacy frame [default: the capture's, or 6]
    #[arg(long, value_name = "MBPS", allow_negative_numbers = true,
        conflicts_with_all = ["mcs", "ldpc", "short_gi", "aggregate"],
        value_parser = one_of(&["6", "9", "12", "18", "24", "36", "48", "54"]))]
    pub rate: Option<u8>,
    /// 802.11: the scrambler's seed, 1 to 127, in decimal or with 0x [default: 0x5d]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = seed)]
    pub seed: Option<u8>,
    /// 802.11n: 0 to 7. 802.15.4g: 0 to 6 [default: the capture's, or the lowest]
    #[arg(long, value_name = "N")]
    pub mcs: Option<u32>,
    /// 802.11n: code with LDPC
    #[arg(long)]
    pub ldpc: bool,
    /// 802.11n: use the short guard interval
    #[arg(long)]
    pub short_gi: bool,
    /// 802.11n: say in HT-SIG that the PSDU is an A-MPDU
    #[arg(long)]
    pub aggregate: bool,
    /// 802.15.4g: phyOFDMInterleaving [default: 0]
    #[arg(long, value_name = "N", value_parser = one_of(&["0", "1"]))]
    pub interleaving: Option<u8>,
    /// 802.15.4g: the scrambler, 0 to 3 [default: 0]
    #[arg(long, value_name = "N")]
    pub scrambler_id: Option<u32>,
    /// Those of 802.16.
    #[command(flatten)]
    pub burst: BurstArgs,
}

impl FrameArgs {
    pub(crate) fn options(&self) -> Options {
        (self.burst.options())
            .with_some("rate", self.rate)
            .with_some("seed", self.seed)
            .with_some("mcs", self.mcs)
            .with("ldpc", self.ldpc)
            .with("short-gi", self.short_gi)
            .with("aggregate", self.aggregate)
            .with_some("interleaving", self.interleaving)
            .with_some("scrambler-id", self.scrambler_id)
    }

    /// Refuses the options of other standards.
    pub fn check(&self, config: Config) -> Result<()> {
        Registry::default().check(config.name(), Scope::Frame, &self.options())
    }

    /// The frame that carries `psdu`. `sent` is what a capture says of it. The options of other standards are ignored.
    pub fn frame(&self, config: Config, psdu: Vec<u8>, sent: Sent) -> Result<Frame> {
        let core = config.to_core();
        let nearest = core.nearest(&own_options(config, self.options()), &sent.into())?;
        let Some(options) = nearest.options else {
            let (how, name) = (nearest.lacks.join(", "), core.name());
            anyhow::bail!("it was sent {how}, which {name} cannot do; choose a rate with --rate");
        };
        Frame::from_registry(&core.mode(&options)?.frame(psdu)?)
    }
}

/// The options that describe an 802.16 burst.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
pub struct BurstArgs {
    /// 802.16: the modulation and coding, 0 to 6 [default: 0]
    #[arg(long, value_name = "N")]
    pub rate_id: Option<u32>,
    /// 802.16: the subchannel index, 1 to 31 [default: 16, the whole band]
    #[arg(long, value_name = "INDEX")]
    pub subchannel: Option<u32>,
    /// 802.16: the prefix is this fraction of a symbol: 4, 8, 16 or 32 [default: 4]
    #[arg(long, value_name = "N")]
    pub cp: Option<u32>,
    /// 802.16: the base station's ID, in decimal or with 0x [default: 1]
    #[arg(long, value_name = "N", value_parser = number)]
    pub bsid: Option<u64>,
    /// 802.16: the UIUC or DIUC, 0 to 15 [default: 7]
    #[arg(long, value_name = "N")]
    pub iuc: Option<u32>,
    /// 802.16: the frame's number [default: 1]
    #[arg(long, value_name = "N")]
    pub frame_number: Option<u32>,
    /// 802.16: seed the randomizer as the draft does, with this symbol number
    #[arg(long, value_name = "N", conflicts_with_all = ["bsid", "frame_number"])]
    pub symbol_number: Option<u32>,
    /// 802.16: the burst has the downlink's preamble and pilots
    #[arg(long)]
    pub downlink: bool,
    /// 802.16: data symbols between midambles [default: none]
    #[arg(long, value_name = "N", ignore_case = true, value_parser = midamble())]
    pub midamble: Option<Midamble>,
    /// 802.16: data symbols in a burst [default: the fewest to send; when measuring, as many as are found]
    #[arg(long, value_name = "N")]
    pub symbols: Option<usize>,
}

fn midamble() -> impl TypedValueParser<Value = Midamble> {
    PossibleValuesParser::new(["none", "4", "8", "16", "32"])
        .try_map(|value| value.parse().map_or(Ok(Midamble::NONE), Midamble::every))
}

impl BurstArgs {
    fn options(&self) -> Options {
        Options::new()
            .with_some("rate-id", self.rate_id)
            .with_some("subchannel", self.subchannel)
            .with_some("cp", self.cp)
            .with_some("bsid", self.bsid)
            .with_some("iuc", self.iuc)
            .with_some("frame-number", self.frame_number)
            .with_some("symbol-number", self.symbol_number)
            .with("downlink", self.downlink)
            .with_some("midamble", self.midamble.map(|every| every.interval().map_or("none".into(), |n| n.to_string())))
            .with_some("symbols", self.symbols)
    }

    /// Refuses them for any other standard.
    pub fn check(&self, config: Config) -> Result<()> {
        Registry::default().check(config.name(), Scope::Frame, &self.options())
    }

    /// The BSID, the IUC and the frame's number, each as given or by default.
    pub fn identifiers(&self) -> (u64, u32, u32) {
        (
            self.bsid.unwrap_or(Seed::DEFAULT_BSID),
            self.iuc.unwrap_or(Seed::DEFAULT_IUC),
            self.frame_number.unwrap_or(Seed::DEFAULT_FRAME_NUMBER),
        )
    }

    /// The burst's parameters, apart from its length.
    pub fn burst(&self) -> Result<Burst> {
        burst(&self.options())
    }
}

/// What the analyser must be told of a core's frames.
pub fn receiver(config: Config, interleaving: Option<bool>, burst: &BurstArgs) -> Result<crate::measure::Phy> {
    let options = burst.options().with_some("interleaving", interleaving.map(u8::from));
    config.to_core().receiver(&own_options(config, options))
}

/// `options` without those of other standards, and without those that another among them overrides.
fn own_options(config: Config, mut options: Options) -> Options {
    let standard = config.name().trim_end_matches("-draft");
    let overridden = [("rate", &["mcs"][..]), ("symbol-number", &["bsid", "frame-number"])];
    let is_own = |name: &str| Registry::default().having(name).contains(&standard);
    options = options.iter().filter(|(name, _)| is_own(name)).map(|(name, value)| (name, value.clone())).collect();
    for (_, others) in overridden.into_iter().filter(|(name, _)| options.has(name)).collect::<Vec<_>>() {
        others.iter().for_each(|other| drop(options.remove(other)));
    }
    options
}

/// A value as the command line spells it.
fn word(value: impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// A parser of a few numbers, which help and completions can list.
pub(crate) fn one_of(values: &'static [&'static str]) -> impl TypedValueParser<Value = u8> {
    PossibleValuesParser::new(values).try_map(|value| value.parse::<u8>())
}

/// Parses a whole number in decimal, or with `0x` or `0b`.
fn number(text: &str) -> Result<u64, String> {
    let lower = text.to_ascii_lowercase();
    let value = match lower.split_at_checked(2) {
        Some(("0x", digits)) => u64::from_str_radix(digits, 16),
        Some(("0b", digits)) => u64::from_str_radix(digits, 2),
        _ => lower.parse(),
    };
    value.map_err(|_| "use a whole number, in decimal or with 0x".to_owned())
}

fn seed(text: &str) -> Result<u8, String> {
    let seed = number(text).ok().filter(|seed| (1..=127).contains(seed));
    seed.map(|seed| seed as u8).ok_or_else(|| "a seed is 1 to 127, or 0x01 to 0x7f".to_owned())
}
