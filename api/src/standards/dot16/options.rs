//! The options of 802.16. A burst has no header, so a receiver must be given all of them too.

use anyhow::Result;
use ofdmtx_measure::Seeding;
use ofdmtx_model::phy::dot16::{Burst, Config, Link, Midamble, Prefix, Rate, Seed, Subchannel, Training};

use crate::{Options, Parameter, Takes};

pub fn parameters() -> Vec<Parameter> {
    let count = |name, help| Parameter::frame(name, Takes::COUNT, help);
    let p_sub = "the subchannel preamble, as CSV with the columns index,re,im [default: such bursts have none]";
    let bsid = "the base station's ID, in decimal or with 0x [default: 1]";
    let midamble = "data symbols between midambles [default: none]";
    let parameters = [
        Parameter::core("bandwidth", Takes::Number, "the channel's width, which sets the sample rate [default: 7]")
            .called("MHZ"),
        Parameter::core("p-sub", Takes::Table, p_sub).called("FILE"),
        count("rate-id", "the modulation and coding, 0 to 6 [default: 0]"),
        count("subchannel", "the subchannel index, 1 to 31 [default: 16, the whole band]").called("INDEX"),
        count("cp", "the prefix is this fraction of a symbol: 4, 8, 16 or 32 [default: 4]"),
        Parameter::frame("bsid", Takes::Whole(0..=u64::MAX), bsid),
        count("iuc", "the UIUC or DIUC, 0 to 15 [default: 7]"),
        count("frame-number", "the frame's number [default: 1]"),
        count("symbol-number", "seed the randomizer as the draft does, with this symbol number")
            .excluding(&["bsid", "frame-number"]),
        Parameter::frame("downlink", Takes::Flag, "the burst has the downlink's preamble and pilots"),
        Parameter::frame("midamble", Takes::Choice(&["none", "4", "8", "16", "32"]), midamble),
        count("symbols", "data symbols in a burst [default: the fewest to send; when measuring, as many as are found]"),
    ];
    parameters.map(Parameter::for_receiver).into_iter().chain([Parameter::implied("window", &["none"])]).collect()
}

/// The BSID, the IUC and the frame's number, each as given or by default.
fn identifiers(options: &Options) -> (u64, u32, u32) {
    (
        options.whole("bsid").unwrap_or(Seed::DEFAULT_BSID),
        options.whole("iuc").unwrap_or(Seed::DEFAULT_IUC),
        options.whole("frame-number").unwrap_or(Seed::DEFAULT_FRAME_NUMBER),
    )
}

/// The burst's parameters, apart from its length.
pub fn burst(options: &Options) -> Result<Burst> {
    let (usual, (bsid, iuc, frame_number)) = (Burst::default(), identifiers(options));
    Ok(Burst {
        rate: options.whole("rate-id").map_or(Ok(usual.rate), Rate::new)?,
        subchannel: options.whole("subchannel").map_or(Ok(usual.subchannel), Subchannel::new)?,
        prefix: options.whole("cp").map_or(Ok(usual.prefix), Prefix::new)?,
        link: if options.has("downlink") { Link::Downlink } else { Link::Uplink },
        midamble: options.whole("midamble").map_or(Ok(Midamble::NONE), Midamble::every)?,
        seed: match options.whole("symbol-number") {
            Some(symbol_number) => Seed::draft(iuc, symbol_number)?,
            None => Seed::published(bsid, iuc, frame_number)?,
        },
    })
}

/// What the analyser must be told.
pub fn setup(config: Config, options: &Options) -> Result<ofdmtx_measure::Dot16> {
    // Making the burst holds each number to its range, so the casts below lose nothing.
    let (burst, (bsid, iuc, frame_number)) = (burst(options)?, identifiers(options));
    Ok(ofdmtx_measure::Dot16 {
        bandwidth_hz: (config.bandwidth.mhz() * 1e6).round() as u32,
        rate_id: burst.rate.index() as u8,
        subchannel: burst.subchannel.index() as u8,
        prefix: burst.prefix.divisor() as u8,
        seeding: match options.whole("symbol-number") {
            Some(symbol_number) => Seeding::Draft { iuc: iuc as u8, symbol_number },
            None => Seeding::Published { bsid, iuc: iuc as u8, frame_number },
        },
        downlink: options.has("downlink"),
        midamble: burst.midamble.interval(),
        symbols: options.whole("symbols"),
        subchannel_preamble: config.subchannel_preamble.map(|_| {
            let bins = Training::Subchannel.bins(config, Subchannel::FULL);
            [&bins[bins.len() - 100..], &bins[..=100]].concat()
        }),
    })
}

/// The usual channels, and every mode of the whole band. A wrong seed shows only in the FCS, so none is guessed.
pub fn guesses() -> Vec<Options> {
    let widths = [1.25, 1.5, 1.75, 2.5, 3.0, 3.5, 5.0, 5.5, 6.0, 10.0, 14.0, 15.0, 20.0, 28.0];
    let mut guesses: Vec<Options> = widths.map(|mhz| Options::new().with("bandwidth", mhz)).into();
    for downlink in [false, true] {
        for prefix in [4, 8, 16, 32] {
            let mode = |rate: u8| Options::new().with("rate-id", rate).with("cp", prefix).with("downlink", downlink);
            guesses.extend((0..7).map(mode));
        }
    }
    guesses
}
