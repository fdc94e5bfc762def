//! Additive scrambling with a linear-feedback shift register.

use super::bits::parity;

/// A shift register's feedback polynomial.
///
/// A state holds the newest bit in bit 0. Each step sends the feedback bit, and shifts it in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    taps: u32,
}

impl Polynomial {
    /// x^`degree` + x^`tap` + 1, for a degree below 32.
    pub const fn trinomial(degree: u32, tap: u32) -> Self {
        Self { taps: 1 << (degree - 1) | 1 << (tap - 1) }
    }

    /// The number of stages.
    pub const fn degree(self) -> u32 {
        u32::BITS - self.taps.leading_zeros()
    }

    /// The state bits whose sum is the feedback.
    pub const fn taps(self) -> u32 {
        self.taps
    }

    /// The endless sequence that follows the state `seed`.
    pub fn sequence(self, seed: u32) -> impl Iterator<Item = bool> {
        let mut state = seed;
        std::iter::repeat_with(move || {
            let feedback = parity(state & self.taps);
            state = state << 1 | u32::from(feedback);
            feedback
        })
    }

    /// Adds the sequence to `bits`. Scrambling twice gives them back.
    pub fn scramble(self, seed: u32, bits: &[bool]) -> Vec<bool> {
        std::iter::zip(bits, self.sequence(seed)).map(|(bit, noise)| bit ^ noise).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stage::bits::BitOrder::MsbFirst;

    #[test]
    fn asymmetric_seeds_fix_the_bit_order() {
        let polynomial = Polynomial::trinomial(7, 4);
        assert_eq!((polynomial.degree(), polynomial.taps()), (7, 0b100_1000));
        for (seed, expected) in
            [(0x7f, 0b0000_1110_1111_0010), (0x01, 0b0001_0011_0001_0111), (0x40, 0b1000_1001_1000_1011)]
        {
            assert_eq!(MsbFirst.number(&polynomial.scramble(seed, &[false; 16])), expected);
        }
    }
}
