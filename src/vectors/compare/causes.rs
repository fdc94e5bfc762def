//! The usual mistakes. One is named only if undoing it makes the dump fit.

use std::iter::zip;

use num_complex::Complex64;

use super::{Options, Report, distance};
use crate::vectors::{Kind, Place};

/// The values kept, from the symbol of the first difference on, in which to look for its cause.
const WINDOW: usize = 4096;

/// The longest delay that is tried.
const LONGEST_DELAY: usize = 1024;

/// The fewest values on which a fit is believed, if there are that many.
const FEWEST: usize = 32;

/// The share of the signal's power that may be left as error when values are said to be close: -25 dB.
const CLOSE: f64 = 0.003;

/// Values from the start of the symbol that has the first difference.
pub(super) struct Window {
    kind: Kind,
    tolerance: f64,
    places: Vec<Place>,
    expected: Vec<Complex64>,
    /// The sum of their squares.
    energy: f64,
    found: Vec<Complex64>,
}

/// A mistake, and where it puts value `n` of a symbol of `size`.
type Order = (&'static str, fn(usize, usize) -> usize);

/// A mistake, and how to undo it in one value.
type Change = (&'static str, fn(Complex64) -> Complex64);

impl Window {
    pub fn new(kind: Kind, tolerance: f64) -> Self {
        Self { kind, tolerance, places: Vec::new(), expected: Vec::new(), energy: 0.0, found: Vec::new() }
    }

    /// Starts afresh if `place` is in another symbol than the last value.
    pub fn move_to(&mut self, place: Place) {
        if self.places.last().is_some_and(|last| (last.frame, last.symbol) != (place.frame, place.symbol)) {
            *self = Self::new(self.kind, self.tolerance);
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
    }

    /// Whether a run of the expected values agrees with `found` as far as both go. Complex values need only be close,
    /// since a user's arithmetic need not be ours.
    fn fits(&self, expected: &[Complex64], found: &[Complex64]) -> bool {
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

    fn rails(&self) -> Option<String> {
        let changes: &[Change] = match self.kind {
            Kind::Bits => &[("every bit is inverted", |v| 1.0 - v)],
            _ => &[
                ("I and Q are swapped", |v| Complex64::new(v.im, v.re)),
                ("Q is negated, so the spectrum is mirrored", |v| v.conj()),
                ("I is negated", |v| -v.conj()),
                ("I and Q are both negated", |v| -v),
                ("the values are turned by a quarter: I and Q are swapped, and one is negated", |v| v * Complex64::I),
                ("the values are turned by a quarter: I and Q are swapped, and one is negated", |v| v / Complex64::I),
                ("the values are offset binary; invert the top bit of I and of Q", |v| {
                    let flip = |rail: f64| f64::from(rail as i32 as i16 ^ i16::MIN);
                    Complex64::new(flip(v.re), flip(v.im))
                }),
                ("the values are printed unsigned; print them with $signed()", |v| {
                    Complex64::new((v.re as i32 as i16).into(), (v.im as i32 as i16).into())
                }),
            ],
        };
        let undone = |undo: fn(Complex64) -> Complex64| self.found.iter().map(|&v| undo(v)).collect::<Vec<_>>();
        changes.iter().find(|(_, undo)| self.fits(&self.expected, &undone(*undo))).map(|(text, _)| text.to_string())
    }

    /// `before` values precede the window, so words need not begin where it does.
    fn bit_order(&self, before: usize) -> Option<String> {
        let width = (2..=64).filter(|_| self.kind == Kind::Bits).find(|&width| {
            let start = before.next_multiple_of(width) - before;
            let words = self.found.get(start..).unwrap_or_default().chunks_exact(width);
            let found: Vec<Complex64> = words.flat_map(|word| word.iter().rev().copied()).collect();
            self.fits(self.expected.get(start..).unwrap_or_default(), &found)
        })?;
        Some(match width {
            2 => "bit order: the bits of each pair are swapped, as with the encoder's outputs A and B".to_owned(),
            _ => format!("bit order: each group of {width} bits is reversed; the first bit sent belongs in bit 0"),
        })
    }

    fn symbol_order(&self) -> Option<String> {
        let orders: [Order; 4] = [
            ("each symbol is in reverse order", |n, size| size - 1 - n),
            ("the halves of each symbol are swapped, as by fftshift", |n, size| (n + size / 2) % size),
            ("each symbol is mirrored, as by a forward FFT in place of the inverse", |n, size| (size - n) % size),
            ("each symbol is in bit-reversed order", |n, size| match size.is_power_of_two() {
                true => n.reverse_bits().checked_shr(usize::BITS - size.ilog2()).unwrap_or(0),
                false => n,
            }),
        ];
        let undone = |order: fn(usize, usize) -> usize| {
            let mut found = Vec::new();
            let symbols = self.places.chunk_by(|a, b| (a.frame, a.symbol) == (b.frame, b.symbol)).map(<[_]>::len);
            // The window may end within its last symbol.
            let whole = symbols.clone().count().saturating_sub(1).max(1);
            for size in symbols.take(whole) {
                let Some(symbol) = self.found.get(found.len()..found.len() + size) else { break };
                found.extend((0..size).map(|n| symbol[order(n, size)]));
            }
            found
        };
        orders.iter().find(|(_, order)| self.fits(&self.expected, &undone(*order))).map(|(text, _)| text.to_string())
    }

    /// `first` is the place of the first difference in the window.
    fn delay(&self, first: usize, before: usize, options: &Options) -> Option<String> {
        let (expected, found) = (self.expected.get(first..)?, self.found.get(first..)?);
        let data = self.places.iter().position(|place| place.symbol > 0).filter(|&data| data > 0 && before == 0);
        if let Some(data) = data {
            let one_frame = self.places[data..].iter().take_while(|p| p.frame == self.places[0].frame).count();
            if self.fits(&self.expected[data..data + one_frame], &self.found) {
                return Some("the dump has only the data symbols; compare with --field data".to_owned());
            }
        }
        (1..=LONGEST_DELAY).find_map(|delay| {
            let late = self.found.get(delay..).unwrap_or_default();
            if before == 0 && self.fits(&self.expected, late) {
                let skip = options.skip as usize + delay;
                Some(format!("a delay: the dump begins with {delay} extra values; compare with --skip {skip}"))
            } else if self.fits(expected, found.get(delay..).unwrap_or_default()) {
                Some(format!("a delay: the dump has {delay} extra values at the first difference"))
            } else if self.fits(expected.get(delay..).unwrap_or_default(), found) {
                Some(format!("the dump is early: it lacks {delay} values at the first difference"))
            } else {
                None
            }
        })
    }

    fn gain(&self, options: &Options) -> Option<String> {
        let pairs = || zip(&self.expected, &self.found);
        let gain =
            pairs().map(|(e, f)| (e * f.conj()).re).sum::<f64>() / pairs().map(|(_, f)| f.norm_sqr()).sum::<f64>();
        let error = |gain: f64| pairs().map(|(e, f)| (e - f * gain).norm_sqr()).sum::<f64>();
        let scaled: Vec<Complex64> = self.found.iter().map(|found| found * gain).collect();
        if self.kind == Kind::Bits || !self.fits(&self.expected, &scaled) || 4.0 * error(gain) > error(1.0) {
            return None;
        }
        let shift = gain.log2().round();
        let (gain, how) = match shift != 0.0 && (gain / shift.exp2() - 1.0).abs() < 0.005 {
            true => (
                shift.exp2(),
                format!("shifted {} by {} bits", if shift > 0.0 { "right" } else { "left" }, shift.abs()),
            ),
            false => ((gain * 1e6).round() / 1e6, format!("{:.4} times the expected ones", gain.recip())),
        };
        Some(format!("a gain: the dump's values are {how}; compare with --gain {}", gain * options.gain.unwrap_or(1.0)))
    }
}

/// The mistake that explains a failed comparison, if one does.
pub(super) fn explain(window: &Window, report: &Report, options: &Options) -> Option<String> {
    let difference = report.first.filter(|first| first.found.is_some())?;
    let first = window.places.iter().position(|&place| place == difference.place)?;
    let before = difference.index as usize - first;
    if window.fits(&window.expected, &window.found) {
        // So close that any change of little effect would fit too.
        let peak = window.expected.iter().map(|value| value.l1_norm()).fold(0.0, f64::max);
        let is_rounding = report.differing > report.expected / 20 && report.largest_error < peak / 20.0;
        let rounding =
            || format!("rounding: the values are close; compare with --tolerance {}", report.largest_error.ceil());
        return window.gain(options).or_else(|| is_rounding.then(rounding));
    }
    if report.differing == 1 && report.found == report.expected {
        return None;
    }
    window
        .rails()
        .or_else(|| window.gain(options))
        .or_else(|| window.bit_order(before))
        .or_else(|| window.symbol_order())
        .or_else(|| window.delay(first, before, options))
}
