//! A-MPDUs: several MAC frames (MPDUs) in one PSDU, each behind a delimiter.

use std::ops::Range;

use anyhow::{Result, ensure};
use ofdmtx_model::engine::ampdu::{DELIMITER_OCTETS, delimiter};

// Where a delimiter's first 16 bits have its fields.
const EOF_BIT: usize = 0;
const HIGH_LENGTH_AT: usize = 2;
const LOW_LENGTH_AT: usize = 4;
const LOW_LENGTH_BITS: usize = 12;
const HIGH_LENGTH_BITS: usize = 2;

/// When the PSDU of a mode is an A-MPDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aggregation {
    /// If the frame flag `aggregate` says so, as in HT. An MPDU has at most 4,095 octets.
    OnRequest,
    /// Always, as in VHT and HE. An MPDU has at most 16,383 octets, and one that is alone is marked as the last.
    Always,
}

impl Aggregation {
    /// The most octets that a delimiter can announce.
    pub(crate) fn longest_mpdu(self) -> usize {
        match self {
            Self::OnRequest => (1 << LOW_LENGTH_BITS) - 1,
            Self::Always => (1 << (LOW_LENGTH_BITS + HIGH_LENGTH_BITS)) - 1,
        }
    }

    /// The length of an A-MPDU of `before` octets, once it has gained an MPDU of `added`.
    pub fn length_with(before: usize, added: usize) -> usize {
        before.next_multiple_of(DELIMITER_OCTETS) + DELIMITER_OCTETS + added
    }

    /// The A-MPDU of these MPDUs, each of which ends in its FCS. It has no end padding, since a core adds that.
    pub fn pack(self, mpdus: &[impl AsRef<[u8]>]) -> Result<Vec<u8>> {
        let (is_last, longest) = (self == Self::Always && mpdus.len() == 1, self.longest_mpdu());
        let mut ampdu = Vec::new();
        for mpdu in mpdus.iter().map(AsRef::as_ref) {
            let length = mpdu.len();
            ensure!((1..=longest).contains(&length), "an MPDU of {length} octets is not allowed: use 1 to {longest}");
            ampdu.resize(ampdu.len().next_multiple_of(DELIMITER_OCTETS), 0);
            ampdu.extend(delimiter(length, is_last));
            ampdu.extend(mpdu);
        }
        Ok(ampdu)
    }

    /// Whether these octets begin with a delimiter. Of random ones, one in 131,072 does.
    pub fn is_packed(octets: &[u8]) -> bool {
        announced(octets).is_some()
    }
}

/// The length that the delimiter at the start of `octets` gives, if there is one.
fn announced(octets: &[u8]) -> Option<usize> {
    let found = *octets.first_chunk::<DELIMITER_OCTETS>()?;
    let fields = usize::from(u16::from_le_bytes([found[0], found[1]]));
    let high_length = (fields >> HIGH_LENGTH_AT) % (1 << HIGH_LENGTH_BITS);
    let length = high_length << LOW_LENGTH_BITS | fields >> LOW_LENGTH_AT;
    (delimiter(length, fields >> EOF_BIT & 1 == 1) == found).then_some(length)
}

/// Where the MPDUs of an A-MPDU lie. As a receiver does, it steps over whatever is no delimiter.
pub(crate) fn places(ampdu: &[u8]) -> Vec<Range<usize>> {
    let (mut places, mut at) = (Vec::new(), 0);
    while at < ampdu.len() {
        let start = at + DELIMITER_OCTETS;
        let length = announced(&ampdu[at..]).filter(|length| start + length <= ampdu.len()).unwrap_or(0);
        places.extend((length > 0).then_some(start..start + length));
        at = (start + length).next_multiple_of(DELIMITER_OCTETS);
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mpdus_are_found_past_padding_and_damage() {
        let packed = Aggregation::Always.pack(&[vec![1; 4130], vec![2]]).unwrap();
        let ampdu = [&delimiter(0, false)[..], &[9; 4], &packed, &[0; 3], &delimiter(2, false), &[3]].concat();
        assert_eq!(places(&ampdu), [12..4142, 4148..4149]);
    }

    #[test]
    fn every_subframe_but_the_last_is_padded_and_only_a_lone_mpdu_is_marked() {
        let packed = Aggregation::Always.pack(&[&[1, 2, 3, 4, 5][..], &[6]]).unwrap();
        assert_eq!(packed, [&delimiter(5, false)[..], &[1, 2, 3, 4, 5, 0, 0, 0], &delimiter(1, false), &[6]].concat());
        assert_eq!(packed.len(), [5, 1].into_iter().fold(0, Aggregation::length_with));
        assert_eq!(Aggregation::Always.pack(&[[7]]).unwrap()[..4], delimiter(1, true));
        assert_eq!(Aggregation::OnRequest.pack(&[[7]]).unwrap()[..4], delimiter(1, false));
        assert!(Aggregation::is_packed(&packed) && !Aggregation::is_packed(&[0, 0, 0, b'N']));
    }

    #[test]
    fn an_mpdu_must_fit_its_delimiter() {
        for (aggregation, longest) in [(Aggregation::OnRequest, 4095), (Aggregation::Always, 16_383)] {
            let fits = |length: usize| aggregation.pack(&[vec![0; length]]).is_ok();
            assert_eq!([0, longest, longest + 1].map(fits), [false, true, false]);
        }
    }
}
