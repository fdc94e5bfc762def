//! Holds an engine to the standards' worked examples, table by table.

mod dot11a;
mod dot11n;
mod dot16;
pub mod sun;
mod tables;
mod values;

use crate::sim::{Backend, compare};
use anyhow::Result;
use num_complex::Complex64;
use std::fmt::Debug;

/// What computes the results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The bit-exact model.
    Model,
    /// The standards' formulas in floating point.
    Float,
    /// The hardware.
    Hardware(Backend),
}

/// The verdict on one table.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    /// The document's folder among the built-in annexes.
    pub annex: &'static str,
    /// The table's number and subject.
    pub table: String,
    /// How close the result is, or where it first differs.
    pub outcome: Result<String, String>,
}

/// Checks every table of one standard.
pub type Suite = fn(Engine) -> Result<Vec<Check>>;

/// The standards, by their `--phy` names.
pub const SUITES: &[(&str, Suite)] = &[
    ("802.11a", dot11a::standard),
    ("802.11a-draft", dot11a::draft),
    ("802.11n", dot11n::examples),
    ("802.15.4g-draft", sun::draft),
    ("802.16", dot16::uplink),
];

/// Collects the verdicts on one document.
struct Checks {
    annex: &'static str,
    list: Vec<Check>,
}

impl Checks {
    fn new(annex: &'static str) -> Self {
        Self { annex, list: Vec::new() }
    }

    fn push(&mut self, table: &str, outcome: Result<String, String>) {
        self.list.push(Check { annex: self.annex, table: table.into(), outcome });
    }

    /// Requires `actual` to equal the `printed` table.
    fn exact<T: PartialEq + Debug>(&mut self, table: &str, printed: &[T], actual: &[T]) {
        let outcome = compare("the result", printed.len().max(actual.len()), printed, actual);
        self.push(table, outcome.map(|()| format!("{} values, exact", printed.len())).map_err(|e| e.to_string()));
    }

    /// Requires each rail of `actual` to be within `tolerance` of the `printed` table.
    fn close(&mut self, table: &str, printed: &[Complex64], actual: &[Complex64], tolerance: f64) {
        let distance = |(a, b): (&Complex64, &Complex64)| (a.re - b.re).abs().max((a.im - b.im).abs());
        let worst = std::iter::zip(printed, actual).map(distance).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let outcome = match worst {
            Some((_, error)) if printed.len() == actual.len() && error <= tolerance => {
                Ok(format!("{} values, within {error:.5}", printed.len()))
            }
            Some((n, _)) if printed.len() == actual.len() => {
                Err(format!("index {n}: printed {}, got {:.5}; the tolerance is {tolerance}", printed[n], actual[n]))
            }
            _ => Err(format!("{} values are printed, and there are {}", printed.len(), actual.len())),
        };
        self.push(table, outcome);
    }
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
