//! What is fixed when a core is built, and the number formats that follow from it.

use super::symbol::Kind;
use super::{FULL_SCALE, Window};
use crate::phy::dot11a;
use crate::stage::ifft::{Ifft, Rotation};
use crate::stage::limiter::Limiter;
use crate::stage::mapper::{Point, Scale};
use crate::{Error, Width};
use num_complex::Complex64;

/// The channel's width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bandwidth {
    /// 20 MHz.
    #[default]
    Mhz20,
    /// 40 MHz.
    Mhz40,
}

impl Bandwidth {
    /// Both widths.
    pub const ALL: [Self; 2] = [Self::Mhz20, Self::Mhz40];

    /// The width of so many MHz.
    pub fn from_mhz(mhz: u32) -> Result<Self, Error> {
        let bandwidth = Self::ALL.into_iter().find(|bandwidth| bandwidth.mhz() == mhz);
        bandwidth.ok_or_else(|| Error::new("bandwidth", mhz, "20 or 40 MHz"))
    }

    /// The number of 20 MHz channels, by which every count of samples is multiplied.
    pub fn channels(self) -> usize {
        match self {
            Self::Mhz20 => 1,
            Self::Mhz40 => 2,
        }
    }

    /// The width in MHz.
    pub fn mhz(self) -> u32 {
        20 * self.channels() as u32
    }

    /// Samples a second.
    pub fn sample_rate(self) -> u32 {
        self.mhz() * 1_000_000
    }

    /// The IFFT's size.
    pub fn size(self) -> usize {
        dot11a::symbol::SIZE * self.channels()
    }

    /// The samples in a cyclic prefix.
    pub fn prefix(self, short_gi: bool) -> usize {
        self.size() / if short_gi { 8 } else { 4 }
    }

    /// The factor of the inverse transform's sum that gives a legacy symbol the power of 802.11a. Full scale is 1.
    pub fn gain(self) -> f64 {
        1.0 / (dot11a::symbol::SIZE as f64 * FULL_SCALE * (self.channels() as f64).sqrt())
    }
}

/// The options of a core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Config {
    /// The DAC's width.
    pub width: Width,
    /// How fields are joined.
    pub window: Window,
    /// The channel's width.
    pub bandwidth: Bandwidth,
}

impl Config {
    /// The 802.11a core whose samples equal those of a legacy frame at 20 MHz.
    pub fn legacy(self) -> dot11a::Config {
        dot11a::Config { width: self.width, window: self.window, dialect: dot11a::Dialect::Standard }
    }

    /// The scale of the points: twice 802.11a's, since tone scaling moves the HT levels away from whole numbers.
    pub fn scale(self) -> Scale {
        Scale(2.0 * self.legacy().scale().0)
    }

    /// The point for a value in a symbol of this kind. Legacy levels are exactly twice those of 802.11a.
    pub fn quantise(self, kind: Kind, value: Complex64) -> Point {
        if kind.is_legacy() { self.legacy().scale().quantise(value) * 2 } else { self.scale().quantise(value) }
    }

    /// The fixed-point transform. Its input has one bit more than a constellation needs, for HT-STF.
    ///
    /// At 20 MHz it is 802.11a's, and drops the extra bit of the [`scale`](Self::scale) in the first rotation.
    pub fn ifft(self) -> Ifft {
        let legacy = self.legacy().ifft();
        let mut rotations = legacy.rotations().to_vec();
        rotations[0].shift += 1;
        if self.bandwidth == Bandwidth::Mhz40 {
            let second = rotations[1];
            rotations.push(Rotation { bits: second.bits + 1, ..second });
            if self.legacy().scale() == Scale::NARROW {
                rotations[0].bits += 1;
                rotations[1] = Rotation { amplitude: 1024.0, shift: 11, bits: 15 };
            }
            let gain = |rotation: &Rotation| rotation.amplitude / f64::from(1 << rotation.shift);
            rotations[0].amplitude *= gain(&second) / (gain(&rotations[1]) * gain(&rotations[2]) * 2_f64.sqrt());
        }
        Ifft::new(self.bandwidth.size(), self.scale().bits() + 1, &rotations).expect("the formats above are valid")
    }

    /// The step from the IFFT's output to the DAC's width.
    pub fn limiter(self) -> Limiter {
        self.legacy().limiter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_rate_is_the_width() {
        assert_eq!(Bandwidth::ALL.map(Bandwidth::sample_rate), [20_000_000, 40_000_000]);
    }

    #[test]
    fn another_bandwidth_is_refused() {
        assert_eq!(Bandwidth::from_mhz(40), Ok(Bandwidth::Mhz40));
        assert_eq!(Bandwidth::from_mhz(80).unwrap_err().to_string(), "bandwidth 80 is not allowed: use 20 or 40 MHz");
    }
}
