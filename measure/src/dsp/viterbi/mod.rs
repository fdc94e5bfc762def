//! The convolutional code of constraint length 7 with generators 133 and 171 (octal), and its puncturing.
//!
//! A puncturing pattern says which of the outputs A0 B0 A1 B1 ... are sent.

mod codeword;
mod trellis;

use self::trellis::{FROM_ZERO, MEMORY, STATES};
use super::qam::{Soft, UNIT};

pub const HALF: &[bool] = &[true, true];
pub const TWO_THIRDS: &[bool] = &[true, true, true, false];
pub const THREE_QUARTERS: &[bool] = &[true, true, true, false, false, true];
pub const FIVE_SIXTHS: &[bool] = &[true, true, true, false, false, true, true, false, false, true];

/// The data bits behind `coded` bits that were punctured by `pattern`.
pub fn data_bits(coded: usize, pattern: &[bool]) -> usize {
    coded * pattern.len() / (2 * pattern.iter().filter(|&&sent| sent).count())
}

/// The places in `pattern` that are sent.
#[inline(always)]
fn sent(pattern: &[bool]) -> impl Iterator<Item = usize> {
    (0..pattern.len()).filter(|&at| pattern[at])
}

/// How many of the first `outputs` are sent.
fn sent_of(outputs: usize, pattern: &[bool]) -> usize {
    outputs / pattern.len() * sent(pattern).count() + sent(&pattern[..outputs % pattern.len()]).count()
}

/// Calls `work` with `pattern`. It is compiled apart for each of 802.11's, so that its loops over them are unrolled.
#[inline(always)]
fn unrolled(pattern: &[bool], mut work: impl FnMut(&[bool])) {
    match pattern {
        TWO_THIRDS => work(TWO_THIRDS),
        THREE_QUARTERS => work(THREE_QUARTERS),
        FIVE_SIXTHS => work(FIVE_SIXTHS),
        _ => work(pattern),
    }
}

/// Leaves out those of `all` the outputs that `pattern` does not send.
pub fn puncture(mut all: Vec<bool>, pattern: &[bool]) -> Vec<bool> {
    let (period, kept) = (pattern.len(), sent(pattern).count());
    if kept == period {
        return all;
    }
    let count = sent_of(all.len(), pattern);
    all.resize(all.len().next_multiple_of(period), false);
    let mut out = vec![false; all.len() / period * kept];
    unrolled(
        pattern,
        #[inline(always)]
        |pattern| {
            for (out, all) in out.chunks_exact_mut(sent(pattern).count()).zip(all.chunks_exact(pattern.len())) {
                sent(pattern).enumerate().for_each(|(to, from)| out[to] = all[from]);
            }
        },
    );
    out.truncate(count);
    out
}

/// Outputs A and B of `count` steps, with 0 for those that `pattern` did not send.
pub fn depuncture(soft: &[Soft], pattern: &[bool], count: usize) -> Vec<[Soft; 2]> {
    let (period, kept) = (pattern.len(), sent(pattern).count());
    let mut pairs = vec![[0; 2]; count];
    let all = pairs.as_flattened_mut();
    if kept == period {
        let length = all.len().min(soft.len());
        all[..length].copy_from_slice(&soft[..length]);
        return pairs;
    }
    let whole = (all.len() / period).min(soft.len() / kept);
    unrolled(
        pattern,
        #[inline(always)]
        |pattern| {
            for (all, soft) in all.chunks_exact_mut(pattern.len()).zip(soft.chunks_exact(sent(pattern).count())) {
                sent(pattern).enumerate().for_each(|(from, to)| all[to] = soft[from]);
            }
        },
    );
    for (from, to) in sent(pattern).enumerate() {
        if let (Some(last), Some(&bit)) = (all.get_mut(whole * period + to), soft.get(whole * kept + from)) {
            *last = bit;
        }
    }
    pairs
}

/// Encodes and punctures `bits`, from the zero state.
pub fn encode(bits: &[bool], pattern: &[bool]) -> Vec<bool> {
    let history = [&[false; 6], bits].concat();
    let [now, one, two, three, five, six] = [0, 1, 2, 3, 5, 6].map(|delay| &history[6 - delay..][..bits.len()]);
    let outputs = (0..bits.len()).map(|n| {
        let common = now[n] ^ two[n] ^ three[n] ^ six[n];
        [common ^ five[n], common ^ one[n]]
    });
    puncture(outputs.collect::<Vec<_>>().into_flattened(), pattern)
}

/// The likeliest `count` bits behind `soft`, given that the encoder was in the zero state at the start and again after
/// `tail_end` bits.
pub fn decode(soft: &[Soft], pattern: &'static [bool], count: usize, tail_end: usize) -> Vec<bool> {
    faultless(soft, pattern, count, tail_end)
        .unwrap_or_else(|| decode_and_doubt(&depuncture(soft, pattern, count), tail_end).0)
}

/// The same, and after them the coded bits that carry them.
pub fn correct(soft: &[Soft], pattern: &'static [bool], count: usize, tail_end: usize) -> (Vec<bool>, Vec<bool>) {
    if let Some(bits) = faultless(soft, pattern, count, tail_end) {
        return (bits, soft[..sent_of(2 * count, pattern)].iter().map(|&bit| bit > 0).collect());
    }
    let bits = decode_and_doubt(&depuncture(soft, pattern, count), tail_end).0;
    let coded = encode(&bits, pattern);
    (bits, coded)
}

/// What [`decode`] gives, if it has no bit to correct.
fn faultless(soft: &[Soft], pattern: &'static [bool], count: usize, tail_end: usize) -> Option<Vec<bool>> {
    let bits = codeword::data_behind(soft.get(..sent_of(2 * count, pattern))?, pattern, count)?;
    let lacks_tail = bits.get(tail_end.saturating_sub(MEMORY)..tail_end).is_some_and(|tail| tail.contains(&true));
    (!lacks_tail).then_some(bits)
}

/// The likeliest bits behind `pairs` of outputs, and how much better they would be matched without their tail: twice the sum of
/// those that it overrules, in [`UNIT`]s. That is 0 if they show the tail by themselves.
pub fn decode_and_doubt(pairs: &[[Soft; 2]], tail_end: usize) -> (Vec<bool>, f32) {
    let (mut scores, mut choices, mut doubt) = (FROM_ZERO, vec![0; pairs.len()], 0.0);
    let (before, after) = pairs.split_at(tail_end.min(pairs.len()));
    trellis::advance(&mut scores, before, &mut choices);
    if tail_end <= pairs.len() {
        doubt = (f32::from(scores.into_iter().fold(scores[0], i16::max)) - f32::from(scores[0])) / UNIT;
        scores = FROM_ZERO;
        trellis::advance(&mut scores, after, &mut choices[tail_end..]);
    }

    let mut state = (0..STATES as u32).max_by_key(|&state| scores[state as usize]).unwrap_or(0);
    let mut bits = vec![false; pairs.len()];
    for (bit, choice) in bits.iter_mut().zip(&choices).rev() {
        *bit = state & 1 == 1;
        // The state's choice is turned into bit 5. The first turn does not wait for the state.
        state = state >> 1 | choice.rotate_left(5).rotate_right(state) as u32 & 32;
    }
    (bits, doubt)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::{ProptestConfig, any, prop, prop_assert_eq, proptest};
    use proptest::test_runner::RngSeed;
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::dsp::{qam::SUREST, simd::at_every_level};

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        /// The code's free distance is 10.
        #[test]
        fn corrects_any_four_errors(
            mut bits in prop::collection::vec(any::<bool>(), 1..100),
            errors in prop::array::uniform4(any::<prop::sample::Index>()),
        ) {
            bits.extend([false; 6]);
            let mut soft: Vec<Soft> = encode(&bits, &[true]).iter().map(|&bit| if bit { 32 } else { -32 }).collect();
            for error in errors {
                *error.get_mut(&mut soft) *= -1;
            }
            prop_assert_eq!(decode(&soft, &[true], bits.len(), bits.len()), bits);
        }
    }

    #[test]
    fn many_weak_errors_yield_to_strong_bits() {
        let bits: Vec<bool> = (0..60).map(|n| n < 54 && n * n % 7 < 2).collect();
        let soft = encode(&bits, &[true]).into_iter().enumerate();
        let soft = soft.map(|(n, bit)| if bit { 1 } else { -1 } * if n % 4 == 3 { -2 } else { 40 });
        assert_eq!(decode(&soft.collect::<Vec<Soft>>(), &[true], 60, 60), bits);
    }

    #[test]
    fn the_way_past_the_search_is_taken_just_when_nothing_is_wrong_and_gives_the_same() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
        for (pattern, count) in [HALF, TWO_THIRDS, THREE_QUARTERS, FIVE_SIXTHS].into_iter().cycle().zip(60..260) {
            let (count, tail_end) = (count + count / 4, 40);
            let bits: Vec<bool> = (0..count).map(|n| !(34..tail_end).contains(&n) && random.random()).collect();
            let coded = encode(&bits, pattern);
            let mut soft: Vec<Soft> =
                coded.iter().map(|&bit| random.random_range(1..=SUREST) * if bit { 1 } else { -1 }).collect();
            assert_eq!(at_every_level(|| faultless(&soft, pattern, count, tail_end)).as_ref(), Some(&bits));
            assert_eq!(correct(&soft, pattern, count, tail_end), (bits, coded));
            // Another tail, a wrong bit or an erased one.
            let (tail_end, factor) = [(46, 1), (tail_end, -1), (tail_end, 0)][random.random_range(0..3)];
            let at = random.random_range(0..soft.len());
            soft[at] *= factor;
            let searched = decode_and_doubt(&depuncture(&soft, pattern, count), tail_end).0;
            assert_eq!(at_every_level(|| decode(&soft, pattern, count, tail_end)), searched);
        }
    }

    /// The surest bits drive the scores furthest apart, and a test build checks the portable code for overflow.
    #[test]
    fn every_level_makes_the_same_choices_even_in_noise() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for pattern in [HALF, TWO_THIRDS, THREE_QUARTERS, FIVE_SIXTHS] {
            let bits: Vec<bool> = (0..503).map(|n| !(294..300).contains(&n) && random.random()).collect();
            let sure: Vec<Soft> =
                encode(&bits, pattern).iter().map(|&bit| if bit { SUREST } else { -SUREST }).collect();
            assert_eq!(at_every_level(|| decode(&sure, pattern, 503, 300)), bits);
            for most in [1, SUREST] {
                let noise: Vec<Soft> = sure.iter().map(|_| most * random.random_range(-1..=1)).collect();
                at_every_level(|| decode_and_doubt(&depuncture(&noise, pattern, 503), 300));
            }
        }
    }
}
