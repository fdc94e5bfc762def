//! The options of a run, which no standard owns: those of a waveform, a channel and a sweep.

use std::ops::RangeInclusive;

use anyhow::{Result, bail};

use crate::error::usage;
use crate::options::{Options, Value};
use crate::units;

/// The description of one such option. Its value is text, as it would be typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunOption {
    /// Its name, as on the command line but without the dashes in front.
    pub name: &'static str,
    /// What the help calls its value. A flag has none.
    pub placeholder: &'static str,
    /// What it means, and its default.
    pub help: &'static str,
}

impl RunOption {
    pub(crate) const fn new(name: &'static str, placeholder: &'static str, help: &'static str) -> Self {
        Self { name, placeholder, help }
    }

    /// Takes those of the `lists` out of `options`, and returns them.
    pub fn take(lists: &[&[Self]], options: &mut Options) -> Options {
        lists.iter().copied().flatten().filter_map(|own| Some((own.name, options.remove(own.name)?))).collect()
    }

    /// Its value, if it was given. An error of `parse` says what to write instead.
    pub(crate) fn read<T>(
        &self,
        options: &Options,
        parse: impl FnOnce(&str) -> Result<T, String>,
    ) -> Result<Option<T>> {
        let Some((name, value)) = options.iter().find(|(name, _)| *name == self.name) else { return Ok(None) };
        let parsed = match value {
            Value::Text(text) => parse(text),
            _ => Err(format!("it takes {}", self.placeholder)),
        };
        parsed.map(Some).map_err(|advice| usage(format!("--{name} '{value}' is not allowed: {advice}")))
    }
}

/// Fails on an option that is in none of the `lists`.
pub(crate) fn refuse_unknown(options: &Options, lists: &[&[RunOption]]) -> Result<()> {
    let known = || lists.iter().copied().flatten().map(|own| own.name);
    if let Some((name, _)) = options.iter().find(|(name, _)| !known().any(|known| known == *name)) {
        let nearest = known().min_by_key(|known| strsim::damerau_levenshtein(known, name)).unwrap_or_default();
        bail!(usage(format!("there is no option --{}: did you mean --{nearest}?", name.escape_debug())));
    }
    Ok(())
}

/// Parses a number of `unit`s that must lie in `range`.
pub(crate) fn within(text: &str, range: RangeInclusive<f64>, unit: &str) -> Result<f64, String> {
    let value = units::number(text, unit).ok().filter(|value| range.contains(value));
    value.ok_or_else(|| format!("use {} to {} {unit}", range.start(), range.end()))
}

/// Parses a whole number that must lie in `range`.
pub(crate) fn whole(text: &str, range: RangeInclusive<u64>) -> Result<u64, String> {
    let value = crate::options::parse_whole(text).filter(|value| range.contains(value));
    value.ok_or_else(|| format!("use a whole number from {} to {}", range.start(), range.end()))
}
