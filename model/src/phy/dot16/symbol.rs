//! The shape of one OFDM symbol, and its pilots.

use crate::stage::{bits::BitOrder, scrambler::Polynomial};

/// The IFFT's size.
pub const SIZE: usize = 256;
/// The interleaver's columns.
pub const COLUMNS: usize = 12;
/// The pilots' subcarriers.
pub const PILOT_CARRIERS: [i32; 8] = [-88, -63, -38, -13, 13, 38, 63, 88];
/// The register that gives the pilots one bit for each symbol. That is the bit which leaves it, not the feedback.
pub const PILOT_REGISTER: Polynomial = Polynomial::trinomial(11, 9);

/// The direction of a burst, which sets its preamble and pilots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Link {
    /// From a subscriber, after a short preamble.
    #[default]
    Uplink,
    /// From the base station: the first burst of a frame, after the long preamble.
    Downlink,
}

/// One of the three training symbols. Each has twice the power of a data symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Training {
    /// P_SUB on the allocated carriers.
    Subchannel,
    /// P_EVEN, which is P_ALL on every second carrier: the short preamble, and the end of the long one.
    Even,
    /// P_4x64, which is the conjugate of P_ALL on every fourth carrier: the start of the long preamble.
    FourBy64,
}

/// What one symbol of a burst carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// A preamble, midamble or postamble.
    Training(Training),
    /// Data and pilots.
    Data {
        /// The pilots' polarity, +1 or -1, by which their [signs](pilot_signs) are multiplied.
        polarity: i32,
    },
}

/// The 200 subcarriers of the whole band, from the lowest.
pub fn used_carriers() -> impl Iterator<Item = i32> {
    (-100..=100).filter(|&k| k != 0)
}

/// The pilots' values in a symbol of positive polarity.
pub fn pilot_signs(link: Link) -> [i32; 8] {
    match link {
        Link::Uplink => [1, -1, 1, -1, 1, 1, 1, 1],
        Link::Downlink => [1, -1, 1, -1, -1, -1, 1, 1],
    }
}

/// The first state of the [`PILOT_REGISTER`].
pub fn polarity_seed(link: Link) -> u32 {
    match link {
        Link::Uplink => 0b101_0101_0101,
        Link::Downlink => 0b111_1111_1111,
    }
}

/// The polarity, +1 or -1, of each symbol from the preamble on.
pub fn polarity(link: Link) -> impl Iterator<Item = i32> {
    let seed = polarity_seed(link);
    let first = BitOrder::MsbFirst.bits(seed.into(), PILOT_REGISTER.degree() as usize);
    first.chain(PILOT_REGISTER.sequence(seed)).map(|bit| if bit { -1 } else { 1 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polarity_begins_with_the_seed() {
        let bits = |link| polarity(link).take(32).map(|p| if p < 0 { '1' } else { '0' }).collect::<String>();
        assert_eq!(bits(Link::Uplink), "10101010101000000000010000000010");
        assert_eq!(bits(Link::Downlink), "11111111111000000000110000000111");
    }
}
