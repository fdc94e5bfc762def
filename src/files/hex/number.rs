//! The ways in which languages write a number.

use super::Problem;
use super::tokens::Token;
use crate::files::text::quoted;

/// A number's digits, in lower case and without its prefix, its suffix or underscores.
pub(super) struct Number {
    pub radix: u32,
    pub digits: String,
}

impl Number {
    /// Reads `0x1f`, `1fh`, `0b101`, `0o17`, `16#1f#`, `31u`, `31.0` or `3.1e+01`. A bare number has this `radix`.
    pub fn new(word: &str, radix: u32) -> Option<Self> {
        let lower = word.to_ascii_lowercase().replace('_', "");
        if lower.contains(['+', '-']) {
            let value = lower.parse::<f64>().ok().filter(|value| value.fract() == 0.0)?;
            return Some(Self { radix: 10, digits: value.to_string() });
        }
        if let Some((base, digits)) = lower.strip_suffix('#').and_then(|number| number.split_once('#')) {
            return Self::checked(base.parse().ok()?, digits);
        }
        let text = ["u8", "ul", "u"].iter().find_map(|suffix| lower.strip_suffix(suffix)).unwrap_or(&lower);
        let (radix, digits) = match (text.split_at_checked(2), text.strip_suffix('h')) {
            (Some(("0x", digits)), _) | (_, Some(digits)) => (16, digits),
            // In hex, 0b is an octet.
            (Some(("0b", digits)), _) if radix != 16 => (2, digits),
            (Some(("0o", digits)), _) => (8, digits),
            _ => match text.split_once('.') {
                Some((whole, fraction)) if radix == 10 && fraction.bytes().all(|c| c == b'0') => (radix, whole),
                _ => (radix, text),
            },
        };
        Self::checked(radix, digits)
    }

    fn checked(radix: u32, digits: &str) -> Option<Self> {
        let is_valid = (2..=16).contains(&radix) && !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
        is_valid.then(|| Self { radix, digits: digits.to_owned() })
    }

    pub fn octet(&self, token: &Token) -> Result<u8, Problem> {
        let octet = u8::from_str_radix(&self.digits, self.radix);
        octet.or_else(|_| token.problem(format!("{} is not an octet: use 0 to 255", quoted(token.text))))
    }
}

/// The octets of a Verilog number such as `8'd4` or `16'h0402`, highest first; `None` for any other word.
pub(super) fn verilog(token: &Token) -> Option<Result<Vec<u8>, Problem>> {
    let (size, value) = token.text.split_once('\'')?;
    let octets = sized(size, &value.to_ascii_lowercase().replace('_', ""));
    let problem = || format!("{} is not a Verilog number of 1 to 16 whole octets", quoted(token.text));
    Some(octets.map_or_else(|| token.problem(problem()), Ok))
}

fn sized(size: &str, value: &str) -> Option<Vec<u8>> {
    let bits = size.parse::<u32>().ok().filter(|bits| (8..=u128::BITS).contains(bits) && bits.is_multiple_of(8))?;
    let (base, digits) = value.split_at_checked(1)?;
    let (_, radix) = [("h", 16), ("d", 10), ("o", 8), ("b", 2)].into_iter().find(|&(letter, _)| letter == base)?;
    let value = u128::from_str_radix(digits, radix).ok().filter(|value| u128::BITS - value.leading_zeros() <= bits)?;
    Some(value.to_be_bytes()[(u128::BITS - bits) as usize / 8..].to_vec())
}
