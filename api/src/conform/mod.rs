//! Holds an engine to the standards' worked examples, table by table.

pub(crate) mod tables;
pub(crate) mod values;

use num_complex::Complex64;
use std::fmt::Debug;

/// Ends the title of a table that no engine but the model is held to, so that a fault in the hardware cannot fail it.
pub const MODEL_ONLY: &str = "(model only)";

/// What computes the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The bit-exact model.
    Model,
    /// The standards' formulas in floating point.
    Float,
    /// The hardware.
    #[cfg(feature = "sim")]
    Hardware(ofdmtx_sim::Backend),
}

/// The verdict on one table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The document's folder among the built-in annexes.
    pub annex: &'static str,
    /// The table's number and subject.
    pub table: String,
    /// How close the result is, or where it first differs.
    pub outcome: Result<String, String>,
}

/// Collects the verdicts on one document.
#[derive(Debug)]
pub struct Checks {
    annex: &'static str,
    pub(crate) list: Vec<Check>,
}

impl Checks {
    /// No verdicts yet on the document `annex`.
    pub fn new(annex: &'static str) -> Self {
        Self { annex, list: Vec::new() }
    }

    /// The verdicts, in the order of the checks.
    pub fn finish(self) -> Vec<Check> {
        self.list
    }

    fn push(&mut self, table: &str, outcome: Result<String, String>) {
        self.list.push(Check { annex: self.annex, table: table.into(), outcome });
    }

    /// Requires `actual` to equal the `printed` table.
    pub fn exact<T: PartialEq + Debug>(&mut self, table: &str, printed: &[T], actual: &[T]) {
        let outcome = match std::iter::zip(printed, actual).position(|(a, b)| a != b) {
            Some(n) => Err(format!("index {n}: printed {:?}, got {:?}", printed[n], actual[n])),
            None if printed.len() == actual.len() => Ok(format!("{} values, exact", printed.len())),
            None => Err(other_length(printed.len(), actual.len())),
        };
        self.push(table, outcome);
    }

    /// Requires each rail of `actual` to be within `tolerance` of the `printed` table.
    pub fn close(&mut self, table: &str, printed: &[Complex64], actual: &[Complex64], tolerance: f64) {
        let distance = |(a, b): (&Complex64, &Complex64)| (a.re - b.re).abs().max((a.im - b.im).abs());
        let worst = std::iter::zip(printed, actual).map(distance).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let outcome = match worst {
            Some((_, error)) if printed.len() == actual.len() && error <= tolerance => {
                Ok(format!("{} values, within {error:.5}", printed.len()))
            }
            Some((n, _)) if printed.len() == actual.len() => {
                Err(format!("index {n}: printed {}, got {:.5}; the tolerance is {tolerance}", printed[n], actual[n]))
            }
            _ => Err(other_length(printed.len(), actual.len())),
        };
        self.push(table, outcome);
    }
}

fn other_length(printed: usize, actual: usize) -> String {
    format!("{printed} values are printed, and there are {actual}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_value_or_length_fails_its_table() {
        let mut checks = Checks::new("example");
        let printed = [Complex64::new(0.5, 0.25)];
        checks.exact("same", &[1, 2], &[1, 2]);
        checks.close("near", &printed, &[Complex64::new(0.5009, 0.25)], 0.001);
        checks.exact("other", &[1, 2], &[1, 3]);
        checks.exact("short", &[1, 2], &[1]);
        checks.close("far", &printed, &[Complex64::new(0.5, 0.2511)], 0.001);
        checks.close("long", &printed, &[printed[0]; 2], 0.001);
        let passed: Vec<_> = checks.list.iter().map(|check| check.outcome.is_ok()).collect();
        assert_eq!(passed, [true, true, false, false, false, false]);
    }
}
