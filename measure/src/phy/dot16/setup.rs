//! What a receiver must be told of a burst, and the transmit limits.

use num_complex::Complex64;

use super::carriers::{self, FULL_BAND, HIGHEST, SIZE};
use crate::Error;
use crate::phy::Standard;

/// The most data symbols in a burst. A frame of 20 ms in a channel of 28 MHz has 2424.
pub const MAX_SYMBOLS: usize = 4095;

/// The parameters of an 802.16 burst, which has no header. The default is BPSK on the whole uplink band.
#[derive(Debug, Clone, PartialEq)]
pub struct Dot16 {
    /// The channel's width in hertz, which sets the sample rate.
    pub bandwidth_hz: u32,
    /// The modulation and coding: 0 to 6.
    pub rate_id: u8,
    /// The subchannel index: 1 to 31, of which 16 is the whole band.
    pub subchannel: u8,
    /// The cyclic prefix is this fraction of a symbol: 4, 8, 16 or 32.
    pub prefix: u8,
    /// How the randomizer is loaded.
    pub seeding: Seeding,
    /// Whether the burst has the downlink's long preamble and pilots.
    pub downlink: bool,
    /// The data symbols between midambles: 4, 8, 16 or 32.
    pub midamble: Option<usize>,
    /// The data symbols in each burst. If `None`, a burst lasts until silence or, on the whole band, the next preamble.
    pub symbols: Option<usize>,
    /// P_SUB on the 201 carriers from -100 to 100. Without it, a subchannelized burst must have data symbols only.
    pub subchannel_preamble: Option<Vec<Complex64>>,
}

/// What the randomizer is loaded with. Only as many low bits of each number count as its field has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Seeding {
    /// By the published standard.
    Published {
        /// The base station's ID.
        bsid: u64,
        /// The UIUC or the DIUC.
        iuc: u8,
        /// The frame's number.
        frame_number: u32,
    },
    /// By the draft of 2003.
    Draft {
        /// The UIUC.
        iuc: u8,
        /// The number of the burst's first symbol.
        symbol_number: u32,
    },
}

impl Seeding {
    /// The register, with its first stage in bit 14.
    pub(super) fn register(self) -> u32 {
        match self {
            Self::Published { bsid, iuc, frame_number } => {
                (bsid as u32 & 15) << 11 | 0b11 << 9 | u32::from(iuc & 15) << 5 | 1 << 4 | frame_number & 15
            }
            Self::Draft { iuc, symbol_number } => u32::from(iuc & 15) << 11 | symbol_number & 0x7ff,
        }
    }
}

impl Default for Dot16 {
    fn default() -> Self {
        Self {
            bandwidth_hz: 7_000_000,
            rate_id: 0,
            subchannel: FULL_BAND,
            prefix: 4,
            seeding: Seeding::Published { bsid: 1, iuc: 7, frame_number: 1 },
            downlink: false,
            midamble: None,
            symbols: None,
            subchannel_preamble: None,
        }
    }
}

impl Dot16 {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let check = |is_valid: bool, name, given: usize, allowed| {
            if is_valid { Ok(()) } else { Err(Error::Parameter { name, given, allowed }) }
        };
        let (hertz, index, interval) = (self.bandwidth_hz as usize, usize::from(self.subchannel), self.midamble);
        check(hertz >= 10_000, "bandwidth in hertz", hertz, "10000 or more")?;
        check(self.rate_id < 7, "rate ID", self.rate_id.into(), "0 to 6")?;
        check((1..32).contains(&index), "subchannel index", index, "1 to 31")?;
        check(self.is_full_band() || !self.downlink, "subchannel index", index, "16 on the downlink")?;
        check([4, 8, 16, 32].contains(&self.prefix), "cyclic prefix", self.prefix.into(), "4, 8, 16 or 32")?;
        if let Some(interval) = interval {
            check([4, 8, 16, 32].contains(&interval), "midamble interval", interval, "4, 8, 16 or 32")?;
            check(!self.downlink, "midamble interval", interval, "none on the downlink")?;
        }
        if let Some(symbols) = self.symbols {
            check((1..=MAX_SYMBOLS).contains(&symbols), "symbol count", symbols, "1 to 4095")?;
        }
        if let Some(table) = &self.subchannel_preamble {
            check(table.len() == 201, "P_SUB length", table.len(), "201 values")?;
            let empty = (0..201).find(|&at| at != 100 && !table[at].norm_sqr().is_normal());
            check(empty.is_none(), "P_SUB value number", empty.unwrap_or(0), "a finite value other than 0")?;
        }
        Ok(())
    }

    pub(super) fn is_full_band(&self) -> bool {
        self.subchannel == FULL_BAND
    }

    /// The symbol of the preamble that shows the channel, which is also the midamble, if the burst has one.
    pub(super) fn training(&self) -> Option<Vec<Complex64>> {
        if self.is_full_band() {
            return Some(carriers::even_preamble());
        }
        let table = self.subchannel_preamble.as_ref()?;
        Some(carriers::allocation(self.subchannel).into_iter().map(|k| table[(k + HIGHEST) as usize]).collect())
    }

    pub(crate) fn sample_rate(&self) -> f64 {
        const FACTORS: [(u64, u64, u64); 5] =
            [(1_750_000, 8, 7), (1_500_000, 86, 75), (1_250_000, 144, 125), (2_750_000, 316, 275), (2_000_000, 57, 50)];
        let hertz = u64::from(self.bandwidth_hz);
        let (_, above, below) = FACTORS.into_iter().find(|factor| hertz % factor.0 == 0).unwrap_or(FACTORS[0]);
        (hertz * above / below / 8000 * 8000) as f64
    }

    /// The standard's masks depend on the band and its regulator, and are not known.
    pub(crate) fn standard(&self) -> Standard {
        let (index, partial) = (self.subchannel, !self.is_full_band());
        let warnings = [
            (true, "the EVM and flatness limits of 802.16 are unconfirmed"),
            (partial && index > 3, "the carriers of subchannel indices other than 1, 2, 3 and 16 are unconfirmed"),
            (partial && self.rate_id != 2, "the coding of subchannels is unconfirmed, except at rate ID 2"),
            (
                self.midamble.is_some(),
                "midambles are unconfirmed: their places, the postamble, and that pilots count them",
            ),
            (
                partial && self.subchannel_preamble.is_none(),
                "with no P_SUB given, bursts are read as data symbols only, through a channel taken to be flat",
            ),
        ];
        Standard {
            sample_rate: self.sample_rate(),
            fft_size: SIZE,
            carriers: carriers::allocation(index),
            wideband: true,
            mask: None,
            optional_masks: Vec::new(),
            resolution: self.sample_rate() / SIZE as f64,
            reference_carriers: HIGHEST,
            flatness: Some((50, [-2.0..=2.0, -4.0..=2.0])),
            leakage_db: None,
            test_size: None,
            warnings: warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect(),
        }
    }
}
