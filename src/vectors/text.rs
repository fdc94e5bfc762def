//! Lines of numbers, gathered in memory. A set has some twenty lines for each sample, and `format!` would take most of
//! the time that it is written in.

use std::fmt::Display;

/// The most octets in a cell: the sign and the digits of any 64-bit number, and a comma.
pub(super) const CELL_OCTETS: usize = 21;

/// The most octets in a [`Start`].
pub(super) const START_OCTETS: usize = 32;

/// The cells of the numbers that are most often needed: bits, and places in a symbol.
static SMALL: [(u64, usize); 1024] = {
    let (mut cells, mut number) = ([(0, 0); _], 0);
    while number < cells.len() {
        cells[number] = spell(number as i16);
        number += 1;
    }
    cells
};

/// Whole lines.
pub(super) struct Text {
    /// The lines, and then anything.
    room: Vec<u8>,
    length: usize,
}

/// The end of a [`Text`]. Its length stays in a register while many lines are added.
pub(super) struct Lines<'a> {
    room: &'a mut [u8],
    length: usize,
}

/// The cells with which many lines begin.
pub(super) struct Start {
    octets: [u8; START_OCTETS],
    length: usize,
}

impl Start {
    pub fn new(cells: &str) -> Self {
        let mut octets = [0; _];
        octets[..cells.len()].copy_from_slice(cells.as_bytes());
        Self { octets, length: cells.len() }
    }
}

impl Text {
    /// A text that begins with these `lines`.
    pub fn new(lines: &str) -> Self {
        Self { room: lines.into(), length: lines.len() }
    }

    /// The number of its octets.
    pub fn length(&self) -> usize {
        self.length
    }

    /// Gives the lines, and starts again with none.
    pub fn take(&mut self) -> &[u8] {
        &self.room[..std::mem::take(&mut self.length)]
    }

    /// Lets `write` add lines of at most so many octets in all.
    #[inline(always)]
    pub fn append(&mut self, most: usize, write: impl FnOnce(&mut Lines<'_>)) {
        self.room.resize(self.room.len().max(self.length + most), 0);
        let mut lines = Lines { room: &mut self.room, length: self.length };
        write(&mut lines);
        self.length = lines.length;
    }
}

impl Lines<'_> {
    /// Begins a line.
    #[inline]
    pub fn start(&mut self, start: &Start) {
        // A copy of a fixed size is an instruction or two.
        self.room[self.length..][..START_OCTETS].copy_from_slice(&start.octets);
        self.length += start.length;
    }

    /// Adds a number in decimal, and a comma.
    #[inline]
    pub fn cell(&mut self, number: impl Copy + Display + TryInto<i16>) {
        let place = &mut self.room[self.length..];
        self.length += match number.try_into() {
            Ok(short) => {
                let (cell, length) =
                    SMALL.get(usize::from(short.cast_unsigned())).map_or_else(|| spell(short), |&cell| cell);
                place[..size_of_val(&cell)].copy_from_slice(&cell.to_le_bytes());
                length
            }
            Err(_) => long_cell(number, place),
        };
    }

    /// Ends a line of cells.
    #[inline]
    pub fn end_row(&mut self) {
        self.room[self.length - 1] = b'\n';
    }

    /// Adds a line with the low `digits` hex digits of a word.
    #[inline]
    pub fn hex_line(&mut self, mut word: u64, digits: usize) {
        let line = &mut self.room[self.length..][..=digits];
        for digit in line[..digits].iter_mut().rev() {
            *digit = b"0123456789abcdef"[word as usize % 16];
            word >>= 4;
        }
        line[digits] = b'\n';
        self.length += digits + 1;
    }
}

/// A number's cell, with its first octet lowest, and its length. There is no branch on the number to be mispredicted.
#[inline]
const fn spell(number: i16) -> (u64, usize) {
    const ZEROS: u64 = u64::from_le_bytes(*b"00000,\0\0");
    let (size, sign) = (number.unsigned_abs() as u64, number.is_negative() as u32);
    let digits = (size / 10_000) | (size / 1000 % 10) << 8 | (size / 100 % 10) << 16 | (size / 10 % 10) << 24;
    // The last digit stays even if it is a zero.
    let leading_zeros = (digits as u32).trailing_zeros() / 8;
    let cell = (ZEROS | digits | (size % 10) << 32) >> (8 * leading_zeros);
    (cell << (8 * sign) | (sign as u64 * b'-' as u64), (6 - leading_zeros + sign) as usize)
}

/// Spells any number at the start of `place`, and returns the cell's length.
#[cold]
fn long_cell(number: impl Display, place: &mut [u8]) -> usize {
    let cell = format!("{number},").into_bytes();
    place[..cell.len()].copy_from_slice(&cell);
    cell.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_spelt_as_by_format() {
        let (mut text, mut expected) = (Text::new("top\n"), "top\n".to_owned());
        for number in (-32769..=32768).chain([65535, 1 << 40, i64::MIN]) {
            text.append(START_OCTETS + 3 * CELL_OCTETS, |lines| {
                lines.start(&Start::new("5,-1,"));
                lines.cell(number as u64);
                (0..2).for_each(|_| lines.cell(number));
                lines.end_row();
            });
            text.append(17, |lines| lines.hex_line(number as u64, 16));
            text.append(4, |lines| lines.hex_line(number as u64 % 4096, 3));
            expected +=
                &format!("5,-1,{},{number},{number}\n{number:016x}\n{:03x}\n", number as u64, number as u64 % 4096);
        }
        assert!(text.take() == expected.as_bytes());
        assert_eq!(text.length(), 0);
    }
}
