//! The stages in order, in fixed and in floating point.

use super::preamble::float_ifft;
use super::{Config, Frame, Symbol, fields, symbol::pilot_signs};
use crate::Sample;
use crate::phy::{Arithmetic, Fixed, Float};
use crate::stage::framer::{Field, Window};
use crate::stage::mapper::Point;
use num_complex::Complex;

/// Every intermediate result of one burst. `P` is a subcarrier's value and `S` a sample.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace<P = Point, S = Sample> {
    /// The payload, the fill, the tail and the pad bits.
    pub bits: Vec<bool>,
    /// The same, randomized.
    pub scrambled: Vec<bool>,
    /// The Reed-Solomon blocks. Where there is no such code, this equals `scrambled`.
    pub blocks: Vec<bool>,
    /// The convolutional encoder's output, before puncturing.
    pub encoded: Vec<bool>,
    /// The bits that are sent.
    pub coded: Vec<bool>,
    /// The same, interleaved.
    pub interleaved: Vec<bool>,
    /// The data points, 12 for each subchannel of each data symbol.
    pub points: Vec<P>,
    /// What each symbol carries. The next three fields have an entry for each, training symbols included.
    pub sequence: Vec<Symbol>,
    /// Each symbol's 256 bins. Bin k mod 256 is subcarrier k.
    pub carriers: Vec<Vec<P>>,
    /// Each symbol's IFFT output, before rounding and saturation.
    pub transformed: Vec<Vec<P>>,
    /// Each symbol's 256 samples, before the prefix.
    pub symbols: Vec<Vec<S>>,
    /// The whole burst.
    pub samples: Vec<S>,
}

impl<P, S> Trace<P, S> {
    /// The bins of the data symbols alone.
    pub fn data_carriers(&self) -> impl Iterator<Item = &[P]> {
        let symbols = std::iter::zip(&self.sequence, &self.carriers);
        symbols.filter(|(symbol, _)| matches!(symbol, Symbol::Data { .. })).map(|(_, bins)| bins.as_slice())
    }
}

/// The bit-exact transmitter: the specification of the hardware.
pub type Transmitter = Pipeline<Fixed>;

/// The transmitter of the standard's formulas.
pub type FloatTransmitter = Pipeline<Float>;

/// A transmitter in either arithmetic.
#[derive(Clone, Debug)]
pub struct Pipeline<A: Arithmetic> {
    config: Config,
    arithmetic: A,
}

impl Transmitter {
    /// The model of the core with these options.
    pub fn new(config: Config) -> Self {
        let arithmetic = Fixed { scale: config.scale(), ifft: config.ifft(), limiter: config.limiter() };
        Self { config, arithmetic }
    }
}

impl FloatTransmitter {
    /// The width in `config` plays no part.
    pub fn new(config: Config) -> Self {
        Self { config, arithmetic: Float(float_ifft()) }
    }
}

impl<A: Arithmetic> Pipeline<A> {
    /// The core's options.
    pub fn config(&self) -> Config {
        self.config
    }

    /// The burst's samples.
    pub fn samples(&self, frame: &Frame) -> Vec<A::Sample> {
        self.trace(frame).samples
    }

    /// The result of every stage. In fixed point, points are in steps of [`Config::scale`].
    pub fn trace(&self, frame: &Frame) -> Trace<Complex<A::Rail>, A::Sample> {
        let (arithmetic, burst) = (&self.arithmetic, frame.burst());
        let (rate, subchannel) = (burst.rate, burst.subchannel);
        let (bits, scrambled, blocks) =
            (fields::data_bits(frame), fields::scrambled_bits(frame), fields::block_bits(frame));
        let encoded = fields::CODE.encode(&blocks);
        let coded = rate.puncturing(subchannel).puncture(&encoded);
        let interleaved = rate.interleaver(subchannel).interleave(&coded);
        // Each constellation is that of 802.11a with every bit inverted.
        let inverted: Vec<bool> = interleaved.iter().map(|bit| !bit).collect();
        let points = arithmetic.points(&rate.modulation().map(&inverted));

        let (sequence, layout) = (frame.sequence(self.config), subchannel.layout());
        let mut data = points.chunks(subchannel.data_count());
        let bins = |symbol: &Symbol| match *symbol {
            Symbol::Training(training) => arithmetic.points(&training.bins(self.config, subchannel)),
            Symbol::Data { polarity } => {
                let pilots = pilot_signs(burst.link).map(|sign| arithmetic.pilot(sign * polarity));
                layout.place(data.next().expect("the bits fill every data symbol"), &pilots)
            }
        };
        let carriers: Vec<_> = sequence.iter().map(bins).collect();
        let transformed = arithmetic.transform_all(&carriers);
        let symbols = arithmetic.limit_all(&transformed);
        let prefixed = symbols.iter().map(|period| Field::symbol(period, burst.prefix.samples()));
        let samples = arithmetic.join(prefixed, Window::None);
        Trace {
            bits,
            scrambled,
            blocks,
            encoded,
            coded,
            interleaved,
            points,
            sequence,
            carriers,
            transformed,
            symbols,
            samples,
        }
    }
}
