//! Gray-coded square constellations of unit mean power. The first half of a point's bits gives I, the second Q; the
//! first bit of each is the sign, 1 for positive.

use num_complex::Complex64;

/// What is known of a bit: positive for 1, negative for 0, and 0 if nothing is. It is within ±[`SUREST`].
pub type Soft = i16;
/// The soft value of a clean point's least sure bit, on a carrier of the usual power.
pub const UNIT: f32 = 32.0;
/// A burst of interference is no better evidence than this, and must not overflow the decoders.
pub const SUREST: Soft = 511;

/// Adding this leaves a number's nearest integer in its lowest bits, which is quicker than a cast.
pub const ROUNDER: f32 = (3 << 22) as f32;

/// A `distance` in [`UNIT`]s as a soft bit. It is rounded away from 0, so that a deep fade leaves a bit its sign.
#[inline(always)]
fn soften(distance: f32) -> Soft {
    const MOST: f32 = (SUREST - 1) as f32;
    ((distance * UNIT).clamp(-MOST, MOST) + 0.5_f32.copysign(distance) + ROUNDER).to_bits() as Soft
}

/// A constellation, valued by its bits a point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Modulation {
    Bpsk = 1,
    Qpsk = 2,
    Qam16 = 4,
    Qam64 = 6,
    Qam256 = 8,
    Qam1024 = 10,
}

impl Modulation {
    #[cfg(test)]
    pub const ALL: [Self; 6] = [Self::Bpsk, Self::Qpsk, Self::Qam16, Self::Qam64, Self::Qam256, Self::Qam1024];

    /// Bits a point.
    pub fn bits(self) -> usize {
        self as usize
    }

    /// Bits on the I axis and on the Q axis.
    #[inline]
    fn axis_bits(self) -> [usize; 2] {
        [self.bits().div_ceil(2), self.bits() / 2]
    }

    /// The RMS of the points when they lie on odd integers.
    #[inline]
    pub fn scale(self) -> f64 {
        // An axis of n bits has a mean power of (4^n - 1) / 3.
        match self {
            Self::Bpsk => 1.0,
            Self::Qpsk => 2_f64.sqrt(),
            Self::Qam16 => 10_f64.sqrt(),
            Self::Qam64 => 42_f64.sqrt(),
            Self::Qam256 => 170_f64.sqrt(),
            Self::Qam1024 => 682_f64.sqrt(),
        }
    }

    /// The outermost point when they lie on odd integers.
    #[inline]
    pub fn top(self) -> Complex64 {
        let [i, q] = self.axis_bits().map(|bits| f64::from((1 << bits) - 1));
        Complex64::new(i, q)
    }

    /// The point for `bits`.
    #[inline]
    pub fn point(self, bits: &[bool]) -> Complex64 {
        let level = |bits: &[bool]| {
            let binary = bits.iter().fold(0, |binary, &bit| 2 * binary + ((binary & 1) ^ i32::from(bit)));
            f64::from(2 * binary + 1 - (1 << bits.len()))
        };
        let (i, q) = bits.split_at(self.axis_bits()[0]);
        Complex64::new(level(i), level(q)) / self.scale()
    }

    /// The point closest to `value`.
    #[inline]
    pub fn nearest(self, value: Complex64) -> Complex64 {
        let (scale, top) = (self.scale(), self.top());
        // The cast rounds down, as the distance from the lowest level is not negative.
        let level =
            |value: f64, top: f64| 2.0 * f64::from(((value * scale).clamp(-top, top) + top + 1.0) as u8 / 2) - top;
        Complex64::new(level(value.re, top.re), level(value.im, top.im)) / scale
    }

    /// Appends the soft bits of `value`: each one's distance from its decision boundary, times `weight`.
    #[inline]
    pub fn demap(self, value: Complex64, weight: f64, soft: &mut Vec<Soft>) {
        let value = value * self.scale();
        for (mut distance, bits) in [value.re, value.im].into_iter().zip(self.axis_bits()) {
            for rest in (0..bits).rev() {
                soft.push(soften((distance * weight) as f32));
                distance = f64::from(1 << rest) - distance.abs();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_have_unit_power_and_demap_to_their_bits() {
        for modulation in Modulation::ALL {
            let (count, mut energy) = (1 << modulation.bits(), 0.0);
            for word in 0..count {
                let bits: Vec<bool> = (0..modulation.bits()).map(|n| word >> n & 1 == 1).collect();
                let point = modulation.point(&bits);
                let (noisy, mut soft) = (point + Complex64::new(0.7, -0.7) / modulation.scale(), Vec::new());
                modulation.demap(noisy, 1.0, &mut soft);
                assert_eq!(soft.iter().map(|&bit| bit > 0).collect::<Vec<_>>(), bits);
                assert_eq!(modulation.nearest(noisy), point);
                energy += point.norm_sqr();
            }
            assert!((energy / f64::from(count) - 1.0).abs() < 1e-12);
        }
    }
}
