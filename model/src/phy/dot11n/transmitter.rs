//! The stages in order, in fixed and in floating point.

use super::preamble::{self, Preamble, float_ifft};
use super::symbol::{FIRST_HT_POLARITY, Kind};
use super::{Config, Format, Frame, Rate, fields, signal};
use crate::phy::{Arithmetic, FieldTrace, Fixed, Float, dot11a, trace::Traced};
use crate::stage::{bits::BitOrder::LsbFirst, framer::Field, mapper::Modulation, mapper::Point};
use crate::{Sample, sample::map_rails};
use num_complex::{Complex, Complex64};

/// Every intermediate result of one frame.
///
/// A field's `points` include tone scaling, and its `carriers` the turns by j as well. With LDPC, `encoded` is the
/// whole codewords, and `interleaved` equals `coded`. A training field has no bits, and a field that a legacy frame
/// lacks is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace<P = Point, S = Sample> {
    /// L-SIG.
    pub signal: FieldTrace<P, S>,
    /// HT-SIG.
    pub ht_signal: FieldTrace<P, S>,
    /// HT-STF.
    pub ht_short: FieldTrace<P, S>,
    /// HT-LTF.
    pub ht_long: FieldTrace<P, S>,
    /// The data field.
    pub data: FieldTrace<P, S>,
    /// The whole frame.
    pub samples: Vec<S>,
}

impl<P, S> Trace<P, S> {
    /// The fields that pass through the IFFT, in order, with their names.
    pub fn fields(&self) -> [(&'static str, &FieldTrace<P, S>); 5] {
        let Self { signal, ht_signal, ht_short, ht_long, data, .. } = self;
        [("L-SIG", signal), ("HT-SIG", ht_signal), ("HT-STF", ht_short), ("HT-LTF", ht_long), ("DATA", data)]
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
    preamble: Preamble<A::Sample>,
}

impl Transmitter {
    /// The model of the core with these options.
    pub fn new(config: Config) -> Self {
        let arithmetic = Fixed { scale: config.scale(), ifft: config.ifft(), limiter: config.limiter() };
        Self { config, arithmetic, preamble: Preamble::fixed(config) }
    }
}

impl FloatTransmitter {
    /// The width in `config` plays no part.
    pub fn new(config: Config) -> Self {
        Self { config, arithmetic: Float(float_ifft(config.bandwidth)), preamble: Preamble::float(config.bandwidth) }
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
    /// If the frame's bandwidth is not the core's.
    pub fn samples(&self, frame: &Frame) -> Vec<A::Sample> {
        self.trace(frame).samples
    }

    /// The result of every stage. In fixed point, points are in steps of [`Config::scale`].
    ///
    /// # Panics
    /// If the frame's bandwidth is not the core's.
    pub fn trace(&self, frame: &Frame) -> Trace<Complex<A::Rail>, A::Sample> {
        let (bandwidth, format) = (self.config.bandwidth, frame.format());
        assert_eq!(frame.bandwidth(), bandwidth, "the frame is for a core of another bandwidth");
        let signal = self.header(Kind::Legacy, 0, signal::legacy_word(frame).into(), dot11a::signal::BITS);
        let [ht_signal, ht_short, ht_long] = format.ht().map_or_else(Default::default, |ht| {
            [
                self.header(Kind::HtSignal, 1, signal::ht_word(bandwidth, ht, frame.psdu().len()), signal::HT_BITS),
                self.modulate(FieldTrace::default(), Kind::Short, 0, &preamble::short_values()),
                self.modulate(FieldTrace::default(), Kind::Long, 0, &preamble::long_values(bandwidth)),
            ]
        });
        let mut trace = Trace { signal, ht_signal, ht_short, ht_long, data: self.data(frame), samples: Vec::new() };
        let guards = [false, false, false, false, format.short_gi()];
        let symbols = std::iter::zip(trace.fields(), guards).flat_map(|((_, field), short_gi)| {
            field.symbols.iter().map(move |period| Field::symbol(period, bandwidth.prefix(short_gi)))
        });
        trace.samples = self.arithmetic.join(self.preamble.fields().into_iter().chain(symbols), self.config.window);
        trace
    }

    fn header(&self, kind: Kind, first_polarity: usize, word: u64, count: usize) -> Traced<A> {
        let bits: Vec<bool> = LsbFirst.bits(word, count).collect();
        let field = self.convolutional(Rate::SIGNAL.into(), bits.clone(), bits);
        let values = Modulation::Bpsk.map(&field.interleaved);
        self.modulate(field, kind, first_polarity, &values)
    }

    fn data(&self, frame: &Frame) -> Traced<A> {
        let (format, bits, scrambled) = (frame.format(), fields::data_bits(frame), fields::scrambled_bits(frame));
        let field = match frame.ldpc() {
            None => self.convolutional(format, bits, scrambled),
            Some(sizes) => {
                let encoded = sizes.encode(&scrambled);
                let coded = sizes.select(&encoded);
                FieldTrace { bits, scrambled, encoded, interleaved: coded.clone(), coded, ..FieldTrace::default() }
            }
        };
        let values = format.modulation().map(&field.interleaved);
        self.modulate(field, format.kind(), format.ht().map_or(1, |_| FIRST_HT_POLARITY), &values)
    }

    fn convolutional(&self, format: Format, bits: Vec<bool>, scrambled: Vec<bool>) -> Traced<A> {
        let interleaver = format.kind().interleaver(self.config.bandwidth, format.modulation());
        let interleaver = interleaver.expect("data is interleaved");
        FieldTrace::convolutional(bits, scrambled, fields::CODE, format.puncturing(), interleaver)
    }

    /// Makes symbols of `values`. The first has polarity number `first_polarity`.
    fn modulate(&self, mut field: Traced<A>, kind: Kind, first_polarity: usize, values: &[Complex64]) -> Traced<A> {
        let bandwidth = self.config.bandwidth;
        let (layout, scale) = (kind.layout(bandwidth), kind.tone_scale(bandwidth));
        let point = |value: Complex64| self.point(kind, value * scale);
        field.points = values.iter().copied().map(point).collect();
        let polarities = dot11a::symbol::polarity().skip(first_polarity);
        let carriers = std::iter::zip(field.points.chunks(kind.data_carriers(bandwidth)), polarities)
            .enumerate()
            .map(|(n, (data, polarity))| {
                let pilots =
                    kind.pilot_signs(bandwidth, n).into_iter().map(|sign| point(f64::from(sign * polarity).into()));
                layout.place(data, &pilots.collect::<Vec<_>>())
            })
            .collect();
        field.modulated(&self.arithmetic, carriers)
    }

    /// [`Config::quantise`] in either arithmetic: a legacy point is twice the one nearest to half its value.
    fn point(&self, kind: Kind, exact: Complex64) -> Complex<A::Rail> {
        if kind.is_legacy() {
            map_rails(self.arithmetic.point(exact / 2.0), |half| half + half)
        } else {
            self.arithmetic.point(exact)
        }
    }
}
