//! Python's `bytes`, and strings with escapes: every character between the quotes is an octet.
//!
//! ```text
//! strings = string {["+"] string}
//! ```

use super::tokens::{Gap, Token, second_literal};
use super::{Found, Problem, Reading, decode, words};
use crate::files::text::quoted;

/// Reads strings that no parentheses hold together.
pub(super) fn parse(tokens: &[Token], reading: Reading) -> Result<Found, Problem> {
    // A new line is a new statement in Python. C joins strings across lines.
    let is_new = |pair: &&[Token]| pair[0].is_quoted() && pair[1].is_bytes() && pair[1].gap == Gap::Line;
    match tokens.windows(2).find(is_new) {
        Some(pair) => second_literal(&pair[1]),
        None => join(tokens.split_last().filter(|(last, _)| last.is(",")).map_or(tokens, |(_, rest)| rest), reading),
    }
}

pub(super) fn join(tokens: &[Token], reading: Reading) -> Result<Found, Problem> {
    let mut octets = Vec::new();
    for token in tokens.iter().filter(|token| !token.is("+")) {
        if !token.is_quoted() {
            return second_literal(token);
        }
        if token.is_bytes() != tokens[0].is_bytes() {
            return token.problem("b'...' cannot be joined to another kind of string");
        }
        octets.extend(unescape(token)?);
    }
    if !tokens.iter().any(Token::is_characters)
        && let Ok(found) = words::parse(tokens, reading)
    {
        let doubt = "the string is read as hex; for its characters, write it as b'...'";
        return Ok(Found { doubt: reading.radix.is_none().then(|| doubt.to_owned()), ..found });
    }
    // Python's hexlify prints hex as bytes.
    match str::from_utf8(&octets).ok().and_then(decode) {
        Some(octets) if reading.radix == Some(16) => Ok(Found { octets, doubt: None }),
        Some(_) if tokens.iter().all(|token| !token.text.contains('\\')) => {
            let doubt = "each character of the string is sent as an octet; if they are hex, give --radix 16";
            Ok(Found { octets, doubt: Some(doubt.to_owned()) })
        }
        _ => Ok(Found { octets, doubt: None }),
    }
}

/// The octets of one string. C's closing zero is not among them.
pub(super) fn unescape(token: &Token) -> Result<Vec<u8>, Problem> {
    if !token.is_bytes() && is_quoted_twice(token.text) {
        return token.problem("this string was quoted twice; take off the outer quotes, and write each \\\\ as \\");
    }
    let (mut octets, mut rest) = (Vec::new(), token.text);
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        match character {
            '\\' => {
                let (octet, length) = escape(rest, token.is_bytes()).or_else(|problem| token.problem(problem))?;
                octets.extend(octet);
                rest = &rest[length..];
            }
            '\n' => return token.problem("a string goes on past the end of its line"),
            _ if character.is_ascii() => octets.push(character as u8),
            _ => return token.problem(format!("{character:?} is not ASCII, so its octets are unknown; use \\x")),
        }
    }
    Ok(octets)
}

/// Whether a string holds the source of another, as when JSON or a log stores what Python printed.
fn is_quoted_twice(text: &str) -> bool {
    let is_octet = |digits: &str| digits.len() == 2 && decode(digits).is_some();
    let is_escapes = text.strip_prefix("\\\\x").is_some_and(|rest| rest.split("\\\\x").all(is_octet));
    is_escapes || text.starts_with("b'") && text.ends_with('\'')
}

/// What the text after a backslash stands for, and how much of it belongs to the escape.
fn escape(text: &str, is_python: bool) -> Result<(Option<u8>, usize), String> {
    let digits = |text: &str, radix| text.chars().take_while(|c| c.is_digit(radix)).count();
    let shown = |length| quoted(&text[..text.ceil_char_boundary(length)]).replacen('"', "\"\\", 1);
    let octet = match text.chars().next() {
        Some('\n') => return Ok((None, 1)),
        Some('x') => {
            // Python takes two digits. C takes all that there are.
            let length = match digits(&text[1..], 16) {
                1 if !is_python => 1,
                2 => 2,
                3.. if is_python => 2,
                0 | 1 => return Err(format!("{} needs two hex digits", shown(3))),
                _ => return Err(format!("C and Python read {} differently; for Python, write b'...'", shown(4))),
            };
            return Ok((u8::from_str_radix(&text[1..=length], 16).ok(), 1 + length));
        }
        Some('0'..='7') => {
            let length = digits(text, 8).min(3);
            let octet = u8::from_str_radix(&text[..length], 8).map_err(|_| format!("{} is over 255", shown(3)))?;
            return Ok((Some(octet), length));
        }
        Some('a') => 0x07,
        Some('b') => 0x08,
        Some('t') => b'\t',
        Some('n') => b'\n',
        Some('v') => 0x0b,
        Some('f') => 0x0c,
        Some('r') => b'\r',
        Some(same @ ('\\' | '\'' | '"')) => same as u8,
        Some('?') if !is_python => b'?',
        _ => return Err(format!("{} is not an escape for an octet", shown(1))),
    };
    Ok((Some(octet), 1))
}
