//! Tells a literal of source code from plain hex, and takes its declaration off.
//!
//! ```text
//! text    = {import | length} [declaration "="] (words | literal [";" {length}])
//! length  = declaration "=" number ";"
//! literal = list | strings | "(" literal ")" | call "(" literal [", dtype=uint8"] ")"
//! ```

use std::collections::HashSet;

use super::number::Number;
use super::tokens::{Gap, Kind, Token, name, second_literal};
use super::{Found, LONGEST_TEXT, Problem, Reading, decode, is_hex, list, strings, words};
use crate::files::text::quoted;

/// Functions of Python, numpy and MATLAB that make octets of a list.
const CALLS: [&str; 6] = ["bytes", "bytearray", "array", "asarray", "uint8", "hex2dec"];

/// Functions of Python that take hex in quotes.
const HEX_CALLS: [&str; 2] = ["fromhex", "unhexlify"];

/// The most brackets that may be open at once.
const DEEPEST: usize = 16;

pub(super) fn parse(tokens: &[Token], reading: Reading) -> Result<Found, Problem> {
    check_brackets(tokens)?;
    let (declaration, value) = split_declaration(without_preamble(tokens)?)?;
    // C declares a string as an array or a pointer.
    let is_c_string = declaration.iter().any(|token| token.is("[*"))
        && value.first().is_some_and(|token| matches!(token.kind, Kind::Quoted { prefix: "", quote: '"' }));
    if !is_c_string && !value.iter().any(|token| token.is("[{(") || token.is_characters()) {
        return words::parse(value, reading);
    }
    let (value, rest) = value.split_at(outermost(value, ";").unwrap_or(value.len()));
    check_lengths(rest, declaration)?;
    let (value, is_rust) = match value {
        [reference, list @ ..] if reference.is("&") => (list, true),
        [vec, bang, list @ ..] if vec.text == "vec" && bang.is("!") => (list, true),
        _ => (value, declaration.len() > 1),
    };
    let mut found = literal(value, declaration, reading)?;
    match value {
        [open, ..] if open.is("{") => fill(&mut found, declaration, false)?,
        // A string in doubt may have been read as hex, and its declared size counts characters.
        _ if is_c_string && found.doubt.is_none() && reading.radix.is_none() => fill(&mut found, declaration, true)?,
        [open, _, repeat, _, _] if repeat.is(";") && is_rust => {
            return open.problem("[value; count] is not read; write out the octets");
        }
        _ => {}
    }
    Ok(found)
}

/// Passes over Python's imports, and the numbers that C declares before an array, such as its length.
fn without_preamble<'a>(mut tokens: Tokens<'a>) -> Result<Tokens<'a>, Problem> {
    while let [first, rest @ ..] = tokens
        && matches!(name(first), "import" | "from")
    {
        tokens = &rest[rest.iter().take_while(|token| token.gap != Gap::Line && !token.is(";")).count()..];
    }
    let has_array = tokens.iter().any(|token| token.is("{"));
    while let Some(end) = outermost(tokens, ";").filter(|_| has_array)
        && matches!(split_declaration(&tokens[..end])?, ([_, ..], [number]) if number.is_word())
    {
        tokens = &tokens[end + 1..];
    }
    Ok(tokens)
}

fn check_brackets(tokens: &[Token]) -> Result<(), Problem> {
    let mut open: Vec<&Token> = Vec::new();
    for token in tokens {
        if token.is("[{(") {
            open.push(token);
        } else if token.is("]})") {
            let pair = (open.pop().map(|last| last.text), token.text);
            if !matches!(pair, (Some("["), "]") | (Some("{"), "}") | (Some("("), ")")) {
                return token.problem(format!("this {} closes no bracket of its kind", token.text));
            }
        }
        if open.len() > DEEPEST {
            return token.problem(format!("brackets nest over {DEEPEST} deep"));
        }
    }
    open.pop().map_or(Ok(()), |last| last.problem(format!("a {} is never closed; the text may be cut", last.text)))
}

/// The place of the first of these marks that no bracket encloses. A closing bracket is outside its pair.
fn outermost(tokens: &[Token], marks: &str) -> Option<usize> {
    let mut depth = 0_usize;
    tokens.iter().position(|token| {
        depth = (depth + usize::from(token.is("[{("))).saturating_sub(usize::from(token.is("]})")));
        depth == 0 && token.is(marks)
    })
}

type Tokens<'a> = &'a [Token<'a>];

/// What stands before and after the `=` of `name = value`. C++ may leave that out, as in `vector<uint8_t> name{...}`.
fn split_declaration<'a>(tokens: Tokens<'a>) -> Result<(Tokens<'a>, Tokens<'a>), Problem> {
    let is_cpp = |three: &[Token]| three[0].is(">") && three[1].is_word() && three[2].is("{");
    let (equals, value) = match (outermost(tokens, "="), tokens.windows(3).position(is_cpp)) {
        (Some(equals), _) => (equals, &tokens[equals + 1..]),
        (None, Some(start)) => (start + 2, &tokens[start + 2..]),
        (None, None) => return Ok((&[], tokens)),
    };
    let declaration = &tokens[..equals];
    let names: Vec<&str> = declaration.iter().filter(|token| token.is_word()).map(|token| token.text).collect();
    let starts_with_name = names.first().is_some_and(|name| !name.starts_with(|c: char| c.is_ascii_digit()));
    let is_data = names.len() > 1 && names[..2].iter().all(|name| name.len() == 2 && is_hex(name));
    if !starts_with_name || is_data || declaration.iter().any(|token| token.is("{") || token.is_quoted()) {
        return tokens[equals].problem("what stands before this = is not a name or a declaration");
    }
    Ok((declaration, value))
}

/// Only numbers may be declared after the frame, as `xxd -i` declares its length.
fn check_lengths(rest: &[Token], declaration: &[Token]) -> Result<(), Problem> {
    let names: HashSet<&str> = declaration.iter().filter(|token| token.is_word()).map(|token| token.text).collect();
    for statement in rest.split(|token| token.is(";")).filter(|statement| !statement.is_empty()) {
        let value = outermost(statement, "=").map(|equals| &statement[equals + 1..]);
        if value.is_none_or(|value| value.iter().any(|token| token.is("{=") || token.is_quoted()))
            || value.and_then(<[Token]>::first).is_some_and(|token| token.is("[") || CALLS.contains(&name(token)))
        {
            return second_literal(&statement[0]);
        }
        if let [target, operator, ..] = statement
            && operator.is("[(=+-^|")
            && names.contains(target.text)
        {
            return target.problem("this changes the array, and code is not run; write out the octets that result");
        }
    }
    Ok(())
}

fn literal(tokens: &[Token], declaration: &[Token], reading: Reading) -> Result<Found, Problem> {
    // An array in SystemVerilog begins with a mark.
    let tokens = &tokens[usize::from(tokens.first().is_some_and(|first| first.is("'")))..];
    let Some(first) = tokens.first() else { return Ok(Found::default()) };
    if first.is_quoted() {
        return strings::parse(tokens, reading);
    }
    let is_call = CALLS.contains(&name(first)) || HEX_CALLS.contains(&name(first));
    let group = &tokens[usize::from(is_call)..];
    let is_open = group.first().is_some_and(|open| open.is(if is_call { "(" } else { "[{(" }));
    let Some(close) = outermost(group, "]})").filter(|_| is_open) else {
        return first.problem(format!("{} begins neither a list nor a string of octets", quoted(first.text)));
    };
    if let Some(more) = group[close + 1..].iter().find(|token| !token.is(",.'")) {
        return second_literal(more);
    }
    let inside = &group[1..close];
    if HEX_CALLS.contains(&name(first)) {
        let as_text = |token: &Token<'_>| token.is_quoted().then_some(Kind::Quoted { prefix: "", quote: '"' });
        let inside: Vec<Token> = inside.iter().map(|t| Token { kind: as_text(t).unwrap_or(t.kind), ..*t }).collect();
        return words::parse(&inside, Reading { radix: Some(16), ..reading });
    }
    let reading = if name(first) == "hex2dec" { Reading { radix: Some(16), ..reading } } else { reading };
    let inside = if is_call { without_type(inside) } else { inside };
    let is_strings = inside.iter().any(Token::is_characters) && !inside.iter().any(|token| token.is(","));
    // As in C++'s `{{1, 2}}`, or numpy's matrix of one row.
    let is_doubled = inside.first().is_some_and(|open| open.is("[{") && open.text == group[0].text)
        && outermost(inside, "]})") == Some(inside.len() - 1);
    if group[0].is("(") && is_strings && inside[0].is_quoted() {
        strings::join(inside, reading)
    } else if is_doubled || group[0].is("(") && inside.iter().any(|token| token.is("[{(")) {
        literal(inside, declaration, reading)
    } else if is_call {
        first.problem(format!("{} is read only with a list or b'...' in it", quoted(first.text)))
    } else {
        list::parse(&group[0], inside, !declaration.is_empty(), reading)
    }
}

/// A call's arguments without numpy's `, dtype=uint8`, or the `'B',` of Python's `array`.
fn without_type<'a>(arguments: Tokens<'a>) -> Tokens<'a> {
    let is_uint8 = |kind: &Token| kind.text.rsplit('.').next() == Some("uint8");
    match arguments {
        [list @ .., comma, key, _, kind] if comma.is(",") && key.text == "dtype" && is_uint8(kind) => list,
        [list @ .., comma, kind] if comma.is(",") && is_uint8(kind) => list,
        [kind, comma, list @ ..] if kind.is_quoted() && kind.text == "B" && comma.is(",") => list,
        _ => arguments,
    }
}

/// What gives an array's size in `f[6]`, `f[N + 4] PROGMEM` or `std::array<uint8_t, 6> f`.
fn declared_size<'a>(declaration: Tokens<'a>) -> Option<Tokens<'a>> {
    let is_template = declaration.windows(2).any(|pair| pair[0].text == "array" && pair[1].is("<"));
    let (open, close) = if is_template { (",", ">") } else { ("[", "]") };
    let rest = &declaration[declaration.iter().rposition(|token| token.is(open))? + 1..];
    let size = &rest[..rest.iter().position(|token| token.is(close))?];
    // Verilog's `[15:0]` is a range, and Python's `frames[0]`, with no type before it, is an index.
    let words = |tokens: &[Token]| tokens.iter().filter(|token| token.is_word()).count();
    let has_type = words(declaration) > words(size) + 1;
    Some(size).filter(|size| has_type && !size.iter().any(|token| token.is(":")))
}

/// C fills an array with zeros up to its declared size. A string's size may have room for just its closing zero.
fn fill(found: &mut Found, declaration: &[Token], is_string: bool) -> Result<(), Problem> {
    let Some([size, more @ ..]) = declared_size(declaration) else { return Ok(()) };
    let number = Number::new(size.text, 10).filter(|_| more.is_empty());
    let Some(declared) = number.and_then(|number| usize::from_str_radix(&number.digits, number.radix).ok()) else {
        let doubt = "the array's size is not a plain number, so no zeros fill it; write the number, or leave it out";
        found.doubt.get_or_insert_with(|| doubt.to_owned());
        return Ok(());
    };
    let given = found.octets.len();
    if declared < given || declared > LONGEST_TEXT {
        return size.problem(format!("the array is declared with {declared} octets, but {given} are given"));
    }
    if declared > given + usize::from(is_string) {
        found.octets.resize(declared, 0);
        found.doubt = Some(format!("the array is declared with {declared} octets, so zeros follow the {given} given"));
    }
    Ok(())
}

/// Whether a line is a record of Intel HEX: a colon, a count, and five octets more than that count.
pub(super) fn is_intel_record(line: &str) -> bool {
    let record = line.trim().strip_prefix(':').and_then(decode);
    record.is_some_and(|record| record.len() == usize::from(record[0]) + 5)
}
