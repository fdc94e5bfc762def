//! The constants of the scrambler and the encoder.

use crate::stage::{encoder::Code, scrambler::Polynomial};

/// The zeros that precede the PSDU, from which a receiver learns the seed.
pub const SERVICE_BITS: usize = 16;
/// The zeros that return the encoder to its zero state.
pub const TAIL_BITS: usize = 6;
/// The polynomial of the scrambler, and of the pilots' polarity.
pub const SCRAMBLER: Polynomial = Polynomial::trinomial(7, 4);
/// The convolutional code.
pub const CODE: Code = Code([0o133, 0o171]);
