//! The rate-1/2 convolutional code of constraint length 7, and puncturing.

use super::bits::parity;

/// The number of earlier input bits that an output depends on.
pub const MEMORY: usize = 6;

/// A pair of generators, as the standards print them: the newest input bit is bit 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code(pub [u8; 2]);

impl Code {
    /// Two output bits for each input bit, from the zero state.
    pub fn encode(self, bits: &[bool]) -> Vec<bool> {
        let mut window = 0_u8;
        bits.iter()
            .flat_map(|&bit| {
                window = window >> 1 | u8::from(bit) << MEMORY;
                self.0.map(|generator| parity((window & generator).into()))
            })
            .collect()
    }
}

/// Which of the encoder's outputs A0 B0 A1 B1 ... are sent, over one period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Puncturing(&'static [bool]);

impl Puncturing {
    /// Rate 1/2: everything.
    pub const HALF: Self = Self(&[true, true]);
    /// Rate 2/3: A0 B0 A1.
    pub const TWO_THIRDS: Self = Self(&[true, true, true, false]);
    /// Rate 3/4: A0 B0 A1 B2.
    pub const THREE_QUARTERS: Self = Self(&[true, true, true, false, false, true]);
    /// Rate 5/6: A0 B0 A1 B2 A3 B4.
    pub const FIVE_SIXTHS: Self = Self(&[true, true, true, false, false, true, true, false, false, true]);

    /// Any other pattern: for each of A0 B0 A1 B1 ... in one period, whether it is sent.
    ///
    /// # Panics
    /// Unless the pattern covers one or more whole input bits. For a constant, that is a compile-time error.
    pub const fn new(pattern: &'static [bool]) -> Self {
        assert!(!pattern.is_empty() && pattern.len().is_multiple_of(2), "a pattern has two entries for each input bit");
        Self(pattern)
    }

    /// For each output of one period, whether it is sent.
    pub const fn pattern(self) -> &'static [bool] {
        self.0
    }

    /// The code rate: input bits and sent bits in one period.
    pub fn ratio(self) -> (usize, usize) {
        (self.0.len() / 2, self.0.iter().filter(|&&sent| sent).count())
    }

    /// Drops the outputs that are not sent. The pattern starts at the first one.
    pub fn puncture(self, coded: &[bool]) -> Vec<bool> {
        std::iter::zip(coded, self.0.iter().cycle()).filter_map(|(&bit, sent)| sent.then_some(bit)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stage::bits::BitOrder::MsbFirst;

    #[test]
    fn an_impulse_spells_the_generators() {
        let impulse: Vec<_> = MsbFirst.bits(0x40, 7).collect();
        let coded = Code([0o133, 0o171]).encode(&impulse);
        let output = |n| coded.iter().skip(n).step_by(2).copied().collect::<Vec<_>>();
        assert_eq!([0, 1].map(|n| MsbFirst.number(&output(n))), [0o133, 0o171]);
    }

    #[test]
    fn puncturing_keeps_the_standard_outputs() {
        let kept = |puncturing: Puncturing| -> Vec<_> {
            let alone = |n| (0..12).map(|k| k == n).collect::<Vec<_>>();
            (0..12).filter(|&n| puncturing.puncture(&alone(n)).contains(&true)).collect()
        };
        assert_eq!(kept(Puncturing::TWO_THIRDS), [0, 1, 2, 4, 5, 6, 8, 9, 10]);
        assert_eq!(kept(Puncturing::THREE_QUARTERS), [0, 1, 2, 5, 6, 7, 8, 11]);
        assert_eq!(kept(Puncturing::FIVE_SIXTHS), [0, 1, 2, 5, 6, 9, 10, 11]);
        assert_eq!(Puncturing::THREE_QUARTERS.ratio(), (3, 4));
        assert_eq!(Puncturing::TWO_THIRDS.pattern(), [true, true, true, false]);
    }
}
