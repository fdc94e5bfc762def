//! The convolutional code of constraint length 7 with generators 133 and 171 (octal), and its puncturing.
//!
//! A soft bit is positive for 1, negative for 0, and 0 if unknown. A puncturing pattern says which of the outputs
//! A0 B0 A1 B1 ... are sent.

pub const HALF: &[bool] = &[true, true];
pub const TWO_THIRDS: &[bool] = &[true, true, true, false];
pub const THREE_QUARTERS: &[bool] = &[true, true, true, false, false, true];
pub const FIVE_SIXTHS: &[bool] = &[true, true, true, false, false, true, true, false, false, true];

/// The data bits behind `coded` bits that were punctured by `pattern`.
pub fn data_bits(coded: usize, pattern: &[bool]) -> usize {
    coded * pattern.len() / (2 * pattern.iter().filter(|&&sent| sent).count())
}

/// The taps of outputs A and B, with the newest bit in bit 6.
const GENERATORS: [usize; 2] = [0o133, 0o171];
const STATES: usize = 64;

/// Outputs A (in bit 1) and B (in bit 0) for each content of the register.
const OUTPUTS: [usize; 2 * STATES] = {
    let mut outputs = [0; 2 * STATES];
    let mut register = 0;
    while register < outputs.len() {
        let a = (register & GENERATORS[0]).count_ones() % 2;
        let b = (register & GENERATORS[1]).count_ones() % 2;
        outputs[register] = (2 * a + b) as usize;
        register += 1;
    }
    outputs
};

/// Outputs A and B as ±1, when a 0 follows each even state.
const SIGNS: [[f32; STATES / 2]; 2] = {
    let mut signs = [[0.0; STATES / 2]; 2];
    let mut pair = 0;
    while pair < STATES / 2 {
        signs[0][pair] = if OUTPUTS[2 * pair] & 2 != 0 { 1.0 } else { -1.0 };
        signs[1][pair] = if OUTPUTS[2 * pair] & 1 != 0 { 1.0 } else { -1.0 };
        pair += 1;
    }
    signs
};

/// Encodes and punctures `bits`, from the zero state.
pub fn encode(bits: &[bool], pattern: &[bool]) -> Vec<bool> {
    let mut register = 0;
    let coded = bits.iter().flat_map(|&bit| {
        register = register >> 1 | usize::from(bit) << 6;
        [OUTPUTS[register] & 2 != 0, OUTPUTS[register] & 1 != 0]
    });
    coded.zip(pattern.iter().cycle()).filter_map(|(bit, &sent)| sent.then_some(bit)).collect()
}

/// The likeliest `count` bits behind `soft`, given that the encoder was in the zero state at the start and again after
/// `tail_end` bits.
pub fn decode(soft: &[f32], pattern: &[bool], count: usize, tail_end: usize) -> Vec<bool> {
    decode_and_doubt(soft, pattern, count, tail_end).0
}

/// The same, and how much better the soft bits would be matched without that tail: twice the sum of those that it
/// overrules. That is 0 if they show the tail by themselves.
pub fn decode_and_doubt(soft: &[f32], pattern: &[bool], count: usize, tail_end: usize) -> (Vec<bool>, f32) {
    let mut doubt = 0.0;
    let (mut soft, mut pattern) = (soft.iter(), pattern.iter().cycle());
    let mut next_soft = || match pattern.next() {
        Some(true) => soft.next().copied().unwrap_or(0.0),
        _ => 0.0,
    };

    let mut scores = [f32::NEG_INFINITY; STATES];
    scores[0] = 0.0;
    // For each step and state, the oldest bit of the best path into it.
    let mut choices = Vec::with_capacity(count);
    for step in 1..=count {
        let (a, b) = (next_soft(), next_soft());
        let (before, mut choice) = (scores, [false; STATES]);
        // Both generators tap the newest bit and the oldest, so two states lead to two others by one branch score.
        for low in 0..STATES / 2 {
            let (high, branch) = (low + STATES / 2, a * SIGNS[0][low] + b * SIGNS[1][low]);
            // Only differences matter. Taking state 0's score off keeps the rest small, and so precise.
            let (even, odd) = (before[2 * low] - before[0], before[2 * low + 1] - before[0]);
            (choice[low], choice[high]) = (odd - branch > even + branch, odd + branch > even - branch);
            scores[low] = if choice[low] { odd - branch } else { even + branch };
            scores[high] = if choice[high] { odd + branch } else { even - branch };
        }
        choices.push(choice);
        if step == tail_end {
            doubt = scores.into_iter().fold(scores[0], f32::max) - scores[0];
            scores[1..].fill(f32::NEG_INFINITY);
        }
    }

    let mut state = (0..STATES).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0);
    let mut bits = vec![false; count];
    for (bit, choice) in bits.iter_mut().zip(choices).rev() {
        *bit = state >= STATES / 2;
        state = (2 * state + usize::from(choice[state])) % STATES;
    }
    (bits, doubt)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        /// The code's free distance is 10.
        #[test]
        fn corrects_any_four_errors(
            mut bits in prop::collection::vec(any::<bool>(), 1..100),
            errors in prop::array::uniform4(any::<prop::sample::Index>()),
        ) {
            bits.extend([false; 6]);
            let mut soft: Vec<f32> = encode(&bits, &[true]).iter().map(|&bit| if bit { 1.0 } else { -1.0 }).collect();
            for error in errors {
                *error.get_mut(&mut soft) *= -1.0;
            }
            prop_assert_eq!(decode(&soft, &[true], bits.len(), bits.len()), bits);
        }
    }

    #[test]
    fn many_weak_errors_yield_to_strong_bits() {
        let bits: Vec<bool> = (0..60).map(|n| n < 54 && n * n % 7 < 2).collect();
        let soft = encode(&bits, &[true]).into_iter().enumerate();
        let soft = soft.map(|(n, bit)| if bit { 1.0 } else { -1.0 } * if n % 4 == 3 { -0.05 } else { 1.0 });
        assert_eq!(decode(&soft.collect::<Vec<f32>>(), &[true], 60, 60), bits);
    }
}
