//! The two-step block interleaver.

use super::mapper::Modulation;
use crate::Error;

/// A permutation of the coded bits of one block, which is usually one symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interleaver {
    columns: usize,
    carriers: usize,
    /// The bits in a point.
    bits: usize,
}

impl Interleaver {
    /// An interleaver for the bits of `carriers` points, written in rows of `columns` bits.
    pub fn new(columns: usize, carriers: usize, modulation: Modulation) -> Result<Self, Error> {
        if columns == 0 || carriers == 0 || !carriers.is_multiple_of(columns) {
            let allowed = format!("a divisor of the {carriers} carriers");
            return Err(Error::new("interleaver columns", columns, allowed));
        }
        Ok(Self::of_bits(columns, carriers, modulation.bits()))
    }

    /// The same for points of any size. The columns must divide the carriers.
    #[doc(hidden)]
    pub fn of_bits(columns: usize, carriers: usize, bits: usize) -> Self {
        Self { columns, carriers, bits }
    }

    /// The bits in a row, N_COL.
    pub fn columns(self) -> usize {
        self.columns
    }

    /// The bits in a block, N_CBPS.
    pub fn block(self) -> usize {
        self.carriers * self.bits
    }

    /// Where the first permutation sends bit `k`. It puts neighbouring bits on distant carriers.
    pub fn spread(self, k: usize) -> usize {
        spread(self.columns, self.block(), k)
    }

    /// Where the second permutation sends bit `i`. It alternates them between strong and weak bits of a rail.
    pub fn rotate(self, i: usize) -> usize {
        rotate(self.columns, self.block(), self.bits.div_ceil(2), i)
    }

    /// Where bit `k` of a block ends up.
    pub fn destination(self, k: usize) -> usize {
        self.rotate(self.spread(k))
    }

    /// Permutes each block in turn. A last partial block is completed with zeros.
    pub fn interleave(self, bits: &[bool]) -> Vec<bool> {
        let n = self.block();
        let destinations: Vec<usize> = (0..n).map(|k| self.destination(k)).collect();
        let mut output = vec![false; bits.len().next_multiple_of(n)];
        for (from, to) in std::iter::zip(bits.chunks(n), output.chunks_mut(n)) {
            for (&bit, &j) in std::iter::zip(from, &destinations) {
                to[j] = bit;
            }
        }
        output
    }
}

/// [`Interleaver::spread`] for any block.
pub(crate) fn spread(columns: usize, block: usize, k: usize) -> usize {
    block / columns * (k % columns) + k / columns
}

/// [`Interleaver::rotate`] for any block, whose rails have `s` bits.
pub(crate) fn rotate(columns: usize, block: usize, s: usize, i: usize) -> usize {
    s * (i / s) + (i + block - columns * i / block) % s
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_block_is_permuted_one_to_one() {
        for (columns, carriers) in [(16, 48), (13, 52), (18, 108), (12, 192)] {
            for modulation in Modulation::ALL {
                let interleaver = Interleaver::new(columns, carriers, modulation).unwrap();
                let mut seen: Vec<_> = (0..interleaver.block()).map(|k| interleaver.destination(k)).collect();
                seen.sort_unstable();
                assert!(seen.into_iter().eq(0..interleaver.block()));
            }
        }
    }

    #[test]
    fn qam64_rotates_each_column_by_one_more() {
        let interleaver = Interleaver::new(16, 48, Modulation::Qam64).unwrap();
        assert_eq!([0, 1, 2, 3, 16, 17].map(|k| interleaver.destination(k)), [0, 20, 37, 54, 1, 18]);
    }

    #[test]
    fn columns_must_divide_the_carriers() {
        for (columns, carriers) in [(0, 48), (16, 0), (13, 48)] {
            assert!(Interleaver::new(columns, carriers, Modulation::Bpsk).is_err());
        }
    }

    #[test]
    fn the_first_row_is_spread_over_the_whole_block() {
        let interleaver = Interleaver::new(13, 52, Modulation::Qpsk).unwrap();
        assert!((0..interleaver.columns()).map(|k| interleaver.spread(k)).eq((0..104).step_by(8)));
    }
}
