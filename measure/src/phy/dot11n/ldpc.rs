//! The twelve LDPC codes, and how a frame's bits are shared among their codewords.

use std::ops::Range;

use crate::phy::shared::LdpcMatrix;

const MAX_ITERATIONS: usize = 40;
/// Min-sum overrates its messages, by about the inverse of this.
const DAMPING: f32 = 0.8;
/// The soft value of a shortened bit, far above that of any received one.
const CERTAIN: f32 = 1e4;

/// A code rate, as a numerator and a denominator.
pub type Rate = (usize, usize);

/// One code.
struct Code {
    length: usize,
    /// The size of a block of the base matrix.
    z: usize,
    /// The bits in each parity check.
    checks: Vec<Vec<usize>>,
}

impl Code {
    fn new(length: usize, rate: Rate) -> Self {
        let (z, matrix) = (length / 24, LdpcMatrix::new(length, rate).expect("a plan has one of the twelve codes"));
        let checks = matrix.rows().iter().flat_map(|row| {
            let shifts: Vec<(usize, usize)> =
                row.iter().enumerate().filter_map(|(column, &shift)| Some((column, shift?))).collect();
            (0..z).map(move |i| shifts.iter().map(|(column, shift)| column * z + (i + shift) % z).collect())
        });
        Self { length, z, checks: checks.collect() }
    }

    fn data_bits(&self) -> usize {
        self.length - self.checks.len()
    }

    /// The codeword that begins with `data` and zeros.
    fn encode(&self, data: &[bool]) -> Vec<bool> {
        let mut word = data.to_vec();
        word.resize(self.length, false);
        let parity = |word: &[bool], check: &[usize]| check.iter().fold(false, |sum, &at| sum ^ word[at]);
        // In the sum of all the rows of blocks, only the first parity block is left. Each row then gives one more.
        let (first, z) = (self.data_bits(), self.z);
        let sums: Vec<bool> = self.checks.iter().map(|check| parity(&word, check)).collect();
        sums.iter().enumerate().for_each(|(row, sum)| word[first + row % z] ^= sum);
        for (row, check) in self.checks[..self.checks.len() - z].iter().enumerate() {
            word[first + z + row] = parity(&word, check);
        }
        word
    }

    /// The likeliest codeword by layered min-sum decoding, or the best guess at each bit if it does not settle.
    fn decode(&self, mut soft: Vec<f32>) -> Vec<bool> {
        let mut messages: Vec<Vec<f32>> = self.checks.iter().map(|check| vec![0.0; check.len()]).collect();
        for _ in 0..MAX_ITERATIONS {
            let odd = |check: &Vec<usize>| check.iter().fold(false, |sum, &at| sum ^ (soft[at] > 0.0));
            if !self.checks.iter().any(odd) {
                break;
            }
            for (check, messages) in self.checks.iter().zip(&mut messages) {
                let (mut least, mut second, mut odd) = (CERTAIN, CERTAIN, false);
                for (&at, message) in check.iter().zip(&*messages) {
                    soft[at] -= message;
                    second = second.min(least.max(soft[at].abs()));
                    least = least.min(soft[at].abs());
                    odd ^= soft[at] > 0.0;
                }
                for (&at, message) in check.iter().zip(messages) {
                    let size = DAMPING * if soft[at].abs() == least { second } else { least };
                    // The bit is 1 if the others have an odd number of ones.
                    *message = if odd ^ (soft[at] > 0.0) { size } else { -size };
                    soft[at] += *message;
                }
            }
        }
        soft.iter().map(|&bit| bit > 0.0).collect()
    }
}

/// How one frame is coded.
#[derive(Debug, PartialEq)]
pub struct Plan {
    rate: Rate,
    codewords: usize,
    length: usize,
    shortened: usize,
    punctured: usize,
    repeated: usize,
    /// Data symbols.
    pub symbols: usize,
    /// Whether the rule for the extra symbol was an exact tie, which adds none.
    pub tie: bool,
}

impl Plan {
    /// For `payload` bits in symbols of `symbol_bits` coded bits.
    pub fn new(payload: usize, symbol_bits: usize, rate @ (numerator, denominator): Rate) -> Self {
        let (data, parity) =
            (|bits| bits * numerator / denominator, |bits| bits * (denominator - numerator) / denominator);
        let mut symbols = payload.div_ceil(data(symbol_bits));
        let has_room = |bits: usize| symbols * symbol_bits >= payload + parity(bits);
        let (codewords, length) = match symbols * symbol_bits {
            ..=648 => (1, if has_room(912) { 1296 } else { 648 }),
            649..=1296 => (1, if has_room(1464) { 1944 } else { 1296 }),
            1297..=1944 => (1, 1944),
            1945..=2592 => (2, if has_room(2916) { 1944 } else { 1296 }),
            _ => (payload.div_ceil(data(1944)), 1944),
        };
        let (shortened, parity) = (data(codewords * length).saturating_sub(payload), parity(codewords * length));
        let punctured = (payload + parity).saturating_sub(symbols * symbol_bits);
        let (lost, saved) = (6 * punctured * numerator, 5 * shortened * (denominator - numerator));
        let (many, too_many) = (10 * punctured > parity, 10 * punctured > 3 * parity);
        symbols += usize::from(many && saved < lost || too_many);
        Self {
            rate,
            codewords,
            length,
            shortened,
            punctured: (payload + parity).saturating_sub(symbols * symbol_bits),
            repeated: (symbols * symbol_bits).saturating_sub(payload + parity),
            symbols,
            tie: many && saved == lost && !too_many,
        }
    }

    /// The places in codeword `word` that hold data, and those that are sent, in their order.
    fn places(&self, code: &Code, word: usize) -> (Range<usize>, impl Iterator<Item = usize> + use<>) {
        let share = |bits: usize| bits / self.codewords + usize::from(word < bits % self.codewords);
        let (data, parity) =
            (0..code.data_bits() - share(self.shortened), code.data_bits()..code.length - share(self.punctured));
        let count = data.len() + parity.len() + share(self.repeated);
        (data.clone(), data.chain(parity).cycle().take(count))
    }

    /// The payload behind `soft`, and the coded bits that carry it. Where a codeword does not settle, one wrong bit
    /// would upset all of its parity, so its coded bits are taken as they came.
    pub fn decode(&self, soft: &[f32]) -> (Vec<bool>, Vec<bool>) {
        let (code, mut soft) = (Code::new(self.length, self.rate), soft.iter());
        let (mut payload, mut coded) = (Vec::new(), Vec::new());
        for word in 0..self.codewords {
            let (data, sent) = self.places(&code, word);
            let mut evidence = vec![0.0; code.length];
            evidence[data.end..code.data_bits()].fill(-CERTAIN);
            sent.zip(&mut soft).for_each(|(at, bit)| evidence[at] += bit);
            let decoded = code.decode(evidence.clone());
            let is_settled = code.encode(&decoded[..code.data_bits()]) == decoded;
            payload.extend(&decoded[data]);
            let sent = self.places(&code, word).1;
            coded.extend(sent.map(|at| if is_settled { decoded[at] } else { evidence[at] > 0.0 }));
        }
        (payload, coded)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn every_code_meets_its_checks_and_corrects_errors() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for length in [648, 1296, 1944] {
            for rate in [(1, 2), (2, 3), (3, 4), (5, 6)] {
                let code = Code::new(length, rate);
                assert_eq!(code.data_bits(), length * rate.0 / rate.1);
                let word = code.encode(&(0..code.data_bits()).map(|_| random.random()).collect::<Vec<_>>());
                assert!(code.checks.iter().all(|check| check.iter().filter(|&&at| word[at]).count() % 2 == 0));
                let mut soft: Vec<f32> = word.iter().map(|&bit| if bit { 1.0 } else { -1.0 }).collect();
                (0..code.checks.len() / 12).for_each(|_| soft[random.random_range(0..length)] *= -0.5);
                assert_eq!(code.decode(soft), word, "{length} {rate:?}");
            }
        }
    }

    #[test]
    fn sizes_are_those_that_other_implementations_find() {
        for (octets, symbol_bits, rate, expected, tie) in [
            (14, 52, (1, 2), [1, 648, 196, 140, 0, 6], false),
            (58, 52, (1, 2), [1, 1296, 168, 140, 0, 19], true),
            (1000, 208, (1, 2), [9, 1944, 732, 540, 0, 78], false),
            (1500, 312, (5, 6), [8, 1944, 944, 0, 56, 47], false),
            (1, 648, (5, 6), [1, 1296, 1056, 0, 408, 1], false),
        ] {
            let plan = Plan::new(16 + 8 * octets, symbol_bits, rate);
            let sizes = [plan.codewords, plan.length, plan.shortened, plan.punctured, plan.repeated, plan.symbols];
            assert_eq!((sizes, plan.tie), (expected, tie));
        }
    }
}
