//! The HT fields' carriers, rates and header, and the transmit limits.

use num_complex::Complex64;

use super::ldpc::{Plan, Rate};
use crate::dsp::bits::{Interleaver, crc8, number};
use crate::dsp::qam::Modulation::{self, Bpsk, Qam16, Qam64, Qpsk};
use crate::dsp::viterbi::{self, FIVE_SIXTHS, HALF, THREE_QUARTERS, TWO_THIRDS};
use crate::dsp::{grid::band, signs, spectrum::Mask};
use crate::frame::{Header, HtFlags, Status};
use crate::phy::Standard;
use crate::phy::dot11a::decode::{SERVICE_BITS, TAIL_BITS};
use crate::phy::dot11a::format::LONG_TRAINING;

/// The name of the frames that a receiver of 20 MHz sees only half of.
pub const WIDE: &str = "802.11n (40 MHz)";

/// The width of an 802.11n channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bandwidth {
    /// 20 MHz.
    Mhz20,
    /// 40 MHz.
    Mhz40,
}

impl Bandwidth {
    fn choose<T>(self, narrow: T, wide: T) -> T {
        if self == Self::Mhz20 { narrow } else { wide }
    }

    /// Samples for each one at 20 MHz.
    pub(super) fn scale(self) -> i64 {
        self.choose(1, 2)
    }

    /// The pilots' carriers, and their values in the first data symbol.
    pub(super) fn pilots(self) -> (&'static [i32], &'static [f64]) {
        self.choose(
            (&[-21, -7, 7, 21], &[1.0, 1.0, 1.0, -1.0]),
            (&[-53, -25, -11, 11, 25, 53], &[1.0, 1.0, 1.0, -1.0, -1.0, 1.0]),
        )
    }

    /// HT-LTF on the carriers in use. The turn of the upper half at 40 MHz is left to the grid.
    pub(super) fn long_training(self) -> Vec<Complex64> {
        let [a, b] = LONG_TRAINING;
        signs(&self.choose(format!("++{a}{b}--"), format!("{a}+{b}---+-++-{a}+{b}")))
    }

    /// The masks have the floor of the 2.4 GHz band, which is 5 dB under that of the 5 GHz band.
    pub(crate) fn standard(self) -> Standard {
        let inner = self.choose(16, 42);
        Standard {
            sample_rate: self.choose(20e6, 40e6),
            fft_size: self.choose(64, 128),
            carriers: self.choose(band(1, 28), band(2, 58)),
            wideband: true,
            mask: Some(self.choose(
                (Mask(vec![(9e6, 0.0), (11e6, -20.0), (20e6, -28.0), (30e6, -45.0)]), 20e6),
                (Mask(vec![(19e6, 0.0), (21e6, -20.0), (40e6, -28.0), (60e6, -45.0)]), 40e6),
            )),
            optional_masks: Vec::new(),
            resolution: 100e3,
            reference_carriers: inner,
            flatness: Some((inner, [-2.0..=2.0, -4.0..=2.0])),
            leakage_db: None,
            test_size: None,
            warnings: self
                .choose(vec!["the flatness limits are 802.11a's, and unconfirmed for 802.11n at 20 MHz"], vec![]),
        }
    }
}

/// A modulation and coding scheme.
pub struct Mcs {
    pub modulation: Modulation,
    rate: Rate,
    pub puncturing: &'static [bool],
    evm_limit_db: f64,
}

static SCHEMES: [Mcs; 8] = [
    Mcs { modulation: Bpsk, rate: (1, 2), puncturing: HALF, evm_limit_db: -5.0 },
    Mcs { modulation: Qpsk, rate: (1, 2), puncturing: HALF, evm_limit_db: -10.0 },
    Mcs { modulation: Qpsk, rate: (3, 4), puncturing: THREE_QUARTERS, evm_limit_db: -13.0 },
    Mcs { modulation: Qam16, rate: (1, 2), puncturing: HALF, evm_limit_db: -16.0 },
    Mcs { modulation: Qam16, rate: (3, 4), puncturing: THREE_QUARTERS, evm_limit_db: -19.0 },
    Mcs { modulation: Qam64, rate: (2, 3), puncturing: TWO_THIRDS, evm_limit_db: -22.0 },
    Mcs { modulation: Qam64, rate: (3, 4), puncturing: THREE_QUARTERS, evm_limit_db: -25.0 },
    Mcs { modulation: Qam64, rate: (5, 6), puncturing: FIVE_SIXTHS, evm_limit_db: -27.0 },
];

/// A valid HT-SIG field of a frame that can be decoded.
pub struct HtSignal {
    bandwidth: Bandwidth,
    index: usize,
    /// Octets in the PSDU.
    pub length: usize,
    short_guard: bool,
    aggregation: bool,
    /// How the frame is coded, if by LDPC.
    pub ldpc: Option<Plan>,
}

impl HtSignal {
    /// Decodes the field from its deinterleaved soft bits.
    pub fn decode(bandwidth: Bandwidth, soft: &[f32]) -> Result<Self, Status> {
        let bits = viterbi::decode(soft, HALF, 48, 48);
        let field = |first: usize, count: usize| number(bits[first..][..count].iter().rev());
        if crc8(&bits[..34]) != number(&bits[34..42]) {
            return Err(Status::Malformed("HT-SIG has the wrong CRC"));
        }
        let (index, length) = (field(0, 7), field(8, 16));
        let others = [
            (bits[7] != (bandwidth == Bandwidth::Mhz40), bandwidth.choose(WIDE, "802.11n (20 MHz)")),
            (index >= SCHEMES.len(), "802.11n (MCS above 7)"),
            (field(28, 2) != 0, "802.11n (STBC)"),
            (field(32, 2) != 0 || length == 0, "802.11n (sounding)"),
        ];
        if let Some((_, name)) = others.into_iter().find(|other| other.0) {
            return Err(Status::OtherPhy(name));
        }
        let bcc = Self { bandwidth, index, length, short_guard: bits[31], aggregation: bits[27], ldpc: None };
        let ldpc = bits[30].then(|| Plan::new(SERVICE_BITS + 8 * length, bcc.coded_bits(), bcc.mcs().rate));
        Ok(Self { ldpc, ..bcc })
    }

    pub fn mcs(&self) -> &'static Mcs {
        &SCHEMES[self.index]
    }

    /// Coded bits in a symbol.
    pub fn coded_bits(&self) -> usize {
        self.bandwidth.choose(52, 108) * self.mcs().modulation.bits()
    }

    /// Data bits in a symbol.
    pub fn data_bits(&self) -> usize {
        viterbi::data_bits(self.coded_bits(), self.mcs().puncturing)
    }

    /// Bits up to the end of the tail, with the convolutional code.
    pub fn tail_end(&self) -> usize {
        SERVICE_BITS + 8 * self.length + TAIL_BITS
    }

    pub fn interleaver(&self) -> Interleaver {
        Interleaver::new(self.coded_bits(), self.bandwidth.choose(13, 18), self.mcs().modulation)
    }

    /// Data symbols.
    pub fn symbols(&self) -> usize {
        self.ldpc.as_ref().map_or(self.tail_end().div_ceil(self.data_bits()), |plan| plan.symbols)
    }

    /// Samples in a data symbol's prefix.
    pub fn prefix(&self) -> i64 {
        self.bandwidth.scale() * if self.short_guard { 8 } else { 16 }
    }

    /// The LENGTH in L-SIG that keeps an 802.11a receiver quiet for just this frame.
    pub fn legacy_length(&self) -> usize {
        9 + 3 * if self.short_guard { (9 * self.symbols()).div_ceil(10) } else { self.symbols() }
    }

    /// What is reported of it.
    pub fn header(&self) -> Header {
        let code = if self.ldpc.is_some() { " LDPC" } else { "" };
        let (guard, microseconds) = if self.short_guard { (" SGI", 3.6) } else { ("", 4.0) };
        Header {
            mode: format!("MCS {}{code}{guard}", self.index),
            rate_mbps: self.data_bits() as f64 / microseconds,
            length: self.length,
            symbols: self.symbols(),
            evm_limit_db: self.mcs().evm_limit_db,
            mcs: Some(self.index as u8),
            ht: Some(HtFlags { short_gi: self.short_guard, ldpc: self.ldpc.is_some(), aggregation: self.aggregation }),
        }
    }
}
