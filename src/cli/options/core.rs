//! CORE: what is fixed when the hardware is built.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::ValueEnum;
use num_complex::Complex64;

use super::{one_of, refuse_others};
use crate::Hardware;
use crate::cli::{note, usage};
use crate::files::{Input, Lines, Table};
use crate::model::Width;
use crate::model::phy::dot16::SubchannelPreamble;
use crate::model::phy::{dot11a, dot11n, dot16, sun};
use crate::phy::Config;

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
    /// The core's parameters. Oversampling is not among them: it follows the core.
    pub fn config(&self) -> Result<Config> {
        let width = self.bits.map_or(Ok(Width::default()), |bits| Width::new(bits.into()))?;
        let window = if self.window == Some(Window::None) { dot11a::Window::None } else { dot11a::Window::Annex };
        let dot11a = |dialect| Config::Dot11a(dot11a::Config { width, window, dialect });
        let option = sun::PhyOption::new(self.option.unwrap_or(2).into())?;
        let sun = |dialect| Config::Sun(sun::Config { width, option, dialect });
        let config = match self.phy {
            Phy::Dot11a => dot11a(dot11a::Dialect::Standard),
            Phy::Dot11aDraft => dot11a(dot11a::Dialect::Draft),
            Phy::Dot11n => Config::Dot11n(dot11n::Config { width, window, bandwidth: self.ht_bandwidth()? }),
            Phy::Sun => sun(sun::Dialect::Standard),
            Phy::SunDraft => sun(sun::Dialect::Draft),
            Phy::Dot16 => Config::Dot16(dot16::Config {
                width,
                bandwidth: self
                    .bandwidth
                    .map(dot16::Bandwidth::from_mhz)
                    .transpose()
                    .map_err(usage)?
                    .unwrap_or_default(),
                subchannel_preamble: self.p_sub.as_deref().map(read_subchannel_preamble).transpose()?,
            }),
        };
        let is_usual_width = matches!(config, Config::Dot11a(_)) && self.bandwidth == Some(20.0);
        refuse_others(
            config,
            &[
                ("window", self.window == Some(Window::Annex), &["802.11a", "802.11n"]),
                ("bandwidth", self.bandwidth.is_some() && !is_usual_width, &["802.11n", "802.16"]),
                ("option", self.option.is_some(), &["802.15.4g"]),
                ("p-sub", self.p_sub.is_some(), &["802.16"]),
            ],
        )?;
        Ok(config)
    }

    fn ht_bandwidth(&self) -> Result<dot11n::Bandwidth> {
        let mhz = self.bandwidth.unwrap_or(20.0);
        let bandwidth = dot11n::Bandwidth::ALL.into_iter().find(|bandwidth| f64::from(bandwidth.mhz()) == mhz);
        bandwidth.ok_or_else(|| usage(format!("--bandwidth {mhz} is not allowed for 802.11n: use 20 or 40")))
    }

    /// The core with the filters that follow it.
    pub fn hardware(&self) -> Result<Hardware> {
        let (config, factor) = (self.config()?, self.oversample.unwrap_or(1));
        let filters = config.filters(factor.into()).map_err(|_| {
            let allowed = (1..=24).filter(|&factor| config.filters(factor).is_ok()).map(|factor| factor.to_string());
            let allowed = allowed.collect::<Vec<String>>().join(", ");
            usage(format!("--oversample '{factor}' is not allowed for {}: use one of {allowed}", config.name()))
        })?;
        Ok(Hardware { config, filters })
    }
}

/// Warns of each table in a core that no source confirms.
pub fn warn_of_core(config: Config) {
    config.warnings(None).iter().for_each(|line| note(format_args!("warning: {line}")));
}

/// Reads the table that `--p-sub` names.
fn read_subchannel_preamble(path: &Path) -> Result<SubchannelPreamble> {
    subchannel_preamble(path).with_context(|| format!("--p-sub {}", path.display()))
}

fn subchannel_preamble(path: &Path) -> Result<SubchannelPreamble> {
    const INDEX: &[&str] = &["index", "k", "carrier", "subcarrier"];
    let mut table = Table::new(Lines::new(Input::open(path)?), &[INDEX, Table::IQ[0], Table::IQ[1]])?;
    let mut rows = Vec::new();
    // One row too many is enough to name the fault, however long the file.
    while rows.len() <= 201
        && let Some(&[index, re, im]) = table.next_row()?
    {
        if index.fract() != 0.0 {
            return Err(table.error(format!("the index {index} is not a whole number")));
        }
        rows.push((index as i32, Complex64::new(re, im)));
    }
    Ok(SubchannelPreamble::new(rows)?)
}
