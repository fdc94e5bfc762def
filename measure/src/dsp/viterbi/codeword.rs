//! The way past the decoder's search when no bit is in error.
//!
//! If the signs of the soft bits are a word of the code, no other word can match them as well. Whether they are is
//! found by running the encoder backwards: both generators tap the newest bit, so the first output that is sent in a
//! step gives that bit, and a second one checks it. All of this is linear, so a few small tables do many steps at once.

use std::array;

use fearless_simd::{i16x16, prelude::*};

use super::trellis::{GENERATORS, MEMORY};
use crate::dsp::bits::BITS_OF;
use crate::dsp::{memo::Memo, qam::Soft, simd::kernel};

/// The coded bits that are read at once. They are a whole number of periods of every puncturing pattern.
const CHUNK: usize = 12;
/// Four chunks fill three vectors.
const GROUP: usize = 4 * CHUNK;

/// What one chunk stands for, in three fields. The lowest is the encoder's state after the chunk.
type Reading = u64;
/// Where its data bits begin, and where those of its coded bits are marked that the encoder would not have sent.
const DATA: usize = 16;
const FAULTS: usize = 32;

/// The inverse of the encoder with one pattern.
struct Inverse {
    /// Data bits in a chunk.
    steps: usize,
    /// A reading is the exclusive or of those of the state alone, and of each half of the chunk alone.
    tables: [[Reading; 1 << MEMORY]; 3],
}

impl Inverse {
    fn new(pattern: &[bool]) -> Self {
        let steps = super::data_bits(CHUNK, pattern);
        let read = |state: usize, coded: usize| {
            let (mut reading, mut state, mut at) = (0, state, 0);
            for step in 0..steps {
                state <<= 1;
                let outputs = (0..2).filter(|output| pattern[(2 * step + output) % pattern.len()]);
                for (number, output) in outputs.enumerate() {
                    let differs = (coded >> at ^ (state & GENERATORS[output]).count_ones() as usize) & 1;
                    match number {
                        0 => state |= differs,
                        _ => reading |= (differs as Reading) << (FAULTS + at),
                    }
                    at += 1;
                }
                reading |= (state as Reading & 1) << (DATA + step);
            }
            reading | (state % (1 << MEMORY)) as Reading
        };
        let halves = [0, CHUNK / 2].map(|shift| array::from_fn(|half| read(0, half << shift)));
        Self { steps, tables: [array::from_fn(|state| read(state, 0)), halves[0], halves[1]] }
    }
}

/// The `count` bits whose code has just the signs of `soft`, if there are such bits and no soft bit is 0.
pub fn data_behind(soft: &[Soft], pattern: &'static [bool], count: usize) -> Option<Vec<bool>> {
    static MADE: Memo<&[bool], Inverse> = Memo::new();
    let inverse = MADE.get(pattern, || Inverse::new(pattern));
    // A chunk writes sixteen bits, of which the next one overwrites those that are too many.
    let mut bits = vec![false; soft.len().div_ceil(GROUP) * 4 * inverse.steps + 16];
    let is_codeword = read_all(inverse, soft, &mut bits);
    bits.truncate(count);
    is_codeword.then_some(bits)
}

kernel!(
    fn read_all(simd: S, inverse: &Inverse, soft: &[Soft], bits: &mut [bool]) -> bool {
        let ((groups, rest), mut last) = (soft.as_chunks::<GROUP>(), [1; GROUP]);
        last[..rest.len()].copy_from_slice(rest);
        let ([of_state, of_low, of_high], mut reading, mut done) = (&inverse.tables, 0, 0);
        for number in 0..soft.len().div_ceil(GROUP) {
            let (group, length) = groups.get(number).map_or((&last, rest.len()), |group| (group, GROUP));
            let (mut signs, mut faults) = (0, 0);
            for at in [0, 16, 32] {
                let soft = i16x16::from_slice(simd, &group[at..at + 16]);
                signs |= soft.simd_gt(0).to_bitmask() << at;
                faults |= soft.simd_eq(0).to_bitmask() << at;
            }
            for at in [0, CHUNK, 2 * CHUNK, 3 * CHUNK] {
                let (low, high) = (of_low[(signs >> at) as usize % 64], of_high[(signs >> (at + 6)) as usize % 64]);
                reading = of_state[reading as usize % 64] ^ (low ^ high);
                faults |= reading >> FAULTS << at;
                let ([first, second], out) = (((reading >> DATA) as u16).to_le_bytes(), &mut bits[done..][..16]);
                out[..8].copy_from_slice(&BITS_OF[usize::from(first)]);
                out[8..].copy_from_slice(&BITS_OF[usize::from(second)]);
                done += inverse.steps;
            }
            if faults % (1 << length) != 0 {
                return false;
            }
        }
        true
    }
);
