//! The FRAME options of 802.16. A burst has no header, so a receiver must be given them too.

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{number, refuse_others};
use crate::model::phy::dot16::{Burst, Link, Midamble, Prefix, Rate, Seed, Subchannel};
use crate::phy::Config;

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
    /// Refuses them for any other standard.
    pub fn check(&self, config: Config) -> Result<()> {
        let options = [
            ("rate-id", self.rate_id.is_some()),
            ("subchannel", self.subchannel.is_some()),
            ("cp", self.cp.is_some()),
            ("bsid", self.bsid.is_some()),
            ("iuc", self.iuc.is_some()),
            ("frame-number", self.frame_number.is_some()),
            ("symbol-number", self.symbol_number.is_some()),
            ("downlink", self.downlink),
            ("midamble", self.midamble.is_some()),
            ("symbols", self.symbols.is_some()),
        ];
        refuse_others(config, &options.map(|(name, is_given)| (name, is_given, &["802.16"][..])))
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
        let (usual, (bsid, iuc, frame_number)) = (Burst::default(), self.identifiers());
        Ok(Burst {
            rate: self.rate_id.map_or(Ok(usual.rate), Rate::new)?,
            subchannel: self.subchannel.map_or(Ok(usual.subchannel), Subchannel::new)?,
            prefix: self.cp.map_or(Ok(usual.prefix), Prefix::new)?,
            link: if self.downlink { Link::Downlink } else { Link::Uplink },
            midamble: self.midamble.unwrap_or(Midamble::NONE),
            seed: match self.symbol_number {
                Some(symbol_number) => Seed::draft(iuc, symbol_number)?,
                None => Seed::published(bsid, iuc, frame_number)?,
            },
        })
    }
}
