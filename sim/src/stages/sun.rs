//! The stages of the 802.15.4g core.

use super::{after, bits, feed_points, forward, points};
use crate::{Backend, Error, Scenario, Simulation};
use ofdmtx_model::Sample;
use ofdmtx_model::phy::sun::{Config, FieldTrace, Frame, Mode, Trace, symbol};
use ofdmtx_model::stage::{bits::BitOrder, carriers::Carrier, carriers::bin, mapper::Point};
use ofdmtx_rtl::phy::sun::Symbols;
use ofdmtx_rtl::stage::{ifft::FoldedIfft, limiter::Limiter};

/// The stages from the command to the limiter. Those before the IFFT are compiled together, and show their bits.
pub struct Stages {
    config: Config,
    symbols: Simulation,
    ifft: Simulation,
    limiter: Simulation,
}

impl Stages {
    /// Compiles the stages for `backend`.
    pub fn new(config: Config, backend: Backend) -> Result<Self, Error> {
        let limiter = move || Limiter::new(config.limiter(), config.ifft().output_bits() as usize);
        Ok(Self {
            config,
            symbols: Simulation::new("symbols", move || Symbols::new(config), backend)?,
            ifft: Simulation::new("ifft", move || FoldedIfft::new(&config.ifft()), backend)?,
            limiter: Simulation::new("limiter", limiter, backend)?,
        })
    }

    /// Sends `frame` through each stage in turn, with the stalls and the seed of `base`, and gives the results in the
    /// model's form.
    ///
    /// Hardware interleaves, maps and spreads in one step, so those results are read back from its tones. `encoded` is
    /// empty, since it punctures as it encodes, and so is `samples`, which the whole core gives.
    pub fn trace(&self, frame: &Frame, base: &Scenario) -> Result<Trace, Error> {
        let size = self.config.option.size();
        let words = (frame.header_symbols() + frame.symbols()) * size;
        let scenario = base.clone().constant("accepting", 1).constant("room", 1).expect("output", words);
        let scenario = scenario.feed("command", "data", [frame.command()]).feed("psdu", "data", frame.psdu().to_vec());
        let front = self.symbols.run(&scenario)?;
        let tones = front.stream("output");
        let scenario = forward(base.clone().constant("room", 1), tones, &["re", "im", "last"]);
        let transformed = self.ifft.run(&scenario.expect("output", words).patience(5000))?;
        let transformed = transformed.stream("output");
        let scenario = feed_points(base.clone(), &points(transformed)).feed("input", "last", transformed.field("end"));
        let limited = self.limiter.run(&scenario.expect("output", words))?;

        let indices = transformed.field("index");
        let in_order = |values: Vec<Point>| {
            let mut numbered: Vec<_> = values.into_iter().enumerate().collect();
            numbered.sort_by_key(|&(n, _)| (n / size, indices[n]));
            numbered.chunks(size).map(|symbol| symbol.iter().map(|pair| pair.1).collect()).collect::<Vec<Vec<Point>>>()
        };
        let saturate = |codes: Vec<Point>| codes.into_iter().map(|code| self.config.width.saturate(code)).collect();
        let bins = |tones: &[Point]| [&tones[size / 2..], &tones[..size / 2]].concat();
        let mut header = FieldTrace {
            bits: bits(front.stream("field"), "plain", 1),
            scrambled: bits(front.stream("field"), "scrambled", 1),
            encoded: Vec::new(),
            coded: bits(front.stream("coded"), "data", 1),
            interleaved: Vec::new(),
            points: Vec::new(),
            spread: Vec::new(),
            carriers: points(tones).chunks(size).map(bins).collect(),
            transformed: in_order(points(transformed)),
            symbols: in_order(points(limited.stream("output"))).into_iter().map(saturate).collect(),
        };
        let (mode, symbols) = (frame.mode().header(), frame.header_symbols());
        let mut data = FieldTrace {
            bits: after(&mut header.bits, symbols * mode.data_bits()),
            scrambled: after(&mut header.scrambled, symbols * mode.data_bits()),
            coded: after(&mut header.coded, symbols * mode.coded_bits()),
            carriers: after(&mut header.carriers, symbols),
            transformed: after(&mut header.transformed, symbols),
            symbols: after(&mut header.symbols, symbols),
            ..header.clone()
        };
        self.read_back(&mut header, mode, 0);
        self.read_back(&mut data, frame.mode(), symbols);
        Ok(Trace { header, data, samples: Vec::new() })
    }

    /// Fills in the results that lie between the coded bits and the carriers.
    fn read_back(&self, field: &mut FieldTrace<Point, Sample>, mode: Mode, first_symbol: usize) {
        let (option, layouts) = (self.config.option, symbol::layouts(self.config.option));
        for (bins, layout) in std::iter::zip(&field.carriers, layouts.iter().cycle().skip(first_symbol)) {
            let used = option.used_carriers().map(|k| bin(k, option.size()));
            field.spread.extend(used.filter(|&n| matches!(layout.bins()[n], Carrier::Data(_))).map(|n| bins[n]));
        }
        let unrotated = mode.groups().iter().take_while(|&&group| group != (0, 0)).count();
        field.points =
            field.spread.chunks(mode.points()).skip(unrotated).step_by(mode.spreading()).flatten().copied().collect();
        let modulation = mode.modulation();
        let bits_of = |&point: &Point| {
            let mut groups = (0..16).map(|code| BitOrder::LsbFirst.bits(code, modulation.bits()).collect::<Vec<_>>());
            groups.find(|bits| self.config.scale().quantise(modulation.map(bits)[0]) == point)
        };
        field.interleaved = field.points.iter().filter_map(bits_of).flatten().collect();
    }
}
