//! Columns of numbers, as programs and spreadsheets save them.

use anyhow::{Result, bail};

use super::Lines;
use super::text::quoted;
use crate::message::counted;

/// The most lines of titles and notes above the numbers.
const MOST_TITLES: usize = 100;

/// Tried in this order. A space stands for any run of white space.
const SEPARATORS: [char; 5] = [';', '\t', '|', ',', ' '];

/// The headings, in lower case, under which a column may stand. The first is the usual one.
pub type Column = &'static [&'static str];

/// Reads chosen columns of a CSV file, or of one with semicolons, tabs or spaces.
///
/// A row of headings is needed only if there are other columns too. Titles above it, empty rows,
/// comments, quotes and decimal commas are understood.
pub struct Table {
    lines: Lines,
    layout: Layout,
    /// A row that was read while finding the layout.
    first: Option<String>,
    row: Vec<f64>,
}

struct Layout {
    separator: char,
    /// Where each wanted column is.
    places: Vec<usize>,
    cells: usize,
    headings: Option<String>,
}

impl Layout {
    /// Whether a line is the row of units that instruments put below the headings.
    fn is_units(&self, line: &str) -> bool {
        let line = line.to_lowercase();
        let cells = split(&line, self.separator);
        let is_unit = |cell: &&str| {
            ["-", "v", "mv", "volt", "volts", "lsb", "fs", "counts"].contains(&cell.trim_matches(['(', ')', '[', ']']))
        };
        self.places.iter().all(|&place| cells.get(place).is_some_and(is_unit))
    }
}

impl Table {
    /// The in-phase and quadrature columns.
    pub const IQ: [Column; 2] =
        [&["i", "re", "real", "inphase", "in-phase"], &["q", "im", "imag", "imaginary", "quadrature"]];

    /// Reads as far as the headings or the first row.
    pub fn new(mut lines: Lines, columns: &[Column]) -> Result<Self> {
        let names = columns.iter().map(|column| column[0]).collect::<Vec<_>>();
        let names = names.join(",");
        let mut title: Option<(u64, String)> = None;
        for _ in 0..MOST_TITLES {
            let Some(line) = next_row(&mut lines, |line| headed(line, columns).is_some())? else {
                break;
            };
            let (layout, first) = if let Some(layout) = headed(&line, columns) {
                (layout, None)
            } else if let Some(layout) = bare(&line, columns.len()) {
                // A damaged first row must not pass for a title.
                if let Some((number, title)) = title.filter(|(_, title)| starts_as_number(title)) {
                    let (name, title) = (lines.name(), quoted(&title));
                    bail!("{name}, line {number}: {title} is not a row of {names}");
                }
                if layout.cells != columns.len() {
                    return Err(lines.error(format!(
                        "found {}; expected {names}, or a first row that names them so",
                        counted(layout.cells as u64, "column")
                    )));
                }
                (layout, Some(line))
            } else {
                if !title.as_ref().is_some_and(|(_, t)| starts_as_number(t)) {
                    title = Some((lines.number(), line));
                }
                continue;
            };
            let row = Vec::new();
            return Ok(Self { lines, layout, first, row });
        }
        bail!("{} has no rows of numbers; expected {names}", lines.name())
    }

    /// The next row's values, in the order of the columns asked for. All are finite.
    pub fn next_row(&mut self) -> Result<Option<&[f64]>> {
        let line = loop {
            let line = match self.first.take() {
                None => next_row(&mut self.lines, |_| false)?,
                first => first,
            };
            match line {
                None => return Ok(None),
                // Files that were joined repeat their headings.
                Some(_) if line == self.layout.headings => {}
                Some(line) if self.row.is_empty() && self.layout.is_units(&line) => {}
                Some(line) => break line,
            }
        };
        self.lines.found_data();
        let Layout { separator, cells, .. } = self.layout;
        let found = split(&line, separator);
        if found.len() > cells || self.layout.places.iter().any(|&p| p >= found.len()) {
            let (line, found) = (quoted(&line), counted(found.len() as u64, "value"));
            return Err(self.error(format!("{line} has {found}; expected {cells}")));
        }
        self.row.clear();
        for &place in &self.layout.places {
            let cell = found[place];
            let value = number(cell).filter(|value| value.is_finite());
            let problem = match value {
                None => "is not a finite number",
                Some(_) if may_be_grouped(cell, separator) => {
                    "may have a thousands separator; save the numbers without one"
                }
                Some(value) => {
                    self.row.push(value);
                    continue;
                }
            };
            return Err(self.error(format!("{} {problem}", quoted(cell))));
        }
        Ok(Some(&self.row))
    }

    /// An error that names the file and the line last read.
    pub fn error(&self, problem: impl std::fmt::Display) -> anyhow::Error {
        self.lines.error(problem)
    }
}

/// The next line that is neither empty nor a comment. `is_wanted` may claim a comment, because
/// NumPy writes its headings as one.
fn next_row(lines: &mut Lines, is_wanted: impl Fn(&str) -> bool) -> Result<Option<String>> {
    while let Some(line) = lines.next_line()? {
        let mut markers = ["#", "//", "%"].into_iter();
        match markers.find_map(|marker| line.trim_start().strip_prefix(marker)) {
            Some(_) if is_spreadsheet_error(&line) => return Ok(Some(line)),
            Some(comment) if is_wanted(comment) => return Ok(Some(comment.to_owned())),
            Some(_) => {}
            None if line.chars().all(is_filler) => {}
            None => return Ok(Some(line)),
        }
    }
    Ok(None)
}

/// Whether a line starts with `#N/A`, `#DIV/0!` or the like, which is a lost value and not a comment.
fn is_spreadsheet_error(line: &str) -> bool {
    let cell = line.trim_start().split(is_filler).next().and_then(|cell| cell.strip_prefix('#'));
    cell.is_some_and(|cell| {
        let is_shouted = cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
        is_shouted || cell == "N/A" || cell == "NV"
    })
}

fn is_filler(c: char) -> bool {
    c.is_whitespace() || c == '"' || SEPARATORS.contains(&c)
}

fn starts_as_number(line: &str) -> bool {
    let cells = line.split(is_filler).filter(|cell| !cell.is_empty());
    let is_value = |cell: &str| number(cell).is_some() || ["x", "X", "z", "Z"].contains(&cell);
    cells.take(2).any(is_value) && line.chars().filter(|c| c.is_alphabetic()).count() < 6
}

/// The separators to try: those in the line, and a comma, which also serves a line of one cell.
fn separators(line: &str) -> impl Iterator<Item = char> {
    SEPARATORS.into_iter().filter(|&separator| separator == ',' || line.contains(separator))
}

/// The layout, if the line is a row of headings that has every column.
fn headed(line: &str, columns: &[Column]) -> Option<Layout> {
    let lower = line.to_lowercase();
    separators(line).find_map(|separator| {
        let cells = split(&lower, separator);
        // A sentence can hold the words "I" and "Q".
        if separator == ' ' && cells.len() > columns.len() + 2 {
            return None;
        }
        let place = |column: &Column| {
            let is_heading = |cell: &&str| {
                let without_unit = cell.split(['(', '[']).next().unwrap_or_default();
                column.contains(&without_unit.trim())
            };
            let first = cells.iter().position(is_heading);
            first.filter(|_| first == cells.iter().rposition(is_heading))
        };
        Some(Layout {
            separator,
            places: columns.iter().map(place).collect::<Option<_>>()?,
            cells: cells.len(),
            headings: Some(line.to_owned()),
        })
    })
}

/// The layout, if the line is a row of numbers.
fn bare(line: &str, wanted: usize) -> Option<Layout> {
    separators(line).find_map(|separator| {
        let cells = split(line, separator);
        let numeric = cells.iter().all(|cell| number(cell).is_some());
        numeric.then(|| Layout { separator, places: (0..wanted).collect(), cells: cells.len(), headings: None })
    })
}

/// A line's cells, trimmed and unquoted, without the empty ones at its end.
fn split(line: &str, separator: char) -> Vec<&str> {
    let mut in_quotes = false;
    let cells = line.split(|c: char| {
        in_quotes ^= c == '"';
        !in_quotes && (c == separator || separator == ' ' && c.is_whitespace())
    });
    let mut cells: Vec<&str> = cells
        .map(|cell| cell.trim().trim_matches(['"', '\'']).trim())
        .filter(|cell| separator != ' ' || !cell.is_empty())
        .collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn number(cell: &str) -> Option<f64> {
    let respelled = || cell.replace(',', ".").replace('\u{2212}', "-").parse();
    cell.parse().or_else(|_| respelled()).ok()
}

/// Whether a cell such as `1,234` could be either a fraction or a whole number.
fn may_be_grouped(cell: &str, separator: char) -> bool {
    let marks: &[char] = if separator == ';' { &[',', '.'] } else { &[','] };
    let digits = cell.trim_start_matches(['-', '+', '\u{2212}']);
    digits
        .split_once(marks)
        .is_some_and(|(whole, rest)| (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3)
}
