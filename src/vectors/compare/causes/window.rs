//! The values in which to look for a cause.

use std::iter::zip;

use num_complex::Complex64;

use crate::vectors::{Kind, Place};

/// The values kept, from the symbol of the first difference on, in which to look for its cause.
pub const WINDOW: usize = 4096;

/// The fewest values on which a fit is believed, if there are that many.
const FEWEST: usize = 32;

/// The share of the signal's power that may be left as error when values are said to be close: -25 dB.
pub const CLOSE: f64 = 0.003;

/// The larger of the differences on the two rails.
pub fn distance(a: Complex64, b: Complex64) -> f64 {
    (a.re - b.re).abs().max((a.im - b.im).abs())
}

/// Whether a mistake accounts for the complex values in `found`: what it `predicts` is close to them, and far closer
/// than what was `expected`.
pub fn accounts_for(found: &[Complex64], predicts: &[Complex64], expected: &[Complex64]) -> bool {
    let error = |values: &[Complex64]| zip(values, found).map(|(a, b)| (a - b).norm_sqr()).sum::<f64>();
    let energy: f64 = predicts.iter().map(Complex64::norm_sqr).sum();
    error(predicts) < CLOSE * energy && 4.0 * error(predicts) < error(expected)
}

/// Values from the start of the symbol that has the first difference.
#[derive(Clone)]
pub struct Window {
    pub kind: Kind,
    tolerance: f64,
    /// How many values were compared before these.
    pub before: usize,
    /// Whether they begin a frame other than the dump's first.
    pub follows_a_frame: bool,
    pub places: Vec<Place>,
    pub expected: Vec<Complex64>,
    /// The sum of their squares.
    energy: f64,
    pub found: Vec<Complex64>,
    /// How many zeros the dump has from the window's start, which may be more than a window holds, and what follows.
    pub zeros: usize,
    pub after_zeros: Vec<Complex64>,
}

impl Window {
    pub fn new(kind: Kind, tolerance: f64) -> Self {
        Self {
            kind,
            tolerance,
            before: 0,
            follows_a_frame: false,
            places: Vec::new(),
            expected: Vec::new(),
            energy: 0.0,
            found: Vec::new(),
            zeros: 0,
            after_zeros: Vec::new(),
        }
    }

    /// Starts afresh if `place`, which `before` values precede, is in another symbol than the last value.
    pub fn move_to(&mut self, place: Place, before: usize) {
        if let Some(last) = self.places.last().filter(|last| (last.frame, last.symbol) != (place.frame, place.symbol)) {
            *self = Self { before, follows_a_frame: last.frame != place.frame, ..Self::new(self.kind, self.tolerance) };
        }
    }

    /// Keeps the next value of each file that has one, while there is room.
    pub fn push(&mut self, golden: Option<(Place, Complex64)>, found: Option<Complex64>) {
        if let Some((place, expected)) = golden.filter(|_| self.places.len() < WINDOW) {
            self.places.push(place);
            self.expected.push(expected);
            self.energy += expected.norm_sqr();
        }
        if self.found.len() < WINDOW {
            self.found.extend(found);
        }
        if self.after_zeros.is_empty() && found == Some(Complex64::ZERO) {
            self.zeros += 1;
        } else if self.after_zeros.len() < WINDOW {
            self.after_zeros.extend(found);
        }
    }

    /// The same window, with other values expected.
    pub fn expecting(&self, expected: Vec<Complex64>) -> Self {
        Self { energy: expected.iter().map(Complex64::norm_sqr).sum(), expected, ..self.clone() }
    }

    /// Whether a run of the expected values agrees with `found` as far as both go. Complex values need only be close,
    /// since a user's arithmetic need not be ours.
    pub fn fits(&self, expected: &[Complex64], found: &[Complex64]) -> bool {
        let pairs = || zip(expected, found);
        let is_close = || {
            // Thousands of runs are tried. Most are over the whole window's allowance within a few values.
            let sums = pairs().try_fold((0.0, 0.0), |(error, energy), (e, f)| {
                (error < CLOSE * self.energy).then(|| (error + (e - f).norm_sqr(), energy + e.norm_sqr()))
            });
            sums.is_some_and(|(error, energy)| error < CLOSE * energy)
        };
        pairs().len() >= FEWEST.min(self.expected.len())
            && (pairs().all(|(&e, &f)| distance(e, f) <= self.tolerance) || self.kind != Kind::Bits && is_close())
            && pairs().any(|(e, _)| *e != expected[0])
    }
}
