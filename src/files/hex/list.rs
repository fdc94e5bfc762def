//! Lists in brackets, as C, Python, MATLAB and JSON read them: a bare number is decimal.
//!
//! ```text
//! list = item {("," | space) item} [","] | item {";" item} [";"]
//! item = ["(" type ")"] (["-"] number | character) | "uint8(" number ")"
//! ```

use super::number::{self, Number};
use super::tokens::{Gap, Kind, Token, name};
use super::{Found, Problem, Reading, is_hex, strings, words};
use crate::files::text::quoted;

/// The types of C and Java to which an item may be cast.
const OCTET_TYPES: [&str; 4] = ["uint8_t", "u8", "char", "byte"];

/// Reads what stands between `open` and its closing bracket.
pub(super) fn parse(open: &Token, inside: &[Token], is_declared: bool, reading: Reading) -> Result<Found, Problem> {
    let inside = &without_casts(inside)[..];
    if open.is("{") && matches!(inside, [key, colon, ..] if key.is_quoted() && colon.is(":")) {
        return open.problem("this is an object with keys; give only the list or string of the frame's octets");
    }
    if let Some(inner) = inside.iter().find(|token| token.is("[{(") || token.is_bytes()) {
        return inner.problem("this is a list of lists or strings; a text file is one frame, so save several as pcap");
    }
    if reading.radix == Some(16) || holds_hex(open, inside) {
        return words::parse(inside, reading);
    }
    let items = items(inside)?;
    let has_commas = inside.iter().filter(|token| token.is(",")).count() + 1 >= items.len();
    let bare: Vec<&Token> = items.iter().map(|item| item.token).filter(|token| is_digits(token)).collect();
    let looks_like_hex = bare.len() == items.len() && bare.iter().all(|token| token.text.len() == 2);
    let is_c = open.is("{") && has_commas;
    let has_octal = is_c && (is_declared || !looks_like_hex) && reading.radix.is_none();

    // Only C and MATLAB allow a leading zero, and they disagree on it. Only square brackets do without commas.
    let is_odd = !has_octal && bare.iter().any(|token| has_leading_zero(token)) || !has_commas && !open.is("[");
    let reads_two_ways = |token: &&&Token| token.text.len() > 2 || token.text.trim_start_matches('0').len() > 1;
    if let Some(token) = bare.iter().find(reads_two_ways).filter(|_| is_odd && reading.radix.is_none()) {
        return token.problem(format!("{} may be decimal or hex; give --radix 10 or --radix 16", quoted(token.text)));
    }

    let mut octets = Vec::new();
    for Item { token, is_negative } in items {
        let radix = if has_octal && has_leading_zero(token) { 8 } else { reading.radix.unwrap_or(10) };
        let value = if token.is_quoted() { character(token)? } else { number(token, radix)? };
        match value[..] {
            _ if !is_negative => octets.extend(value),
            // C and Java keep the low eight bits. Python refuses, and MATLAB gives 0.
            [magnitude @ 0..=128] if is_c => octets.push(magnitude.wrapping_neg()),
            _ => return token.problem(format!("-{} is not an octet: use 0 to 255", token.text)),
        }
    }
    Ok(Found { octets, doubt: None })
}

fn without_casts<'a>(mut inside: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut plain = Vec::new();
    loop {
        let (kept, rest) = match inside {
            [] => return plain,
            [open, kind, close, rest @ ..] if open.is("(") && OCTET_TYPES.contains(&kind.text) && close.is(")") => {
                (None, rest)
            }
            [call, _, value, close, rest @ ..] if name(call) == "uint8" && value.is_word() && close.is(")") => {
                (Some(value), rest)
            }
            [token, rest @ ..] => (Some(token), rest),
        };
        plain.extend(kept);
        inside = rest;
    }
}

/// Whether the items can only be hex: `["04", "02"]`, or `[04, 02, ab]` as Rust and Go print it.
fn holds_hex(open: &Token, inside: &[Token]) -> bool {
    let mut values = inside.iter().filter(|token| token.kind != Kind::Mark);
    let is_c_character = |token: &Token| open.is("{") && token.text.len() == 1;
    if values.clone().all(|token| token.is_quoted() && !token.is_characters() && !is_c_character(token)) {
        return true;
    }
    let is_hex_word = |token: &Token| token.is_word() && is_hex(token.text) && token.text.len().is_multiple_of(2);
    values.clone().all(is_hex_word) && values.any(|token| Number::new(token.text, 10).is_none())
}

fn is_digits(token: &Token) -> bool {
    token.is_word() && token.text.bytes().all(|c| c.is_ascii_digit())
}

fn has_leading_zero(token: &Token) -> bool {
    token.text.starts_with('0') && token.text[1..].starts_with(|c: char| c.is_ascii_digit())
}

struct Item<'a> {
    token: &'a Token<'a>,
    is_negative: bool,
}

fn items<'a>(inside: &'a [Token<'a>]) -> Result<Vec<Item<'a>>, Problem> {
    let is_column = inside.iter().any(|token| token.is(";"));
    let (mut items, mut is_separated, mut is_negative) = (Vec::new(), true, false);
    for token in inside {
        if token.is(",;") && !is_separated {
            is_separated = true;
        } else if token.is("-") && is_separated && !is_negative {
            is_negative = true;
        } else if !token.is_word() && !token.is_quoted() {
            return token.problem(format!("{} does not belong in a list of octets", quoted(token.text)));
        } else if is_column && (!is_separated && token.gap != Gap::Line) {
            return token.problem(MATRIX);
        } else {
            items.push(Item { token, is_negative });
            (is_separated, is_negative) = (false, false);
        }
        if is_column && token.is(",") {
            return token.problem(MATRIX);
        }
    }
    match inside.last() {
        Some(last) if is_negative => last.problem("a number must follow this -"),
        _ => Ok(items),
    }
}

const MATRIX: &str = "this is a matrix, which may be read by rows or by columns; give one row or one column";

fn character(token: &Token) -> Result<Vec<u8>, Problem> {
    let octets = strings::unescape(token)?;
    if octets.len() != 1 {
        return token.problem(format!("the string {} is not one octet of a list", quoted(token.text)));
    }
    Ok(octets)
}

fn number(token: &Token, radix: u32) -> Result<Vec<u8>, Problem> {
    let text = quoted(token.text);
    if let Some(octets) = number::verilog(token) {
        return octets;
    }
    match Number::new(token.text, radix) {
        Some(Number { radix: 16, digits }) if digits.len() > 2 => token.problem(format!(
            "{text} is wider than an octet, and its byte order is unknown; --radix 16 sends the digits as written"
        )),
        Some(number) => number.octet(token).map(|octet| vec![octet]),
        None if radix == 8 => token.problem(format!("{text} is not octal, as C takes it; give --radix 10 or 16")),
        None if is_hex(token.text) => token.problem(format!("{text} is not a number here; for hex, give --radix 16")),
        None => token.problem(format!("{text} is not a number")),
    }
}
