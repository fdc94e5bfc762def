//! What is known of a symbol before it is decoded: its time and its pilots.

use num_complex::Complex32;

use super::qam::Modulation;
use super::single::{narrow, widen};

/// A symbol's pilots, each 1 or -1. It is collected from their places, which are under 256, and their values.
#[derive(Clone, Copy, Default)]
pub struct Pilots {
    places: [u8; 16],
    count: u8,
    /// For each of two space-time streams, a bit for each pilot that is -1.
    negative: [u16; 2],
}

impl FromIterator<(usize, f64)> for Pilots {
    fn from_iter<I: IntoIterator<Item = (usize, f64)>>(pilots: I) -> Self {
        pilots.into_iter().fold(Self::default(), |mut this, (place, value)| {
            this.places[usize::from(this.count)] = place as u8;
            this.negative = this.negative.map(|bits| bits | u16::from(value < 0.0) << this.count);
            Self { count: this.count + 1, ..this }
        })
    }
}

impl Pilots {
    /// The same, with the values of `second` on the second space-time stream.
    pub fn beside(self, second: Self) -> Self {
        Self { negative: [self.negative[0], second.negative[0]], ..self }
    }

    /// The same times `polarity`, which is 1 or -1.
    pub fn times(self, polarity: f64) -> Self {
        Self { negative: self.negative.map(|bits| if polarity < 0.0 { !bits } else { bits }), ..self }
    }

    #[inline]
    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.places[..self.count.into()].iter().map(|&place| place.into())
    }

    /// The value of pilot `number` on a space-time `stream`.
    #[inline]
    pub fn value(&self, stream: usize, number: usize) -> f64 {
        f64::from(1 - 2 * i32::from(self.negative[stream] >> number & 1))
    }

    /// Those of `carriers` places that carry data.
    pub fn data_places(&self, carriers: usize) -> impl Iterator<Item = usize> + use<> {
        let mut taken = [0_u64; 4];
        self.places().for_each(|at| taken[at / 64] |= 1 << (at % 64));
        (0..carriers).filter(move |at| taken[at / 64] >> (at % 64) & 1 == 0)
    }

    /// Puts the pilots into `symbol`, which has `carriers` values for each space-time stream.
    pub fn insert(&self, carriers: usize, symbol: &mut [Complex32]) {
        for (stream, values) in symbol.chunks_exact_mut(carriers).enumerate() {
            self.places().enumerate().for_each(|(number, at)| values[at] = (self.value(stream, number) as f32).into());
        }
    }

    /// The symbol of one stream that is closest to `points`.
    pub fn nearest(&self, modulation: Modulation, points: &[Complex32]) -> Vec<Complex32> {
        let mut nearest: Vec<Complex32> =
            points.iter().map(|&point| narrow(modulation.nearest(widen(point)))).collect();
        self.insert(points.len(), &mut nearest);
        nearest
    }
}

#[derive(Clone, Copy)]
pub struct Slot {
    /// When the symbol is due, after its prefix, in samples from the frame's start.
    pub time: i64,
    pub pilots: Pilots,
}
