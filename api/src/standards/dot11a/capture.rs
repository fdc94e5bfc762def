//! Captured packets as legacy frames.

use ofdmtx_model::phy::dot11a::Rate;

use crate::Options;
use crate::capture::{Format, Nearest, Sent};

/// The nearest legacy frame in a channel of `mhz`. `--rate` replaces all that a capture says.
pub(crate) fn nearest_legacy(options: &Options, sent: &Sent, mhz: u16) -> Nearest {
    // A narrower channel slows every rate in proportion. A capture rounds the result to half a megabit, either way.
    let mut rates = Rate::ALL.into_iter().map(|rate| f64::from(rate.mbps()) * f64::from(mhz) / 20.0);
    let mbps = sent.kbps.and_then(|kbps| rates.find(|mbps| (mbps - f64::from(kbps) / 1e3).abs() < 0.5));
    let lacks_rate = sent.kbps.is_some() && mbps.is_none();
    let lacks_kind = lacks_rate || !matches!(sent.format, Format::Unknown | Format::Ofdm);
    let has_mcs = sent.kbps.is_none() && matches!(sent.format, Format::Ht | Format::Vht | Format::He);
    let nearest = match mbps {
        _ if options.has("rate") => Some(options.clone()),
        Some(mbps) => Some(options.clone().with("rate", mbps)),
        None => (!lacks_rate && !has_mcs).then(|| options.clone()),
    };
    Nearest::new(nearest, lacks_kind.then(|| sent.kind()).into_iter().chain(sent.other_width(mhz)))
}
