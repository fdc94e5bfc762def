//! The IFFT, the limiter and the prefix for symbols of any size and number format.
//!
//! Symbols go through the transform abreast, one in each 32-bit lane, so that no value moves between lanes.

use super::level::{Level, Loops};
use crate::Sample;
use crate::stage::ifft::{Ifft, bit_reversed};
use crate::stage::{limiter::Limiter, mapper::Point};
use fearless_simd::prelude::*;

/// The lanes of the widest vector. A level with fewer takes several turns.
const LANES: usize = 16;

/// The most bins in a symbol. An 8-bit number cannot name another.
const MOST_BINS: usize = 256;

/// A subcarrier's value or a sample: I in bits 15:0, and Q in bits 31:16.
pub type Packed = i32;

/// The point as the transform takes it.
pub fn pack(point: Point) -> Packed {
    (point.re & 0xffff) | point.im << 16
}

/// One value of each symbol.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Row([i32; LANES]);

/// One rotation, and the factors of each of its butterflies, in the order in which their results are stored.
#[derive(Clone, Debug)]
struct Step {
    shift: u32,
    /// How many bits a product has beyond 32.
    excess: u32,
    twiddles: Vec<[Point; 4]>,
}

/// Collects symbols, and writes their samples whenever it has sixteen.
#[derive(Clone, Debug)]
pub struct Abreast {
    level: Level,
    steps: Vec<Step>,
    limiter: Limiter,
    /// For each row of the transform's result, the number of its sample.
    order: Vec<u8>,
    bins: Box<[Row; MOST_BINS]>,
    /// The real and the imaginary parts, between the steps.
    work: Vec<[Row; 2]>,
    samples: Vec<Row>,
    /// Where in the frame each waiting symbol begins, and its prefix.
    waiting: Vec<(usize, usize)>,
}

/// The bins of one symbol. They keep the values of an earlier symbol until they are set.
pub struct Bins<'a> {
    rows: &'a mut [Row; MOST_BINS],
    lane: usize,
}

impl Bins<'_> {
    #[inline]
    pub fn set(&mut self, bin: u8, value: Packed) {
        self.rows[usize::from(bin)].0[self.lane % LANES] = value;
    }
}

impl Abreast {
    /// The result is that of the plain stages provided that nothing wraps in them: see [`Ifft::headroom`].
    ///
    /// # Panics
    /// If the transform has over 256 points, its input is wider than 16 bits, or a product is wider than 36.
    pub fn new(level: Level, ifft: &Ifft, limiter: Limiter) -> Self {
        let size = ifft.size();
        let steps = ifft.rotations().iter().enumerate().map(|(step, rotation)| {
            let factors = |m| [0, 2, 1, 3].map(|quarter| ifft.twiddle(step, quarter, m));
            let excess = (rotation.bits + rotation.shift).saturating_sub(32);
            Step { shift: rotation.shift, excess, twiddles: (0..size >> (2 * step + 2)).map(factors).collect() }
        });
        let steps: Vec<Step> = steps.collect();
        let fits = size <= MOST_BINS && ifft.input_bits() <= 16 && steps.iter().all(|step| step.excess <= 4);
        assert!(fits, "unsuitable IFFT");
        Self {
            level,
            steps,
            limiter,
            order: (0..size).map(|row| bit_reversed(row, size) as u8).collect(),
            bins: Box::new([Row::default(); _]),
            work: vec![Default::default(); size],
            samples: vec![Row::default(); size],
            waiting: Vec::new(),
        }
    }

    /// Sets every bin to zero. No symbol may be waiting.
    pub fn clear(&mut self) {
        self.bins.fill(Row::default());
    }

    /// Adds a symbol that begins at `start` in `frame` with a prefix of `prefix` samples, and gives its bins to be set.
    #[inline]
    pub fn symbol(&mut self, frame: &mut [Sample], start: usize, prefix: usize) -> Bins<'_> {
        if self.waiting.len() == LANES {
            self.finish(frame);
        }
        self.waiting.push((start, prefix));
        Bins { rows: &mut self.bins, lane: self.waiting.len() - 1 }
    }

    /// Writes the symbols that are waiting.
    pub fn finish(&mut self, frame: &mut [Sample]) {
        self.level.run_loops(Transform(self));
        let (rows, size) = (&self.samples, self.samples.len());
        self.level.run_loops(Periods { rows, symbols: &self.waiting, frame: bytemuck::cast_slice_mut(frame) });
        for (start, prefix) in self.waiting.drain(..) {
            frame[start..][..prefix + size].copy_within(size.., 0);
        }
    }
}

/// From a lane of the rows to each symbol's place after its prefix.
struct Periods<'a> {
    rows: &'a [Row],
    symbols: &'a [(usize, usize)],
    frame: &'a mut [[i16; 2]],
}

impl Loops for Periods<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let side = S::i32s::LEN;
        for (group, symbols) in self.symbols.chunks(side).enumerate() {
            for (number, rows) in self.rows.chunks_exact(side).enumerate() {
                let mut square = [S::i32s::splat(simd, 0); LANES];
                for (vector, row) in square.iter_mut().zip(rows) {
                    *vector = S::i32s::from_slice(simd, &row.0[group * side..][..side]);
                }
                // Each perfect shuffle moves one bit of a value's row into its column, so these transpose the square.
                for _ in 0..side.ilog2() {
                    let before = square;
                    for n in 0..side / 2 {
                        (square[2 * n], square[2 * n + 1]) = before[n].interleave(before[n + side / 2]);
                    }
                }
                for (&(start, prefix), samples) in symbols.iter().zip(&square) {
                    let place = &mut self.frame[start + prefix + number * side..][..side];
                    samples.bitcast::<S::i16s>().store_slice(place.as_flattened_mut());
                }
            }
        }
    }
}

/// From `bins` to `samples`.
struct Transform<'a>(&'a mut Abreast);

impl Loops for Transform<'_> {
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Abreast { steps, limiter, order, bins, work, samples, waiting, .. } = self.0;
        for first in (0..waiting.len()).step_by(S::i32s::LEN) {
            let lanes = first..first + S::i32s::LEN;
            for (place, row) in work.iter_mut().zip(&bins[..]) {
                let pairs = S::i32s::from_slice(simd, &row.0[lanes.clone()]);
                Values::<S>(pairs << 16 >> 16, pairs >> 16).store(place);
            }
            // A rotation's result is kept as its whole part. The halves that go with four of them add up to 2 in a
            // butterfly's first output, and cancel in the others.
            let mut halves = 0;
            for step in steps.iter() {
                step.apply(simd, work, halves);
                halves = 2;
            }

            let (shift, bits) = (limiter.shift, limiter.width.bits());
            let (least, most) = (S::i32s::splat(simd, -1 << (bits - 1)), S::i32s::splat(simd, !(-1 << (bits - 1))));
            let span = work.len() >> (2 * steps.len());
            for (part, numbers) in work.chunks_exact(span).zip(order.chunks_exact(span)) {
                // The limiter's offset reaches every output if it is added to the first input.
                let (a, b) = (Values::load(simd, &part[0]).offset(limiter.offset()), Values::load(simd, &part[1]));
                let mut outputs = match part {
                    [_, _, c, d] => radix4([a, b, Values::load(simd, c), Values::load(simd, d)]),
                    _ => [a.plus(b), a.minus(b), a, b],
                };
                outputs[0] = outputs[0].offset(span as i32 / 2);
                for (&number, Values(i, q)) in numbers.iter().zip(&outputs) {
                    let (i, q) = ((*i >> shift).max(least).min(most), (*q >> shift).max(least).min(most));
                    let words = (i << (16 - bits)) & 0xffff | q << (32 - bits);
                    words.store_slice(&mut samples[usize::from(number)].0[lanes.clone()]);
                }
            }
        }
    }
}

impl Step {
    /// The radix-4 butterflies, with `halves` added to the first output of each, and their rotation.
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, work: &mut [[Row; 2]], halves: i32) {
        let stride = self.twiddles.len();
        for part in work.chunks_exact_mut(4 * stride) {
            for (m, twiddles) in self.twiddles.iter().enumerate() {
                let [a, b, c, d] = radix4([
                    Values::load(simd, &part[m]),
                    Values::load(simd, &part[m + stride]),
                    Values::load(simd, &part[m + 2 * stride]),
                    Values::load(simd, &part[m + 3 * stride]),
                ]);
                for (quarter, values) in [a.offset(halves), b, c, d].into_iter().enumerate() {
                    self.rotate(values, twiddles[quarter]).store(&mut part[m + quarter * stride]);
                }
            }
        }
    }

    /// The whole part of the product.
    #[inline(always)]
    fn rotate<S: Simd>(&self, values: Values<S>, twiddle: Point) -> Values<S> {
        let (excess, shift) = (self.excess, self.shift - self.excess);
        let product = if excess == 0 {
            values.times(twiddle)
        } else {
            // A product that would not fit is made without its lowest bits, from the factor's high and low parts.
            let low = values.times(Point::new(twiddle.re & ((1 << excess) - 1), twiddle.im & ((1 << excess) - 1)));
            let high = values.times(Point::new(twiddle.re >> excess, twiddle.im >> excess));
            high.plus(Values(low.0 >> excess, low.1 >> excess))
        };
        Values(product.0 >> shift, product.1 >> shift)
    }
}

/// The four-point inverse transform, with its outputs in the order 0, 2, 1, 3.
#[inline(always)]
fn radix4<S: Simd>([a, b, c, d]: [Values<S>; 4]) -> [Values<S>; 4] {
    let (even_sum, odd_sum, even) = (a.plus(c), b.plus(d), a.minus(c));
    let turned = Values(d.1 - b.1, b.0 - d.0);
    [even_sum.plus(odd_sum), even_sum.minus(odd_sum), even.plus(turned), even.minus(turned)]
}

/// The real and the imaginary parts of one value of each symbol. Its arithmetic wraps.
#[derive(Clone, Copy)]
struct Values<S: Simd>(S::i32s, S::i32s);

impl<S: Simd> Values<S> {
    #[inline(always)]
    fn load(simd: S, [re, im]: &[Row; 2]) -> Self {
        Self(S::i32s::from_slice(simd, &re.0[..S::i32s::LEN]), S::i32s::from_slice(simd, &im.0[..S::i32s::LEN]))
    }

    #[inline(always)]
    fn store(self, [re, im]: &mut [Row; 2]) {
        self.0.store_slice(&mut re.0[..S::i32s::LEN]);
        self.1.store_slice(&mut im.0[..S::i32s::LEN]);
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }

    /// Adds `constant` to both rails.
    #[inline(always)]
    fn offset(self, constant: i32) -> Self {
        Self(self.0 + constant, self.1 + constant)
    }

    #[inline(always)]
    fn times(self, factor: Point) -> Self {
        Self(self.0 * factor.re - self.1 * factor.im, self.0 * factor.im + self.1 * factor.re)
    }
}
