//! FRAME: what may change from one frame to the next.

use anyhow::{Result, bail, ensure};

use super::{BurstArgs, number, one_of, refuse_others};
use crate::files::capture::dot11::Sent;
use crate::model::phy::dot11a::{self, Rate, Seed};
use crate::model::phy::dot11n::{self, Format, Ht, Mcs};
use crate::model::phy::{dot16, sun};
use crate::phy::{Config, Frame};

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
    /// Refuses the options of other standards.
    pub fn check(&self, config: Config) -> Result<()> {
        const DOT11: &[&str] = &["802.11a", "802.11n"];
        const HT: &[&str] = &["802.11n"];
        const SUN: &[&str] = &["802.15.4g"];
        let options = [
            ("rate", self.rate.is_some(), DOT11),
            ("seed", self.seed.is_some(), DOT11),
            ("mcs", self.mcs.is_some(), &["802.11n", "802.15.4g"]),
            ("ldpc", self.ldpc, HT),
            ("short-gi", self.short_gi, HT),
            ("aggregate", self.aggregate, HT),
            ("interleaving", self.interleaving.is_some(), SUN),
            ("scrambler-id", self.scrambler_id.is_some(), SUN),
        ];
        refuse_others(config, &options)?;
        self.burst.check(config)
    }

    /// The frame that carries `psdu`. `sent` is what a capture says of it.
    pub fn frame(&self, config: Config, psdu: Vec<u8>, sent: Sent) -> Result<Frame> {
        let seed = self.seed.map_or(Ok(Seed::default()), |seed| Seed::new(seed.into()))?;
        Ok(match config {
            Config::Dot11a(_) => Frame::Dot11a(dot11a::Frame::new(self.legacy_rate(config, sent)?, seed, psdu)?),
            Config::Dot11n(core) => {
                Frame::Dot11n(dot11n::Frame::new(core.bandwidth, self.format(config, sent)?, seed, psdu)?)
            }
            Config::Sun(core) => {
                let mcs = self.mcs.unwrap_or(*core.option.mcs_range().start());
                let mode = sun::Mode::new(core.option, mcs, self.interleaving == Some(1))?;
                Frame::Sun(sun::Frame::new(mode, sun::Scrambler::new(self.scrambler_id.unwrap_or(0))?, psdu)?)
            }
            Config::Dot16(_) => {
                Frame::Dot16(dot16::Frame::with_symbols(self.burst.burst()?, self.burst.symbols, psdu)?)
            }
        })
    }

    fn legacy_rate(&self, config: Config, sent: Sent) -> Result<Rate> {
        let how = match (self.rate, sent) {
            (Some(mbps), _) => return Ok(Rate::from_mbps(mbps.into())?),
            (_, Sent::Unknown) => return Ok(Rate::ALL[0]),
            (_, Sent::Rate(halves)) => match Rate::ALL.into_iter().find(|rate| 2 * rate.mbps() == u32::from(halves)) {
                Some(rate) => return Ok(rate),
                None => format!("at {} Mb/s", f32::from(halves) / 2.0),
            },
            (_, Sent::Ht { mcs, .. }) => format!("at MCS {mcs} of 802.11n"),
            (_, Sent::Later) => "as 802.11ac or later".to_owned(),
        };
        let other = if matches!(config, Config::Dot11n(_)) { ", or --mcs 0 to 7" } else { "" };
        let name = config.name();
        bail!(
            "it was sent {how}, which {name} cannot do; choose a rate with --rate 6, 9, 12, 18, 24, 36, 48 or 54{other}"
        )
    }

    /// `--mcs` replaces all that a capture says. The other options only add to it.
    fn format(&self, config: Config, sent: Sent) -> Result<Format> {
        let wants_ht = self.ldpc || self.short_gi || self.aggregate;
        let (mcs, ldpc, short_gi) = match (self.rate, self.mcs, sent) {
            (None, Some(mcs), _) => (mcs, false, false),
            (None, None, Sent::Ht { mcs, ldpc, short_gi }) => {
                ensure!(mcs <= 7, "it was sent at MCS {mcs}, and one stream has 0 to 7; choose one with --mcs");
                (mcs.into(), ldpc, short_gi)
            }
            (None, None, Sent::Unknown) => (0, false, false),
            _ => {
                ensure!(!wants_ht, "it was not sent as 802.11n, so --ldpc, --short-gi and --aggregate need --mcs");
                return Ok(Format::Legacy(self.legacy_rate(config, sent)?));
            }
        };
        let (ldpc, short_gi) = (ldpc || self.ldpc, short_gi || self.short_gi);
        Ok(Format::Ht(Ht { mcs: Mcs::new(mcs)?, ldpc, short_gi, aggregate: self.aggregate }))
    }
}

fn seed(text: &str) -> Result<u8, String> {
    let seed = number(text).ok().filter(|seed| (1..=127).contains(seed));
    seed.map(|seed| seed as u8).ok_or_else(|| "a seed is 1 to 127, or 0x01 to 0x7f".to_owned())
}
