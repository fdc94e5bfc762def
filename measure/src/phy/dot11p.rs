//! 802.11p: 802.11a's frames at a slower clock, and the masks of its four power classes.

use super::Standard;
use super::dot11a::{self, decode::Dialect};
use crate::dsp::spectrum::Mask;

/// The width of an 802.11p channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dot11pWidth {
    /// 10 MHz, at half of 802.11a's clock.
    Mhz10,
    /// 5 MHz, at a quarter of it.
    Mhz5,
}

/// The corners of every mask, as shares of the channel's width, and each class's levels there in dBr.
const CORNERS: [f64; 5] = [0.45, 0.5, 0.55, 1.0, 1.5];
const CLASS_A: [f64; 5] = [0.0, -10.0, -20.0, -28.0, -40.0];
const CLASS_B: [f64; 5] = [0.0, -16.0, -20.0, -28.0, -40.0];
const CLASS_C: [f64; 5] = [0.0, -26.0, -32.0, -40.0, -50.0];
const CLASS_D: [f64; 5] = [0.0, -35.0, -45.0, -55.0, -65.0];

impl Dot11pWidth {
    pub(super) fn dialect(self) -> &'static Dialect {
        match self {
            Self::Mhz10 => &dot11a::decode::HALF_CLOCKED,
            Self::Mhz5 => &dot11a::decode::QUARTER_CLOCKED,
        }
    }

    pub(super) fn standard(self) -> Standard {
        let full = dot11a::standard();
        let width = full.sample_rate * self.dialect().clock;
        let mask = |levels: [f64; 5]| Mask(CORNERS.iter().map(|corner| corner * width).zip(levels).collect());
        Standard {
            sample_rate: width,
            mask: Some((mask(CLASS_A), width)),
            optional_masks: vec![
                ("mask_margin_b", "Mask margin, class B", mask(CLASS_B)),
                ("mask_margin_c", "Mask margin, class C", mask(CLASS_C)),
                ("mask_margin_d", "Mask margin, class D", mask(CLASS_D)),
            ],
            warnings: vec![
                "802.11p's limits are unconfirmed, except class A's mask: the other masks are scaled from 20 MHz, \
                 and the rest is 802.11a's",
            ],
            ..full
        }
    }
}
