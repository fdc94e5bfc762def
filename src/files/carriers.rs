//! A table that gives a complex value for each of some subcarriers.

use std::path::Path;

use anyhow::Result;
use num_complex::Complex64;

use super::input::Input;
use super::table::{Column, Table};
use super::text::Lines;

/// More rows than any standard has subcarriers. The standard names the fault in a longer table from these alone.
const MOST_ROWS: usize = 4097;

/// Reads the columns index, re and im.
pub fn read_carriers(path: &Path) -> Result<Vec<(i32, Complex64)>> {
    const INDEX: Column = &["index", "k", "carrier", "subcarrier"];
    // These are the names of `Table::IQ`, with those first that a message is to give.
    const RE: Column = &["re", "i", "real", "inphase", "in-phase"];
    const IM: Column = &["im", "q", "imag", "imaginary", "quadrature"];
    let mut table = Table::new(Lines::new(Input::open(path)?), &[INDEX, RE, IM])?;
    let mut rows = Vec::new();
    while rows.len() < MOST_ROWS
        && let Some(&[index, re, im]) = table.next_row()?
    {
        if index.fract() != 0.0 {
            return Err(table.error(format!("the index {index} is not a whole number")));
        }
        rows.push((index as i32, Complex64::new(re, im)));
    }
    Ok(rows)
}
