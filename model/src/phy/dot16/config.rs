//! What is fixed when a core is built, and the number formats that follow from it.

use super::{FULL_SCALE, SubchannelPreamble, symbol::SIZE};
use crate::stage::ifft::{Ifft, Rotation};
use crate::stage::{limiter::Limiter, mapper::Scale};
use crate::{Error, Width};

/// A channel's width. It sets the sample rate, and nothing else. The default is 7 MHz.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bandwidth {
    hz: u64,
}

/// The sampling factor of a width that is a multiple of so many Hz. The first that fits applies.
const FACTORS: [(u64, (u64, u64)); 5] = [
    (1_750_000, (8, 7)),
    (1_500_000, (86, 75)),
    (1_250_000, (144, 125)),
    (2_750_000, (316, 275)),
    (2_000_000, (57, 50)),
];

impl Bandwidth {
    /// Checks a width in MHz, and rounds it to 1 Hz.
    pub fn from_mhz(mhz: f64) -> Result<Self, Error> {
        match (0.1..=100.0).contains(&mhz) {
            true => Ok(Self { hz: (mhz * 1e6).round() as u64 }),
            false => Err(Error::new("bandwidth", format!("{mhz:?}"), "0.1 to 100 MHz")),
        }
    }

    /// The width in MHz.
    pub fn mhz(self) -> f64 {
        self.hz as f64 / 1e6
    }

    /// Samples a second: the width times its sampling factor, rounded down to a multiple of 8 kHz.
    pub fn sample_rate(self) -> u32 {
        let factor = FACTORS.into_iter().find(|&(step, _)| self.hz.is_multiple_of(step));
        let (numerator, denominator) = factor.map_or((8, 7), |(_, factor)| factor);
        (self.hz * numerator / denominator / 8000 * 8000) as u32
    }
}

impl Default for Bandwidth {
    fn default() -> Self {
        Self { hz: 7_000_000 }
    }
}

/// The options of a core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Config {
    /// The DAC's width.
    pub width: Width,
    /// The channel's width.
    pub bandwidth: Bandwidth,
    /// The table P_SUB. Without it, subchannelized bursts have no preamble.
    pub subchannel_preamble: Option<SubchannelPreamble>,
}

impl Config {
    /// Samples a second.
    pub fn sample_rate(self) -> u32 {
        self.bandwidth.sample_rate()
    }

    fn is_narrow(self) -> bool {
        self.width.bits() <= 12
    }

    /// The IFFT's output is 2 bits finer than the widest DAC that its arithmetic serves. With 1 bit, as in 802.11a,
    /// a single subchannel would have over 1 dB more error.
    fn ifft_fraction_bits(self) -> u32 {
        if self.is_narrow() { 13 } else { 17 }
    }

    /// The scale of the constellation points.
    pub fn scale(self) -> Scale {
        if self.is_narrow() { Scale::NARROW } else { Scale::WIDE }
    }

    /// The width of a carrier's rail. The long preamble needs a bit more than the constellations do.
    pub fn point_bits(self) -> u32 {
        self.scale().bits() + 1
    }

    /// The fixed-point transform.
    ///
    /// The first rotation's amplitude is whatever brings the output to [`FULL_SCALE`]. The others are those whose
    /// twiddles fall nearest to whole numbers, among amplitudes with factors of 10 bits (narrow) or 15 bits (wide).
    pub fn ifft(self) -> Ifft {
        let rotation = |amplitude: f64, shift: u32, bits: u32| Rotation { amplitude, shift, bits };
        let (shift, bits, later) = if self.is_narrow() {
            (10, 14, [rotation(354.9, 10, 14), rotation(447.0, 10, 15)])
        } else {
            (12, 17, [rotation(10314.0, 14, 17), rotation(11482.0, 14, 19)])
        };
        let gain = f64::from(1 << self.ifft_fraction_bits()) / (FULL_SCALE * SIZE as f64 * self.scale().0);
        let later_gain: f64 = later.iter().map(|later| later.amplitude / f64::from(1 << later.shift)).product();
        let first = rotation(gain / later_gain * f64::from(1 << shift), shift, bits);
        Ifft::new(SIZE, self.point_bits(), &[first, later[0], later[1]]).expect("the formats above are valid")
    }

    /// The step from the IFFT's output to the DAC's width.
    pub fn limiter(self) -> Limiter {
        Limiter { shift: self.ifft_fraction_bits() + 1 - self.width.bits(), width: self.width }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_of_widths_has_its_sampling_factor() {
        let rates =
            [3.5, 7.0, 10.0, 20.0, 3.0, 5.5, 8.0, 1.0].map(|mhz| Bandwidth::from_mhz(mhz).unwrap().sample_rate());
        assert_eq!(rates.map(|hz| hz / 1000), [4000, 8000, 11520, 23040, 3440, 6320, 9120, 1136]);
        assert_eq!((Bandwidth::default().mhz(), Config::default().sample_rate()), (7.0, 8_000_000));
        assert!([0.0, -7.0, 101.0, f64::NAN].iter().all(|&mhz| Bandwidth::from_mhz(mhz).is_err()));
    }
}
