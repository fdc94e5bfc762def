//! Hex dumps with offsets, from Wireshark, xxd, hexdump, od and tcpdump.
//!
//! A dump's column of text can look like hex or like a comment, so it is told by being the
//! rendering of the octets before it. The offsets then confirm each line's length.

use super::{Found, Problem, decode, is_decimal, is_hex};
use crate::files::text::quoted;

/// The most octets that a `*` line may bring a dump to.
const LONGEST: usize = 1 << 20;

/// The most octets on a line: xxd's own limit.
const WIDEST: usize = 256;

const SWAPPED: &str = "this dump has words, whose octets may be swapped; use hexdump -C or xxd";

pub(super) const MAY_BE_SWAPPED: &str =
    "each word is sent in the order written, but xxd -e and od -x swap its octets; if this is right, give --radix 16";

/// Whether lines are as `od -An -x` or `od -An -tx4` writes them: several words, each after one space.
pub(super) fn is_words_of_od(lines: &[String]) -> bool {
    let is_word = |word: &str| matches!(word.len(), 4 | 8) && is_hex(word);
    let is_row = |line: &String| line.strip_prefix(' ').is_some_and(|words| words.split(' ').all(is_word));
    lines.first().is_some_and(|first| first.trim().contains(' ')) && lines.iter().all(is_row)
}

/// A line that starts with an offset.
struct Row<'a> {
    digits: &'a str,
    offset: usize,
    has_colon: bool,
    rest: &'a str,
}

impl<'a> Row<'a> {
    fn new(line: &'a str) -> Option<Self> {
        let line = line.trim_start();
        let (token, rest) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
        let digits = token.strip_suffix(':').unwrap_or(token);
        let digits = digits.strip_prefix("0x").or(digits.strip_prefix("0X")).unwrap_or(digits);
        // od counts in octal, with seven digits.
        let radix = if digits.len() == 7 { 8 } else { 16 };
        let offset = usize::from_str_radix(digits, radix).ok()?;
        (is_hex(digits) && (4..=16).contains(&digits.len())).then_some(Self {
            digits,
            offset,
            has_colon: token.ends_with(':'),
            rest,
        })
    }

    fn group_width(&self) -> usize {
        let group = self.rest.split_whitespace().next();
        group.filter(|group| is_hex(group)).map_or(0, str::len)
    }

    /// Whether the first word is an offset, and not data in groups such as `0000 1234`.
    fn starts_dump(&self, next: Option<&Self>) -> bool {
        let advances = next.is_some_and(|next| (1..=WIDEST).contains(&next.offset.wrapping_sub(self.offset)));
        let is_set_apart = (2..self.digits.len()).contains(&self.group_width());
        // `0000 ab` is three octets in groups of two.
        let is_last_group = next.is_none() && self.rest.trim_end().len() == 1 + self.group_width();
        self.has_colon && self.group_width() > 0 || is_set_apart && !is_last_group && (self.offset == 0 || advances)
    }

    /// Whether it is from `od -tu1`, `od -b` or the like, whose columns are wide enough for three digits.
    fn is_octal_or_decimal(&self) -> bool {
        let is_padded = self.rest.starts_with("  ") && self.rest.split_whitespace().all(is_decimal);
        self.digits.len() == 7 && !self.has_colon && (is_padded || self.group_width() == 3)
    }

    /// Whether it is from `xxd -b`: its column of text has a character for each eight binary digits.
    fn is_binary(&self) -> bool {
        let (groups, text) = self.rest.trim().split_once("  ").unwrap_or_default();
        let octet = |group: &str| u8::from_str_radix(group, 2).ok().filter(|_| group.len() == 8);
        groups.split(' ').map(octet).collect::<Option<Vec<u8>>>().is_some_and(|octets| renders(&octets, text.trim()))
    }
}

fn is_comment(line: &str) -> bool {
    let line = line.trim();
    line.is_empty() || line.starts_with('#') || line.starts_with("//")
}

/// The octets, or `None` if the text is not a dump. Titles above a dump are passed over.
pub(super) fn parse(lines: &[String]) -> Option<Result<Found, Problem>> {
    let is_data = |line: &str| {
        let start = line.split_whitespace().take(2).map(|word| word.trim_end_matches(','));
        !is_comment(line) && start.map(|word| word.trim_start_matches("0x")).all(is_hex)
    };
    let start = lines.iter().position(|line| Row::new(line).is_some() || is_data(line))?;
    let first = Row::new(&lines[start])?;
    let next = lines[start + 1..].iter().find_map(|line| Row::new(line));
    first.starts_dump(next.as_ref()).then(|| {
        if first.is_binary() {
            return Err((start, "this dump is in binary; use xxd without -b".into()));
        }
        if first.is_octal_or_decimal() {
            return Err((start, "this dump is in octal or decimal; use od -tx1, hexdump -C or xxd".into()));
        }
        if !first.has_colon && first.group_width() > 2 {
            return Err((start, SWAPPED.into()));
        }
        if first.offset != 0
            && let Some(above) = lines[..start].iter().rposition(|line| !is_comment(line))
        {
            return Err((above, format!("{} is neither a line of the dump nor a # comment", quoted(&lines[above]))));
        }
        let mut dump = Dump { origin: first.offset, ..Dump::default() };
        for (index, line) in lines.iter().enumerate().skip(start) {
            dump.append(line).map_err(|problem| (index, problem))?;
        }
        if dump.repeating {
            return Err((lines.len() - 1, "the dump ends at a *, so its length is unknown".into()));
        }
        // Only the column of text tells `xxd -g4` from `xxd -e`.
        let may_be_swapped = matches!(first.group_width(), 8 | 16) && !dump.shows_order;
        Ok(Found { octets: dump.octets, doubt: may_be_swapped.then(|| MAY_BE_SWAPPED.to_owned()) })
    })
}

#[derive(Default)]
struct Dump {
    origin: usize,
    octets: Vec<u8>,
    last_row: Vec<u8>,
    repeating: bool,
    /// A line's text has shown that the octets of its words are in order.
    shows_order: bool,
}

impl Dump {
    fn append(&mut self, line: &str) -> Result<(), String> {
        if is_comment(line) {
            return Ok(());
        }
        if line.trim() == "*" {
            self.repeating = true;
            return Ok(());
        }
        let Some(row) = Row::new(line) else {
            return Err(format!(
                "{} is not a line of the dump; a hex file is one frame, and # starts a comment",
                quoted(line.trim())
            ));
        };
        let position = row.offset.wrapping_sub(self.origin);
        if position == 0 && !self.octets.is_empty() {
            return Err("a second dump begins; a hex file is one frame, so save several as pcap".into());
        }
        if std::mem::take(&mut self.repeating) && !self.last_row.is_empty() {
            if position > LONGEST {
                return Err(format!("offset {} makes the dump too long for a frame", row.digits));
            }
            while self.octets.len() < position {
                self.octets.extend(&self.last_row);
            }
        }
        if position != self.octets.len() {
            return Err(format!(
                "the offset is {}, but the lines above hold {:#x} octets; one is cut or missing",
                row.digits,
                self.octets.len()
            ));
        }
        self.last_row = row_octets(row.rest, &mut self.shows_order)?;
        self.octets.extend(&self.last_row);
        Ok(())
    }
}

/// The octets of a line, after its offset.
fn row_octets(line: &str, shows_order: &mut bool) -> Result<Vec<u8>, String> {
    let (mut octets, mut swapped) = (Vec::new(), Vec::new());
    let mut rest = line.trim();
    // Where the spacing says that the text begins, should the text not agree with the hex.
    let mut by_spacing = None;
    let usual_gap = first_gap(line);
    loop {
        let (word, after) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
        let Some(group) = decode(word).filter(|group| octets.len() + group.len() <= WIDEST) else {
            let is_over = rest.is_empty() || rest.starts_with(['|', '>']) || is_comment(rest);
            return match by_spacing.or(is_over.then_some(octets.len())) {
                Some(length) => Ok(octets[..length].to_vec()),
                None => Err(format!("{} is not hex octets", quoted(word))),
            };
        };
        swapped.extend(group.iter().rev());
        octets.extend(group);
        rest = after.trim_start();
        let gap = after.len() - rest.len();
        let is_set_apart = !rest.is_empty() && (gap >= 2 || after.starts_with('\t'));
        let [fit, swapped_fit] = [&octets, &swapped].map(|order| is_set_apart.then(|| fit(order, rest)).flatten());
        if swapped_fit > fit {
            return Err(SWAPPED.into());
        }
        if fit.is_some() {
            *shows_order |= fit > swapped_fit;
            return Ok(octets);
        }
        // Two spaces also part a line's halves, and those go on with more octets.
        let next = rest.split_whitespace().next().unwrap_or_default();
        let is_half = octets.len().is_multiple_of(4) && next.len() == 2 && word.len() == 2;
        let is_usual = gap == usual_gap && is_hex(next);
        if gap >= 2 && !(gap <= 3 && (is_half || is_usual)) {
            by_spacing.get_or_insert(octets.len());
        }
    }
}

/// The width of the space between a line's first two words.
fn first_gap(line: &str) -> usize {
    let after_word = line.trim().trim_start_matches(|c: char| !c.is_whitespace());
    after_word.len() - after_word.trim_start().len()
}

/// How well a column of text agrees with octets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    ApartFromSpaces,
    Exact,
}

fn fit(octets: &[u8], text: &str) -> Option<Fit> {
    let shown = |&octet: &u8| if octet == b' ' || octet.is_ascii_graphic() { char::from(octet) } else { '.' };
    let is_exact = || octets.iter().map(shown).collect::<String>().trim() == text;
    renders(octets, text).then(|| if is_exact() { Fit::Exact } else { Fit::ApartFromSpaces })
}

/// Whether `text` is how a dump shows `octets`. Tools differ over spaces and unprintable octets.
fn renders(octets: &[u8], text: &str) -> bool {
    let framed =
        [('|', '|'), ('>', '<')].into_iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    let shows = |text: &str, keep_spaces: bool| {
        let expected = octets.iter().filter(|&&octet| keep_spaces || octet != b' ');
        let expected = expected.map(|&o| if o.is_ascii_graphic() { o as char } else { '.' });
        let shown = text.chars().filter(|c| !c.is_whitespace());
        expected.eq(shown.map(|c| if c.is_ascii() { c } else { '.' }))
    };
    let mut texts = framed.into_iter().chain([text]);
    texts.any(|text| shows(text, false) || shows(text, true))
}
