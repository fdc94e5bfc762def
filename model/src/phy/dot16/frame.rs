//! One burst with its payload, checked once.

use super::{Burst, Config, Link, Symbol};
use crate::Error;

/// The most data symbols in a burst. The longest frame, 20 ms, has 2,424 symbols in a 28 MHz channel.
pub const MAX_SYMBOLS: usize = 4095;

/// The longest payload at any rate, in octets: [`MAX_SYMBOLS`] of 64-QAM 3/4, less the tail.
pub const MAX_LENGTH: usize = MAX_SYMBOLS * 108 - 1;

/// The positions of the fields in a core's command word. The other bits are zero.
pub mod command {
    use std::ops::Range;

    /// The payload's length in octets.
    pub const LENGTH: Range<usize> = 0..20;
    /// The number of data symbols.
    pub const SYMBOLS: Range<usize> = 20..32;
    /// The rate ID.
    pub const RATE: Range<usize> = 32..35;
    /// The subchannel index.
    pub const SUBCHANNEL: Range<usize> = 35..40;
    /// The prefix's [index](crate::phy::dot16::Prefix::index).
    pub const PREFIX: Range<usize> = 40..42;
    /// The midamble interval's [index](crate::phy::dot16::Midamble::index).
    pub const MIDAMBLE: Range<usize> = 42..45;
    /// 1 for the downlink.
    pub const DOWNLINK: Range<usize> = 45..46;
    /// The randomizer's [seed](crate::phy::dot16::Seed).
    pub const SEED: Range<usize> = 48..63;
}

/// A payload with its burst's parameters and length.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    burst: Burst,
    symbols: usize,
    psdu: Vec<u8>,
}

impl Frame {
    /// A burst of the fewest symbols that hold `psdu`.
    pub fn new(burst: Burst, psdu: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::with_symbols(burst, None, psdu)
    }

    /// A burst of so many data symbols, or else of the fewest. Octets of 0xFF fill what the payload leaves.
    pub fn with_symbols(burst: Burst, symbols: Option<usize>, psdu: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let (burst, psdu) = (burst.checked()?, psdu.into());
        let (length, most) = (psdu.len(), burst.capacity(MAX_SYMBOLS));
        if !(1..=most).contains(&length) {
            let (rate, count) = (burst.rate, burst.subchannel.count());
            let allowed = format!("1 to {most} octets, which fill {MAX_SYMBOLS} symbols of {rate} on {count}/16 band");
            return Err(Error::new("length", length, allowed));
        }
        let fewest = burst.fewest_symbols(length);
        let symbols = symbols.unwrap_or(fewest);
        if !(fewest..=MAX_SYMBOLS).contains(&symbols) {
            return Err(Error::new("symbol count", symbols, format!("{fewest} to {MAX_SYMBOLS} for {length} octets")));
        }
        Ok(Self { burst, symbols, psdu })
    }

    /// The burst's parameters.
    pub fn burst(&self) -> Burst {
        self.burst
    }

    /// The payload.
    pub fn psdu(&self) -> &[u8] {
        &self.psdu
    }

    /// The number of data symbols.
    pub fn symbols(&self) -> usize {
        self.symbols
    }

    /// Every symbol that is sent, in order. See [`Burst::sequence`].
    pub fn sequence(&self, config: Config) -> Vec<Symbol> {
        self.burst.sequence(config, self.symbols)
    }

    /// The number of samples in the burst.
    pub fn sample_count(&self, config: Config) -> usize {
        self.sequence(config).len() * self.burst.symbol_length()
    }

    /// One line for each thing in this burst that is missing or unconfirmed.
    pub fn warnings(&self, config: Config) -> Vec<String> {
        self.burst.warnings(config)
    }

    /// The word that asks a core for this burst.
    pub fn command(&self) -> u64 {
        let Burst { rate, subchannel, prefix, link, midamble, seed } = self.burst;
        let fields = [
            (command::LENGTH, self.psdu.len()),
            (command::SYMBOLS, self.symbols),
            (command::RATE, rate.index()),
            (command::SUBCHANNEL, subchannel.index()),
            (command::PREFIX, prefix.index()),
            (command::MIDAMBLE, midamble.index()),
            (command::DOWNLINK, usize::from(link == Link::Downlink)),
            (command::SEED, seed.value() as usize),
        ];
        fields.into_iter().map(|(bits, value)| (value as u64) << bits.start).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::phy::dot16::{Midamble, Prefix, Rate, Subchannel};

    #[test]
    fn the_tail_can_need_a_symbol_of_its_own() {
        let burst = Burst { rate: Rate::EXAMPLE, ..Burst::default() };
        let [fits, spills] = [35, 36].map(|length| Frame::new(burst, vec![0; length]).unwrap());
        assert_eq!((fits.symbols(), spills.symbols()), (1, 2));
        assert_eq!((fits.command(), fits.sample_count(Config::default())), (0x47b8_0082_0010_0023, 640));
    }

    #[test]
    fn lengths_past_the_limits_are_refused() {
        let fastest = Burst { rate: Rate::ALL[6], ..Burst::default() };
        assert_eq!(Frame::new(fastest, vec![0; MAX_LENGTH]).unwrap().symbols(), MAX_SYMBOLS);
        assert!(Frame::new(fastest, vec![0; MAX_LENGTH + 1]).is_err() && Frame::new(fastest, []).is_err());
        let slowest = Burst { subchannel: Subchannel::new(1).unwrap(), ..Burst::default() };
        assert!(Frame::new(slowest, vec![0; 3070]).is_ok() && Frame::new(slowest, vec![0; 3071]).is_err());
        assert!(Frame::with_symbols(slowest, Some(usize::MAX), [0]).is_err());
        assert_eq!(
            Frame::with_symbols(slowest, Some(3), [0, 0]).unwrap_err().to_string(),
            "symbol count 3 is not allowed: use 4 to 4095 for 2 octets"
        );
    }

    #[test]
    fn the_prefix_the_midamble_and_the_link_have_their_places_in_the_command() {
        let plain = Burst::default();
        let command = |burst: Burst| Frame::new(burst, [0]).unwrap().command() >> 40 & 0xff;
        assert_eq!(Prefix::ALL.map(|prefix| command(Burst { prefix, ..plain })), [0, 1, 2, 3]);
        assert_eq!(Midamble::ALL.map(|midamble| command(Burst { midamble, ..plain })), [0, 4, 8, 12, 16]);
        assert_eq!(command(Burst { link: Link::Downlink, ..plain }), 0x20);
    }

    #[test]
    fn a_frame_has_the_sizes_and_the_warnings_of_its_burst() {
        let burst = Burst { rate: Rate::EXAMPLE, subchannel: Subchannel::new(2).unwrap(), ..Burst::default() };
        assert_eq!((burst.data_bits(), burst.coded_bits()), (36, 48));
        let warnings = Frame::new(burst, [0]).unwrap().warnings(Config::default());
        assert!(matches!(&warnings[..], [warning] if warning.contains("P_SUB is not built in")));
    }
}
