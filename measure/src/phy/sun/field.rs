//! The coding of the header and of the data, from equalised points to bits and back.

use num_complex::{Complex32, Complex64};

use crate::dsp::demodulate::{Demodulator, Received};
use crate::dsp::qam::Modulation::{self, Bpsk, Qam16, Qpsk};
use crate::dsp::single::{self, narrow, widen};
use crate::dsp::viterbi::{self, HALF, THREE_QUARTERS};
use crate::dsp::{accuracy::USUAL_KNOWN, bits::Interleaver, channel::reciprocal, rows::Rows, slot::Slot};
use crate::phy::shared::{SPREAD_1 as ONCE, SPREAD_2 as TWICE, SPREAD_4 as FOUR_TIMES};

/// A modulation and coding scheme.
pub struct Mcs {
    pub modulation: Modulation,
    pub puncturing: &'static [bool],
    /// For each copy of the points, lowest first: `(a, b)` if point `k`, from 1, is multiplied by j^(ak + b).
    pub spreading: &'static [(usize, usize)],
    pub evm_limit_db: f64,
}

pub static SCHEMES: [Mcs; 7] = [
    Mcs { modulation: Bpsk, puncturing: HALF, spreading: FOUR_TIMES, evm_limit_db: -10.0 },
    Mcs { modulation: Bpsk, puncturing: HALF, spreading: TWICE, evm_limit_db: -10.0 },
    Mcs { modulation: Qpsk, puncturing: HALF, spreading: TWICE, evm_limit_db: -10.0 },
    Mcs { modulation: Qpsk, puncturing: HALF, spreading: ONCE, evm_limit_db: -10.0 },
    Mcs { modulation: Qpsk, puncturing: THREE_QUARTERS, spreading: ONCE, evm_limit_db: -13.0 },
    Mcs { modulation: Qam16, puncturing: HALF, spreading: ONCE, evm_limit_db: -16.0 },
    Mcs { modulation: Qam16, puncturing: THREE_QUARTERS, spreading: ONCE, evm_limit_db: -19.0 },
];

/// The output of PN9 after `seed`, whose bit 8 is the latest before it.
pub fn pn9(mut seed: u16) -> impl Iterator<Item = bool> {
    std::iter::repeat_with(move || {
        let bit = (seed >> 5 ^ seed) & 1;
        seed = seed >> 1 | bit << 8;
        bit == 1
    })
}

/// The header or the data of one frame.
pub struct Field {
    pub mcs: &'static Mcs,
    pub symbols: usize,
    /// Bits up to the end of the tail.
    tail_end: usize,
    /// Points in a symbol, before they are spread.
    points: usize,
    /// For each data tone, its point and what that is multiplied by.
    tones: Vec<(usize, Complex64)>,
    interleaver: Interleaver,
}

impl Field {
    /// A field of `tail_end` bits on `tones` data tones. With `interleaving`, a block has as many symbols as copies.
    pub fn new(mcs: &'static Mcs, tail_end: usize, tones: usize, interleaving: bool, draft: bool) -> Self {
        let copies = mcs.spreading.len();
        let (points, block_symbols) = (tones / copies, if interleaving { copies } else { 1 });
        let block = points * mcs.modulation.bits() * block_symbols;
        // The draft runs the permutation backwards, which is the same as swapping its rows and columns.
        let columns = if draft { block * copies / 12 } else { 12 / copies };
        let copy = |&(a, b): &(usize, usize)| (1..=points).map(move |k| (k - 1, Complex64::I.powu((a * k + b) as u32)));
        Self {
            mcs,
            symbols: block_symbols * tail_end.div_ceil(viterbi::data_bits(block, mcs.puncturing)),
            tail_end,
            points,
            tones: mcs.spreading.iter().flat_map(copy).collect(),
            interleaver: Interleaver::new(block, columns, mcs.modulation),
        }
    }

    /// Data bits in a symbol.
    pub fn data_bits(&self) -> usize {
        viterbi::data_bits(self.points * self.mcs.modulation.bits(), self.mcs.puncturing)
    }

    /// The field's bits, with its tail and pad. The copies of a point count in proportion to their `weights`.
    pub fn decode(&self, slots: &[Slot], symbols: &Rows, weights: &[f64]) -> Vec<bool> {
        let scale = reciprocal(weights.iter().sum::<f64>() / weights.len() as f64);
        let (mut sums, mut soft) = (vec![(Complex64::ZERO, 0.0); self.points], Vec::new());
        for (slot, points) in slots.iter().zip(symbols.iter()) {
            sums.fill((Complex64::ZERO, 0.0));
            for (at, &(point, turn)) in slot.pilots.data_places(weights.len()).zip(&self.tones) {
                sums[point].0 += widen(points[at]) * turn.conj() * weights[at];
                sums[point].1 += weights[at];
            }
            for &(sum, weight) in &sums {
                self.mcs.modulation.demap(sum * reciprocal(weight), weight * scale, &mut soft);
            }
        }
        let count = self.symbols * self.data_bits();
        viterbi::decode(&self.interleaver.undo(&soft), self.mcs.puncturing, count, self.tail_end)
    }

    /// The symbols in the first of `slots` that carry `bits`.
    pub fn remodulate(&self, bits: &[bool], slots: &[Slot]) -> Rows {
        let (coded, modulation) = (viterbi::encode(bits, self.mcs.puncturing), self.mcs.modulation);
        let points: Vec<_> =
            self.interleaver.apply(&coded).chunks(modulation.bits()).map(|bits| modulation.point(bits)).collect();
        let carriers = self.tones.len() + slots[0].pilots.places().count();
        let mut symbols = Rows::new(carriers, self.symbols + USUAL_KNOWN);
        for (points, slot) in points.chunks(self.points).zip(slots) {
            let (symbol, tones) = (symbols.add(), slot.pilots.data_places(carriers).zip(&self.tones));
            tones.for_each(|(at, &(point, turn))| symbol[at] = narrow(points[point] * turn));
            slot.pilots.insert(carriers, symbol);
        }
        symbols
    }

    /// The mean squared distance of the data tones from the nearest ideal points, by the letter of the standard.
    pub fn nearest_point_error(&self, frame: &Demodulator<'_>, symbols: &Received<'_>) -> f64 {
        let (scale, top) = (self.mcs.modulation.scale() as f32, narrow(self.mcs.modulation.top()));
        let weights = vec![scale.powi(-2); 2 * self.tones.len()];
        let (mut sum, mut data) = (0.0, vec![Complex32::ZERO; self.tones.len()]);
        let unspread: Vec<Complex32> = self.tones.iter().map(|(_, turn)| narrow(turn.conj())).collect();
        frame.by_the_letter(symbols, &mut |slot, points| {
            data.iter_mut().zip(slot.pilots.data_places(points.len())).for_each(|(value, at)| *value = points[at]);
            single::multiply(&mut data, &unspread);
            sum += single::lattice_error(&data, &weights, scale, top);
        });
        sum / (symbols.slots.len() * self.tones.len()) as f64
    }
}
