//! Where a table's values are in a row, and how they are written.

use super::Column;
use super::cells::Splitter;
use super::headings::Headings;
use super::number::{self, Radix};
use crate::files::text::quoted;
use crate::message::counted;

/// A cell of every row that is read.
struct Field {
    place: usize,
    radix: Option<Radix>,
    /// The signal's bits, if the heading or the digits tell.
    width: Option<u32>,
}

impl Field {
    fn at(place: usize) -> Self {
        Self { place, radix: None, width: None }
    }

    /// The cell as a signal's bits, if the column or the cell is written so.
    fn word(&self, cell: &str) -> Result<Option<u64>, String> {
        let word = match (self.radix, number::marked_word(cell)) {
            (_, Some((word, _))) => word,
            (Some(Radix::Bits(base)), None) => number::word(cell, base).ok_or_else(|| unreadable(cell, base))?,
            _ => return Ok(None),
        };
        match self.width {
            Some(width) if word.unbounded_shr(width) != 0 => Err(format!("{} is over {width} bits", quoted(cell))),
            _ => Ok(Some(word)),
        }
    }
}

fn unreadable(cell: &str, base: u32) -> String {
    match number::is_unknown(cell) {
        true => format!("{} has unknown (x or z) bits", quoted(cell)),
        false => format!("{} is not a whole number in base {base}", quoted(cell)),
    }
}

/// How the fields hold the wanted columns.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// One each.
    Separate,
    /// One word holds both, the first in its lower half. Of two channels, the first has the word's lower half.
    Packed,
    /// One complex number holds both.
    Complex,
}

pub(super) struct Layout {
    splitter: Splitter,
    shape: Shape,
    fields: Vec<Field>,
    /// The places of the valid and ready columns.
    handshake: Vec<usize>,
    cells: usize,
    /// How many times over a row has the wanted columns.
    pub channels: usize,
    /// The line of headings, if there is one.
    pub headings: Option<String>,
    /// Whether the headings are the columns' own names, which no title has.
    pub is_certain: bool,
    /// Why the columns cannot be chosen, though they are there.
    pub doubt: Option<String>,
}

impl Layout {
    fn new(splitter: Splitter, shape: Shape, fields: Vec<Field>, cells: usize) -> Self {
        let (handshake, channels) = (Vec::new(), 1);
        Self { splitter, shape, fields, handshake, cells, channels, headings: None, is_certain: false, doubt: None }
    }

    /// The layout, if the line is a row of headings that has every column.
    pub fn headed(line: &str, columns: &[Column]) -> Option<Self> {
        let layouts = Splitter::candidates(line).filter_map(|splitter| Self::headed_with(splitter, line, columns));
        layouts.min_by_key(|layout| (!layout.is_certain, layout.shape == Shape::Packed, layout.cells == 1))
    }

    fn headed_with(splitter: Splitter, line: &str, columns: &[Column]) -> Option<Self> {
        let cells = splitter.split(line);
        // A sentence can hold the words "I" and "Q".
        let has_signals = cells.iter().any(|cell| cell.contains(['_', '[']));
        let is_sentence = splitter.separator == ' ' && cells.len() > columns.len() + 2;
        let headings = Headings::new(&cells);
        let exact = headings.exact(columns).filter(|_| !is_sentence);
        let choices = match &exact {
            Some(places) => vec![places.clone()],
            None if is_sentence && !has_signals => return None,
            None => headings.signals(columns),
        };
        if let Some((place, missing)) = exact.is_none().then(|| headings.missing(columns, &choices)).flatten() {
            let (found, missing, wanted) = (headings.list([place]), quoted(&missing), super::names(columns));
            let doubt =
                format!("there is a column {found} but no column {missing}; add it, or head one channel {wanted}");
            let layout = Self::new(splitter, Shape::Separate, vec![Field::at(place)], cells.len());
            return Some(Self { doubt: Some(doubt), ..layout });
        }
        let choices = headings.channels(&choices).map_or(choices, |places| vec![places]);
        let places = choices.first()?;
        let shape = if places.len() < columns.len() { Shape::Packed } else { Shape::Separate };
        let fields = places.iter().map(|&place| Field { width: headings.width(place), ..Field::at(place) }).collect();
        let mut layout = Self::new(splitter, shape, fields, cells.len());
        (layout.headings, layout.is_certain) = (Some(line.to_owned()), exact.is_some());
        if places.len() > columns.len() || (shape == Shape::Packed && headings.is_two_chains(places[0])) {
            layout.channels = 2;
        }
        match places.first().map(|&place| headings.handshake(place))? {
            _ if choices.len() > 1 => {
                let (found, wanted) = (headings.list(choices.concat()), super::names(columns));
                let is_twice = columns == super::Table::IQ && choices.len() == 2;
                let or = if is_twice { ", or i0,q0,i1,q1 if they are two channels" } else { "" };
                layout.doubt = Some(format!("the values could be any of {found}; head the right ones {wanted}{or}"));
            }
            Err(valids) => {
                let found = headings.list(valids);
                layout.doubt = Some(format!("the valid column could be any of {found}; head the right one valid"));
            }
            Ok(handshake) if handshake.iter().any(|&place| headings.seems_inverted(place)) => {
                let found = headings.list(handshake.into_iter().filter(|&place| headings.seems_inverted(place)));
                layout.doubt =
                    Some(format!("{found} may be active when low; give a column headed valid that is 1 for a value"));
            }
            Ok(handshake) => layout.handshake = handshake,
        }
        Some(layout)
    }

    /// The layout, if the line is a row of numbers.
    pub fn bare(line: &str, wanted: usize) -> Option<Self> {
        Splitter::candidates(line).find_map(|splitter| {
            let cells = splitter.split(line);
            let is_number = |cell: &String| number::decimal(cell).is_some() || number::marked_word(cell).is_some();
            let is_word = |cell: &String| number::is_hex_word(cell) && cell.len() == cells[0].len() && cell.len() > 2;
            let others: Vec<usize> = (0..cells.len()).filter(|&place| !is_number(&cells[place])).collect();
            let complex: Vec<&usize> =
                others.iter().filter(|&&place| number::complex(&cells[place]).is_some()).collect();
            // A complex number may have a note beside it, but words between spaces are a title.
            let is_row = others.len() == 1 || splitter.separator != ' ';
            let (shape, fields) = match complex[..] {
                [&place] if wanted == 2 && is_row => (Shape::Complex, vec![Field::at(place)]),
                _ if others.is_empty() => (Shape::Separate, (0..cells.len()).map(Field::at).collect()),
                _ if cells.iter().all(is_word) => (Shape::Separate, (0..cells.len()).map(Field::at).collect()),
                _ => return None,
            };
            Some(Self::new(splitter, shape, fields, cells.len()))
        })
    }

    pub fn split(&self, line: &str) -> Vec<String> {
        self.splitter.split(line)
    }

    fn wanted<'a>(&self, cells: &'a [String]) -> impl Iterator<Item = &'a str> {
        self.fields.iter().map(|field| cells.get(field.place).map_or("", String::as_str))
    }

    /// Whether a row is the one of units that instruments put below the headings.
    pub fn is_units(&self, cells: &[String]) -> bool {
        const UNITS: [&str; 8] = ["-", "v", "mv", "volt", "volts", "lsb", "fs", "counts"];
        self.wanted(cells).all(|cell| UNITS.contains(&cell.to_lowercase().trim_matches(['(', ')', '[', ']'])))
    }

    /// Whether a row is the one of radixes that logic analysers put there.
    pub fn is_radixes(&self, cells: &[String]) -> bool {
        self.wanted(cells).all(|cell| Radix::named(cell).is_some())
    }

    pub fn take_radixes(&mut self, cells: &[String]) {
        for field in &mut self.fields {
            field.radix = Radix::named(&cells[field.place]);
        }
    }

    /// Whether a line could belong below these headings, sound or damaged, and so is no title.
    pub fn could_head(&self, line: &str) -> bool {
        let cells = self.split(line);
        let is_value = |cell: &str| {
            let is_word = number::is_hex_word(cell) || number::is_unknown(cell) || number::marked_word(cell).is_some();
            is_word || number::decimal(cell).is_some()
        };
        let has_radixes = cells.first().is_some_and(|cell| cell.starts_with("Radix"));
        has_radixes || self.is_units(&cells) || self.is_radixes(&cells) || self.wanted(&cells).any(is_value)
    }

    /// Whether a row holds a value: one whose valid or ready is low or unknown does not.
    pub fn is_transfer(&self, cells: &[String]) -> Result<bool, String> {
        for &place in &self.handshake {
            let cell = cells.get(place).map_or("", String::as_str);
            let level = number::decimal(cell).or_else(|| Some(number::marked_word(cell)?.0 as f64));
            match (level, cell.to_lowercase().as_str()) {
                (Some(1.0), _) | (_, "true") => {}
                (Some(0.0), _) | (_, "false" | "x" | "z" | "u") => return Ok(false),
                _ => return Err(format!("column {} is a valid or a ready, but holds {}", place + 1, quoted(cell))),
            }
        }
        Ok(true)
    }

    /// Whether a row is all zeros, which look the same however they are written.
    pub fn is_silent(&self, cells: &[String]) -> bool {
        self.wanted(cells).all(|cell| cell.bytes().all(|digit| digit == b'0'))
    }

    /// Learns from the first rows what the headings left open. Fails if they do not hold `wanted` values for each channel.
    ///
    /// The user may have said how many `channels` there are. That counts where the table could have either number.
    pub fn settle(&mut self, rows: &[&[String]], wanted: usize, channels: Option<usize>) -> Result<(), String> {
        for field in &mut self.fields {
            let cells = rows.iter().filter_map(|row| Some(row.get(field.place)?.as_str()));
            let cells: Vec<&str> = cells.filter(|cell| !number::is_unknown(cell) || cell.starts_with("0x")).collect();
            let marked = cells.iter().filter_map(|cell| Some(number::marked_word(cell)?.1)).max();
            let shown = Radix::shown_by(&cells, field.width).or(marked.map(|width| (Radix::Bits(10), width)));
            if let Some((radix, width)) = shown {
                (field.radix, field.width) = (field.radix.or(Some(radix)), field.width.or(Some(width)));
            }
        }
        if let ([field], Shape::Separate, 2) = (&self.fields[..], self.shape, wanted) {
            if rows.iter().any(|row| self.wanted(row).any(|cell| number::complex(cell).is_some())) {
                self.shape = Shape::Complex;
            } else if field.width.is_some_and(|width| width >= 24 && width.is_multiple_of(2)) {
                self.shape = Shape::Packed;
            }
        }
        let may_have_either = match self.shape {
            Shape::Separate => self.headings.is_none() && self.fields.len() > wanted,
            Shape::Packed => self.fields[0].width == Some(64),
            Shape::Complex => false,
        };
        self.channels = channels.filter(|_| may_have_either).unwrap_or(self.channels);
        match self.shape {
            Shape::Separate if self.fields.len() != wanted * self.channels => Err(counted(self.cells as u64, "column")),
            _ => Ok(()),
        }
    }

    /// The width of the signal that each value came from, where that is known, and whether it was given as raw bits.
    pub fn signal(&self) -> Option<(u32, bool)> {
        let field = self.fields.first()?;
        match self.shape {
            Shape::Packed => Some((field.width.unwrap_or(32) / self.rails(), true)),
            _ => Some((field.width?, matches!(field.radix, Some(Radix::Bits(_))))),
        }
    }

    /// Replaces `values` with those of a row.
    pub fn read(&self, cells: &[String], values: &mut Vec<f64>) -> Result<(), String> {
        if cells.len() > self.cells || self.fields.iter().any(|field| field.place >= cells.len()) {
            let row = quoted(&cells.join(&self.splitter.separator.to_string()));
            return Err(format!("{row} has {}; expected {}", counted(cells.len() as u64, "value"), self.cells));
        }
        values.clear();
        for field in &self.fields {
            let cell = &cells[field.place];
            match self.shape {
                Shape::Separate => values.push(self.real(field, cell)?),
                Shape::Packed => values.extend(self.unpack(field, cell)?),
                Shape::Complex => match number::complex(cell).filter(|value| value.is_finite()) {
                    Some(value) => values.extend([value.re, value.im]),
                    None => values.extend([self.real(field, cell)?, 0.0]),
                },
            }
        }
        Ok(())
    }

    fn real(&self, field: &Field, cell: &str) -> Result<f64, String> {
        let value = number::decimal(cell).filter(|value| value.is_finite());
        let problem = match value.filter(|_| !matches!(field.radix, Some(Radix::Bits(_)))) {
            Some(_) if number::may_be_grouped(cell, self.splitter.separator) => {
                "may have a thousands separator; save the numbers without one"
            }
            Some(value) => return Ok(value),
            None => match field.word(cell)? {
                Some(word) => return Ok(word as f64),
                None => "is not a finite number",
            },
        };
        Err(format!("{} {problem}", quoted(cell)))
    }

    /// The values in a word.
    fn rails(&self) -> u32 {
        2 * self.channels as u32
    }

    fn unpack(&self, field: &Field, cell: &str) -> Result<impl Iterator<Item = f64> + use<>, String> {
        let width = field.width.unwrap_or(32);
        let signed = || cell.parse::<i128>().ok().filter(|word| (-1 << (width - 1)..1 << width).contains(word));
        let word = field.word(cell)?.map(i128::from).or_else(signed);
        let word = word.ok_or_else(|| format!("{} is not a word of {width} bits", quoted(cell)))?;
        let each = width / self.rails();
        Ok((0..self.rails()).map(move |rail| (word >> (rail * each) & ((1 << each) - 1)) as f64))
    }
}
