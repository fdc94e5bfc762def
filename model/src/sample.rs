//! Output samples and their width.

use crate::Error;
use fixed::types::I1F15;
use num_complex::{Complex, Complex64};

/// One output sample. Full scale is 1, and a DAC narrower than 16 bits takes the upper bits; the rest are zero.
pub type Sample = Complex<I1F15>;

/// The DAC's width: 8 to 16 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Width(u32);

impl Width {
    /// Checks a width in bits.
    pub fn new(bits: u32) -> Result<Self, Error> {
        match bits {
            8..=16 => Ok(Self(bits)),
            _ => Err(Error::new("sample width", bits, "8 to 16 bits")),
        }
    }

    /// The number of bits.
    pub fn bits(self) -> u32 {
        self.0
    }

    /// The sample whose rails are the given DAC codes, each held to the range of this width.
    pub fn saturate(self, code: Complex<i32>) -> Sample {
        let limit = 1 << (self.0 - 1);
        map_rails(code, |rail| I1F15::from_bits((rail.clamp(-limit, limit - 1) << (16 - self.0)) as i16))
    }

    /// How many samples have a rail at an end of this width's range, as one that was saturated has.
    pub fn count_full_scale(self, samples: &[Sample]) -> usize {
        let largest = i16::MAX >> (16 - self.0) << (16 - self.0);
        // The complement of the lowest code is above `largest`, and that of the next is below it.
        let size = |rail: &i16| rail ^ (rail >> 15);
        let rails: &[i16] = bytemuck::cast_slice(samples);
        // Few frames have any, and the extremes are found many rails at a time.
        let (low, high) = crate::fast::extremes(rails);
        if size(&low).max(high) < largest {
            return 0;
        }
        rails.chunks(2).filter(|sample| sample.iter().any(|rail| size(rail) >= largest)).count()
    }

    /// The two's-complement DAC codes of a sample.
    pub fn code(self, sample: Sample) -> Complex<i32> {
        map_rails(sample, |rail| i32::from(rail.to_bits()) >> (16 - self.0))
    }

    /// The sample nearest to `value`, on the scale where full scale is 1.
    pub fn quantise(self, value: Complex64) -> Sample {
        let scale = f64::from(1 << (self.0 - 1));
        self.saturate(map_rails(value, |rail| (rail * scale).round() as i32))
    }
}

impl Default for Width {
    fn default() -> Self {
        Self(12)
    }
}

/// Applies `f` to I and to Q.
pub fn map_rails<T, U>(value: Complex<T>, f: impl Fn(T) -> U) -> Complex<U> {
    Complex::new(f(value.re), f(value.im))
}

/// A sample as the cores send it: I in bits 15:0, Q in bits 31:16.
pub fn to_word(sample: Sample) -> u32 {
    u32::from(sample.re.to_bits() as u16) | u32::from(sample.im.to_bits() as u16) << 16
}

/// The inverse of [`to_word`].
pub fn from_word(word: u32) -> Sample {
    map_rails(Complex::new(word, word >> 16), |rail| I1F15::from_bits(rail as i16))
}

/// A sample's exact value, on the scale where full scale is 1.
pub fn to_float(sample: Sample) -> Complex64 {
    map_rails(sample, I1F15::to_num)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_outside_8_to_16_are_refused() {
        assert!(Width::new(8).is_ok() && Width::new(16).is_ok() && Width::new(7).is_err());
        assert_eq!(Width::new(17).unwrap_err().to_string(), "sample width 17 is not allowed: use 8 to 16 bits");
    }

    #[test]
    fn words_are_left_justified_with_i_in_the_low_half() {
        let sample = Width::default().saturate(Complex::new(1, -2));
        assert_eq!(to_word(sample), 0xffe0_0010);
        assert_eq!(from_word(0xffe0_0010), sample);
        assert_eq!(Width::default().code(sample), Complex::new(1, -2));
    }

    #[test]
    fn only_the_ends_of_the_range_count_as_full_scale() {
        for width in (8..=16).map(|bits| Width::new(bits).unwrap()) {
            let end = 1 << (width.bits() - 1);
            let codes = [(end - 2, 1 - end), (end - 1, 0), (0, -end), (end, end)];
            let samples = codes.map(|(i, q)| width.saturate(Complex::new(i, q)));
            assert_eq!([&samples[..1], &samples[..]].map(|some| width.count_full_scale(some)), [0, 3]);
        }
    }

    #[test]
    fn values_past_full_scale_saturate() {
        let sample = Width::default().quantise(Complex64::new(1.5, -1.5));
        assert_eq!(to_word(sample), 0x8000_7ff0);
    }
}
