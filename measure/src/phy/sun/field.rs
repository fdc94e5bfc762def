//! The coding of the header and of the data, from equalised points to bits and back.

use num_complex::Complex64;

use crate::dsp::qam::Modulation::{self, Bpsk, Qam16, Qpsk};
use crate::dsp::viterbi::{self, HALF, THREE_QUARTERS};
use crate::dsp::{bits::Interleaver, demodulate::Received, equalise, grid::Slot, power};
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

    /// The field's bits, with its tail and pad. The copies of a point count in proportion to their power.
    pub fn decode(&self, symbols: &[Received], channel: &[Complex64]) -> Vec<bool> {
        let (mean_power, mut soft) = (power(channel).max(f64::MIN_POSITIVE), Vec::new());
        for symbol in symbols {
            let mut sums = vec![(Complex64::ZERO, 0.0); self.points];
            for (at, &(point, turn)) in symbol.slot.data_places(channel.len()).zip(&self.tones) {
                let weight = channel[at].norm_sqr() / mean_power;
                sums[point].0 += symbol.points[at] * turn.conj() * weight;
                sums[point].1 += weight;
            }
            for (sum, weight) in sums {
                self.mcs.modulation.demap(equalise(sum, weight.into()), weight, &mut soft);
            }
        }
        let count = self.symbols * self.data_bits();
        viterbi::decode(&self.interleaver.undo(&soft), self.mcs.puncturing, count, self.tail_end)
    }

    /// The symbols in `slots` that carry `bits`.
    pub fn remodulate(&self, bits: &[bool], slots: &[Slot]) -> Vec<Vec<Complex64>> {
        let (coded, modulation) = (viterbi::encode(bits, self.mcs.puncturing), self.mcs.modulation);
        let points: Vec<_> =
            self.interleaver.apply(&coded).chunks(modulation.bits()).map(|bits| modulation.point(bits)).collect();
        let symbols = points.chunks(self.points).zip(slots).map(|(points, slot)| {
            let spread = self.tones.iter().map(|&(point, turn)| points[point] * turn);
            slot.fill(self.tones.len() + slot.pilots.len(), spread)
        });
        symbols.collect()
    }

    /// The mean squared distance of the data tones from the nearest ideal points.
    pub fn nearest_point_error(&self, symbols: &[Received]) -> f64 {
        let points = symbols.iter().flat_map(|symbol| {
            let tones = symbol.slot.data_places(symbol.points.len()).zip(&self.tones);
            tones.map(|(at, (_, turn))| symbol.points[at] * turn.conj())
        });
        let errors = points.map(|point| (point - self.mcs.modulation.nearest(point)).norm_sqr());
        errors.sum::<f64>() / (symbols.len() * self.tones.len()) as f64
    }
}
