//! A systematic Reed-Solomon code over GF(256), shortened and punctured.

/// The field's polynomial, x^8 + x^4 + x^3 + x^2 + 1, without its top term. Its primitive element α is 2.
const FIELD: u8 = 0x1d;

/// The parity octets of the mother code, RS(255, 239).
pub const PARITY: usize = 16;

/// The product of two elements of the field.
pub fn multiply(a: u8, b: u8) -> u8 {
    let double = |x: u8| x << 1 ^ if x >= 0x80 { FIELD } else { 0 };
    (0..8).rev().fold(0, |product, n| double(product) ^ if b >> n & 1 == 1 { a } else { 0 })
}

/// The coefficients of (x + α^0)(x + α^1)...(x + α^15), from x^15 down. That of x^16 is 1.
pub fn generator() -> [u8; PARITY] {
    let mut coefficients = [0; PARITY + 1];
    coefficients[0] = 1;
    let mut root = 1;
    for _ in 0..PARITY {
        for n in (1..=PARITY).rev() {
            coefficients[n] ^= multiply(coefficients[n - 1], root);
        }
        root = multiply(root, 2);
    }
    std::array::from_fn(|n| coefficients[n + 1])
}

/// How the mother code is cut down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ReedSolomon {
    data: usize,
    parity: usize,
}

impl ReedSolomon {
    /// No code: each octet is a block of its own, with no parity.
    pub const NONE: Self = Self::new(1, 0);

    /// Blocks of `data` octets, each sent after the first `parity` of its 16 parity octets.
    ///
    /// # Panics
    /// Unless `data` is 1 to 239 and `parity` at most 16.
    pub const fn new(data: usize, parity: usize) -> Self {
        assert!(data >= 1 && data <= 255 - PARITY && parity <= PARITY, "not a shortening of RS(255, 239)");
        Self { data, parity }
    }

    /// The data octets in a block, K.
    pub const fn data(self) -> usize {
        self.data
    }

    /// The parity octets that are sent, 2T.
    pub const fn parity(self) -> usize {
        self.parity
    }

    /// Codes each block in turn: parity first, then the data. A last partial block is shortened further.
    pub fn encode(self, octets: &[u8]) -> Vec<u8> {
        if self.parity == 0 {
            return octets.to_vec();
        }
        let generator = generator();
        let divide = |remainder: [u8; PARITY], &octet: &u8| {
            let feedback = remainder[0] ^ octet;
            std::array::from_fn(|n| remainder.get(n + 1).unwrap_or(&0) ^ multiply(generator[n], feedback))
        };
        let coded = octets.chunks(self.data).flat_map(|block| {
            let parity = block.iter().fold([0; PARITY], divide);
            parity.into_iter().take(self.parity).chain(block.iter().copied())
        });
        coded.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn the_generator_has_the_known_coefficients() {
        assert_eq!(generator(), [59, 13, 104, 189, 68, 209, 30, 8, 163, 65, 41, 229, 98, 50, 36, 59]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..Default::default() })]

        #[test]
        fn blocks_equal_those_of_the_reed_solomon_crate(
            data in 1..=239_usize,
            parity in 0..=PARITY,
            octets in prop::collection::vec(any::<u8>(), 1..500),
        ) {
            let other = ::reed_solomon::Encoder::new(PARITY);
            let block = |block: &[u8]| [&other.encode(block).ecc()[..parity], block].concat();
            let expected: Vec<u8> = octets.chunks(data).flat_map(block).collect();
            let code = ReedSolomon::new(data, parity);
            prop_assert_eq!((code.data(), code.parity(), code.encode(&octets)), (data, parity, expected));
        }
    }
}
