//! What is fixed when a core is built, and the number formats that follow from it.

use super::{FULL_SCALE, PhyOption};
use crate::Width;
use crate::stage::bits::BitOrder;
use crate::stage::ifft::{Ifft, Rotation};
use crate::stage::{limiter::Limiter, mapper::Scale};

/// Which text of the standard to follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Dialect {
    /// The published standard.
    #[default]
    Standard,
    /// The draft of Annex K, which no real receiver understands. It has another bit order, and the inverse interleaver.
    /// The draft prints no training fields, so they are the standard's.
    Draft,
}

impl Dialect {
    /// The order in which a PSDU octet is sent.
    pub fn bit_order(self) -> BitOrder {
        match self {
            Self::Standard => BitOrder::LsbFirst,
            Self::Draft => BitOrder::MsbFirst,
        }
    }
}

/// The options of a core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Config {
    /// The DAC's width.
    pub width: Width,
    /// The number of tones.
    pub option: PhyOption,
    /// The standard or its draft.
    pub dialect: Dialect,
}

/// The steps that stand for 1 after each rotation but the last. They fill 14 bits, so that the next sums of four fit a
/// 16-bit multiplier at every width.
const INNER_SCALES: [f64; 2] = [1400.0, 400.0];

impl Config {
    /// One line for whatever is unconfirmed in every frame of this core.
    pub fn warnings(self) -> Vec<&'static str> {
        self.option.tables().warning.into_iter().collect()
    }

    /// The IFFT's output is 1 bit finer than the widest DAC that its arithmetic serves.
    fn ifft_fraction_bits(self) -> u32 {
        if self.width.bits() <= 12 { 12 } else { 16 }
    }

    /// The scale of the constellation points.
    pub fn scale(self) -> Scale {
        Scale::WIDE
    }

    /// The fixed-point transform. The last rotation brings the output to [`FULL_SCALE`].
    pub fn ifft(self) -> Ifft {
        let (size, fraction_bits) = (self.option.size(), self.ifft_fraction_bits());
        let shift = if fraction_bits == 12 { 14 } else { 13 };
        let last = (f64::from(1 << fraction_bits) / (FULL_SCALE * (size as f64).sqrt()), fraction_bits + 2);
        let inner = INNER_SCALES.into_iter().take((size.ilog2() as usize - 3) / 2).map(|scale| (scale, 14));
        let rotations = inner.chain([last]).scan(self.scale().0, |before, (scale, bits)| {
            let gain = scale / std::mem::replace(before, scale);
            Some(Rotation { amplitude: gain * f64::from(1 << shift), shift, bits })
        });
        Ifft::new(size, self.scale().bits(), &rotations.collect::<Vec<_>>()).expect("the formats above are valid")
    }

    /// The step from the IFFT's output to the DAC's width.
    pub fn limiter(self) -> Limiter {
        Limiter { shift: self.ifft_fraction_bits() + 1 - self.width.bits(), width: self.width }
    }
}
