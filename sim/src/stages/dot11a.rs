//! The stages of the 802.11a core.

use super::{after, bits, feed_points, forward, points};
use crate::{Backend, Error, Scenario, Simulation, StreamTrace};
use ofdmtx_model::Sample;
use ofdmtx_model::phy::dot11a::symbol::{DATA_CARRIERS, SIZE};
use ofdmtx_model::phy::dot11a::{Config, FieldTrace, Frame, Rate, Trace, signal};
use ofdmtx_model::stage::{bits::BitOrder, carriers::Carrier, ifft::bit_reversed, mapper::Modulation, mapper::Point};
use ofdmtx_rtl::phy::dot11a::{Fields, stages};
use ofdmtx_rtl::stage::mapper;

/// The stages from the command to the limiter, each compiled alone.
pub struct Stages {
    config: Config,
    fields: Simulation,
    scrambler: Simulation,
    encoder: Simulation,
    interleaver: Simulation,
    carriers: Simulation,
    mapper: Simulation,
    ifft: Simulation,
    limiter: Simulation,
}

impl Stages {
    /// Compiles every stage for `backend`.
    pub fn new(config: Config, backend: Backend) -> Result<Self, Error> {
        Ok(Self {
            config,
            fields: Simulation::new("fields", move || Fields::new(config.dialect), backend)?,
            scrambler: Simulation::new("scrambler", stages::scrambler, backend)?,
            encoder: Simulation::new("encoder", stages::encoder, backend)?,
            interleaver: Simulation::new("interleaver", move || stages::interleaver(config), backend)?,
            carriers: Simulation::new("carriers", move || stages::carriers(config), backend)?,
            mapper: Simulation::new("mapper", move || stages::mapper(config), backend)?,
            ifft: Simulation::new("ifft", move || stages::ifft(config), backend)?,
            limiter: Simulation::new("limiter", move || stages::limiter(config), backend)?,
        })
    }

    /// Sends `frame` through each stage in turn, with the stalls and the seed of `base`, and gives the results in the
    /// model's form. Each stage gets what the one before it gave.
    ///
    /// `encoded` is empty, since hardware punctures as it encodes, and so is `samples`, which the whole core gives.
    pub fn trace(&self, frame: &Frame, base: &Scenario) -> Result<Trace, Error> {
        let symbols = 1 + frame.symbols();
        let data_bits = frame.symbols() * frame.rate().data_bits();
        let coded_bits = Rate::SIGNAL.coded_bits() + frame.symbols() * frame.rate().coded_bits();
        let slots = |offset: usize| base.clone().counter("phase", SIZE).bursts("input", SIZE, offset);
        let run = |stage: &Simulation, scenario: Scenario| {
            Ok::<_, Error>(stage.run(&scenario.expect("output", symbols * SIZE))?.stream("output").clone())
        };

        // The encoder needs one octet beyond the last that it codes.
        let octets = self.octets(frame, base, (signal::BITS + data_bits).div_ceil(8) + 1)?;
        let scrambled = self.scramble(frame, base, &octets)?;
        let coded = self.encode(frame, base, &scrambled)?;
        let take = |field: &str| coded.field(field).into_iter().take(coded_bits / stages::LANES);
        let scenario = base.clone().counter("phase", SIZE).constant("room", 1);
        let scenario = scenario.feed("input", "data", take("data")).feed("input", "modulation", take("tag"));
        let interleaved = run(&self.interleaver, scenario.feed("input", "last", take("last")))?;
        let offset = stages::carriers_offset(self.config);
        let placed = run(&self.carriers, forward(slots(offset), &interleaved, &["bits", "modulation", "last"]))?;
        let mapped = run(&self.mapper, forward(base.clone(), &placed, &["bits", "modulation", "null", "last"]))?;
        let scenario = slots(SIZE + offset + mapper::LATENCY);
        let transformed = run(&self.ifft, forward(scenario, &mapped, &["re", "im", "last"]))?;
        let scenario = feed_points(base.clone(), &points(&transformed));
        let limited = run(&self.limiter, forward(scenario, &transformed, &["last"]))?;
        if limited.field("last").iter().enumerate().any(|(n, &last)| (last == 1) != (n / SIZE == symbols - 1)) {
            return Err(Error::Usage("the stages did not mark the frame's last symbol, and only that".into()));
        }

        let bins = points(&mapped);
        let carriers = bins.chunks(SIZE).map(|slot| (0..SIZE).map(|k| slot[bit_reversed(k, SIZE)]).collect());
        let samples: Vec<Sample> = points(&limited).into_iter().map(|code| self.config.width.saturate(code)).collect();
        let mut plain: Vec<bool> = octets.iter().flat_map(|octet| BitOrder::LsbFirst.bits(octet.data, 8)).collect();
        plain.truncate(signal::BITS + data_bits);
        Ok(split(FieldTrace {
            scrambled: bits(&scrambled, "data", 8).into_iter().take(plain.len()).collect(),
            bits: plain,
            encoded: Vec::new(),
            coded: bits(&coded, "data", stages::LANES).into_iter().take(coded_bits).collect(),
            interleaved: carrier_bits(&interleaved),
            points: data_carriers(&bins),
            spread: Vec::new(),
            carriers: carriers.collect(),
            transformed: points(&transformed).chunks(SIZE).map(<[Point]>::to_vec).collect(),
            symbols: samples.chunks(SIZE).map(<[Sample]>::to_vec).collect(),
        }))
    }

    /// The first `count` octets. Padding never ends here, so the run is cut off, and made longer if that was too soon.
    fn octets(&self, frame: &Frame, base: &Scenario, count: usize) -> Result<Vec<Octet>, Error> {
        let scenario = base.clone().constant("accepting", 1).feed("command", "data", [frame.command()]);
        let scenario = scenario.feed("psdu", "data", frame.psdu().iter().copied());
        for clocks_each in [4, 32, 1024] {
            let trace = self.fields.run(&scenario.clone().cycles(clocks_each * count as u64))?;
            let [data, mask, header, last] =
                ["data", "mask", "header", "last"].map(|f| trace.stream("output").field(f));
            if data.len() >= count {
                let octet = |n: usize| Octet { data: data[n], mask: mask[n], tag: last[n] << 1 | header[n] };
                return Ok((0..count).map(octet).collect());
            }
        }
        Err(Error::Usage(format!("{} stopped before its octet {count}", self.fields)))
    }

    fn scramble(&self, frame: &Frame, base: &Scenario, octets: &[Octet]) -> Result<StreamTrace, Error> {
        let scenario = (base.clone().constant("seed", frame.seed().value()))
            .feed("input", "data", octets.iter().map(|octet| octet.data))
            .feed("input", "mask", octets.iter().map(|octet| octet.mask))
            .feed("input", "tag", octets.iter().map(|octet| octet.tag));
        Ok(self.scrambler.run(&scenario.expect("output", octets.len()))?.stream("output").clone())
    }

    fn encode(&self, frame: &Frame, base: &Scenario, scrambled: &StreamTrace) -> Result<StreamTrace, Error> {
        let tags = scrambled.field("tag");
        let rates = || tags.iter().map(|tag| if tag & 1 == 1 { Rate::SIGNAL } else { frame.rate() });
        let scenario = forward(base.clone(), scrambled, &["data"])
            .feed("input", "puncturing", rates().map(stages::puncturing_index))
            .feed("input", "tag", rates().map(|rate| rate.modulation() as usize))
            .feed("input", "last", tags.iter().map(|tag| tag >> 1));
        Ok(self.encoder.run(&scenario)?.stream("output").clone())
    }
}

/// A word from `Fields`, as the scrambler takes it.
struct Octet {
    data: u64,
    mask: u64,
    tag: u64,
}

/// The data carriers of each slot, from the lowest.
fn data_carriers<T: Copy>(slots: &[T]) -> Vec<T> {
    let order = stages::order();
    let places: Vec<usize> =
        (0..DATA_CARRIERS).filter_map(|n| order.iter().position(|&c| c == Carrier::Data(n))).collect();
    slots.chunks(SIZE).flat_map(|slot| places.iter().map(|&place| slot[place])).collect()
}

/// The bits that each data carrier's modulation uses.
fn carrier_bits(interleaved: &StreamTrace) -> Vec<bool> {
    let words: Vec<(u64, u64)> = std::iter::zip(interleaved.field("bits"), interleaved.field("modulation")).collect();
    let used = |(word, modulation): (u64, u64)| {
        let modulation = Modulation::ALL[modulation as usize];
        let rails = [word, word >> 3].into_iter();
        rails.flat_map(move |rail| BitOrder::LsbFirst.bits(rail, modulation.bits_per_rail())).take(modulation.bits())
    };
    data_carriers(&words).into_iter().flat_map(used).collect()
}

/// Splits a frame's results after its first symbol.
fn split(mut signal: FieldTrace<Point, Sample>) -> Trace {
    let data = FieldTrace {
        bits: after(&mut signal.bits, signal::BITS),
        scrambled: after(&mut signal.scrambled, signal::BITS),
        encoded: Vec::new(),
        coded: after(&mut signal.coded, Rate::SIGNAL.coded_bits()),
        interleaved: after(&mut signal.interleaved, Rate::SIGNAL.coded_bits()),
        points: after(&mut signal.points, DATA_CARRIERS),
        spread: Vec::new(),
        carriers: after(&mut signal.carriers, 1),
        transformed: after(&mut signal.transformed, 1),
        symbols: after(&mut signal.symbols, 1),
    };
    Trace { signal, data, samples: Vec::new() }
}
