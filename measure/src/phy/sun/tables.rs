//! What differs between the four options. The signs of the short training are not here: the search needs only its period.

use num_complex::Complex64;

use crate::dsp::signs;
use crate::phy::shared::SUN_OPTIONS;

/// One of the four widths of SUN OFDM.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SunOption {
    /// 104 tones, at 4000/3 kS/s.
    One,
    /// 52 tones, at 2000/3 kS/s.
    Two,
    /// 26 tones, at 1000/3 kS/s.
    Three,
    /// 14 tones, at 500/3 kS/s.
    Four,
}

pub struct Tables {
    /// Samples in a symbol, without its prefix.
    pub size: usize,
    /// The period of the short training.
    pub period: usize,
    /// The header's MCS, which is also the lowest that the option has.
    pub header_mcs: usize,
    /// The signs of the long training, from the lowest tone up.
    long_signs: &'static str,
    /// The pilots' tones in each symbol of a cycle.
    pub pilots: &'static [&'static [i32]],
    /// Which of these tables no printed example confirms.
    pub warning: Option<&'static str>,
}

impl Tables {
    /// The long training's value on each tone.
    pub fn long_training(&self) -> Vec<Complex64> {
        signs(&self.long_signs.replace(' ', ""))
    }
}

impl SunOption {
    pub(super) fn tables(self) -> &'static Tables {
        &TABLES[self as usize]
    }
}

static TABLES: [Tables; 4] = [
    Tables {
        size: 128,
        period: 16,
        header_mcs: 0,
        long_signs: SUN_OPTIONS[0].ltf,
        pilots: SUN_OPTIONS[0].pilots,
        warning: Some("Option 1 is unconfirmed: its STF signs have no source, and its LTF and pilots only one"),
    },
    Tables {
        size: 64,
        period: 16,
        header_mcs: 0,
        long_signs: SUN_OPTIONS[1].ltf,
        pilots: SUN_OPTIONS[1].pilots,
        warning: None,
    },
    Tables {
        size: 32,
        period: 8,
        header_mcs: 1,
        long_signs: SUN_OPTIONS[2].ltf,
        pilots: SUN_OPTIONS[2].pilots,
        warning: Some(
            "Option 3 is unconfirmed: its training fields, pilots and 2x spreading come from a single source",
        ),
    },
    Tables {
        size: 16,
        period: 8,
        header_mcs: 2,
        long_signs: SUN_OPTIONS[3].ltf,
        pilots: SUN_OPTIONS[3].pilots,
        warning: Some("Option 4 is unconfirmed: its STF has no good source, and its LTF and 2x spreading only one"),
    },
];
