//! The options that tell the analyser what a waveform does not say of itself.

use std::path::PathBuf;

use anyhow::Result;
use ofdmtx_measure::{Bandwidth, Dot16, Phy, Seeding, Sun, SunOption};

use crate::cli::options::{BurstArgs, CoreArgs, Phy as Name, one_of, refuse_others};
use crate::cli::usage;
use crate::model::phy::dot16::{self, Subchannel, Training};
use crate::model::phy::{dot11a, sun};
use crate::phy::Config;

/// Those of the CORE and FRAME options that a receiver needs.
#[derive(clap::Args)]
#[command(next_help_heading = "Receiver")]
pub struct ReceiverArgs {
    /// The physical layer [default: 802.11a]
    #[arg(long, value_enum, ignore_case = true)]
    phy: Option<Name>,
    /// The channel's width. 802.11n: 20 or 40 [default: 20]. 802.16: any [default: 7]
    #[arg(long, value_name = "MHZ", allow_negative_numbers = true)]
    bandwidth: Option<f64>,
    /// 802.15.4g: the option [default: 2]
    #[arg(long, value_name = "N", value_parser = one_of(&["1", "2", "3", "4"]))]
    option: Option<u8>,
    /// 802.15.4g: phyOFDMInterleaving [default: whichever each header shows]
    #[arg(long, value_name = "N", value_parser = one_of(&["0", "1"]))]
    interleaving: Option<u8>,
    /// 802.16: the subchannel preamble, as CSV with the columns index,re,im [default: such bursts have none]
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    pub(super) p_sub: Option<PathBuf>,
    #[command(flatten)]
    burst: BurstArgs,
}

impl ReceiverArgs {
    /// The standard with its parameters.
    pub fn phy(&self) -> Result<Phy> {
        let Self { phy, bandwidth, option, .. } = *self;
        let (phy, p_sub) = (phy.unwrap_or_default(), self.p_sub.clone());
        let config = CoreArgs { phy, bandwidth, option, p_sub, ..CoreArgs::default() }.config()?;
        refuse_others(config, &[("interleaving", self.interleaving.is_some(), &["802.15.4g"])])?;
        self.burst.check(config)?;
        receiver(config, self.interleaving.map(|mode| mode == 1), &self.burst).map_err(usage)
    }

    /// Refuses to take a recording for 802.11a by default when `wave` described it as something else.
    pub fn check_description(&self, name: &str, description: Option<&str>) -> Result<()> {
        let options = description.and_then(|text| text.split(',').next()).unwrap_or_default();
        let stated = <Name as clap::ValueEnum>::from_str(options.split(' ').next().unwrap_or_default(), false);
        let is_plain = options.len() < 60 && options.chars().all(|c| c.is_ascii_alphanumeric() || " .-".contains(c));
        match stated {
            Ok(stated) if self.phy.is_none() && stated != Name::Dot11a && is_plain => {
                Err(usage(format!("{name} says that it is not 802.11a: measure it with --phy {options}")))
            }
            _ => Ok(()),
        }
    }
}

/// What the analyser must be told of a core's frames. It gets the user's numbers, and nothing that the model derives
/// from them, such as a seed or a sample rate.
pub fn receiver(config: Config, interleaving: Option<bool>, burst: &BurstArgs) -> Result<Phy> {
    let phy = match config {
        Config::Dot11a(core) if core.dialect == dot11a::Dialect::Draft => Phy::Dot11aDraft,
        Config::Dot11a(_) => Phy::Dot11a,
        Config::Dot11n(core) if core.bandwidth.mhz() == 40 => Phy::Dot11n(Bandwidth::Mhz40),
        Config::Dot11n(_) => Phy::Dot11n(Bandwidth::Mhz20),
        Config::Sun(core) => {
            let options = [SunOption::One, SunOption::Two, SunOption::Three, SunOption::Four];
            let setup = Sun { option: options[core.option.number() as usize - 1], interleaving };
            if core.dialect == sun::Dialect::Draft { Phy::SunDraft(setup) } else { Phy::Sun(setup) }
        }
        Config::Dot16(core) => Phy::Dot16(dot16(core, burst)?),
    };
    phy.validate()?;
    Ok(phy)
}

fn dot16(core: dot16::Config, args: &BurstArgs) -> Result<Dot16> {
    // That also holds each number to its range.
    let (burst, (bsid, iuc, frame_number)) = (args.burst()?, args.identifiers());
    Ok(Dot16 {
        bandwidth_hz: (core.bandwidth.mhz() * 1e6).round() as u32,
        rate_id: burst.rate.index() as u8,
        subchannel: burst.subchannel.index() as u8,
        prefix: burst.prefix.divisor() as u8,
        seeding: match args.symbol_number {
            Some(symbol_number) => Seeding::Draft { iuc: iuc as u8, symbol_number },
            None => Seeding::Published { bsid, iuc: iuc as u8, frame_number },
        },
        downlink: args.downlink,
        midamble: burst.midamble.interval(),
        symbols: args.symbols,
        subchannel_preamble: core.subchannel_preamble.map(|_| {
            let bins = Training::Subchannel.bins(core, Subchannel::FULL);
            [&bins[bins.len() - 100..], &bins[..=100]].concat()
        }),
    })
}
