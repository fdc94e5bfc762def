//! From a symbol's points to its tones: frequency spreading, and the moving pilots.

use super::fields::PN9;
use super::{Mode, PhyOption};
use crate::stage::carriers::Layout;
use num_complex::Complex64;

/// The state from which the pilots' values run.
pub const PILOT_SEED: u32 = 0x1ff;

/// The quarter turns, 0 to 3, by which the copy of a point in `group` is rotated. Both count from 0.
pub fn turns(mode: Mode, group: usize, point: usize) -> usize {
    let (slope, offset) = mode.groups()[group];
    (slope * (point + 1) + offset) % 4
}

/// The values of the data tones, symbol after symbol, from the lowest tone up.
pub fn spread(mode: Mode, points: &[Complex64]) -> Vec<Complex64> {
    let mut tones = Vec::new();
    for symbol in points.chunks(mode.points()) {
        for group in 0..mode.spreading() {
            let rotate = |(n, point): (usize, &Complex64)| point * Complex64::I.powu(turns(mode, group, n) as u32);
            tones.extend(symbol.iter().enumerate().map(rotate));
        }
    }
    tones
}

/// The use of each bin in each symbol of the pilots' cycle, which starts with the header and runs on through the data.
pub fn layouts(option: PhyOption) -> Vec<Layout> {
    option.tables().pilots.iter().map(|set| Layout::new(option.size(), option.used_carriers(), set)).collect()
}

/// The value, +1 or -1, of every pilot of a frame: symbol after symbol, from the lowest tone up.
pub fn pilots() -> impl Iterator<Item = i32> {
    PN9.sequence(PILOT_SEED).map(|bit| if bit { 1 } else { -1 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn twofold_spreading_puts_the_rotated_copy_below() {
        let (one, j) = (Complex64::ONE, Complex64::I);
        let tones = spread(Mode::new(PhyOption::Four, 2, false).unwrap(), &[one; 6]);
        assert_eq!(tones, [[j, -j, j, -j, j, -j], [one; 6]].concat());
    }

    #[test]
    fn turns_are_less_than_a_whole_one() {
        let mode = Mode::new(PhyOption::One, 0, false).unwrap();
        assert_eq!([0, 1, 2, 3].map(|point| turns(mode, 1, point)), [2, 1, 0, 3]);
    }
}
