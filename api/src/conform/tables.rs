//! Checks against an annex whose tables have a letter and a number.

use super::Checks;
use anyhow::{Context, Result};
use num_complex::Complex64;
use ofdmtx_model::annex::{Annex, Rows};
use std::fmt::Debug;

pub struct Tables {
    pub annex: Annex,
    pub letter: char,
    pub checks: Checks,
}

impl Tables {
    pub fn new(annex: Annex, letter: char) -> Self {
        Self { annex, letter, checks: Checks::new(annex.name) }
    }

    /// How the name of a table's file begins.
    pub fn file(&self, number: u32) -> String {
        format!("{}{number:02}", self.letter)
    }

    pub fn title(&self, number: u32, subject: &str) -> String {
        format!("{}.{number} {subject}", self.letter.to_ascii_uppercase())
    }

    pub fn rows(&self, number: u32) -> Result<Rows> {
        Ok(self.annex.rows(&self.file(number))?)
    }

    pub fn exact<T: PartialEq + Debug>(&mut self, number: u32, subject: &str, printed: &[T], actual: &[T]) {
        self.checks.exact(&self.title(number, subject), printed, actual);
    }

    pub fn bits(&mut self, number: u32, subject: &str, actual: &[bool]) -> Result<()> {
        self.exact(number, subject, &self.annex.bits(&self.file(number))?, actual);
        Ok(())
    }

    /// Compares the columns `re` and `im`. An X there stands where a pilot will go, and counts as zero.
    pub fn close(&mut self, number: u32, subject: &str, actual: &[Complex64], tolerance: f64) -> Result<()> {
        let (title, mut rows) = (self.title(number, subject), self.rows(number)?);
        rows.rows.iter_mut().flatten().filter(|cell| **cell == "X").for_each(|cell| *cell = "0");
        self.checks.close(&title, &rows.complex().with_context(|| title.clone())?, actual, tolerance);
        Ok(())
    }
}
