//! IEEE 802.11n.

mod annex;
mod capture;
mod command;
mod suite;

use std::sync::Arc;

use anyhow::Result;
use ofdmtx_measure::Phy;
use ofdmtx_model::alone::{self, Chain, Field};
use ofdmtx_model::phy::dot11n::{self as model, Bandwidth, Config, Format, Frame, Ht, Mcs, Seed};
use ofdmtx_model::phy::dot11n::{fast::FastTransmitter, symbol::Kind};
use ofdmtx_model::stage::carriers::{Carrier, bin};
use ofdmtx_model::{Error, Width, dac, phy::dot11a::Rate};
use ofdmtx_rtl::stage::alone::Alone;
use ofdmtx_rtl::{board, hdl::Pins, peripheral, phy::dot11n as rtl, verilog::Design};
use serde_json::json;

use super::dot11a as legacy;
use crate::capture::{LinkLayer, Nearest, Sent};
use crate::conform::{Check, Engine};
use crate::{Filters, FloatModel, Model, Options, Parameter, Settings, Stage, Standard, Suite, Takes, Trace, usage};

/// The flags that only an HT frame has.
const HT_FLAGS: [&str; 3] = ["ldpc", "short-gi", "aggregate"];

/// IEEE 802.11n.
#[derive(Clone, Copy, Debug)]
pub struct Dot11n;

impl Standard for Dot11n {
    type Config = Config;
    type Mode = (Format, Seed);
    type Frame = Frame;

    fn name(&self) -> &'static str {
        "802.11n"
    }

    fn title(&self) -> &'static str {
        "IEEE 802.11n: HT-mixed, one stream, BCC and LDPC"
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![
            legacy::WINDOW,
            Parameter::core("bandwidth", Takes::Number, "the channel's width, 20 or 40 [default: 20]")
                .called("MHZ")
                .for_receiver(),
            legacy::RATE.excluding(&["mcs", "ldpc", "short-gi", "aggregate"]),
            legacy::SEED,
            Parameter::frame("mcs", Takes::COUNT, "0 to 7 [default: the capture's, or 0]"),
            Parameter::frame("ldpc", Takes::Flag, "code with LDPC"),
            Parameter::frame("short-gi", Takes::Flag, "use the short guard interval"),
            Parameter::frame("aggregate", Takes::Flag, "say in HT-SIG that the PSDU is an A-MPDU"),
        ]
    }

    fn config(&self, width: Width, options: &Options) -> Result<Config> {
        let mhz = options.number("bandwidth").unwrap_or(20.0);
        let bandwidth = Bandwidth::ALL.into_iter().find(|bandwidth| f64::from(bandwidth.mhz()) == mhz);
        let bandwidth =
            bandwidth.ok_or_else(|| usage(format!("--bandwidth {mhz} is not allowed for 802.11n: use 20 or 40")))?;
        Ok(Config { width, window: legacy::window(options), bandwidth })
    }

    fn mode(&self, _: &Config, options: &Options) -> Result<(Format, Seed)> {
        let [ldpc, short_gi, aggregate] = HT_FLAGS.map(|flag| options.has(flag));
        let format = match options.whole("rate") {
            Some(mbps) => Format::Legacy(Rate::from_mbps(mbps)?),
            None => Format::Ht(Ht { mcs: Mcs::new(options.whole("mcs").unwrap_or(0))?, ldpc, short_gi, aggregate }),
        };
        Ok((format, legacy::seed(options)?))
    }

    fn frame(&self, config: &Config, &(format, seed): &(Format, Seed), psdu: Vec<u8>) -> Result<Frame> {
        Ok(Frame::new(config.bandwidth, format, seed, psdu)?)
    }

    fn builds(&self) -> Vec<Options> {
        Bandwidth::ALL.map(|bandwidth| Options::new().with("bandwidth", bandwidth.mhz())).into()
    }

    fn settings(&self, config: &Config) -> Settings {
        vec![legacy::window_setting(config.window), ("bandwidth", json!(config.bandwidth.mhz()))]
    }

    fn sample_rate(&self, config: &Config) -> f64 {
        config.bandwidth.sample_rate().into()
    }

    fn max_length(&self, _: &Config) -> usize {
        model::MAX_LENGTH
    }

    fn command_bits(&self, _: &Config) -> u32 {
        32
    }

    fn usual_gap(&self, config: &Config) -> usize {
        legacy::SIFS * config.bandwidth.channels()
    }

    fn warnings(&self, _: &Config, frame: Option<&Frame>) -> Vec<String> {
        frame.into_iter().flat_map(Frame::warnings).map(str::to_owned).collect()
    }

    fn filters(&self, _: &Config, factor: u32) -> Option<Arc<dyn Filters>> {
        Some(Arc::new(dac::dot11n::cascade(factor).ok()?))
    }

    fn psdu<'a>(&self, frame: &'a Frame) -> &'a [u8] {
        frame.psdu()
    }

    fn command(&self, frame: &Frame) -> u64 {
        frame.command().into()
    }

    fn read_command(&self, _: &Config, word: u64) -> Option<crate::Command<(Format, Seed)>> {
        Some(command::read(word))
    }

    fn symbols(&self, frame: &Frame) -> usize {
        frame.symbols()
    }

    fn sample_count(&self, config: &Config, frame: &Frame) -> usize {
        frame.sample_count(config.window)
    }

    fn frame_settings(&self, frame: &Frame) -> Settings {
        match frame.format() {
            Format::Legacy(rate) => legacy::legacy_settings(rate, frame.seed()),
            Format::Ht(ht) => vec![
                ("mcs", json!(ht.mcs.index())),
                ("ldpc", json!(ht.ldpc)),
                ("short_gi", json!(ht.short_gi)),
                ("aggregate", json!(ht.aggregate)),
                ("seed", json!(frame.seed().value())),
            ],
        }
    }

    fn header(&self, frame: &Frame) -> Option<[i32; 2]> {
        // HT-STF and HT-LTF come between HT-SIG and the data.
        Some(if frame.format().ht().is_some() { [-4, -2] } else { [0, 0] })
    }

    fn model(&self, config: &Config) -> Model<Frame> {
        let mut model = FastTransmitter::new(*config);
        Box::new(move |frame, output| model.write(frame, output))
    }

    fn float_model(&self, config: &Config) -> FloatModel<Frame> {
        let model = model::FloatTransmitter::new(*config);
        Box::new(move |frame| model.samples(frame))
    }

    fn stages(&self, config: &Config) -> Vec<Stage> {
        Stage::usual(config.scale(), &config.ifft(), config.limiter())
    }

    fn trace(&self, config: &Config, frame: &Frame) -> Trace {
        let (values, bandwidth) = (model::Transmitter::new(*config).trace(frame), config.bandwidth);
        let [before @ .., data] = values.fields().map(|(_, field)| field);
        let mut trace = Trace::default();
        let mut first = 1 - before.iter().map(|field| field.symbols.len() as i32).sum::<i32>();
        for field in before {
            trace.field(field, first, &[]);
            first += field.symbols.len() as i32;
        }
        trace.field(data, 1, &data_carriers(frame.format().kind(), bandwidth));
        let lengths = [bandwidth.size() + bandwidth.prefix(false), frame.symbol_length()];
        trace.output(values.samples, frame.data_start(), lengths);
        trace
    }

    fn suite(&self, config: &Config, suite: &mut Suite<Frame>) -> Result<()> {
        suite::fill(config.bandwidth, suite)
    }

    fn examples(&self, engine: Engine) -> Result<Vec<Check>> {
        annex::examples(engine)
    }

    fn receiver(&self, config: &Config, _: &Options) -> Result<Option<Phy>> {
        Ok(Some(Phy::Dot11n(match config.bandwidth {
            Bandwidth::Mhz20 => ofdmtx_measure::Bandwidth::Mhz20,
            Bandwidth::Mhz40 => ofdmtx_measure::Bandwidth::Mhz40,
        })))
    }

    fn link_layer(&self) -> Option<LinkLayer> {
        Some(LinkLayer::Dot11)
    }

    fn captured(&self, config: &Config, options: &Options, sent: &Sent) -> Result<Nearest> {
        capture::nearest(config, options, sent)
    }

    fn chain(&self, config: &Config) -> Option<Chain> {
        Some(model::alone::chain(*config))
    }

    fn alone(&self, config: &Config, kind: alone::Kind) -> Option<Alone> {
        rtl::alone::stage(*config, kind)
    }

    fn fields(&self, _: &Config, frame: &Frame) -> Vec<Field> {
        model::alone::fields(frame)
    }

    fn top(&self, config: &Config) -> &'static str {
        rtl::top(*config)
    }

    fn verilog(&self, config: &Config) -> Design {
        rtl::verilog(*config)
    }

    fn block(&self, config: &Config) -> Box<dyn Pins> {
        Box::new(rtl::Core::new(*config))
    }

    fn part(&self, config: &Config, name: &str) -> Option<Design> {
        (name == "ldpc-encoder").then(|| rtl::ldpc_verilog(config.bandwidth))
    }

    fn on_board(&self, config: &Config, oversample: u32) -> Result<board::Core, Error> {
        rtl::board(*config, oversample)
    }

    fn peripheral(&self, config: &Config) -> Option<peripheral::Description> {
        Some(rtl::peripheral(*config))
    }

    fn board_oversampling(&self, config: &Config, fastest: u32) -> u32 {
        (fastest / config.bandwidth.channels() as u32).max(1)
    }
}

/// The carrier of each data point, or nothing if a point goes on two.
fn data_carriers(kind: Kind, bandwidth: Bandwidth) -> Vec<i32> {
    let (layout, half) = (kind.layout(bandwidth), bandwidth.size() as i32 / 2);
    let is_data = |&k: &i32| matches!(layout.bins()[bin(k, bandwidth.size())].0, Carrier::Data(_));
    let carriers: Vec<i32> = (-half..half).filter(is_data).collect();
    if carriers.len() == kind.data_carriers(bandwidth) { carriers } else { Vec::new() }
}
