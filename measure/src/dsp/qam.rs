//! Gray-coded square constellations of unit mean power. The first half of a point's bits gives I, the second Q; the
//! first bit of each is the sign, 1 for positive.

use num_complex::Complex64;

/// A constellation, valued by its bits a point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Modulation {
    Bpsk = 1,
    Qpsk = 2,
    Qam16 = 4,
    Qam64 = 6,
}

impl Modulation {
    /// Bits a point.
    pub fn bits(self) -> usize {
        self as usize
    }

    /// Bits on the I axis and on the Q axis.
    fn axis_bits(self) -> [usize; 2] {
        [self.bits().div_ceil(2), self.bits() / 2]
    }

    /// The RMS of the points when they lie on odd integers.
    pub fn scale(self) -> f64 {
        let power = |bits: usize| f64::from((1 << (2 * bits)) - 1) / 3.0;
        self.axis_bits().map(power).iter().sum::<f64>().sqrt()
    }

    /// The point for `bits`.
    pub fn point(self, bits: &[bool]) -> Complex64 {
        let level = |bits: &[bool]| {
            let binary = bits.iter().fold(0, |binary, &bit| 2 * binary + ((binary & 1) ^ i32::from(bit)));
            f64::from(2 * binary + 1 - (1 << bits.len()))
        };
        let (i, q) = bits.split_at(self.axis_bits()[0]);
        Complex64::new(level(i), level(q)) / self.scale()
    }

    /// The point closest to `value`.
    pub fn nearest(self, value: Complex64) -> Complex64 {
        let scale = self.scale();
        let level = |value: f64, bits: usize| {
            let top = f64::from((1 << bits) - 1);
            (2.0 * (value * scale / 2.0).floor() + 1.0).clamp(-top, top)
        };
        let [i, q] = self.axis_bits();
        Complex64::new(level(value.re, i), level(value.im, q)) / scale
    }

    /// Appends the soft bits of `value`: each one's distance from its decision boundary, times `weight`.
    pub fn demap(self, value: Complex64, weight: f64, soft: &mut Vec<f32>) {
        let value = value * self.scale();
        for (mut distance, bits) in [value.re, value.im].into_iter().zip(self.axis_bits()) {
            for rest in (0..bits).rev() {
                // A burst of interference is no better evidence than a clean point, and must not overflow.
                soft.push((distance * weight).clamp(-100.0, 100.0) as f32);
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
        for modulation in [Modulation::Bpsk, Modulation::Qpsk, Modulation::Qam16, Modulation::Qam64] {
            let (count, mut energy) = (1 << modulation.bits(), 0.0);
            for word in 0..count {
                let bits: Vec<bool> = (0..modulation.bits()).map(|n| word >> n & 1 == 1).collect();
                let point = modulation.point(&bits);
                let (noisy, mut soft) = (point + Complex64::new(0.1, -0.1), Vec::new());
                modulation.demap(noisy, 1.0, &mut soft);
                assert_eq!(soft.iter().map(|&bit| bit > 0.0).collect::<Vec<_>>(), bits);
                assert_eq!(modulation.nearest(noisy), point);
                energy += point.norm_sqr();
            }
            assert!((energy / f64::from(count) - 1.0).abs() < 1e-12);
        }
    }
}
