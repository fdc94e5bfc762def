//! The twelve quasi-cyclic LDPC codes of 802.11n.
//!
//! A codeword is 24 blocks of Z bits: the information blocks, then one parity block for each row of the base matrix.

use std::sync::LazyLock;

/// The blocks in a codeword.
pub const COLUMNS: usize = 24;
/// The codeword lengths, in bits.
pub const LENGTHS: [usize; 3] = [648, 1296, 1944];
/// The code rates.
pub const RATIOS: [(usize, usize); 4] = [(1, 2), (2, 3), (3, 4), (5, 6)];

/// One row of a base matrix: each block's cyclic shift, or `None` for a block of zeros.
pub type Row = [Option<usize>; COLUMNS];

static MATRICES: LazyLock<Vec<Vec<Row>>> = LazyLock::new(|| {
    let row = |line: &str| {
        let entries: Vec<Option<usize>> = line.split_whitespace().map(|entry| entry.parse().ok()).collect();
        entries.try_into().expect("a row has 24 entries")
    };
    let matrices = include_str!("ldpc-matrices.txt").split("\nn=").skip(1);
    matrices.map(|text| text.lines().skip(1).filter(|line| !line.trim().is_empty()).map(row).collect()).collect()
});

/// A codeword length with a code rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Code(usize);

impl Code {
    /// Every code, by length and then by rate.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..LENGTHS.len() * RATIOS.len()).map(Self)
    }

    /// The code of one of the [`LENGTHS`] and one of the [`RATIOS`].
    pub fn new(length: usize, ratio: (usize, usize)) -> Option<Self> {
        Self::all().find(|code| code.length() == length && code.ratio() == ratio)
    }

    /// The code's place in [`all`](Self::all): the length's index above two bits of the rate's.
    pub fn index(self) -> usize {
        self.0
    }

    /// The bits in a codeword, L.
    pub fn length(self) -> usize {
        LENGTHS[self.0 / RATIOS.len()]
    }

    /// The code rate.
    pub fn ratio(self) -> (usize, usize) {
        RATIOS[self.0 % RATIOS.len()]
    }

    /// The bits in a block, Z.
    pub fn block(self) -> usize {
        self.length() / COLUMNS
    }

    /// The information bits in a codeword, K.
    pub fn information_bits(self) -> usize {
        self.length() / self.ratio().1 * self.ratio().0
    }

    /// The parity bits in a codeword.
    pub fn parity_bits(self) -> usize {
        self.length() - self.information_bits()
    }

    /// The base matrix.
    pub fn rows(self) -> &'static [Row] {
        &MATRICES[self.0]
    }

    /// What the blocks of `bits` add to the parity checks of `row`.
    fn checks(self, row: &Row, bits: &[bool]) -> Vec<bool> {
        let z = self.block();
        let blocks = || std::iter::zip(row, bits.chunks(z)).filter_map(|(&shift, block)| Some((shift?, block)));
        (0..z).map(|i| blocks().fold(false, |sum, (shift, block)| sum ^ block[(i + shift) % z])).collect()
    }

    /// The codeword that begins with `information`.
    ///
    /// The first parity column has shifts 1, 0 and 1 in its top, middle and bottom rows, and the others are a double
    /// diagonal. So the first parity block is the sum of all rows, and each row then gives the next.
    ///
    /// # Panics
    /// If there are not exactly [`information_bits`](Self::information_bits) of them.
    pub fn encode(self, information: &[bool]) -> Vec<bool> {
        assert_eq!(information.len(), self.information_bits(), "wrong number of information bits");
        let rows = self.rows();
        let sums: Vec<Vec<bool>> = rows.iter().map(|row| self.checks(row, information)).collect();
        let mut codeword = information.to_vec();
        codeword.extend((0..self.block()).map(|i| sums.iter().fold(false, |sum, row| sum ^ row[i])));
        for row in &rows[..rows.len() - 1] {
            codeword.extend(self.checks(row, &codeword));
        }
        codeword
    }

    /// Whether `bits` is a whole codeword that satisfies every parity check.
    pub fn is_codeword(self, bits: &[bool]) -> bool {
        bits.len() == self.length() && self.rows().iter().all(|row| !self.checks(row, bits).contains(&true))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stage::scrambler::Polynomial;

    #[test]
    fn every_matrix_has_the_shape_that_encoders_rely_on() {
        assert_eq!(MATRICES.len(), 12);
        for code in Code::all() {
            let (m, k) = (code.rows().len(), code.information_bits() / code.block());
            assert_eq!(m + k, COLUMNS);
            for (r, row) in code.rows().iter().enumerate() {
                assert!(row.iter().flatten().all(|&shift| shift < code.block()));
                assert_eq!(row[k], if r == 0 || r == m - 1 { Some(1) } else { (r == m / 2).then_some(0) });
                assert!((1..m).all(|c| row[k + c] == (c == r || c == r + 1).then_some(0)));
            }
        }
    }

    #[test]
    fn random_codewords_satisfy_their_checks_and_no_neighbour_does() {
        let mut noise = Polynomial::trinomial(23, 18).sequence(0x2468a);
        for code in Code::all() {
            for n in 0..20 {
                let information: Vec<_> = noise.by_ref().take(code.information_bits()).collect();
                let mut codeword = code.encode(&information);
                assert!(codeword.starts_with(&information) && code.is_codeword(&codeword), "{code:?}");
                codeword[n * 97 % code.length()] ^= true;
                assert!(!code.is_codeword(&codeword));
            }
        }
    }

    #[test]
    fn a_codes_index_is_four_times_its_lengths_plus_its_rates() {
        let index = |length, ratio| Code::new(length, ratio).map(Code::index);
        assert_eq!([index(648, (2, 3)), index(1944, (3, 4)), index(648, (7, 8))], [Some(1), Some(10), None]);
    }
}
