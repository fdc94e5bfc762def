//! The stages in order, in fixed and in floating point.

use super::preamble::{Preamble, float_ifft};
use super::symbol::{self, DATA_CARRIERS, PILOT_SIGNS, PREFIX};
use super::{Config, Frame, Rate, fields, signal};
use crate::Sample;
use crate::phy::{Arithmetic, FieldTrace, Fixed, Float, trace::Traced};
use crate::stage::{framer::Field, mapper::Point};
use num_complex::Complex;

/// Every intermediate result of one frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace<P = Point, S = Sample> {
    /// The SIGNAL field.
    pub signal: FieldTrace<P, S>,
    /// The DATA field.
    pub data: FieldTrace<P, S>,
    /// The whole frame.
    pub samples: Vec<S>,
}

/// The bit-exact transmitter: the specification of the hardware.
pub type Transmitter = Pipeline<Fixed>;

/// The transmitter of the standard's formulas. Multiply by [`FULL_SCALE`](super::FULL_SCALE) for the units of Annex G.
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
        Self { config, arithmetic, preamble: Preamble::fixed(config.dialect, config.width) }
    }
}

impl FloatTransmitter {
    /// The width in `config` plays no part.
    pub fn new(config: Config) -> Self {
        Self { config, arithmetic: Float(float_ifft()), preamble: Preamble::float(config.dialect) }
    }
}

impl<A: Arithmetic> Pipeline<A> {
    /// The core's options.
    pub fn config(&self) -> Config {
        self.config
    }

    /// The frame's samples.
    pub fn samples(&self, frame: &Frame) -> Vec<A::Sample> {
        self.trace(frame).samples
    }

    /// The result of every stage. In fixed point, points are in steps of [`Config::scale`].
    pub fn trace(&self, frame: &Frame) -> Trace<Complex<A::Rail>, A::Sample> {
        let dialect = self.config.dialect;
        let header = signal::bits(dialect, frame.rate(), frame.psdu().len());
        let signal = self.field(Rate::SIGNAL, 0, header.clone(), header);
        let data =
            self.field(frame.rate(), 1, fields::data_bits(dialect, frame), fields::scrambled_bits(dialect, frame));
        let symbols = signal.symbols.iter().chain(&data.symbols).map(|period| Field::symbol(period, PREFIX));
        let samples = self.arithmetic.join(self.preamble.fields().into_iter().chain(symbols), self.config.window);
        Trace { signal, data, samples }
    }

    fn field(&self, rate: Rate, first_symbol: usize, bits: Vec<bool>, scrambled: Vec<bool>) -> Traced<A> {
        let mut field = FieldTrace::convolutional(bits, scrambled, fields::CODE, rate.puncturing(), rate.interleaver());
        field.points = self.arithmetic.points(&rate.modulation().map(&field.interleaved));
        let (layout, polarities) = (symbol::layout(), symbol::polarity().skip(first_symbol));
        let carriers = std::iter::zip(field.points.chunks(DATA_CARRIERS), polarities)
            .map(|(data, polarity)| layout.place(data, &PILOT_SIGNS.map(|sign| self.arithmetic.pilot(sign * polarity))))
            .collect();
        field.modulated(&self.arithmetic, carriers)
    }
}
