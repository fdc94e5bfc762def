//! The MAC's frame check sequence.

use super::Dialect;
use crate::Error;
use crc::{CRC_16_KERMIT, CRC_32_ISO_HDLC, Crc};

/// The two check sequences. They are part of the PSDU, and the header does not say which is in use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Fcs {
    /// Two octets, as in every 802.15.4 PHY.
    Crc16,
    /// Four octets, as in Ethernet.
    #[default]
    Crc32,
}

impl Fcs {
    /// The check sequence of 16 or 32 bits.
    pub fn new(bits: u32) -> Result<Self, Error> {
        match bits {
            16 => Ok(Self::Crc16),
            32 => Ok(Self::Crc32),
            _ => Err(Error::new("FCS length", bits, "16 or 32 bits")),
        }
    }

    /// Its length in octets.
    pub fn octets(self) -> usize {
        if self == Self::Crc16 { 2 } else { 4 }
    }

    /// Appends the check sequence of `frame`. It covers the bits in the order in which the dialect sends them.
    pub fn append(self, dialect: Dialect, frame: &mut Vec<u8>) {
        static SHORT: Crc<u16> = Crc::<u16>::new(&CRC_16_KERMIT);
        static LONG: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
        let reorder = |&octet: &u8| if dialect == Dialect::Draft { octet.reverse_bits() } else { octet };
        let sent: Vec<u8> = frame.iter().map(reorder).collect();
        let sum = if self == Self::Crc16 { SHORT.checksum(&sent).into() } else { LONG.checksum(&sent) };
        frame.extend(sum.to_le_bytes()[..self.octets()].iter().map(reorder));
    }

    /// Whether `psdu` ends in this check sequence.
    pub fn ends(self, dialect: Dialect, psdu: &[u8]) -> bool {
        let mut expected = psdu[..psdu.len().saturating_sub(self.octets())].to_vec();
        self.append(dialect, &mut expected);
        expected == psdu
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_give_their_catalogue_check_values() {
        for (fcs, check) in [(Fcs::Crc16, &[0x89, 0x21][..]), (Fcs::Crc32, &[0x26, 0x39, 0xf4, 0xcb])] {
            let mut psdu = b"123456789".to_vec();
            fcs.append(Dialect::Standard, &mut psdu);
            assert_eq!(&psdu[9..], check);
            assert!(fcs.ends(Dialect::Standard, &psdu));
            assert!(!fcs.ends(Dialect::Draft, &psdu) && !fcs.ends(Dialect::Standard, &[0]));
        }
        assert!(Fcs::new(24).is_err());
    }

    #[test]
    fn each_is_chosen_by_its_bits() {
        assert_eq!([16, 32].map(Fcs::new), [Ok(Fcs::Crc16), Ok(Fcs::Crc32)]);
    }
}
