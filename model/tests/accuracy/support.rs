//! What the tests share.

use ofdmtx_model::stage::{bits::BitOrder, scrambler::Polynomial};

/// Random octets. Each `variant` gives others.
pub fn noise(variant: u32, length: usize, order: BitOrder) -> Vec<u8> {
    let bits: Vec<bool> = Polynomial::trinomial(31, 28).sequence(0x2545_f491 + variant).take(8 * length).collect();
    bits.chunks(8).map(|octet| order.number(octet) as u8).collect()
}

pub fn db(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}
