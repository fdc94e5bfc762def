//! How long a data field lasts, and how long it may.

use crate::phy::dot11a;

/// The longest [`duration`] whose legacy length fits L-SIG.
const MAX_DURATION: usize = (dot11a::MAX_LENGTH - 9) / 3;

/// The data field's length in whole 4 µs.
pub fn duration(symbols: usize, short_gi: bool) -> usize {
    if short_gi { (9 * symbols).div_ceil(10) } else { symbols }
}

/// The most data symbols in an HT frame.
pub fn max_symbols(short_gi: bool) -> usize {
    if short_gi { MAX_DURATION * 10 / 9 } else { MAX_DURATION }
}
