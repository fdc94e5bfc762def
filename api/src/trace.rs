//! The stages of a core, and their values for one frame.

use std::collections::BTreeMap;

use ofdmtx_model::phy::FieldTrace;
use ofdmtx_model::stage::mapper::{Point, Scale};
use ofdmtx_model::stage::{ifft::Ifft, limiter::Limiter};
use ofdmtx_model::{Sample, Width, dac::Level};

use crate::filters::Filters;

/// What a stage's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StageKind {
    /// Bits, in the order in which they are sent.
    Bits,
    /// Complex values of subcarriers.
    Carriers,
    /// Complex values in time.
    Samples,
}

/// The description of one stage's output.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// Its name in a vector set.
    pub name: &'static str,
    /// What it gives, and in which order.
    pub description: &'static str,
    /// What its values are.
    pub kind: StageKind,
    /// How many bits of each rail are in use.
    pub bits: u32,
    /// The value that stands for 1.0: unit mean power on a carrier, full scale in time.
    pub scale: f64,
}

impl Stage {
    /// A stage that gives bits.
    pub fn bits(name: &'static str, description: &'static str) -> Self {
        Self { name, description, kind: StageKind::Bits, bits: 1, scale: 1.0 }
    }

    /// A stage that gives subcarriers' values.
    pub fn carriers(name: &'static str, description: &'static str, bits: u32, scale: Scale) -> Self {
        Self { name, description, kind: StageKind::Carriers, bits, scale: scale.0 }
    }

    /// A stage that gives samples of a DAC's width, left-justified in 16 bits.
    pub fn samples(name: &'static str, description: &'static str, width: Width) -> Self {
        Self { name, description, kind: StageKind::Samples, bits: width.bits(), scale: 32768.0 }
    }

    /// The stages that [`Trace::field`] and [`Trace::output`] fill, for a core with these number formats.
    pub fn usual(scale: Scale, ifft: &Ifft, limiter: Limiter) -> Vec<Self> {
        let points = |name, description| Self::carriers(name, description, ifft.input_bits(), scale);
        let samples = |name, description| Self::samples(name, description, limiter.width);
        let transformed = Self {
            bits: ifft.output_bits(),
            scale: f64::from(1 << (limiter.width.bits() - 1 + limiter.shift)),
            ..samples("ifft", "The IFFT's outputs, before rounding and saturation")
        };
        vec![
            Self::bits("signal", "The header's bits: SIGNAL, L-SIG and HT-SIG, or the PHR"),
            Self::bits("data", "The data field: the PSDU in the order of sending, and all that surrounds it"),
            Self::bits("scrambled", "The data field, scrambled, with any tail set to zero"),
            Self::bits("encoded", "Header and data before puncturing: two outputs for each bit, or LDPC codewords"),
            Self::bits("coded", "Header and data, punctured"),
            Self::bits("interleaved", "Header and data, interleaved"),
            points("mapped", "The data points of each symbol, from the lowest carrier"),
            points("carriers", "The IFFT's inputs, with pilots: carrier 0 and up, then the negative ones"),
            transformed,
            samples("symbols", "The samples of each symbol at the DAC's width, left-justified"),
            samples("samples", "The core's output, with preamble, prefixes and any window, left-justified"),
        ]
    }

    /// `stages`, with this one after the one named `before`.
    pub fn inserted_after(self, before: &str, mut stages: Vec<Self>) -> Vec<Self> {
        let place = stages.iter().position(|stage| stage.name == before).map_or(stages.len(), |index| index + 1);
        stages.insert(place, self);
        stages
    }
}

/// One value of a stage, with its place in the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placed {
    /// The symbol: data begins at 1, so the preamble and any header count up to 0.
    pub symbol: i32,
    /// The bit, carrier or sample within the symbol.
    pub position: i32,
    /// The value. A bit is 0 or 1 on the real rail.
    pub value: Point,
}

/// The values of every stage for one frame. A standard fills it in, field by field.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    stages: BTreeMap<&'static str, Vec<Placed>>,
    output: Output,
}

/// A core's samples, and where its symbols lie among them.
#[derive(Clone, Debug, Default)]
struct Output {
    samples: Vec<Sample>,
    /// The first sample of symbol 1.
    start: usize,
    /// The length of a symbol before that, and from there on.
    lengths: [usize; 2],
}

impl Trace {
    /// The values of the stage `name`; none if there is no such stage.
    pub fn values(&self, name: &str) -> &[Placed] {
        self.stages.get(name).map_or(&[], Vec::as_slice)
    }

    /// Adds `values` to a stage, shared evenly among `count` symbols from `first` on. `positions`, unless it is empty,
    /// names each place in a symbol.
    pub fn points(&mut self, name: &'static str, first: i32, count: usize, values: &[Point], positions: &[i32]) {
        let each = values.len().div_ceil(count.max(1));
        let placed = values.iter().enumerate().map(|(n, &value)| Placed {
            symbol: first + (n / each) as i32,
            position: positions.get(n % each).copied().unwrap_or((n % each) as i32),
            value,
        });
        self.stages.entry(name).or_default().extend(placed);
    }

    /// The same for bits.
    pub fn bits(&mut self, name: &'static str, first: i32, count: usize, bits: &[bool]) {
        let values: Vec<Point> = bits.iter().map(|&bit| Point::new(bit.into(), 0)).collect();
        self.points(name, first, count, &values, &[]);
    }

    /// Adds symbols from `first` on to the stages `carriers`, `ifft` and `symbols`.
    pub fn symbols(&mut self, first: i32, bins: &[Vec<Point>], transformed: &[Vec<Point>], limited: &[Vec<Sample>]) {
        let half = bins.first().map_or(0, Vec::len) as i32 / 2;
        let carriers: Vec<i32> = (0..half).chain(-half..0).collect();
        let limited: Vec<Point> = limited.iter().flatten().map(whole).collect();
        self.points("carriers", first, bins.len(), &bins.concat(), &carriers);
        self.points("ifft", first, bins.len(), &transformed.concat(), &[]);
        self.points("symbols", first, bins.len(), &limited, &[]);
    }

    /// Adds a whole field whose first symbol is `first`: the data if that is 1, and otherwise a header. `carriers`,
    /// unless it is empty, has the carrier of each data point.
    pub fn field(&mut self, field: &FieldTrace<Point, Sample>, first: i32, carriers: &[i32]) {
        let count = field.symbols.len();
        if first > 0 {
            self.bits("data", first, count, &field.bits);
            self.bits("scrambled", first, count, &field.scrambled);
        } else {
            self.bits("signal", first, count, &field.bits);
        }
        self.bits("encoded", first, count, &field.encoded);
        self.bits("coded", first, count, &field.coded);
        self.bits("interleaved", first, count, &field.interleaved);
        self.points("mapped", first, count, &field.points, carriers);
        self.symbols(first, &field.carriers, &field.transformed, &field.symbols);
    }

    /// Sets the stage `samples`. Symbol 1 begins at sample `start`. Symbols have the first of `lengths` before it, and
    /// the second from there.
    pub fn output(&mut self, samples: Vec<Sample>, start: usize, lengths: [usize; 2]) {
        self.output = Output { samples, start, lengths };
        self.stages.insert("samples", self.output.placed());
    }

    /// Adds the stage `oversampled`.
    pub(crate) fn oversample(&mut self, filters: &dyn Filters, width: Width) {
        let factor = filters.factor() as usize;
        let output = Output {
            samples: filters.fixed(width, Level::FULL, &self.output.samples).0,
            start: self.output.start * factor + filters.delay(),
            lengths: self.output.lengths.map(|length| length * factor),
        };
        self.stages.insert("oversampled", output.placed());
    }
}

impl Output {
    fn placed(&self) -> Vec<Placed> {
        let place = |(n, sample): (usize, &Sample)| {
            let offset = n as i64 - self.start as i64;
            let length = self.lengths[usize::from(offset >= 0)].max(1) as i64;
            let (symbol, position) = (1 + offset.div_euclid(length) as i32, offset.rem_euclid(length) as i32);
            Placed { symbol, position, value: whole(sample) }
        };
        self.samples.iter().enumerate().map(place).collect()
    }
}

fn whole(sample: &Sample) -> Point {
    Point::new(sample.re.to_bits().into(), sample.im.to_bits().into())
}
