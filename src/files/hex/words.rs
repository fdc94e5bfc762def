//! Numbers with no brackets and no offsets: a stream of hex digits, a row of octets, or a `$readmemh` file.
//!
//! ```text
//! words = {number | "@" address | escapes | '"' words '"' | "," | ";" | ":" | "-" | "|"}
//! ```

use super::number::{self, Number};
use super::tokens::{self, Gap, Kind, Token, starts_comment};
use super::{Found, Problem, Reading, decode, is_decimal, is_hex};
use crate::files::text::quoted;

pub(super) fn parse(tokens: &[Token], reading: Reading) -> Result<Found, Problem> {
    // VHDL's x"04" says that it is hex.
    let is_vhdl = tokens.iter().any(|token| matches!(token.kind, Kind::Quoted { prefix: "x" | "X", .. }));
    let reading = if is_vhdl { Reading { radix: Some(16), ..reading } } else { reading };
    let tokens = without_quotes(tokens)?;
    let doubt = if reading.radix.is_none() { doubt(&tokens, reading)? } else { None };
    let mut octets = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Word if token.text.starts_with('@') => check_address(token, octets.len())?,
            Kind::Word => octets.extend(word(token, reading)?),
            Kind::Escapes => octets.extend(escapes(token)?),
            _ => check_separator(&tokens, index)?,
        }
    }
    Ok(Found { octets, doubt })
}

/// Puts the words of each string in its place.
fn without_quotes<'a>(tokens: &[Token<'a>]) -> Result<Vec<Token<'a>>, Problem> {
    let mut plain = Vec::new();
    for token in tokens {
        match token.kind {
            Kind::Quoted { .. } if !token.is_characters() => plain.extend(tokens::split(token.text, token.line)?),
            _ => plain.push(*token),
        }
    }
    Ok(plain)
}

/// Refuses, or warns of, numbers that look more like binary or decimal than like hex.
fn doubt(tokens: &[Token], reading: Reading) -> Result<Option<String>, Problem> {
    let words: Vec<&Token> = tokens.iter().filter(|token| token.is_word() && !token.text.starts_with('@')).collect();
    let Some(first) = words.first() else { return Ok(None) };
    let all = |test: &dyn Fn(&str) -> bool| words.iter().all(|word| test(&word.text.replace('_', "")));
    let is_bits = |text: &str| text.bytes().all(|c| c == b'0' || c == b'1');
    let is_eight_bits = |text: &str| text.len() == 8 && is_bits(text);
    let has_0x = |text: &str| text.starts_with("0x") || text.starts_with("0X");
    let (is_several, may_be_any) = (words.len() > 1, !reading.is_named_hex);

    let is_marked_binary = all(&|text| text.strip_prefix("0b").is_some_and(is_eight_bits));
    if is_several && (is_marked_binary || may_be_any && all(&is_eight_bits)) {
        let text = quoted(first.text);
        return first.problem(format!("{text} may be an octet in binary, or several in hex; give --radix 2 or 16"));
    }
    // What is pasted from within an array of C has lost the braces that would make its bare numbers decimal.
    let is_pasted = tokens.iter().any(|token| token.is(",")) && words.iter().any(|word| has_0x(word.text));
    if is_pasted
        && all(&|text| has_0x(text) || is_decimal(text))
        && let Some(bare) = words.iter().find(|word| is_decimal(word.text) && word.text.len() > 1)
    {
        return bare.problem(format!("{} may be decimal or hex; give --radix 10 or --radix 16", quoted(bare.text)));
    }
    let ones_and_zeros = all(&|text| is_bits(text) && text.len().is_multiple_of(8)) || is_several && all(&is_bits);
    let is_only_for_hex = tokens.iter().any(|token| token.is(":-") || token.text.starts_with('@'));
    Ok(if may_be_any && is_several && all(&is_decimal) && !reading.has_short_words && !is_only_for_hex {
        Some("the numbers are read as hex; if they are decimal, give --radix 10".to_owned())
    } else if may_be_any && ones_and_zeros && words.iter().any(|word| word.text.contains('1')) {
        Some("the digits are read as hex; if they are binary, write eight to a word and give --radix 2".to_owned())
    } else {
        None
    })
}

fn check_address(token: &Token, position: usize) -> Result<(), Problem> {
    if usize::from_str_radix(&token.text[1..], 16) == Ok(position) {
        return Ok(());
    }
    let address = quoted(token.text);
    token.problem(format!("address {address} should be @{position:x}: the octets must run from 0 with no gap"))
}

fn word(token: &Token, reading: Reading) -> Result<Vec<u8>, Problem> {
    if let Some(octets) = number::verilog(token) {
        return octets;
    }
    let (text, radix) = (quoted(token.text), reading.radix.unwrap_or(16));
    let Some(number) = Number::new(token.text, radix) else {
        return token.problem(match radix {
            16 => format!("{text} is not hex; use 0-9 and a-f, and start a comment with #"),
            _ => format!("{text} is not a number of --radix {radix}"),
        });
    };
    let is_bare = is_hex(token.text);
    let may_be_short = reading.has_short_words || reading.radix.is_some() || !is_bare;
    match (number.radix, number.digits.len()) {
        (16, 1) if may_be_short => Ok(vec![number.octet(token)?]),
        (16, _) => decode(&number.digits).ok_or_else(|| {
            let hint = if token.text.parse::<u8>().is_ok() { ". For decimal, give --radix 10" } else { "" };
            (token.line, format!("{text} has an odd number of digits; an octet takes two{hint}"))
        }),
        (2, length) if length.is_multiple_of(8) => {
            let octet = |bits: &[u8]| bits.iter().fold(0, |octet, bit| octet << 1 | (bit - b'0'));
            Ok(number.digits.as_bytes().chunks(8).map(octet).collect())
        }
        (2, _) if is_bare && !token.text.starts_with("0b") => {
            token.problem(format!("{text} is not whole octets; each takes eight binary digits"))
        }
        _ => Ok(vec![number.octet(token)?]),
    }
}

/// A line such as `\x04\x02`. With no quotes, a comma or a letter among the escapes may or may not be an octet.
fn escapes(token: &Token) -> Result<Vec<u8>, Problem> {
    let text = token.text;
    let comment = text.match_indices([' ', '\t']).find(|&(at, _)| starts_comment(&text[at + 1..]));
    let text = text[..comment.map_or(text.len(), |(at, _)| at)].trim_end().trim_end_matches('\\').trim_end();
    let escapes: Vec<&str> = text.split("\\x").skip(1).collect();
    let separator = escapes[0].trim_start_matches(|c: char| c.is_ascii_hexdigit());
    let is_separator = separator.chars().all(|c| c.is_whitespace() || ",;:".contains(c));
    let mut octets = Vec::new();
    for (index, escape) in escapes.iter().enumerate() {
        let last = Some(*escape).filter(|_| index + 1 == escapes.len());
        let digits = escape.strip_suffix(separator).or(last.map(|last| last.trim_end_matches(separator.trim_end())));
        let decoded = match digits.filter(|_| is_separator) {
            Some(digit) if digit.len() == 1 => decode(&format!("0{digit}")),
            // PostgreSQL writes one \x before all the digits.
            Some(digits) if digits.len() == 2 || escapes.len() == 1 => decode(digits),
            _ => None,
        };
        let problem = || format!("{} is more than an escape; write the whole as b'...'", quoted(escape));
        octets.extend(decoded.ok_or_else(|| (token.line, problem().replacen('"', "\"\\x", 1)))?);
    }
    Ok(octets)
}

fn check_separator(tokens: &[Token], index: usize) -> Result<(), Problem> {
    let (mark, before, after) = (&tokens[index], &tokens[..index], &tokens[index + 1..]);
    if !mark.is(",;:-|") {
        return mark.problem(format!("{} is not hex; use 0-9 and a-f, and start a comment with #", quoted(mark.text)));
    }
    let follows_word = mark.gap == Gap::None && before.last().is_some_and(Token::is_word);
    let Some(next) = after.first().filter(|next| next.is_word()) else { return Ok(()) };
    if mark.is("-") && !follows_word && next.gap == Gap::None {
        return mark.problem(format!("-{} is not an octet: use 0 to 255", next.text));
    }
    let is_only_colon = mark.is(":") && next.gap == Gap::Space && !after.get(1).is_some_and(|token| token.is(":"));
    match before.last() {
        Some(offset) if is_only_colon && follows_word && offset.gap == Gap::Line => offset.problem(format!(
            "{} looks like an offset, but not of a dump that is read; remove the offsets, or use xxd",
            quoted(offset.text)
        )),
        _ => Ok(()),
    }
}
