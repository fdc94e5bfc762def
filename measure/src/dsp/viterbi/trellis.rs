//! The decoder's pass along the trellis, for each instruction set.
//!
//! A state is the last six bits, with the newest in bit 0. States j and j + 32 both lead to 2j and 2j + 1. Both
//! generators tap the newest bit and the oldest, so those four branches have one score, with either sign.
//!
//! No two scores differ by more than 24 of the surest soft bits. With state 0's taken off all of them every
//! [`RUN`] steps, they fit in 16 bits.

use crate::dsp::qam::Soft;
use crate::dsp::simd::Level;

/// The bits of a state.
pub const MEMORY: usize = 6;
pub const STATES: usize = 1 << MEMORY;
/// 133 and 171 in octal, with the newest bit in bit 0.
pub const GENERATORS: [usize; 2] = [0o155, 0o117];
const HALF: usize = STATES / 2;
const RUN: usize = 8;

/// The score of the best path into each state.
pub type Scores = [i16; STATES];

/// The scores when the state is known to be 0. In six steps, no other path can make up for this.
pub const FROM_ZERO: Scores = {
    let mut scores = [-16_000; STATES];
    scores[0] = 0;
    scores
};

/// Outputs A and B as ±1, when a 0 follows each of the lower states.
const SIGNS: [[i16; HALF]; 2] = {
    let (mut signs, mut at) = ([[0; HALF]; 2], 0);
    while at < STATES {
        let (output, state) = (at / HALF, at % HALF);
        signs[output][state] = if (state << 1 & GENERATORS[output]).count_ones() % 2 == 1 { 1 } else { -1 };
        at += 1;
    }
    signs
};

/// Takes a step for each pair of `soft` bits. Its word in `choices` gets the oldest bit of the best path into each state.
pub fn advance(scores: &mut Scores, soft: &[[Soft; 2]], choices: &mut [u64]) {
    match Level::current() {
        Level::Portable => portable(scores, soft, choices),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(simd) => x86::avx2(simd, scores, soft, choices),
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(_, simd) => x86::avx512(simd, scores, soft, choices),
    }
}

fn portable(scores: &mut Scores, soft: &[[Soft; 2]], choices: &mut [u64]) {
    for (soft, choices) in soft.chunks(RUN).zip(choices.chunks_mut(RUN)) {
        *scores = scores.map(|score| score - scores[0]);
        for (&[a, b], choice) in soft.iter().zip(choices) {
            let (before, mut is_high) = (*scores, [false; STATES]);
            for state in 0..HALF {
                let (low, high, branch) =
                    (before[state], before[state + HALF], a * SIGNS[0][state] + b * SIGNS[1][state]);
                (is_high[2 * state], scores[2 * state]) =
                    (high - branch > low + branch, (low + branch).max(high - branch));
                (is_high[2 * state + 1], scores[2 * state + 1]) =
                    (high + branch > low - branch, (low - branch).max(high + branch));
            }
            let octets = is_high.as_chunks().0.iter().map(crate::dsp::bits::octet);
            *choice = octets.rev().fold(0, |word, octet| word << 8 | u64::from(octet));
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::array;

    use bytemuck::cast;
    use fearless_simd::{i16x32, prelude::*};

    use super::*;

    fearless_simd::kernel!(
        pub fn avx2(simd: Avx2, scores: &mut Scores, soft: &[[Soft; 2]], choices: &mut [u64]) {
            let mut now: [__m256i; 4] = cast(*scores);
            let [a_signs, _, b_signs, _]: [__m256i; 4] = cast(SIGNS);
            let upper_octets = _mm256_set1_epi16(-0x100);
            // From 16 lower states and the 16 higher ones to 32 states and their choices.
            let butterflies = |low: __m256i, high: __m256i, branch: __m256i| {
                let (low_0, high_0) = (_mm256_add_epi16(low, branch), _mm256_sub_epi16(high, branch));
                let (low_1, high_1) = (_mm256_sub_epi16(low, branch), _mm256_add_epi16(high, branch));
                let (even, odd) = (_mm256_max_epi16(low_0, high_0), _mm256_max_epi16(low_1, high_1));
                let (is_high_0, is_high_1) = (_mm256_cmpgt_epi16(high_0, low_0), _mm256_cmpgt_epi16(high_1, low_1));
                let choice = _mm256_movemask_epi8(_mm256_blendv_epi8(is_high_0, is_high_1, upper_octets));
                let (a, b) = (_mm256_unpacklo_epi16(even, odd), _mm256_unpackhi_epi16(even, odd));
                (_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b), choice as u32)
            };
            for (soft, choices) in soft.chunks(RUN).zip(choices.chunks_mut(RUN)) {
                let zero = _mm256_broadcastw_epi16(_mm256_castsi256_si128(now[0]));
                for scores in &mut now {
                    *scores = _mm256_sub_epi16(*scores, zero);
                }
                for (&[a, b], choice) in soft.iter().zip(choices) {
                    let a = _mm256_mullo_epi16(_mm256_set1_epi16(a), a_signs);
                    let b = _mm256_mullo_epi16(_mm256_set1_epi16(b), b_signs);
                    // Of the two generators only A's taps bit 4 of the state.
                    let first = butterflies(now[0], now[2], _mm256_add_epi16(b, a));
                    let second = butterflies(now[1], now[3], _mm256_sub_epi16(b, a));
                    now = [first.0, first.1, second.0, second.1];
                    *choice = u64::from(second.2) << 32 | u64::from(first.2);
                }
            }
            *scores = cast(now);
        }
    );

    fearless_simd::kernel!(
        pub fn avx512(simd: Avx512, scores: &mut Scores, soft: &[[Soft; 2]], choices: &mut [u64]) {
            let halves = |all: Scores| {
                cast::<_, [[i16; HALF]; 2]>(all).map(|half| __m512i::from(i16x32::load_array(simd, half)))
            };
            let [mut low, mut high] = halves(*scores);
            // A step's two soft bits come as one word of 32 bits. Even lanes have A's and odd ones B's, or the reverse.
            let [straight, crossed] = halves(array::from_fn(|at| SIGNS[(at + at / HALF) % 2][at % HALF]));
            let in_turn: Scores = array::from_fn(|state| (state / 2 + state % 2 * HALF) as i16);
            let [lower, higher] = halves(in_turn);
            for (soft, choices) in soft.chunks(RUN).zip(choices.chunks_mut(RUN)) {
                let zero = _mm512_broadcastw_epi16(_mm512_castsi512_si128(low));
                (low, high) = (_mm512_sub_epi16(low, zero), _mm512_sub_epi16(high, zero));
                for (&pair, choice) in soft.iter().zip(choices) {
                    let pair = _mm512_set1_epi32(cast(pair));
                    let other = _mm512_mullo_epi16(_mm512_rol_epi32::<16>(pair), crossed);
                    let branch = _mm512_add_epi16(_mm512_mullo_epi16(pair, straight), other);
                    let (low_0, high_0) = (_mm512_add_epi16(low, branch), _mm512_sub_epi16(high, branch));
                    let (low_1, high_1) = (_mm512_sub_epi16(low, branch), _mm512_add_epi16(high, branch));
                    let (even, odd) = (_mm512_max_epi16(low_0, high_0), _mm512_max_epi16(low_1, high_1));
                    let (is_high_0, is_high_1) =
                        (_mm512_cmpgt_epi16_mask(high_0, low_0), _mm512_cmpgt_epi16_mask(high_1, low_1));
                    *choice = _pdep_u64(is_high_0.into(), u64::MAX / 3) | _pdep_u64(is_high_1.into(), !(u64::MAX / 3));
                    low = _mm512_permutex2var_epi16(even, lower, odd);
                    high = _mm512_permutex2var_epi16(even, higher, odd);
                }
            }
            *scores = cast([low, high].map(|half| i16x32::simd_from(simd, half).to_array()));
        }
    );
}
