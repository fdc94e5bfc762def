//! Splits a line into cells, with the csv crate's parser.

use std::borrow::Cow;
use std::cell::RefCell;

use csv_core::{Reader, ReaderBuilder};

/// Tried in this order. A space stands for any run of white space.
const SEPARATORS: [char; 5] = [';', '\t', '|', ',', ' '];

thread_local! {
    /// A parser for each separator. Building one takes far longer than splitting a line.
    static PARSERS: RefCell<[Reader; SEPARATORS.len()]> =
        RefCell::new(SEPARATORS.map(|separator| ReaderBuilder::new().delimiter(separator as u8).build()));
}

/// Whether a character stands between values.
pub(super) fn is_filler(c: char) -> bool {
    c.is_whitespace() || c == '"' || SEPARATORS.contains(&c)
}

/// Splits lines at one separator.
pub(super) struct Splitter {
    pub separator: char,
    /// Its place among the [`SEPARATORS`].
    place: usize,
}

impl Splitter {
    /// Those to try on a line: one for each separator in it, and a comma, which also serves a line of one cell.
    pub fn candidates(line: &str) -> impl Iterator<Item = Self> {
        let all = SEPARATORS.into_iter().enumerate().map(|(place, separator)| Self { separator, place });
        all.filter(|splitter| splitter.separator == ',' || line.contains(splitter.separator))
    }

    /// A line's cells, trimmed and unquoted, without the empty ones at its end.
    pub fn split(&self, line: &str) -> Vec<String> {
        let line = self.tidy(without_brackets(line));
        let (mut text, mut ends) = (vec![0; line.len() + 1], vec![0; line.len() + 2]);
        let count = PARSERS.with_borrow_mut(|parsers| {
            let parser = &mut parsers[self.place];
            parser.reset();
            let (_, _, length, count) = parser.read_record(line.as_bytes(), &mut text, &mut ends);
            // The empty input ends the last cell.
            let (_, _, _, last) = parser.read_record(&[], &mut text[length..], &mut ends[count..]);
            count + last
        });

        let (mut cells, mut start) = (Vec::new(), 0);
        for &end in &ends[..count] {
            let cell = String::from_utf8_lossy(&text[start..end]);
            let cell = cell.trim().trim_matches(['"', '\'']).trim();
            if self.separator != ' ' || !cell.is_empty() {
                cells.push(cell.to_owned());
            }
            start = end;
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    /// The parser has one separator, and knows a quote only at the very start of a cell.
    fn tidy<'a>(&self, line: &'a str) -> Cow<'a, str> {
        if self.separator == ' ' {
            line.replace(char::is_whitespace, " ").into()
        } else if line.contains('"') {
            let is_padding = |c: char| c.is_whitespace() && c != self.separator;
            line.split('"').map(|part| part.trim_end_matches(is_padding)).collect::<Vec<&str>>().join("\"").into()
        } else {
            line.into()
        }
    }
}

/// C++ and Octave print a complex number as `(0.5,-0.25)`. A lone `(0.5)` stays, since it may be an accountant's minus.
fn without_brackets(line: &str) -> &str {
    let inside = line.trim().strip_prefix('(').and_then(|line| line.strip_suffix(')'));
    inside.filter(|inside| inside.contains(',') && !inside.contains(['(', ')'])).unwrap_or(line)
}
