//! The Prism header of early Linux drivers, and the AVS header that followed it. Both give a rate, and no more of use.

use super::radio::set_rate;
use super::{Header, field};

/// What follows an AVS frame whose FCS the hardware did not supply.
pub(super) const NO_FCS: [u8; 4] = [0xff; 4];

/// A code, a length and a name of 16 octets, then ten items of 12. All is in the byte order of the machine that wrote it.
pub(super) fn prism(data: &[u8]) -> Option<Header> {
    const LENGTH: usize = 144;
    const FIRST_ITEM: usize = 24;
    /// Two families of drivers number the message and its items differently.
    const CODES: [u32; 2] = [0x44, 0x41];
    const RATE_ITEMS: [u32; 2] = [0x0008_0044, 0x0000_8041];
    const SUPPLIED: [u8; 2] = [0, 0];

    let own = data.get(..LENGTH)?;
    let code = field(own, 0)?;
    let order = [u32::from_le_bytes, u32::from_be_bytes].into_iter().find(|order| CODES.contains(&order(code)))?;
    let mut header = Header { length: LENGTH, ..Header::default() };
    // An item has a number, half-words of status and length, and a value.
    for item in own[FIRST_ITEM..].chunks(12) {
        if RATE_ITEMS.contains(&order(field(item, 0)?)) && field(item, 4) == Some(SUPPLIED) {
            set_rate(&mut header.sent, order(field(item, 8)?).saturating_mul(500));
        }
    }
    Some(header)
}

/// Whether a packet begins with the magic number of AVS, whose last four bits are its version.
pub(super) fn is_avs(data: &[u8]) -> bool {
    matches!(field(data, 0).map(u32::from_be_bytes), Some(0x8021_1001..=0x8021_100f))
}

/// Big-endian words. Version 1 has 64 octets, and version 2 adds to them.
pub(super) fn avs(data: &[u8]) -> Option<Header> {
    const LENGTH_OFFSET: usize = 4;
    const RATE_OFFSET: usize = 32;
    /// The rate's unit is 100 kb/s, but some drivers give bits a second.
    const LEAST_IN_BITS: u32 = 100_000;

    let word = |offset| field(data, offset).map(u32::from_be_bytes);
    let length = word(LENGTH_OFFSET)? as usize;
    let rate = word(RATE_OFFSET).filter(|_| is_avs(data) && (64..=data.len()).contains(&length))?;
    let mut header = Header { length, ..Header::default() };
    set_rate(&mut header.sent, if rate < LEAST_IN_BITS { 100 * rate } else { rate / 1000 });
    Some(header)
}
