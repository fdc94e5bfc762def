//! Between a symbol's coded bits and its points, by one table that holds every permutation and repetition between them.
//!
//! The arithmetic works on planes: the first plane has the first bit of every I and every Q, the next one the second.
//! The table moves one word at a time, so each word holds the bits of several symbols.

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::{f32x8, i32x8, prelude::*};
use num_complex::Complex32;

use super::bits::Interleaver;
use super::qam::{Modulation, ROUNDER, SUREST, Soft, UNIT};
use super::simd::kernel;
use super::{channel::Streams, rows::Rows, single::doubled, slot::Slot};

/// Where a coded bit is sent.
#[derive(Clone, Copy)]
pub struct Position {
    /// Among all the bits of the symbol's data carriers, by rising carrier and then by stream.
    pub bit: usize,
    pub is_inverted: bool,
}

pub struct Mapper {
    pub modulation: Modulation,
    pub streams: Streams,
    carriers: usize,
    /// Coded bits in a symbol.
    pub coded_bits: usize,
    /// Where each is in the planes.
    first: Vec<u16>,
    /// The same for each further copy of them all, and whether the bit is inverted there.
    copies: Vec<(u16, bool)>,
}

impl Mapper {
    /// For a symbol of `carriers` with data at `places`. `positions` has those of its `coded_bits`, of which none is
    /// inverted, and then those of any further copies.
    pub fn new(
        modulation: Modulation,
        streams: Streams,
        (carriers, places): (usize, &[usize]),
        coded_bits: usize,
        positions: &[Position],
    ) -> Self {
        let mut this = Self { modulation, streams, carriers, coded_bits, first: Vec::new(), copies: Vec::new() };
        let (plane, planes) = this.planes();
        let index = |position: &Position| {
            let (point, bit) = (position.bit / modulation.bits(), position.bit % modulation.bits());
            let at = point / places.len() * carriers + places[point % places.len()];
            (bit % planes * plane + 2 * at + bit / planes) as u16
        };
        this.first = positions[..coded_bits].iter().map(index).collect();
        this.copies = positions[coded_bits..].iter().map(|position| (index(position), position.is_inverted)).collect();
        this
    }

    /// For one stream whose interleaved bits fill the `places` once, or several times over.
    pub fn interleaved(modulation: Modulation, carriers: usize, places: &[usize], interleaver: &Interleaver) -> Self {
        let count = interleaver.places().len();
        let copies = (0..places.len() * modulation.bits()).step_by(count);
        let bits = copies.flat_map(|first| interleaver.places().iter().map(move |bit| first + bit));
        let positions: Vec<Position> = bits.map(|bit| Position { bit, is_inverted: false }).collect();
        Self::new(modulation, Streams::One, (carriers, places), count, &positions)
    }

    /// The length of a plane, which is a whole number of vectors, and how many there are.
    fn planes(&self) -> (usize, usize) {
        ((2 * self.streams.spatial() * self.carriers).next_multiple_of(8), self.modulation.bits().div_ceil(2))
    }

    /// For so many `symbols` of one frame. A point's bits count in proportion to its weight.
    pub fn demapper(&self, weights: &[f64], symbols: usize) -> Demapper<'_> {
        let (plane, planes) = self.planes();
        let copies = 1 + self.copies.len() / self.coded_bits;
        let usual = (copies as f64 * weights.iter().sum::<f64>() / weights.len() as f64).max(f64::MIN_POSITIVE);
        Demapper {
            mapper: self,
            weights: doubled(weights.iter().map(|weight| weight / usual * f64::from(UNIT))),
            planes: vec![0; (plane * planes).next_power_of_two()],
            waiting: 0,
            words: vec![0; self.coded_bits],
            soft: Vec::with_capacity(symbols * self.coded_bits),
        }
    }

    /// The symbols in `slots` that carry the `coded` bits, with room for `spare` more.
    pub fn map(&self, coded: &[bool], slots: &[Slot], spare: usize) -> Rows {
        let (carriers, (plane, count)) = (self.carriers, self.planes());
        let width = self.streams.space_time() * carriers;
        let (mut symbols, mut points) = (Rows::new(width, slots.len() + spare), vec![Complex32::ZERO; width + 4]);
        let (mut planes, mut words) = (vec![0; (plane * count).next_power_of_two()], vec![0; self.coded_bits]);
        let step = self.modulation.scale().recip() as f32;
        let steps = [step, if self.modulation == Modulation::Bpsk { 0.0 } else { step }];
        let whole = slots.len().min(coded.len() / self.coded_bits);
        for eight in coded[..whole * self.coded_bits].chunks(8 * self.coded_bits) {
            stack(eight, &mut words);
            scatter(&words, &self.first, &mut planes);
            for copy in self.copies.chunks_exact(self.coded_bits) {
                for (&(at, is_inverted), &word) in copy.iter().zip(&words) {
                    planes[usize::from(at)] = if is_inverted { !word } else { word }.into();
                }
            }
            for symbol in 0..eight.len() / self.coded_bits {
                levels(&planes[..plane * count], symbol as u32, steps, &mut points[..plane / 2]);
                symbols.push(&points[..width]);
            }
        }
        if self.streams == Streams::Coded {
            let mut pairs = symbols.iter_mut();
            while let (Some(first), Some(second)) = (pairs.next(), pairs.next()) {
                for at in 0..carriers {
                    (first[carriers + at], second[carriers + at]) = (-second[at].conj(), first[at].conj());
                }
            }
        }
        symbols.iter_mut().zip(slots).for_each(|(symbol, slot)| slot.pilots.insert(carriers, symbol));
        symbols
    }
}

pub struct Demapper<'a> {
    mapper: &'a Mapper,
    /// For each I and each Q.
    weights: Vec<f32>,
    /// Each word has the soft bits of two symbols, the first in its lower half.
    planes: Vec<i32>,
    /// How many symbols those have now.
    waiting: u32,
    /// The same words in the order of the coded bits.
    words: Vec<i32>,
    soft: Vec<Soft>,
}

impl Demapper<'_> {
    /// Takes the `points` of the next symbol.
    pub fn add(&mut self, points: &[Complex32]) {
        let ((plane, count), scale) = (self.mapper.planes(), self.mapper.modulation.scale() as f32);
        soft_planes(cast_slice(points), scale, &self.weights, 16 * self.waiting, &mut self.planes[..plane * count]);
        self.waiting += 1;
        if self.waiting == 2 {
            self.pass_on();
        }
    }

    /// The soft bits of all the symbols.
    pub fn finish(mut self) -> Vec<Soft> {
        self.pass_on();
        self.soft
    }

    fn pass_on(&mut self) {
        let Self { mapper, planes, words, soft, .. } = self;
        gather(planes, &mapper.first, words);
        for shift in (0..std::mem::take(&mut self.waiting)).map(|symbol| 16 * symbol) {
            let start = soft.len();
            soft.resize(start + words.len(), 0);
            unstack(words, shift, &mut soft[start..]);
            for copy in mapper.copies.chunks_exact(mapper.coded_bits) {
                for (sum, &(at, is_inverted)) in soft[start..].iter_mut().zip(copy) {
                    let bit = (planes[usize::from(at)] >> shift) as Soft;
                    *sum = (*sum + if is_inverted { -bit } else { bit }).clamp(-SUREST, SUREST);
                }
            }
        }
    }
}

/// Puts each of `words` in its place. The length of `planes` is a power of two, so that a mask can stand in for the
/// check of each place, which takes longer than the move.
fn scatter(words: &[u8], places: &[u16], planes: &mut [i32]) {
    let Some(mask) = planes.len().checked_sub(1) else { return };
    places.iter().zip(words).for_each(|(&at, &word)| planes[usize::from(at) & mask] = word.into());
}

/// The reverse.
fn gather(planes: &[i32], places: &[u16], words: &mut [i32]) {
    let Some(mask) = planes.len().checked_sub(1) else { return };
    // Four are stored at once.
    let ((fours, rest), (places, last)) = (words.as_chunks_mut::<4>(), places.as_chunks::<4>());
    let word = |at: u16| planes[usize::from(at) & mask];
    fours.iter_mut().zip(places).for_each(|(four, &[a, b, c, d])| *four = [word(a), word(b), word(c), word(d)]);
    rest.iter_mut().zip(last).for_each(|(out, &at)| *out = word(at));
}

kernel!(
    /// Gives each of `words` one bit from each of up to eight `symbols`, the first lowest.
    fn stack(_simd: S, symbols: &[bool], words: &mut [u8]) {
        words.fill(0);
        for bits in symbols.chunks_exact(words.len()).rev() {
            for (word, &bit) in words.iter_mut().zip(bits) {
                *word = *word << 1 | u8::from(bit);
            }
        }
    }
);

kernel!(
    /// The halves of `words` that `shift` leads to.
    fn unstack(_simd: S, words: &[i32], shift: u32, soft: &mut [Soft]) {
        for (soft, word) in soft.iter_mut().zip(words) {
            *soft = (word >> shift) as Soft;
        }
    }
);

kernel!(
    /// Puts each bit's distance from its decision boundary, times its weight, into the half of its word that `shift`
    /// leads to. It is rounded away from 0, so that a deep fade leaves a bit its sign.
    fn soft_planes(simd: S, values: &[f32], scale: f32, weights: &[f32], shift: u32, planes: &mut [i32]) {
        const MOST: f32 = (SUREST - 1) as f32;
        let (plane, half) = (values.len().next_multiple_of(8), f32x8::splat(simd, 0.5));
        let (outermost, kept) = ((1 << (planes.len() / plane - 1)) as f32, i32x8::splat(simd, (1 << shift) - 1));
        for at in (0..plane).step_by(8) {
            // The last vector overlaps the one before.
            let at = at.min(values.len() - 8);
            let weight = f32x8::from_slice(simd, &weights[at..at + 8]);
            let mut distance = (f32x8::from_slice(simd, &values[at..at + 8]) * scale).max(-1e6).min(1e6);
            let (mut boundary, mut at) = (f32x8::splat(simd, outermost), at);
            while let Some(words) = planes.get_mut(at..at + 8) {
                let soft: i32x8<S> =
                    ((distance * weight).max(-MOST).min(MOST) + half.copysign(distance) + ROUNDER).bitcast();
                (i32x8::from_slice(simd, words) & kept | soft << shift).store_slice(words);
                (distance, boundary, at) = (boundary - distance.abs(), boundary * half, at + plane);
            }
        }
    }
);

kernel!(
    /// The points whose Gray codes are in bit number `symbol` of `planes`. Their levels are the odd multiples of `steps`.
    fn levels(simd: S, planes: &[i32], symbol: u32, steps: [f32; 2], points: &mut [Complex32]) {
        let (values, steps) = (cast_slice_mut::<_, f32>(points), f32x8::from_fn(simd, |at| steps[at % 2]));
        let (plane, zero) = (values.len(), i32x8::splat(simd, 0));
        let top: i32 = (1 << (planes.len() / plane)) - 1;
        for (number, values) in values.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let (mut at, mut binary, mut rank) = (8 * number, zero, zero);
            while let Some(words) = planes.get(at..at + 8) {
                binary ^= i32x8::from_slice(simd, words);
                (rank, at) = (rank + rank + (binary & (1_i32 << symbol)), at + plane);
            }
            let level: f32x8<S> = (((rank + rank) >> symbol) - top).to_float();
            (level * steps).store_array(values);
        }
    }
);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{simd::at_every_level, single::widen, slot::Pilots};

    #[test]
    fn the_planes_agree_with_the_plain_formulas_at_every_level() {
        for (modulation, carriers) in Modulation::ALL.into_iter().zip(24..) {
            let (places, bits) = ((carriers - 24..carriers).collect::<Vec<_>>(), 24 * modulation.bits());
            let interleaver = Interleaver::new(bits, 12, modulation);
            let mapper = Mapper::interleaved(modulation, carriers, &places, &interleaver);
            let slots = [Slot { time: 0, pilots: Pilots::default() }; 11];
            let coded: Vec<bool> = (0..slots.len() * bits).map(|n| n * n % 17 < 8).collect();
            let symbols = at_every_level(|| mapper.map(&coded, &slots, 0).flat().to_vec());
            let points = symbols.chunks(carriers).flat_map(|symbol| &symbol[carriers - 24..]);
            let mut plain = Vec::new();
            for (&point, bits) in points.zip(interleaver.apply(&coded).chunks(modulation.bits())) {
                assert!((widen(point) - modulation.point(bits)).norm() < 2.0 * f64::from(f32::EPSILON));
                modulation.demap(widen(point), 1.0, &mut plain);
            }
            let soft = at_every_level(|| {
                let mut demapper = mapper.demapper(&vec![3.0; carriers], slots.len());
                symbols.chunks(carriers).for_each(|symbol| demapper.add(symbol));
                demapper.finish()
            });
            assert_eq!(soft.iter().map(|&bit| bit > 0).collect::<Vec<_>>(), coded);
            assert!(soft.iter().zip(interleaver.undo(&plain)).all(|(soft, plain)| soft.abs_diff(plain) <= 1));
        }
    }
}
