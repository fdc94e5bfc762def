//! The extremes of a frame's rails, by which saturation is noticed.

use std::sync::LazyLock;

use fearless_simd::Simd;

use super::level::{Kernel, Level};
use super::vector::Vector;

struct Extremes<'a> {
    rails: &'a [i16],
    found: &'a mut (i16, i16),
}

impl Kernel for Extremes<'_> {
    /// The compiler turns this plain loop into the level's vectors.
    #[inline(always)]
    fn run<S: Simd, V: Vector<S>>(self, _: S) {
        let (mut low, mut high) = (0, 0);
        for &rail in self.rails {
            (low, high) = (rail.min(low), rail.max(high));
        }
        *self.found = (low, high);
    }
}

/// The lowest and the highest of these rails and zero.
pub(crate) fn extremes(rails: &[i16]) -> (i16, i16) {
    static BEST: LazyLock<Level> = LazyLock::new(Level::best);
    let mut found = (0, 0);
    BEST.run(Extremes { rails, found: &mut found });
    found
}
