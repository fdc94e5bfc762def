//! The stages in order, in fixed and in floating point.

use super::symbol::{SIZE, pilot_signs};
use super::{Config, FULL_SCALE, Frame, Symbol, fields};
use crate::Sample;
use crate::stage::ifft::{FloatIfft, Ifft};
use crate::stage::{framer::Field, mapper::Point};
use num_complex::Complex64;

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

/// The three functions are all that differs between fixed and floating point.
fn trace<P: Copy + Default, S: Copy>(
    config: Config,
    frame: &Frame,
    point: impl Fn(Complex64) -> P,
    transform: impl Fn(&[P]) -> Vec<P>,
    limit: impl Fn(P) -> S,
) -> Trace<P, S> {
    let burst = frame.burst();
    let (rate, subchannel) = (burst.rate, burst.subchannel);
    let blocks = fields::block_bits(frame);
    let encoded = fields::CODE.encode(&blocks);
    let coded = rate.puncturing(subchannel).puncture(&encoded);
    let interleaved = rate.interleaver(subchannel).interleave(&coded);
    // Each constellation is that of 802.11a with every bit inverted.
    let inverted: Vec<bool> = interleaved.iter().map(|bit| !bit).collect();
    let points: Vec<P> = rate.modulation().map(&inverted).into_iter().map(&point).collect();

    let (sequence, layout) = (frame.sequence(config), subchannel.layout());
    let mut data = points.chunks(subchannel.data_count());
    let bins = |symbol: &Symbol| match *symbol {
        Symbol::Training(training) => training.bins(config, subchannel).into_iter().map(&point).collect(),
        Symbol::Data { polarity } => {
            let pilots = pilot_signs(burst.link).map(|sign| point(f64::from(sign * polarity).into()));
            layout.place(data.next().expect("the bits fill every data symbol"), &pilots)
        }
    };
    let carriers: Vec<Vec<P>> = sequence.iter().map(bins).collect();
    let transformed: Vec<Vec<P>> = carriers.iter().map(|bins| transform(bins)).collect();
    let symbols: Vec<Vec<S>> = transformed.iter().map(|values| values.iter().copied().map(&limit).collect()).collect();
    let prefixed = symbols.iter().map(|period| Field::symbol(period, burst.prefix.samples()));
    let samples = prefixed.flat_map(|field| (0..field.length).map(move |n| field.sample(n))).collect();
    let (bits, scrambled) = (fields::data_bits(frame), fields::scrambled_bits(frame));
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

/// The bit-exact transmitter: the specification of the hardware.
#[derive(Clone, Debug)]
pub struct Transmitter {
    config: Config,
    ifft: Ifft,
}

impl Transmitter {
    /// The model of the core with these options.
    pub fn new(config: Config) -> Self {
        Self { config, ifft: config.ifft() }
    }

    /// The core's options.
    pub fn config(&self) -> Config {
        self.config
    }

    /// The burst's samples.
    pub fn samples(&self, frame: &Frame) -> Vec<Sample> {
        self.trace(frame).samples
    }

    /// The result of every stage. Points are in steps of [`Config::scale`].
    pub fn trace(&self, frame: &Frame) -> Trace {
        let (scale, limiter) = (self.config.scale(), self.config.limiter());
        let transform = |bins: &[Point]| self.ifft.transform(bins);
        trace(self.config, frame, |exact| scale.quantise(exact), transform, |value| limiter.limit(value))
    }
}

/// The transmitter of the formulas. Full scale is 1, as in [`Transmitter`], but nothing rounds or clips.
#[derive(Clone)]
pub struct FloatTransmitter {
    config: Config,
    ifft: FloatIfft,
}

impl FloatTransmitter {
    /// The width in `config` plays no part.
    pub fn new(config: Config) -> Self {
        Self { config, ifft: FloatIfft::new(SIZE, 1.0 / (SIZE as f64 * FULL_SCALE)) }
    }

    /// The burst's samples.
    pub fn samples(&self, frame: &Frame) -> Vec<Complex64> {
        self.trace(frame).samples
    }

    /// The result of every stage.
    pub fn trace(&self, frame: &Frame) -> Trace<Complex64, Complex64> {
        trace(self.config, frame, |exact| exact, |bins| self.ifft.transform(bins), |value| value)
    }
}
