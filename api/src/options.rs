//! Options as plain data.

use std::collections::BTreeMap;
use std::fmt;

use anyhow::{Result, ensure};
use num_complex::Complex64;

use crate::error::usage;

/// The most combinations that lists may give.
const MOST_MODES: usize = 4096;

/// The value of an option.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A flag. One that is false counts as not given.
    Flag(bool),
    /// A number or a word, as it would be typed.
    Text(String),
    /// A complex value for each of some subcarriers.
    Table(Vec<(i32, Complex64)>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Text(text) => text.escape_debug().fmt(f),
            Self::Table(rows) => write!(f, "a table of {} rows", rows.len()),
        }
    }
}

impl Value {
    /// The option `name` with this value, after a space, as on a command line.
    pub(crate) fn spelt(&self, name: &str) -> String {
        match self {
            Self::Flag(_) => format!(" --{name}"),
            Self::Text(_) => format!(" --{name} {self}"),
            Self::Table(_) => format!(" --{name} FILE"),
        }
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<Vec<(i32, Complex64)>> for Value {
    fn from(rows: Vec<(i32, Complex64)>) -> Self {
        Self::Table(rows)
    }
}

macro_rules! as_text {
    ($($kind:ty),+) => {$(
        impl From<$kind> for Value {
            fn from(value: $kind) -> Self {
                Self::Text(value.to_string())
            }
        }
    )+};
}
as_text!(&str, String, u8, u16, u32, u64, usize, i32, i64, f64);

/// Options by name. A name is the command line's without its dashes, and `short_gi` is the same as `short-gi`.
///
/// Nothing is checked here. A [`Standard`](crate::Standard) is only ever given options that have passed the checks of
/// its [`Parameter`](crate::Parameter)s, so the readers below return `None` just for an option that was not given.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options(BTreeMap<String, Value>);

impl Options {
    /// No options, so that every default applies.
    pub fn new() -> Self {
        Self::default()
    }

    /// These options, with one more.
    #[must_use]
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.set(name, value);
        self
    }

    /// These options, with one more if there is a value for it.
    #[must_use]
    pub fn with_some(self, name: &str, value: Option<impl Into<Value>>) -> Self {
        self.with(name, value.map_or(Value::Flag(false), Into::into))
    }

    /// Adds or replaces an option.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        let name = name.replace('_', "-");
        match value.into() {
            Value::Flag(false) => self.0.remove(&name),
            value => self.0.insert(name, value),
        };
    }

    /// Takes an option out.
    pub fn remove(&mut self, name: &str) -> Option<Value> {
        self.0.remove(name)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each option, in the order of the names.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The options for each combination of the values in lists such as `6,54`. The option that is last in the alphabet
    /// changes fastest.
    pub fn combinations(&self) -> Result<Vec<Self>> {
        let mut combinations = vec![self.clone()];
        for (name, value) in self.iter() {
            let Value::Text(list) = value else { continue };
            let count = combinations.len() * list.split(',').count();
            ensure!(count <= MOST_MODES, usage(format!("the lists give over {MOST_MODES} modes")));
            let with_each = |before: Self| list.split(',').map(move |item| before.clone().with(name, item.trim()));
            combinations = combinations.into_iter().flat_map(with_each).collect();
        }
        Ok(combinations)
    }

    /// Whether the option was given. That is also the value of a flag.
    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// An option as it was typed.
    pub fn text(&self, name: &str) -> Option<&str> {
        match self.0.get(name)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// An option that is a whole number.
    pub fn whole<T: TryFrom<u64>>(&self, name: &str) -> Option<T> {
        parse_whole(self.text(name)?)?.try_into().ok()
    }

    /// An option that is any number.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.text(name)?.parse().ok()
    }

    /// An option that is a table.
    pub fn table(&self, name: &str) -> Option<&[(i32, Complex64)]> {
        match self.0.get(name)? {
            Value::Table(rows) => Some(rows),
            _ => None,
        }
    }
}

impl<N: AsRef<str>, V: Into<Value>> FromIterator<(N, V)> for Options {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(options: I) -> Self {
        options.into_iter().fold(Self::new(), |all, (name, value)| all.with(name.as_ref(), value))
    }
}

/// Parses a whole number in decimal, or with `0x` or `0b`.
pub(crate) fn parse_whole(text: &str) -> Option<u64> {
    match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => u64::from_str_radix(digits, 16).ok(),
        Some(("0b" | "0B", digits)) => u64::from_str_radix(digits, 2).ok(),
        _ => text.parse().ok(),
    }
}
