//! The stages in order, in fixed and in floating point.

use super::preamble::{Preamble, float_ifft};
use super::{Config, Frame, Mode, fields, symbol};
use crate::Sample;
use crate::stage::ifft::{FloatIfft, Ifft};
use crate::stage::mapper::Point;
use num_complex::Complex64;

/// Every intermediate result of one field. `P` is a tone's value and `S` a sample.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldTrace<P, S> {
    /// The field's bits, with tail and padding.
    pub bits: Vec<bool>,
    /// The encoder's input. The header is not scrambled, so there it equals `bits`.
    pub scrambled: Vec<bool>,
    /// The encoder's output, before puncturing.
    pub encoded: Vec<bool>,
    /// The bits that are sent.
    pub coded: Vec<bool>,
    /// The same, interleaved.
    pub interleaved: Vec<bool>,
    /// The points, [`Mode::points`] for each symbol.
    pub points: Vec<P>,
    /// The points after spreading: one for each data tone of each symbol.
    pub spread: Vec<P>,
    /// Each symbol's bins, with pilots. Bin k mod N is tone k.
    pub carriers: Vec<Vec<P>>,
    /// Each symbol's IFFT output, before rounding and saturation.
    pub transformed: Vec<Vec<P>>,
    /// Each symbol's samples, before the prefix.
    pub symbols: Vec<Vec<S>>,
}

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

/// What differs between fixed and floating point.
trait Arithmetic {
    type Point: Copy + Default;
    type Sample: Copy;

    fn config(&self) -> Config;
    fn preamble(&self) -> Vec<Self::Sample>;
    fn point(&self, exact: Complex64) -> Self::Point;
    fn transform(&self, bins: &[Self::Point]) -> Vec<Self::Point>;
    fn limit(&self, value: Self::Point) -> Self::Sample;
}

fn trace<A: Arithmetic>(arithmetic: &A, frame: &Frame) -> Trace<A::Point, A::Sample> {
    let Config { option, dialect, .. } = arithmetic.config();
    assert_eq!(frame.mode().option(), option, "the frame is for another option");
    let bits = fields::header_bits(frame);
    let header = trace_field(arithmetic, frame.mode().header(), 0, bits.clone(), bits);
    let (bits, scrambled) = (fields::data_bits(dialect, frame), fields::scrambled_bits(dialect, frame));
    let data = trace_field(arithmetic, frame.mode(), header.symbols.len(), bits, scrambled);
    let mut samples = arithmetic.preamble();
    for period in header.symbols.iter().chain(&data.symbols) {
        samples.extend(&period[option.size() - option.prefix()..]);
        samples.extend(period);
    }
    Trace { header, data, samples }
}

fn trace_field<A: Arithmetic>(
    arithmetic: &A,
    mode: Mode,
    first_symbol: usize,
    bits: Vec<bool>,
    scrambled: Vec<bool>,
) -> FieldTrace<A::Point, A::Sample> {
    let Config { option, dialect, .. } = arithmetic.config();
    let quantise = |exact: &[Complex64]| -> Vec<A::Point> { exact.iter().map(|&x| arithmetic.point(x)).collect() };
    let encoded = fields::CODE.encode(&scrambled);
    let coded = mode.puncturing().puncture(&encoded);
    let interleaved = mode.interleaver(dialect).interleave(&coded);
    let exact = mode.modulation().map(&interleaved);
    let (points, spread) = (quantise(&exact), quantise(&symbol::spread(mode, &exact)));
    let layouts = symbol::layouts(option);
    let pilots = symbol::pilots().skip(first_symbol * option.pilot_carriers());
    let mut pilots = pilots.map(|sign| arithmetic.point(f64::from(sign).into()));
    let carriers: Vec<Vec<A::Point>> = std::iter::zip(spread.chunks(option.data_carriers()), first_symbol..)
        .map(|(data, n)| {
            layouts[n % layouts.len()].place(data, &pilots.by_ref().take(option.pilot_carriers()).collect::<Vec<_>>())
        })
        .collect();
    let transformed: Vec<Vec<A::Point>> = carriers.iter().map(|bins| arithmetic.transform(bins)).collect();
    let symbols =
        transformed.iter().map(|values| values.iter().map(|&value| arithmetic.limit(value)).collect()).collect();
    FieldTrace { bits, scrambled, encoded, coded, interleaved, points, spread, carriers, transformed, symbols }
}

/// The bit-exact transmitter: the specification of the hardware.
#[derive(Clone, Debug)]
pub struct Transmitter {
    config: Config,
    ifft: Ifft,
    preamble: Preamble<Sample>,
}

impl Transmitter {
    /// The model of the core with these options.
    pub fn new(config: Config) -> Self {
        Self { config, ifft: config.ifft(), preamble: Preamble::fixed(config.option, config.width) }
    }

    /// The core's options.
    pub fn config(&self) -> Config {
        self.config
    }

    /// The frame's samples.
    ///
    /// # Panics
    /// If the frame's mode is of another option.
    pub fn samples(&self, frame: &Frame) -> Vec<Sample> {
        self.trace(frame).samples
    }

    /// The result of every stage. Points are in steps of [`Config::scale`].
    ///
    /// # Panics
    /// If the frame's mode is of another option.
    pub fn trace(&self, frame: &Frame) -> Trace {
        trace(self, frame)
    }
}

impl Arithmetic for Transmitter {
    type Point = Point;
    type Sample = Sample;

    fn config(&self) -> Config {
        self.config
    }

    fn preamble(&self) -> Vec<Sample> {
        self.preamble.samples()
    }

    fn point(&self, exact: Complex64) -> Point {
        self.config.scale().quantise(exact)
    }

    fn transform(&self, bins: &[Point]) -> Vec<Point> {
        self.ifft.transform(bins)
    }

    fn limit(&self, value: Point) -> Sample {
        self.config.limiter().limit(value)
    }
}

/// The transmitter of the standard's formulas. Full scale is 1, as in [`Transmitter`], but nothing rounds or clips.
#[derive(Clone)]
pub struct FloatTransmitter {
    config: Config,
    ifft: FloatIfft,
    preamble: Preamble<Complex64>,
}

impl FloatTransmitter {
    /// The width in `config` plays no part.
    pub fn new(config: Config) -> Self {
        Self { config, ifft: float_ifft(config.option), preamble: Preamble::float(config.option) }
    }

    /// The frame's samples. Multiply by [`FULL_SCALE`](super::FULL_SCALE) for the units of Annex L.
    ///
    /// # Panics
    /// If the frame's mode is of another option.
    pub fn samples(&self, frame: &Frame) -> Vec<Complex64> {
        self.trace(frame).samples
    }

    /// The result of every stage.
    ///
    /// # Panics
    /// If the frame's mode is of another option.
    pub fn trace(&self, frame: &Frame) -> Trace<Complex64, Complex64> {
        trace(self, frame)
    }
}

impl Arithmetic for FloatTransmitter {
    type Point = Complex64;
    type Sample = Complex64;

    fn config(&self) -> Config {
        self.config
    }

    fn preamble(&self) -> Vec<Complex64> {
        self.preamble.samples()
    }

    fn point(&self, exact: Complex64) -> Complex64 {
        exact
    }

    fn transform(&self, bins: &[Complex64]) -> Vec<Complex64> {
        self.ifft.transform(bins)
    }

    fn limit(&self, value: Complex64) -> Complex64 {
        value
    }
}
