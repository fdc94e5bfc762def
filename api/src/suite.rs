//! Collects a standard's corner cases.

use anyhow::Result;
use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Apart from the last two, these seeds differ from their mirror images.
const SEEDS: [u32; 7] = [0x01, 0x40, 0x2b, 0x13, 0x66, 0x7f, 0x5d];

/// The frames on which transmitters go wrong, each with the reason why it is there.
pub struct Suite<F> {
    pub(crate) cases: Vec<(&'static str, F)>,
    random: Xoshiro256PlusPlus,
}

impl<F> Suite<F> {
    pub(crate) fn new() -> Self {
        Self { cases: Vec::new(), random: Xoshiro256PlusPlus::seed_from_u64(0) }
    }

    /// The next pseudo-random payload. They are the same on every run.
    pub fn octets(&mut self, length: usize) -> Vec<u8> {
        let mut psdu = vec![0; length];
        self.random.fill_bytes(&mut psdu);
        psdu
    }

    /// A seed from 1 to 127 for the next frame. It differs from that of the frame before.
    pub fn seed(&self) -> u32 {
        SEEDS[self.cases.len() % SEEDS.len()]
    }

    /// Adds a frame.
    pub fn push(&mut self, purpose: &'static str, frame: F) {
        self.cases.push((purpose, frame));
    }

    /// Adds the shortest frame that `make` makes from a seed and a payload, and the two on either side of a symbol's
    /// end. `symbols` counts those of a frame.
    pub fn boundary(&mut self, symbols: fn(&F) -> usize, make: impl Fn(u32, Vec<u8>) -> Result<F>) -> Result<()> {
        let symbols = |length: usize| make(1, vec![0; length]).map(|frame| symbols(&frame));
        let mut full = 20;
        while symbols(full + 1)? == symbols(full)? {
            full += 1;
        }
        let cases = [("shortest frame", 1), ("least padding", full), ("one octet more, and more symbols", full + 1)];
        for (purpose, length) in cases {
            let frame = make(self.seed(), self.octets(length))?;
            self.push(purpose, frame);
        }
        Ok(())
    }
}
