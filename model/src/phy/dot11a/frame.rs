//! One frame's parameters, checked once.

use super::coding::{SERVICE_BITS, TAIL_BITS};
use super::{Rate, Window, preamble, symbol};
use crate::Error;

/// The longest PSDU, in octets.
pub const MAX_LENGTH: usize = 4095;

/// The positions of the fields in a core's command word.
pub mod command {
    use std::ops::Range;

    /// The PSDU's length in octets.
    pub const LENGTH: Range<usize> = 0..16;
    /// The rate's [index](super::Rate::index).
    pub const RATE: Range<usize> = 16..24;
    /// The scrambler's seed.
    pub const SEED: Range<usize> = 24..31;
}

/// The scrambler's first state: 1 to 127, with the oldest stage, x^7, in bit 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Seed(u8);

impl Seed {
    /// Checks a seed.
    pub fn new(seed: u32) -> Result<Self, Error> {
        match seed {
            1..=127 => Ok(Self(seed as u8)),
            _ => Err(Error::new("seed", seed, "1 to 127 (0x01 to 0x7f)")),
        }
    }

    /// The state as a number.
    pub fn value(self) -> u32 {
        self.0.into()
    }
}

impl Default for Seed {
    /// Annex G's 1011101.
    fn default() -> Self {
        Self(0x5d)
    }
}

/// A PSDU with its rate and seed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Frame {
    rate: Rate,
    seed: Seed,
    psdu: Vec<u8>,
}

impl Frame {
    /// Checks that the PSDU has 1 to 4095 octets. It is sent as it is: the PHY adds no FCS.
    pub fn new(rate: Rate, seed: Seed, psdu: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let psdu = psdu.into();
        match psdu.len() {
            1..=MAX_LENGTH => Ok(Self { rate, seed, psdu }),
            length => Err(Error::new("length", length, format!("1 to {MAX_LENGTH} octets"))),
        }
    }

    /// The DATA field's rate.
    pub fn rate(&self) -> Rate {
        self.rate
    }

    /// The scrambler's first state.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// The payload.
    pub fn psdu(&self) -> &[u8] {
        &self.psdu
    }

    /// The number of DATA symbols, N_SYM.
    pub fn symbols(&self) -> usize {
        (SERVICE_BITS + 8 * self.psdu.len() + TAIL_BITS).div_ceil(self.rate.data_bits())
    }

    /// The number of samples in the frame.
    pub fn sample_count(&self, window: Window) -> usize {
        2 * preamble::FIELD_LENGTH + (1 + self.symbols()) * symbol::LENGTH + window.extra_samples()
    }

    /// TXTIME in microseconds (17.4.3).
    pub fn txtime_us(&self) -> usize {
        16 + 4 + 4 * self.symbols()
    }

    /// The word that asks a core for this frame.
    pub fn command(&self) -> u32 {
        (self.psdu.len() as u32) << command::LENGTH.start
            | (self.rate.index() as u32) << command::RATE.start
            | self.seed.value() << command::SEED.start
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame(mbps: u32, length: usize) -> Result<Frame, Error> {
        Frame::new(Rate::from_mbps(mbps)?, Seed::default(), vec![0; length])
    }

    #[test]
    fn sizes_and_command_of_the_annex_frame() {
        let frame = frame(36, 100).unwrap();
        assert_eq!((frame.symbols(), frame.txtime_us(), frame.command()), (6, 44, 0x5d05_0064));
        assert_eq!([Window::Annex, Window::None].map(|window| frame.sample_count(window)), [881, 880]);
    }

    #[test]
    fn the_tail_can_need_a_symbol_of_its_own() {
        assert_eq!([24, 25].map(|length| frame(54, length).unwrap().symbols()), [1, 2]);
        assert_eq!(frame(6, 4095).unwrap().txtime_us(), 5484);
    }

    #[test]
    fn lengths_and_seeds_out_of_range_are_refused() {
        assert!(frame(6, 0).is_err() && Seed::new(0).is_err() && Seed::new(128).is_err());
        assert_eq!(frame(6, 4096).unwrap_err().to_string(), "length 4096 is not allowed: use 1 to 4095 octets");
    }
}
