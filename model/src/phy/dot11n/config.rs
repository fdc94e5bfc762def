//! What is fixed when a core is built, and the number formats that follow from it.

use super::symbol::Kind;
use super::{Bandwidth, Window};
use crate::Width;
use crate::phy::dot11a;
use crate::stage::ifft::{Ifft, Rotation};
use crate::stage::limiter::Limiter;
use crate::stage::mapper::{Point, Scale};
use num_complex::Complex64;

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
