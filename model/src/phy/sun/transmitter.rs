//! The stages in order, in fixed and in floating point.

use super::preamble::{Preamble, float_ifft};
use super::{Config, Frame, Mode, fields, symbol};
use crate::Sample;
use crate::phy::{Arithmetic, FieldTrace, Fixed, Float, trace::Traced};
use crate::stage::framer::{Field, Window};
use crate::stage::mapper::Point;
use num_complex::Complex;

/// Every intermediate result of one frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace<P = Point, S = Sample> {
    /// The header, PHR.
    pub header: FieldTrace<P, S>,
    /// The data field.
    pub data: FieldTrace<P, S>,
    /// The whole frame.
    pub samples: Vec<S>,
}

/// The bit-exact transmitter: the specification of the hardware.
pub type Transmitter = Pipeline<Fixed>;

/// The transmitter of the standard's formulas. Multiply by [`FULL_SCALE`](super::FULL_SCALE) for the units of Annex L.
pub type FloatTransmitter = Pipeline<Float>;

/// A transmitter in either arithmetic.
#[derive(Clone, Debug)]
pub struct Pipeline<A: Arithmetic> {
    config: Config,
    arithmetic: A,
    preamble: Preamble<A::Sample>,
}

impl Transmitter {
    /// The model of the core with these options.
    pub fn new(config: Config) -> Self {
        let arithmetic = Fixed { scale: config.scale(), ifft: config.ifft(), limiter: config.limiter() };
        Self { config, arithmetic, preamble: Preamble::fixed(config.option, config.width) }
    }
}

impl FloatTransmitter {
    /// The width in `config` plays no part.
    pub fn new(config: Config) -> Self {
        Self { config, arithmetic: Float(float_ifft(config.option)), preamble: Preamble::float(config.option) }
    }
}

impl<A: Arithmetic> Pipeline<A> {
    /// The core's options.
    pub fn config(&self) -> Config {
        self.config
    }

    /// The frame's samples.
    ///
    /// # Panics
    /// If the frame's mode is of another option.
    pub fn samples(&self, frame: &Frame) -> Vec<A::Sample> {
        self.trace(frame).samples
    }

    /// The result of every stage. In fixed point, points are in steps of [`Config::scale`].
    ///
    /// # Panics
    /// If the frame's mode is of another option.
    pub fn trace(&self, frame: &Frame) -> Trace<Complex<A::Rail>, A::Sample> {
        let Config { option, dialect, .. } = self.config;
        assert_eq!(frame.mode().option(), option, "the frame is for another option");
        let bits = fields::header_bits(frame);
        let header = self.field(frame.mode().header(), 0, bits.clone(), bits);
        let (bits, scrambled) = (fields::data_bits(dialect, frame), fields::scrambled_bits(dialect, frame));
        let data = self.field(frame.mode(), header.symbols.len(), bits, scrambled);
        let preamble = [&self.preamble.short, &self.preamble.long].map(|field| Field::symbol(field, 0));
        let symbols = header.symbols.iter().chain(&data.symbols).map(|period| Field::symbol(period, option.prefix()));
        let samples = self.arithmetic.join(preamble.into_iter().chain(symbols), Window::None);
        Trace { header, data, samples }
    }

    fn field(&self, mode: Mode, first_symbol: usize, bits: Vec<bool>, scrambled: Vec<bool>) -> Traced<A> {
        let (option, interleaver) = (self.config.option, mode.interleaver(self.config.dialect));
        let mut field = FieldTrace::convolutional(bits, scrambled, fields::CODE, mode.puncturing(), interleaver);
        let exact = mode.modulation().map(&field.interleaved);
        field.points = self.arithmetic.points(&exact);
        field.spread = self.arithmetic.points(&symbol::spread(mode, &exact));
        let (layouts, count) = (symbol::layouts(option), option.pilot_carriers());
        let mut pilots = symbol::pilots().skip(first_symbol * count).map(|sign| self.arithmetic.pilot(sign));
        let carriers =
            std::iter::zip(field.spread.chunks(option.data_carriers()), layouts.iter().cycle().skip(first_symbol))
                .map(|(data, layout)| layout.place(data, &pilots.by_ref().take(count).collect::<Vec<_>>()))
                .collect();
        field.modulated(&self.arithmetic, carriers)
    }
}
