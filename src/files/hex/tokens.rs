//! Cuts text into words, strings and marks, and drops its comments.

use super::{Problem, is_hex};

/// What may stand before the first `#` of a number of VHDL. After any other word, a `#` starts a comment.
const VHDL_BASES: [&str; 4] = ["2", "8", "10", "16"];

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind<'a> {
    /// A number or a name, such as `0x04`, `8'h04`, `@10` or `bytes.fromhex`.
    Word,
    /// A string. The token's text is what stands between the quotes, with its escapes as written.
    Quoted { prefix: &'a str, quote: char },
    /// The rest of a line, from a `\x` that stands outside quotes.
    Escapes,
    /// Any other character.
    Mark,
}

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    Line,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub text: &'a str,
    pub gap: Gap,
    /// The index of its line.
    pub line: usize,
}

impl Token<'_> {
    /// Whether it is one of these marks.
    pub fn is(&self, marks: &str) -> bool {
        self.kind == Kind::Mark && marks.contains(self.text)
    }

    pub fn is_word(&self) -> bool {
        self.kind == Kind::Word
    }

    pub fn is_quoted(&self) -> bool {
        matches!(self.kind, Kind::Quoted { .. })
    }

    /// Whether it is Python's `b'...'`.
    pub fn is_bytes(&self) -> bool {
        matches!(self.kind, Kind::Quoted { prefix: "b" | "B", .. })
    }

    /// Whether it is a string of characters and escapes. Any other string holds hex.
    pub fn is_characters(&self) -> bool {
        self.is_bytes() || self.is_quoted() && self.text.contains('\\')
    }

    pub fn problem<T>(&self, problem: impl Into<String>) -> Result<T, Problem> {
        Err((self.line, problem.into()))
    }
}

/// The tokens of a text that begins on the line of this index.
pub(super) fn split(text: &str, line: usize) -> Result<Vec<Token<'_>>, Problem> {
    let mut scanner = Scanner { rest: text, line, tokens: Vec::new(), braces: 0, is_code: false };
    loop {
        let gap = scanner.skip_gap()?;
        if scanner.rest.is_empty() {
            return Ok(scanner.tokens);
        }
        let line = scanner.line;
        let (kind, text) = scanner.token(gap)?;
        let gap = if scanner.tokens.is_empty() { Gap::Line } else { gap };
        scanner.tokens.push(Token { kind, text, gap, line });
    }
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    tokens: Vec<Token<'a>>,
    /// How many `{` are open.
    braces: usize,
    /// Whether a bracket or a `=` has been seen.
    is_code: bool,
}

impl<'a> Scanner<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.matches('\n').count();
        self.rest = rest;
        taken
    }

    fn line_length(&self) -> usize {
        self.rest.find('\n').unwrap_or(self.rest.len())
    }

    /// Passes over white space, comments and the marks that continue a line.
    fn skip_gap(&mut self) -> Result<Gap, Problem> {
        let mut gap = Gap::None;
        while let Some(first) = self.rest.chars().next() {
            let length = if first.is_whitespace() {
                first.len_utf8()
            } else if self.rest.starts_with("/*") {
                let end = self.rest[2..].find("*/");
                end.ok_or_else(|| (self.line, "a /* comment is never closed".to_owned()))? + "/**/".len()
            } else if self.braces > 0 && (self.rest.starts_with("#if") || self.rest.starts_with("#el")) {
                return Err((self.line, "the array depends on a #if; keep only the octets that are meant".into()));
            } else if let Some(length) = self.macro_of_octets() {
                length
            } else if starts_comment(self.rest) {
                self.line_length()
            } else if let Some(length) = self.continuation() {
                length
            } else {
                break;
            };
            self.take(length);
            gap = gap.max(if first == '\n' { Gap::Line } else { Gap::Space });
        }
        Ok(gap)
    }

    /// The length of C's `#define NAME`, if octets follow it. Any other directive is a comment.
    fn macro_of_octets(&self) -> Option<usize> {
        let name = self.rest.strip_prefix("#define")?.trim_start_matches([' ', '\t']);
        let value = name[run_length(name)..].trim_start_matches([' ', '\t']);
        let is_row = value.starts_with(|c: char| c.is_ascii_digit()) && value[run_length(value)..].starts_with(',');
        (is_row || value.starts_with('{') || value.starts_with("\"\\")).then_some(self.rest.len() - value.len())
    }

    /// The length of a `\`, or of MATLAB's `...`, that ends its line. Outside code, dots stand for octets left out.
    fn continuation(&self) -> Option<usize> {
        let dots = self.rest.strip_prefix("...").filter(|_| self.is_code);
        let after = self.rest.strip_prefix('\\').or(dots)?.trim_start_matches([' ', '\t']);
        let is_last = after.is_empty() || after.starts_with('\n') || starts_comment(after);
        is_last.then(|| self.rest.len().min(self.line_length() + 1))
    }

    fn token(&mut self, gap: Gap) -> Result<(Kind<'a>, &'a str), Problem> {
        if self.rest.starts_with("\\x") {
            return Ok((Kind::Escapes, self.take(self.line_length())));
        }
        if self.rest.starts_with(|c: char| c.is_alphanumeric() || c == '_' || c == '@') {
            let word = self.take(word_length(self.rest));
            let is_prefix = matches!(word, "b" | "B" | "x" | "X") && self.rest.starts_with(['"', '\'']);
            return if is_prefix { self.string(word) } else { Ok((Kind::Word, word)) };
        }
        // An apostrophe also transposes in MATLAB, and opens an array in SystemVerilog.
        let follows_bracket = gap == Gap::None && self.tokens.last().is_some_and(|last| last.is("])."));
        let opens_array = self.rest.starts_with("'{") && !self.rest.starts_with("'{'");
        if self.rest.starts_with('"') || self.rest.starts_with('\'') && !follows_bracket && !opens_array {
            return self.string("");
        }
        let mark = self.take(self.rest.ceil_char_boundary(1));
        self.braces = (self.braces + usize::from(mark == "{")).saturating_sub(usize::from(mark == "}"));
        self.is_code |= "[{(=".contains(mark);
        Ok((Kind::Mark, mark))
    }

    fn string(&mut self, prefix: &'a str) -> Result<(Kind<'a>, &'a str), Problem> {
        let quote = if self.take(1) == "'" { '\'' } else { '"' };
        let mut is_escaped = false;
        for (length, character) in self.rest.char_indices() {
            if character == quote && !is_escaped {
                let body = self.take(length);
                self.take(1);
                return Ok((Kind::Quoted { prefix, quote }, body));
            }
            is_escaped = character == '\\' && !is_escaped;
        }
        Err((self.line, format!("a string is never closed: a {quote} is missing")))
    }
}

/// Whether a comment runs from here to the end of the line. `%` is MATLAB's, but `%04` may be an octet of a URL.
pub(super) fn starts_comment(text: &str) -> bool {
    let is_matlab = text.strip_prefix('%').is_some_and(|rest| !is_hex(&rest[..run_length(rest)]));
    text.starts_with('#') || text.starts_with("//") || is_matlab
}

/// The length of a word. It goes on after the apostrophe of `8'h04`, the sign of `4.0e+00` and the `#` of `16#04#`.
fn word_length(text: &str) -> usize {
    let length = run_length(text);
    let has_size = text[..length].bytes().all(|c| c.is_ascii_digit());
    let is_mantissa = text[..length].contains('.') && text[..length].ends_with(['e', 'E']);
    if let Some(exponent) = text[length..].strip_prefix(['+', '-']).filter(|_| is_mantissa) {
        return length + 1 + run_length(exponent);
    }
    if let Some(value) = text[length..].strip_prefix('#').filter(|_| VHDL_BASES.contains(&&text[..length]))
        && value[run_length(value)..].starts_with('#')
    {
        return length + run_length(value) + "##".len();
    }
    match text[length..].strip_prefix('\'') {
        Some(value) if has_size && value.starts_with(char::is_alphabetic) => length + 1 + run_length(value),
        _ => length,
    }
}

fn run_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && !"_.@".contains(c)).unwrap_or(text.len())
}

pub(super) fn second_literal<T>(token: &Token) -> Result<T, Problem> {
    token.problem("more follows the first array or string; a text file is one frame, so save several as pcap")
}

/// A function's name without its module.
pub(super) fn name<'a>(token: &Token<'a>) -> &'a str {
    token.text.rsplit('.').next().filter(|_| token.is_word()).unwrap_or_default()
}
