//! What a field looks like after each stage.

use super::Arithmetic;
use crate::stage::encoder::{Code, Puncturing};
use crate::stage::interleaver::Interleaver;
use num_complex::Complex;

/// Every intermediate result of one field. `P` is a subcarrier's value and `S` a sample.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FieldTrace<P, S> {
    /// The field's bits, with tail and padding.
    pub bits: Vec<bool>,
    /// The encoder's input. A header is not scrambled, so there it equals `bits`.
    pub scrambled: Vec<bool>,
    /// The encoder's output, before puncturing.
    pub encoded: Vec<bool>,
    /// The bits that are sent.
    pub coded: Vec<bool>,
    /// The same, interleaved.
    pub interleaved: Vec<bool>,
    /// The data points, symbol after symbol.
    pub points: Vec<P>,
    /// The points after frequency spreading, one for each data carrier. It is empty in a standard that has none.
    pub spread: Vec<P>,
    /// Each symbol's bins, with pilots. Bin k mod N is subcarrier k.
    pub carriers: Vec<Vec<P>>,
    /// Each symbol's IFFT output, before rounding and saturation.
    pub transformed: Vec<Vec<P>>,
    /// Each symbol's samples, before the prefix and the window.
    pub symbols: Vec<Vec<S>>,
}

/// The trace of a field in the arithmetic `A`.
pub(super) type Traced<A> = FieldTrace<Complex<<A as Arithmetic>::Rail>, <A as Arithmetic>::Sample>;

impl<P: Default, S: Default> FieldTrace<P, S> {
    /// A field up to the mapper, if its code is convolutional.
    pub(super) fn convolutional(
        bits: Vec<bool>,
        scrambled: Vec<bool>,
        code: Code,
        puncturing: Puncturing,
        interleaver: Interleaver,
    ) -> Self {
        let encoded = code.encode(&scrambled);
        let coded = puncturing.puncture(&encoded);
        Self { interleaved: interleaver.interleave(&coded), bits, scrambled, encoded, coded, ..Self::default() }
    }
}

impl<R, S> FieldTrace<Complex<R>, S> {
    /// Adds the carriers, and all that follows from them.
    pub(super) fn modulated(
        self,
        arithmetic: &impl Arithmetic<Rail = R, Sample = S>,
        carriers: Vec<Vec<Complex<R>>>,
    ) -> Self {
        let transformed = arithmetic.transform_all(&carriers);
        Self { symbols: arithmetic.limit_all(&transformed), transformed, carriers, ..self }
    }
}
