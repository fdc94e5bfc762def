//! The bits of the DATA field (17.3.5), up to the encoder.

pub use super::coding::{CODE, SCRAMBLER, SERVICE_BITS, TAIL_BITS};
use super::{Dialect, Frame};

/// SERVICE, the PSDU, the tail, and the padding to a whole number of symbols.
pub fn data_bits(dialect: Dialect, frame: &Frame) -> Vec<bool> {
    let mut bits = vec![false; SERVICE_BITS];
    bits.extend(dialect.bit_order().octets(frame.psdu()));
    bits.resize(frame.symbols() * frame.rate().data_bits(), false);
    bits
}

/// The DATA field after scrambling. The scrambler runs on through the tail, which is then set to zero again.
pub fn scrambled_bits(dialect: Dialect, frame: &Frame) -> Vec<bool> {
    let mut bits = SCRAMBLER.scramble(frame.seed().value(), &data_bits(dialect, frame));
    let tail = SERVICE_BITS + 8 * frame.psdu().len();
    bits[tail..tail + TAIL_BITS].fill(false);
    bits
}

/// The PSDU that the scrambler turns into all zeros. Every data carrier then has the same point, so each symbol has
/// the highest peak that its constellation allows.
pub fn peak_psdu(dialect: Dialect, seed: super::Seed, length: usize) -> Vec<u8> {
    let sequence: Vec<bool> = SCRAMBLER.sequence(seed.value()).skip(SERVICE_BITS).take(8 * length).collect();
    sequence.chunks(8).map(|bits| dialect.bit_order().number(bits) as u8).collect()
}
