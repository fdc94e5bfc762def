//! What the MAC decides for each burst.

use super::{Config, Link, Rate, Subchannel, Symbol, Training, symbol, symbol::SIZE};
use crate::Error;

/// The cyclic prefix. The default is a quarter of a symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Prefix(u8);

impl Prefix {
    /// 1/4, 1/8, 1/16 and 1/32.
    pub const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    /// The prefix that is 1/`divisor` of a symbol.
    pub fn new(divisor: u32) -> Result<Self, Error> {
        let prefix = Self::ALL.into_iter().find(|prefix| prefix.divisor() == divisor);
        prefix.ok_or_else(|| Error::new("cyclic prefix", divisor, "4, 8, 16 or 32, for that fraction of a symbol"))
    }

    /// 4, 8, 16 or 32.
    pub fn divisor(self) -> u32 {
        4 << self.0
    }

    /// Its place in [`ALL`](Self::ALL), which is its code in a command word.
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// Its length in samples.
    pub fn samples(self) -> usize {
        SIZE / self.divisor() as usize
    }
}

/// How often an uplink burst repeats its preamble. The default is never.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Midamble(u8);

impl Midamble {
    /// No midambles.
    pub const NONE: Self = Self(0);
    /// None, and then every 4, 8, 16 and 32 data symbols. The 2004 edition has no 4, and later ones no 32.
    pub const ALL: [Self; 5] = [Self(0), Self(1), Self(2), Self(3), Self(4)];

    /// A midamble after every `interval` data symbols.
    pub fn every(interval: u32) -> Result<Self, Error> {
        let midamble = Self::ALL.into_iter().find(|midamble| midamble.interval() == Some(interval as usize));
        midamble.ok_or_else(|| Error::new("midamble interval", interval, "4, 8, 16 or 32 data symbols"))
    }

    /// The data symbols between midambles.
    pub fn interval(self) -> Option<usize> {
        (self.0 > 0).then_some(2 << self.0)
    }

    /// Its place in [`ALL`](Self::ALL), which is its code in a command word.
    pub fn index(self) -> usize {
        self.0.into()
    }

    /// Whether one follows the first `sent` of a burst's `total` data symbols. A last run of more than half the
    /// interval is followed by one too, the postamble. **This rule is unconfirmed.**
    pub fn follows(self, sent: usize, total: usize) -> bool {
        self.interval().is_some_and(|n| sent.is_multiple_of(n) || (sent == total && sent % n > n / 2))
    }
}

/// The randomizer's first state: 15 bits, not all zero, with stage 1 in bit 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Seed(u16);

impl Seed {
    /// The BSID of the published examples.
    pub const DEFAULT_BSID: u64 = 1;
    /// Their UIUC.
    pub const DEFAULT_IUC: u32 = 7;
    /// Their frame number.
    pub const DEFAULT_FRAME_NUMBER: u32 = 1;

    /// Checks a state.
    pub fn new(state: u32) -> Result<Self, Error> {
        match state {
            1..=0x7fff => Ok(Self(state as u16)),
            _ => Err(Error::new("seed", state, "1 to 32767 (0x0001 to 0x7fff)")),
        }
    }

    /// The published standard's, from the UIUC or DIUC and the low four bits of the BSID and of the frame number.
    pub fn published(bsid: u64, iuc: u32, frame_number: u32) -> Result<Self, Error> {
        let bsid = (within("BSID", bsid, 48)? & 15) as u32;
        let (iuc, frame_number) = (within("IUC", iuc, 4)?, within("frame number", frame_number, 24)? & 15);
        Ok(Self::from_stages(bsid << 11 | 0b11 << 9 | iuc << 5 | 1 << 4 | frame_number))
    }

    /// That of the 2003 draft P802.16d/D3, for the uplink. Its examples confirm symbol numbers below 32 only.
    pub fn draft(uiuc: u32, symbol_number: u32) -> Result<Self, Error> {
        match within("IUC", uiuc, 4)? << 11 | within("symbol number", symbol_number, 11)? {
            0 => Err(Error::new("symbol number", 0, "1 to 2047 with IUC 0, or the randomizer would stand still")),
            stages => Ok(Self::from_stages(stages)),
        }
    }

    /// `stages` has stage 1 on the left, as it is printed.
    fn from_stages(stages: u32) -> Self {
        Self((stages as u16).reverse_bits() >> 1)
    }

    /// The state as a number.
    pub fn value(self) -> u32 {
        self.0.into()
    }
}

impl Default for Seed {
    /// That of the published examples.
    fn default() -> Self {
        Self::published(Self::DEFAULT_BSID, Self::DEFAULT_IUC, Self::DEFAULT_FRAME_NUMBER).expect("they are in range")
    }
}

fn within<T: Copy + Into<u64>>(parameter: &'static str, value: T, bits: u32) -> Result<T, Error> {
    let largest = (1 << bits) - 1;
    if value.into() <= largest {
        Ok(value)
    } else {
        Err(Error::new(parameter, value.into(), format!("0 to {largest}")))
    }
}

/// A burst's parameters, apart from its length. The default is a full-band uplink burst in BPSK 1/2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Burst {
    /// The modulation and code rate.
    pub rate: Rate,
    /// The allocated carriers.
    pub subchannel: Subchannel,
    /// The cyclic prefix of every symbol.
    pub prefix: Prefix,
    /// Uplink or downlink.
    pub link: Link,
    /// How often the preamble is repeated.
    pub midamble: Midamble,
    /// The randomizer's first state.
    pub seed: Seed,
}

impl Burst {
    /// Refuses what only an uplink burst may have: subchannels and midambles.
    pub fn checked(self) -> Result<Self, Error> {
        match (self.link, self.midamble.interval()) {
            (Link::Downlink, _) if !self.subchannel.is_full() => {
                Err(Error::new("subchannel index", self.subchannel.index(), "16, the whole band, on the downlink"))
            }
            (Link::Downlink, Some(interval)) => Err(Error::new("midamble interval", interval, "none on the downlink")),
            _ => Ok(self),
        }
    }

    /// Data bits in a symbol, N_DBPS.
    pub fn data_bits(self) -> usize {
        self.rate.data_bits(self.subchannel)
    }

    /// Coded bits in a symbol, N_CBPS.
    pub fn coded_bits(self) -> usize {
        self.rate.coded_bits(self.subchannel)
    }

    /// The fewest data symbols that hold `length` octets and the tail.
    pub fn fewest_symbols(self, length: usize) -> usize {
        length.saturating_add(1).saturating_mul(8).div_ceil(self.data_bits())
    }

    /// The most payload octets that `symbols` data symbols hold.
    pub fn capacity(self, symbols: usize) -> usize {
        (symbols.saturating_mul(self.data_bits()) / 8).saturating_sub(1)
    }

    /// The samples in a symbol, with its prefix.
    pub fn symbol_length(self) -> usize {
        self.prefix.samples() + SIZE
    }

    /// The preamble that the standard asks for.
    pub fn preamble(self) -> &'static [Training] {
        match self.link {
            Link::Downlink => &[Training::FourBy64, Training::Even],
            Link::Uplink if self.subchannel.is_full() => &[Training::Even],
            Link::Uplink => &[Training::Subchannel],
        }
    }

    /// The symbols that are sent, in order, when there are `symbols` of data.
    ///
    /// Without a P_SUB in `config`, a subchannelized burst has data symbols only. The pilots still count the symbols
    /// that were left out, so the data symbols are the same either way.
    pub fn sequence(self, config: Config, symbols: usize) -> Vec<Symbol> {
        let preamble = self.preamble().iter().copied().map(Some);
        let body = (1..=symbols).flat_map(|sent| {
            let midamble = preamble.clone().filter(move |_| self.midamble.follows(sent, symbols));
            std::iter::once(None).chain(midamble)
        });
        let symbol = |(training, polarity): (Option<Training>, i32)| match training {
            Some(Training::Subchannel) if config.subchannel_preamble.is_none() => None,
            Some(training) => Some(Symbol::Training(training)),
            None => Some(Symbol::Data { polarity }),
        };
        preamble.clone().chain(body).zip(symbol::polarity(self.link)).filter_map(symbol).collect()
    }

    /// One line for each thing in this burst that is missing or unconfirmed.
    pub fn warnings(self, config: Config) -> Vec<String> {
        let (partial, has_table) = (!self.subchannel.is_full(), config.subchannel_preamble.is_some());
        let (index, rate) = (self.subchannel.index(), self.rate);
        let warnings: [(bool, String); 5] = [
            (
                partial && !has_table,
                "the 802.16 subchannel preamble P_SUB is not built in and none was given: \
                 the burst has its data symbols only, with no preamble or midambles"
                    .into(),
            ),
            (
                partial && has_table,
                "the level of the 802.16 subchannel preamble, 3 dB above data, is unconfirmed".into(),
            ),
            (
                !self.subchannel.is_confirmed(),
                format!("the carriers of 802.16 subchannel index {index} are unconfirmed"),
            ),
            (partial && rate != Rate::EXAMPLE, format!("the coding of {rate} on 802.16 subchannels is unconfirmed")),
            (
                self.midamble != Midamble::NONE,
                "802.16 midambles are unconfirmed: their places, the postamble, and that pilots count them".into(),
            ),
        ];
        warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::phy::dot16::fields::SCRAMBLER;
    use crate::stage::bits::BitOrder::MsbFirst;

    fn shape(burst: Burst, symbols: usize) -> String {
        let letter = |symbol| match symbol {
            Symbol::Training(Training::FourBy64) => 'L',
            Symbol::Training(_) => 'P',
            Symbol::Data { polarity: 1 } => '+',
            Symbol::Data { .. } => '-',
        };
        burst.sequence(Config::default(), symbols).into_iter().map(letter).collect()
    }

    #[test]
    fn the_default_seed_starts_the_published_sequence() {
        assert_eq!(MsbFirst.number(&SCRAMBLER.scramble(Seed::default().value(), &[false; 32])), 0x9193_656b);
        assert_eq!(Seed::published(0xffff_ffff_fff1, 7, 0xff_fff1), Ok(Seed::default()));
    }

    #[test]
    fn midambles_and_the_postamble_take_a_turn_of_the_pilots() {
        let burst = Burst { midamble: Midamble::every(4).unwrap(), ..Burst::default() };
        assert_eq!([2, 3, 4, 6, 7].map(|n| shape(burst, n)), ["P+-", "P+-+P", "P+-+-P", "P+-+-P-+", "P+-+-P-+-P"]);
        assert_eq!(shape(Burst { subchannel: Subchannel::new(2).unwrap(), ..burst }, 7), "+-+--+-");
        assert_eq!(shape(Burst { link: Link::Downlink, ..Burst::default() }, 10), "LP---------+");
    }

    #[test]
    fn only_confirmed_bursts_have_no_warning() {
        let count = |index, rate, midamble| {
            let burst = Burst { subchannel: Subchannel::new(index).unwrap(), rate, midamble, ..Burst::default() };
            burst.warnings(Config::default()).len()
        };
        assert_eq!(count(16, Rate::ALL[6], Midamble::NONE), 0);
        assert_eq!(count(3, Rate::EXAMPLE, Midamble::NONE), 1);
        assert_eq!(count(4, Rate::ALL[6], Midamble::ALL[2]), 4);
    }

    #[test]
    fn values_out_of_range_are_refused() {
        let downlink = Burst { link: Link::Downlink, ..Burst::default() };
        assert!(Burst { subchannel: Subchannel::new(8).unwrap(), ..downlink }.checked().is_err());
        assert!(Burst { midamble: Midamble::ALL[1], ..downlink }.checked().is_err());
        assert!(Prefix::new(0).is_err() && Prefix::new(64).is_err() && Midamble::every(2).is_err());
        assert!(Seed::new(0).is_err() && Seed::new(0x8000).is_err() && Seed::draft(0, 0).is_err());
        assert!(Seed::draft(7, 2048).is_err() && Seed::published(1 << 48, 0, 0).is_err());
        assert_eq!(Seed::published(0, 16, 0).unwrap_err().to_string(), "IUC 16 is not allowed: use 0 to 15");
    }

    #[test]
    fn a_seed_has_its_fields_from_stage_1_on() {
        let stages = |seed: Seed| format!("{:015b}", seed.value()).chars().rev().collect::<String>();
        assert_eq!(stages(Seed::published(0x18, 2, 0x14).unwrap()), concat!("1000", "11", "0010", "1", "0100"));
        assert_eq!(stages(Seed::draft(7, 20).unwrap()), concat!("0111", "00000010100"));
    }

    #[test]
    fn a_prefix_is_its_fraction_of_a_symbol() {
        assert_eq!([4, 8, 16, 32].map(|divisor| Prefix::new(divisor).unwrap().samples()), [64, 32, 16, 8]);
    }

    #[test]
    fn a_table_for_p_sub_is_warned_of_only_where_it_is_sent() {
        let rows = symbol::used_carriers().map(|k| (k, num_complex::Complex64::new(1.0, 1.0)));
        let table = crate::phy::dot16::SubchannelPreamble::new(rows).unwrap();
        let config = Config { subchannel_preamble: Some(table), ..Config::default() };
        let burst = Burst { rate: Rate::EXAMPLE, subchannel: Subchannel::new(2).unwrap(), ..Burst::default() };
        assert!(matches!(&burst.warnings(config)[..], [warning] if warning.contains("3 dB above data")));
        assert!(Burst::default().warnings(config).is_empty());
    }

    #[test]
    fn each_part_of_a_seed_may_be_all_ones() {
        assert_eq!(
            [Seed::published((1 << 48) - 1, 15, (1 << 24) - 1), Seed::draft(15, 2047)],
            [0x7fff; 2].map(Seed::new)
        );
    }
}
