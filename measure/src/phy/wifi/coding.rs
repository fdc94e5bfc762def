//! The modulation and coding schemes, and the way from the data symbols' soft bits to the data and back.

use super::ldpc::{Plan, Rate};
use crate::dsp::qam::Modulation::{self, Bpsk, Qam16, Qam64, Qam256, Qam1024, Qpsk};
use crate::dsp::qam::Soft;
use crate::dsp::viterbi::{self, FIVE_SIXTHS, HALF, THREE_QUARTERS, TWO_THIRDS};

/// A modulation and coding scheme of one stream.
pub struct Mcs {
    pub modulation: Modulation,
    pub rate: Rate,
    pub puncturing: &'static [bool],
    pub evm_limit_db: f64,
}

/// 802.11n has the first eight, and 802.11ac the first ten.
pub static SCHEMES: [Mcs; 12] = [
    Mcs { modulation: Bpsk, rate: (1, 2), puncturing: HALF, evm_limit_db: -5.0 },
    Mcs { modulation: Qpsk, rate: (1, 2), puncturing: HALF, evm_limit_db: -10.0 },
    Mcs { modulation: Qpsk, rate: (3, 4), puncturing: THREE_QUARTERS, evm_limit_db: -13.0 },
    Mcs { modulation: Qam16, rate: (1, 2), puncturing: HALF, evm_limit_db: -16.0 },
    Mcs { modulation: Qam16, rate: (3, 4), puncturing: THREE_QUARTERS, evm_limit_db: -19.0 },
    Mcs { modulation: Qam64, rate: (2, 3), puncturing: TWO_THIRDS, evm_limit_db: -22.0 },
    Mcs { modulation: Qam64, rate: (3, 4), puncturing: THREE_QUARTERS, evm_limit_db: -25.0 },
    Mcs { modulation: Qam64, rate: (5, 6), puncturing: FIVE_SIXTHS, evm_limit_db: -27.0 },
    Mcs { modulation: Qam256, rate: (3, 4), puncturing: THREE_QUARTERS, evm_limit_db: -30.0 },
    Mcs { modulation: Qam256, rate: (5, 6), puncturing: FIVE_SIXTHS, evm_limit_db: -32.0 },
    Mcs { modulation: Qam1024, rate: (3, 4), puncturing: THREE_QUARTERS, evm_limit_db: -35.0 },
    Mcs { modulation: Qam1024, rate: (5, 6), puncturing: FIVE_SIXTHS, evm_limit_db: -35.0 },
];

impl Mcs {
    /// The coded bits in so many `points`, and the whole data bits behind them.
    pub fn bits(&self, points: usize) -> (usize, usize) {
        let coded = points * self.modulation.bits();
        (coded, coded * self.rate.0 / self.rate.1)
    }
}

pub enum Code {
    /// The `encoders` take the `bits` in turn. Their tails end after `tail_end` of them.
    Convolutional {
        puncturing: &'static [bool],
        encoders: usize,
        bits: usize,
        tail_end: usize,
    },
    Ldpc(Plan),
}

/// How many of each symbol's bits the code fills. The rest may have any values.
#[derive(Clone, Copy)]
pub struct Filling {
    pub usual: usize,
    /// In each of the `last_symbols`.
    pub last: usize,
    pub last_symbols: usize,
}

pub struct Coding {
    pub code: Code,
    /// `None` if the code fills every symbol.
    pub filling: Option<Filling>,
}

impl Coding {
    /// The data's bits, still scrambled, and the coded bits that carry them. A symbol has `width` of `soft`.
    pub fn decode(&self, soft: &[Soft], width: usize) -> (Vec<bool>, Vec<bool>) {
        let Some(Filling { usual, last, last_symbols }) = self.filling else {
            return self.code.decode(soft, width);
        };
        let symbols = soft.len() / width;
        let filled = (0..symbols).map(|n| n * width..n * width + if n + last_symbols < symbols { usual } else { last });
        let pieces: Vec<&[Soft]> = filled.clone().map(|piece| &soft[piece]).collect();
        let (bits, coded) = self.code.decode(&pieces.concat(), width);
        let (mut all, mut rest) = (soft.iter().map(|&bit| bit > 0).collect::<Vec<_>>(), &coded[..]);
        for piece in filled {
            let (own, later) = rest.split_at(piece.len());
            all[piece].copy_from_slice(own);
            rest = later;
        }
        (bits, all)
    }
}

impl Code {
    fn decode(&self, soft: &[Soft], width: usize) -> (Vec<bool>, Vec<bool>) {
        match *self {
            Self::Ldpc(ref plan) => plan.decode(soft),
            Self::Convolutional { puncturing, encoders, bits, tail_end } => {
                let decode = |soft: &[Soft]| viterbi::correct(soft, puncturing, bits / encoders, tail_end / encoders);
                if encoders == 1 {
                    return decode(soft);
                }
                let halves =
                    |encoder: usize| soft.chunks(width / 2).skip(encoder).step_by(2).collect::<Vec<_>>().concat();
                let [first, second] = [0, 1].map(|encoder| decode(&halves(encoder)));
                let bits: Vec<[bool; 2]> = first.0.iter().zip(&second.0).map(|(&a, &b)| [a, b]).collect();
                let coded = first.1.chunks(width / 2).zip(second.1.chunks(width / 2)).flat_map(<[&[bool]; 2]>::from);
                (bits.into_flattened(), coded.collect::<Vec<_>>().concat())
            }
        }
    }
}
