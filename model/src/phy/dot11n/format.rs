//! What is chosen frame by frame: the rate or MCS, the code and the guard interval.

use super::symbol::Kind;
use super::{Bandwidth, HtFormat, Rate, airtime};
use crate::Error;
use crate::engine::{Build, Coding, Describe, MCS, Mode};
use crate::phy::dot11a::{self, fields::SERVICE_BITS};
use crate::stage::{encoder::Puncturing, mapper::Modulation};
use std::fmt;

/// The longest PSDU that HT-SIG can express, in octets. [`Format::max_length`] may be less.
pub const MAX_LENGTH: usize = 65535;

/// A modulation and coding scheme of one stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mcs(u8);

impl Mcs {
    /// MCS 0 to 7.
    pub const ALL: [Self; 8] = [Self(0), Self(1), Self(2), Self(3), Self(4), Self(5), Self(6), Self(7)];

    /// Checks an MCS number.
    pub fn new(index: u32) -> Result<Self, Error> {
        Self::ALL.get(index as usize).copied().ok_or_else(|| Error::new("MCS", index, "0 to 7"))
    }

    /// The MCS number.
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// The constellation.
    pub fn modulation(self) -> Modulation {
        MCS[self.index()].0.modulation().expect("802.11n ends at 64-QAM")
    }

    /// The code rate. LDPC has the same [`ratio`](Puncturing::ratio).
    pub fn puncturing(self) -> Puncturing {
        MCS[self.index()].1
    }
}

/// The choices of an HT frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ht {
    /// The modulation and code rate.
    pub mcs: Mcs,
    /// The code is LDPC, not the convolutional one.
    pub ldpc: bool,
    /// Data symbols have the 400 ns guard interval.
    pub short_gi: bool,
    /// HT-SIG says that the PSDU is an A-MPDU. Nothing else changes.
    pub aggregate: bool,
}

impl Ht {
    /// The convolutional code, the long guard interval, and no aggregation.
    pub fn new(mcs: Mcs) -> Self {
        Self { mcs, ldpc: false, short_gi: false, aggregate: false }
    }
}

impl From<Ht> for HtFormat {
    fn from(Ht { mcs, ldpc, short_gi, aggregate }: Ht) -> Self {
        Self { mcs: mcs.0.into(), stbc: false, ldpc, short_gi, aggregate }
    }
}

/// The format of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    /// An 802.11a frame. At 40 MHz it is sent in both halves of the channel.
    Legacy(Rate),
    /// An HT-mixed frame.
    Ht(Ht),
}

impl From<Rate> for Format {
    fn from(rate: Rate) -> Self {
        Self::Legacy(rate)
    }
}

impl From<Ht> for Format {
    fn from(ht: Ht) -> Self {
        Self::Ht(ht)
    }
}

impl Format {
    /// The 8 legacy rates, then every MCS with each code and guard interval. None is an aggregate.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        let ht = |n: usize| Ht { ldpc: n & 8 != 0, short_gi: n & 16 != 0, ..Ht::new(Mcs::ALL[n % 8]) };
        Rate::ALL.into_iter().map(Self::Legacy).chain((0..32).map(ht).map(Self::Ht))
    }

    /// The HT choices, unless the frame is a legacy one.
    pub fn ht(self) -> Option<Ht> {
        match self {
            Self::Legacy(_) => None,
            Self::Ht(ht) => Some(ht),
        }
    }

    /// Whether the code is LDPC.
    pub fn ldpc(self) -> bool {
        self.ht().is_some_and(|ht| ht.ldpc)
    }

    /// Whether data symbols have the short guard interval.
    pub fn short_gi(self) -> bool {
        self.ht().is_some_and(|ht| ht.short_gi)
    }

    /// The kind of the data symbols.
    pub fn kind(self) -> Kind {
        self.ht().map_or(Kind::Legacy, |_| Kind::Ht)
    }

    /// The constellation.
    pub fn modulation(self) -> Modulation {
        match self {
            Self::Legacy(rate) => rate.modulation(),
            Self::Ht(ht) => ht.mcs.modulation(),
        }
    }

    /// The code rate.
    pub fn puncturing(self) -> Puncturing {
        match self {
            Self::Legacy(rate) => rate.puncturing(),
            Self::Ht(ht) => ht.mcs.puncturing(),
        }
    }

    /// Coded bits in a symbol, N_CBPS.
    pub fn coded_bits(self, bandwidth: Bandwidth) -> usize {
        self.coding(bandwidth).coded_bits()
    }

    /// Data bits in a symbol, N_DBPS.
    pub fn data_bits(self, bandwidth: Bandwidth) -> usize {
        self.coding(bandwidth).data_bits()
    }

    /// The data rate in Mb/s.
    pub fn mbps(self, bandwidth: Bandwidth) -> f64 {
        self.data_bits(bandwidth) as f64 / if self.short_gi() { 3.6 } else { 4.0 }
    }

    /// The longest PSDU, in octets: HT-SIG must hold its length, and L-SIG its duration.
    pub fn max_length(self, bandwidth: Bandwidth) -> usize {
        let Self::Ht(ht) = self else { return dot11a::MAX_LENGTH };
        // LDPC's extra symbol does not occur in frames as long as this.
        let coding = self.coding(bandwidth);
        ((airtime::max_symbols(ht.short_gi) * coding.data_bits() - SERVICE_BITS - coding.tail_bits()) / 8)
            .min(MAX_LENGTH)
    }

    /// Asks the engine's description of it.
    pub(super) fn described<T>(self, ask: impl FnOnce(&dyn Describe) -> T) -> T {
        match self {
            Self::Legacy(rate) => ask(&rate),
            Self::Ht(ht) => ask(&HtFormat::from(ht)),
        }
    }

    pub(super) fn coding(self, bandwidth: Bandwidth) -> Coding {
        self.described(|format| format.coding(bandwidth.build()))
    }

    pub(super) fn mode(self, build: Build) -> Mode {
        match self {
            Self::Legacy(rate) => Mode::new(build, rate),
            Self::Ht(ht) => Mode::new(build, HtFormat::from(ht)),
        }
        .expect("every core sends these")
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.described(|format| format.name()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_bits_follow_the_mcs_tables() {
        let bits = |bandwidth| Mcs::ALL.map(|mcs| Format::from(Ht::new(mcs)).data_bits(bandwidth));
        assert_eq!(bits(Bandwidth::Mhz20), [26, 52, 78, 104, 156, 208, 234, 260]);
        assert_eq!(bits(Bandwidth::Mhz40), [54, 108, 162, 216, 324, 432, 486, 540]);
        assert_eq!(Mcs::new(8).unwrap_err().to_string(), "MCS 8 is not allowed: use 0 to 7");
    }

    #[test]
    fn the_top_rates_are_the_well_known_ones() {
        let top =
            |short_gi| Bandwidth::ALL.map(|width| Format::Ht(Ht { short_gi, ..Ht::new(Mcs::ALL[7]) }).mbps(width));
        assert_eq!([false, true].map(top), [[65.0, 135.0], [260.0 / 3.6, 150.0]]);
    }

    #[test]
    fn each_format_has_the_modulation_and_the_code_of_its_table() {
        let formats = Mcs::ALL.map(|mcs| Format::from(Ht::new(mcs)));
        assert_eq!(formats.map(|format| format.modulation().bits()), [1, 2, 2, 4, 4, 6, 6, 6]);
        assert_eq!(formats.map(|format| format.puncturing().ratio().1), [2, 2, 4, 2, 4, 3, 4, 6]);
        assert_eq!(formats.map(|format| format.coded_bits(Bandwidth::Mhz40)), [108, 216, 216, 432, 432, 648, 648, 648]);
        let formats = [Rate::ALL[0].into(), formats[0], Ht { ldpc: true, ..Ht::new(Mcs::ALL[0]) }.into()];
        assert_eq!(formats.map(Format::ldpc), [false, false, true]);
        assert_eq!(formats.map(Format::kind), [Kind::Legacy, Kind::Ht, Kind::Ht]);
        assert_eq!(formats[0].max_length(Bandwidth::Mhz40), 4095);
    }
}
