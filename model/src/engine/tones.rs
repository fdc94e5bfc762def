//! Which subcarriers a symbol uses, and where they lie among the transform's bins.

use crate::stage::carriers::{Carrier, Layout, bin};
use std::ops::RangeInclusive;

/// A tone map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tones {
    /// The subcarriers in use are the multiples of `step` in these ranges.
    pub ranges: &'static [RangeInclusive<i32>],
    pub step: i32,
    /// Subcarrier k lies in bin k / `spacing`. It is above 1 where a transform is smaller than the subcarriers' grid,
    /// which happens only in training, where the map has no pilots.
    pub spacing: i32,
    pub pilots: &'static [i32],
    /// These are the subcarriers of 20 MHz, and every 20 MHz of the channel has a copy.
    pub is_copied: bool,
}

impl Tones {
    pub const fn new(ranges: &'static [RangeInclusive<i32>], pilots: &'static [i32]) -> Self {
        Self { ranges, step: 1, spacing: 1, pilots, is_copied: false }
    }

    /// The subcarriers in use, from the lowest.
    pub fn used(self) -> impl Iterator<Item = i32> {
        self.ranges.iter().cloned().flatten().filter(move |k| k % self.step == 0)
    }

    /// The number of subcarriers in use.
    pub fn count(self) -> usize {
        let multiples = |range: &RangeInclusive<i32>| {
            (range.end().div_euclid(self.step) - (range.start() - 1).div_euclid(self.step)) as usize
        };
        self.ranges.iter().map(multiples).sum()
    }

    /// For each of `size` bins: what it carries, and the quarter turns that keep the peaks of a wide channel low.
    pub fn bins(self, size: usize, channels: usize) -> Vec<(Carrier, u32)> {
        let layout = Layout::new(size, self.used().map(|k| k / self.spacing), self.pilots);
        let half = size as i32 / 2;
        let entry = |k: i32| {
            let source = if self.is_copied { (k + half) % 64 - 32 } else { k };
            let turns = match channels {
                2 if k > 0 => 1,
                4 if k >= -64 => 2,
                _ => 0,
            };
            (layout.bins()[bin(source, size)], turns)
        };
        (0..half).chain(-half..0).map(entry).collect()
    }
}
