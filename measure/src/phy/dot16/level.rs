//! Tells a burst's symbols from the noise after it, by their power on its carriers.

use super::burst::Reader;
use super::carriers::{FULL_BAND, SIZE, allocation};
use super::sync::SILENT;
use crate::dsp::{grid::Grid, lock::Lock, tape::Tape};

/// Mean powers on a carrier.
#[derive(Clone, Copy)]
pub struct Levels {
    /// In a data symbol, with the noise.
    pub burst: f64,
    pub noise: f64,
}

impl Levels {
    /// A symbol with no more power than this is not a part of the burst. In noise, that is halfway in decibels.
    pub fn threshold(self) -> f64 {
        (self.burst * self.noise).sqrt().clamp(SILENT * self.burst, 0.7 * self.burst)
    }
}

/// Measures levels at the standard's own rate.
pub struct Meter {
    /// The whole band.
    grid: Grid,
    /// The places of the burst's carriers, and of those that its first symbol leaves empty.
    used: Vec<usize>,
    empty: Vec<usize>,
    prefix: i64,
    /// Where the last symbol of the preamble begins, if there is one.
    preamble: Option<i64>,
}

impl Meter {
    pub fn new(reader: &Reader) -> Self {
        let grid = Grid::new(SIZE, allocation(FULL_BAND), 1);
        let used: Vec<usize> = reader.grid.carriers.iter().map(|&carrier| grid.place(carrier)).collect();
        let is_empty =
            |at: &usize| if reader.setup.is_full_band() { grid.carriers[*at] % 2 != 0 } else { !used.contains(at) };
        let empty = (0..grid.carriers.len()).filter(is_empty).collect();
        let preamble = (reader.preamble() > 0).then(|| reader.start_of(0) - reader.symbol_length());
        Self { grid, used, empty, prefix: reader.prefix, preamble }
    }

    /// The levels that a burst's first symbol shows.
    pub fn first(&self, tape: &Tape, lock: &Lock) -> Levels {
        let mean = |places: &[usize]| self.mean(tape, lock, self.preamble.unwrap_or(0), places, f64::INFINITY);
        let (level, noise) = (mean(&self.used), mean(&self.empty));
        // A preamble has twice the power of data.
        Levels { burst: if self.preamble.is_some() { (level + noise) / 2.0 } else { level }, noise }
    }

    /// The level of the symbol that begins `offset` samples into a burst. A spur on one carrier adds little to it.
    pub fn level(&self, tape: &Tape, lock: &Lock, offset: i64, levels: Levels) -> f64 {
        self.mean(tape, lock, offset, &self.used, 8.0 * levels.burst)
    }

    fn mean(&self, tape: &Tape, lock: &Lock, offset: i64, places: &[usize], most: f64) -> f64 {
        let values = self.grid.transform(tape, lock, offset + self.prefix - lock.window.advance, 0.0);
        places.iter().map(|&at| values[at].norm_sqr().min(most)).sum::<f64>() / places.len() as f64
    }
}
