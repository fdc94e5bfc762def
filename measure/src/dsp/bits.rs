//! Numbers and octets from bits, and the block interleaver that all the standards share.

use fearless_simd::{prelude::*, u8x32};

use super::qam::{Modulation, Soft};
use super::simd::kernel;

/// The bits of each octet, least significant first.
pub static BITS_OF: [[bool; 8]; 256] = {
    let (mut all, mut at) = ([[false; 8]; 256], 0);
    while at < 256 * 8 {
        all[at / 8][at % 8] = (at / 8) >> (at % 8) & 1 == 1;
        at += 1;
    }
    all
};

/// The number with these bits, most significant first.
pub fn number<'a>(bits: impl IntoIterator<Item = &'a bool>) -> usize {
    bits.into_iter().fold(0, |number, &bit| 2 * number + usize::from(bit))
}

/// The number in the `count` bits from number `first` on, least significant first.
pub fn field(bits: &[bool], first: usize, count: usize) -> usize {
    number(bits[first..][..count].iter().rev())
}

/// The octet with these bits, least significant first.
pub fn octet(bits: &[bool; 8]) -> u8 {
    // The product gathers the lowest bit of each octet in the highest octet.
    (u64::from_le_bytes(bits.map(u8::from)).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
}

kernel!(
    /// The whole octets in `bits`.
    pub fn octets(simd: S, bits: &[bool], msb_first: bool) -> Vec<u8> {
        let ((words, rest), mut out) = (bits.as_chunks::<32>(), Vec::with_capacity(bits.len() / 8));
        for word in words {
            let ones = u8x32::from_slice(simd, bytemuck::cast_slice(word)).simd_eq(1);
            out.extend_from_slice(&(ones.to_bitmask() as u32).to_le_bytes());
        }
        out.extend(rest.as_chunks().0.iter().map(octet));
        if msb_first {
            out.iter_mut().for_each(|octet| *octet = octet.reverse_bits());
        }
        out
    }
);

/// The CRC with polynomial x^8 + x^2 + x + 1 of any number of bits, preset to ones and inverted.
pub fn crc8(bits: &[bool]) -> usize {
    let step = |register: u8, &bit: &bool| register << 1 ^ if bit ^ (register >> 7 == 1) { 0x07 } else { 0 };
    usize::from(!bits.iter().fold(0xff, step))
}

/// For each coded bit of a block, its place after interleaving.
pub struct Interleaver(Vec<usize>);

impl Interleaver {
    /// Writes `bits` across `columns` columns, reads them down, and rotates those of each axis by their column.
    pub fn new(bits: usize, columns: usize, modulation: Modulation) -> Self {
        let s = modulation.bits().div_ceil(2);
        let first = (0..bits).map(|k| bits / columns * (k % columns) + k / columns);
        Self(first.map(|i| s * (i / s) + (i + bits - columns * i / bits) % s).collect())
    }

    pub fn places(&self) -> &[usize] {
        &self.0
    }

    /// Interleaves whole blocks.
    pub fn apply<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let mut out = values.to_vec();
        for (out, block) in out.chunks_mut(self.0.len()).zip(values.chunks(self.0.len())) {
            block.iter().zip(&self.0).for_each(|(&value, &place)| out[place] = value);
        }
        out
    }

    /// Deinterleaves whole blocks.
    pub fn undo(&self, soft: &[Soft]) -> Vec<Soft> {
        soft.chunks(self.0.len()).flat_map(|block| self.0.iter().map(|&place| block[place])).collect()
    }
}
