//! The carriers of each subchannel, the pilots and the preamble.

use num_complex::Complex64;

use crate::dsp::signs;
use crate::phy::shared::{Link, P_ALL, PAIR_PILOTS, PILOT_CARRIERS, ROWS, pilot_signs};

/// Samples in a symbol, without its prefix.
pub const SIZE: usize = 256;
pub const HIGHEST: i32 = 100;
/// The subchannel index of the whole band.
pub const FULL_BAND: u8 = 16;

/// How many subchannels `index` has: its lowest set bit.
pub fn count(index: u8) -> u8 {
    index & index.wrapping_neg()
}

/// The carriers and signs of the pilots of subchannel `index`. A single subchannel has none.
pub fn pilots(index: u8, downlink: bool) -> impl Iterator<Item = (i32, f64)> {
    // Each pilot belongs to a pair of single subchannels, whose joint indices are 2, 6, 10 and so on.
    let pairs = PAIR_PILOTS.iter().zip((2_u8..).step_by(4));
    let owned: Vec<i32> = pairs.filter(|(_, pair)| pair.abs_diff(index) < count(index)).map(|(&k, _)| k).collect();
    let signs = pilot_signs(if downlink { Link::Downlink } else { Link::Uplink }).map(f64::from);
    PILOT_CARRIERS.into_iter().zip(signs).filter(move |(carrier, _)| owned.contains(carrier))
}

/// All the carriers of subchannel `index`, in rising order.
pub fn allocation(index: u8) -> Vec<i32> {
    let rows = ROWS.iter().zip((1_u8..).step_by(2)).filter(|(_, row)| row.abs_diff(index) < count(index));
    let data = rows.flat_map(|(runs, _)| runs).flat_map(|&first| first..first + 3);
    let mut carriers: Vec<i32> = data.chain(pilots(index, false).map(|pilot| pilot.0)).collect();
    carriers.sort_unstable();
    carriers
}

/// The pilots' polarity in each symbol of a burst, those of its preamble included.
pub fn polarities(downlink: bool) -> impl Iterator<Item = f64> {
    // The next eleven bits of the sequence, the first in bit 0.
    let mut coming: u16 = if downlink { 0b111_1111_1111 } else { 0b101_0101_0101 };
    std::iter::repeat_with(move || {
        let bit = coming & 1;
        coming = coming >> 1 | ((coming ^ coming >> 2) & 1) << 10;
        if bit == 1 { -1.0 } else { 1.0 }
    })
}

/// P_EVEN on the carriers of the whole band.
pub fn even_preamble() -> Vec<Complex64> {
    let [re, im] = P_ALL.map(signs);
    let all = re.into_iter().zip(im).map(|(re, im)| (re + im * Complex64::I) * std::f64::consts::SQRT_2);
    allocation(FULL_BAND)
        .into_iter()
        .zip(all)
        .map(|(k, value)| if k % 2 == 0 { value } else { Complex64::ZERO })
        .collect()
}
