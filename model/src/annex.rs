//! The standards' worked examples, built in.
//!
//! The files are under `annex/` in this crate, as printed; `annex/README.md` gives their formats and sources. A set's
//! errata are applied as it is read.

use crate::Error;
use num_complex::Complex64;

/// The tables of one document.
#[derive(Clone, Copy, Debug)]
pub struct Annex {
    /// The name of its folder.
    pub name: &'static str,
    /// The name and text of each file.
    pub files: &'static [(&'static str, &'static str)],
}

/// Builds in the named files of a folder under `annex/`.
macro_rules! annex {
    ($folder:literal: $($file:literal)*) => {
        $crate::annex::Annex {
            name: $folder,
            files: &[$(($file, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/annex/", $folder, "/", $file)))),*],
        }
    };
}
pub(crate) use annex;

/// A table with a header row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows {
    /// The names of the columns.
    pub columns: Vec<&'static str>,
    /// The cells of each row.
    pub rows: Vec<Vec<&'static str>>,
}

impl Rows {
    fn parse(text: &'static str) -> Self {
        let mut rows = lines(text).map(|line| line.split(',').collect());
        Self { columns: rows.next().unwrap_or_default(), rows: rows.collect() }
    }

    /// The cells of one column.
    pub fn column(&self, name: &str) -> Result<Vec<&'static str>, Error> {
        let index = self.columns.iter().position(|column| *column == name);
        let index = index.ok_or_else(|| Error::new("column", name, self.columns.join(", ")))?;
        Ok(self.rows.iter().map(|row| row.get(index).copied().unwrap_or_default()).collect())
    }

    /// The cells of one column, as numbers.
    pub fn numbers<T: std::str::FromStr>(&self, name: &str) -> Result<Vec<T>, Error> {
        let number = |cell: &str| cell.parse().map_err(|_| Error::new("cell", cell, "a number"));
        self.column(name)?.into_iter().map(number).collect()
    }

    /// The columns `re` and `im`.
    pub fn complex(&self) -> Result<Vec<Complex64>, Error> {
        Ok(std::iter::zip(self.numbers("re")?, self.numbers("im")?).map(|(re, im)| Complex64::new(re, im)).collect())
    }
}

fn lines(text: &'static str) -> impl Iterator<Item = &'static str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

impl Annex {
    /// The name and text of the first file whose name begins with `table`.
    fn file(&self, table: &str) -> Result<(&'static str, &'static str), Error> {
        let file = self.files.iter().find(|(name, _)| name.starts_with(table));
        file.copied().ok_or_else(|| Error::new("table", table, format!("one of {}", self.name)))
    }

    /// A `.bits` table, in transmit order.
    pub fn bits(&self, table: &str) -> Result<Vec<bool>, Error> {
        let digits = lines(self.file(table)?.1).flat_map(str::chars).filter(|digit| !digit.is_whitespace());
        Ok(digits.map(|digit| digit == '1').collect())
    }

    /// A `.hex` table.
    pub fn octets(&self, table: &str) -> Result<Vec<u8>, Error> {
        let octet = |word: &str| u8::from_str_radix(word, 16).map_err(|_| Error::new("octet", word, "hexadecimal"));
        lines(self.file(table)?.1).flat_map(str::split_whitespace).map(octet).collect()
    }

    /// A `.csv` table, corrected. An erratum addresses a cell by the first cells of its row and by its column, with
    /// colons between them.
    pub fn rows(&self, table: &str) -> Result<Rows, Error> {
        let (name, text) = self.file(table)?;
        let mut table = Rows::parse(text);
        for erratum in self.errata().into_iter().filter(|erratum| erratum.file == name) {
            let mut place: Vec<&str> = erratum.place.split(':').collect();
            let column = place.pop().and_then(|column| table.columns.iter().position(|other| *other == column));
            let row = table.rows.iter_mut().find(|cells| cells.starts_with(&place));
            if let Some(cell) = row.zip(column).and_then(|(cells, column)| cells.get_mut(column)) {
                *cell = erratum.correct;
            }
        }
        Ok(table)
    }

    /// What the document prints wrongly.
    pub fn errata(&self) -> Vec<Erratum> {
        let rows = self.file("errata").map(|(_, text)| Rows::parse(text).rows).unwrap_or_default();
        let erratum = |cells: Vec<&'static str>| match cells[..] {
            [file, place, printed, correct, ..] => Some(Erratum { file, place, printed, correct }),
            _ => None,
        };
        rows.into_iter().filter_map(erratum).collect()
    }
}

/// One misprint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Erratum {
    /// The table's file.
    pub file: &'static str,
    /// Where in it.
    pub place: &'static str,
    /// What is printed.
    pub printed: &'static str,
    /// What is right.
    pub correct: &'static str,
}

#[cfg(test)]
mod tests {
    use crate::phy::dot11a::annex::{ANNEX_E, ANNEX_G};

    #[test]
    fn tables_are_read_and_corrected() {
        assert_eq!(ANNEX_G.octets("g01").unwrap()[..4], [0x04, 0x02, 0x00, 0x2e]);
        assert_eq!(ANNEX_G.bits("g15").unwrap().len(), 127);
        assert_eq!(ANNEX_E.rows("e24").unwrap().complex().unwrap()[880].im, -0.059);
        assert!(ANNEX_G.bits("g99").is_err() && ANNEX_G.rows("g24").unwrap().column("x").is_err());
    }
}
