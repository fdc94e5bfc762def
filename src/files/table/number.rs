//! The ways in which a cell spells a number.

use num_complex::Complex64;

const IMAGINARY: [char; 4] = ['i', 'j', 'I', 'J'];

/// How a column's cells are written, if they do not say so themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Radix {
    /// Any decimal number.
    Decimal,
    /// The bits of a signal, as a number in this base.
    Bits(u32),
}

impl Radix {
    /// The radix that a logic analyser's row of radixes names.
    pub fn named(cell: &str) -> Option<Self> {
        match cell.rsplit([' ', '-', ':']).next()?.to_ascii_lowercase().as_str() {
            "signed" | "decimal" => Some(Self::Decimal),
            "unsigned" => Some(Self::Bits(10)),
            "hex" | "hexadecimal" => Some(Self::Bits(16)),
            "octal" => Some(Self::Bits(8)),
            "binary" => Some(Self::Bits(2)),
            _ => None,
        }
    }

    /// The radix of a column's first cells, and the signal's width if they show it. Tools print every digit of a hex
    /// or binary word, so such cells are all as long as each other.
    pub fn shown_by(cells: &[&str], width: Option<u32>) -> Option<(Self, u32)> {
        let digits = cells.first()?.len() as u32;
        if !cells.iter().all(|cell| is_hex_word(cell) && cell.len() as u32 == digits) {
            return None;
        }
        let is_binary = cells.iter().all(|cell| cell.bytes().all(|digit| digit <= b'1'));
        let has_letter = cells.iter().any(|cell| !cell.bytes().all(|digit| digit.is_ascii_digit()));
        let is_padded = cells.iter().any(|cell| cell.starts_with('0'));
        match width {
            Some(width) if digits == width && is_binary => Some((Self::Bits(2), width)),
            Some(width) if digits == width.div_ceil(4) && (has_letter || is_padded) => Some((Self::Bits(16), width)),
            None if digits <= 16 && cells.iter().any(|cell| decimal(cell).is_none()) => {
                Some((Self::Bits(16), 4 * digits))
            }
            _ => None,
        }
    }
}

/// Whether a cell could be a word as `%h` prints it.
pub(super) fn is_hex_word(cell: &str) -> bool {
    cell.len() >= 2 && cell.bytes().all(|digit| digit.is_ascii_hexdigit())
}

/// Whether a cell is a simulator's word with unknown bits.
pub(super) fn is_unknown(cell: &str) -> bool {
    let unknown = ['x', 'X', 'z', 'Z'];
    cell.contains(unknown) && cell.chars().all(|c| c.is_ascii_hexdigit() || unknown.contains(&c))
}

/// A decimal number, with a point or a comma.
pub(super) fn decimal(cell: &str) -> Option<f64> {
    cell.parse().or_else(|_| respelled(cell).parse()).ok()
}

fn respelled(cell: &str) -> String {
    cell.replace(',', ".").replace('\u{2212}', "-")
}

/// A complex number as MATLAB or Python prints it: `0.5-0.25i`, `(0.5-0.25j)` or `0j`.
pub(super) fn complex(cell: &str) -> Option<Complex64> {
    let cell = cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')')).unwrap_or(cell);
    let is_complex = cell.ends_with(IMAGINARY) && cell.contains(|c: char| c.is_ascii_digit());
    is_complex.then(|| respelled(cell).to_lowercase().parse().ok()).flatten()
}

/// Whether a cell has the outline of a complex number, sound or damaged.
pub(super) fn looks_complex(cell: &str) -> bool {
    let cell = cell.trim_matches(['(', ')', '-']);
    cell.starts_with(|c: char| c.is_ascii_digit()) && cell.contains(['+', '-']) && cell.ends_with(IMAGINARY)
}

/// A word that names its own base, as `0x05e0`, `16'h05e0` and `05e0h` do, and the width that its digits have.
pub(super) fn marked_word(cell: &str) -> Option<(u64, u32)> {
    let cell = cell.to_ascii_lowercase().replace('_', "");
    if let Some((width, literal)) = cell.split_once('\'') {
        let base = [("h", 16), ("d", 10), ("b", 2)].into_iter().find(|(mark, _)| literal.starts_with(mark))?.1;
        return Some((word(&literal[1..], base)?, width.parse().ok().filter(|width| (1..=64).contains(width))?));
    }
    let digits = cell.strip_prefix("0x").or_else(|| cell.strip_suffix('h'))?;
    Some((word(digits, 16)?, 4 * digits.len().min(16) as u32))
}

/// Digits in a base, with no sign.
pub(super) fn word(digits: &str, base: u32) -> Option<u64> {
    u64::from_str_radix(digits, base).ok().filter(|_| !digits.starts_with('+'))
}

/// Whether a cell such as `1,234` could be either a fraction or a whole number.
pub(super) fn may_be_grouped(cell: &str, separator: char) -> bool {
    let marks: &[char] = if separator == ';' { &[',', '.'] } else { &[','] };
    let digits = cell.trim_start_matches(['-', '+', '\u{2212}']);
    digits
        .split_once(marks)
        .is_some_and(|(whole, rest)| (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3)
}
