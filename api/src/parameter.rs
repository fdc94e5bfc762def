//! What each option takes, and the one place where options are checked.

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};

use crate::error::usage;
use crate::options::{Options, Value, parse_whole};

/// What a set of options chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// What is fixed when the hardware is built.
    Core,
    /// What may change from one frame to the next.
    Frame,
    /// Those of both kinds that a receiver must be told, because a waveform does not say them.
    Receiver,
}

/// The values that an option takes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Takes {
    /// None: it is given, or not.
    Flag,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// A whole number in this range, in decimal or with `0x` or `0b`.
    Whole(RangeInclusive<u64>),
    /// Any number.
    Number,
    /// A table of subcarriers. The command line reads it from a file.
    Table,
}

impl Takes {
    /// Any whole number of 32 bits, for an option whose range the model checks.
    pub const COUNT: Self = Self::Whole(0..=u32::MAX as u64);

    fn admits(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Flag, Value::Flag(_)) | (Self::Table, Value::Table(_)) => true,
            (Self::Choice(words), Value::Text(text)) => words.iter().any(|word| word.eq_ignore_ascii_case(text)),
            (Self::Whole(range), Value::Text(text)) => parse_whole(text).is_some_and(|whole| range.contains(&whole)),
            (Self::Number, Value::Text(text)) => text.parse::<f64>().is_ok(),
            _ => false,
        }
    }

    /// Completes the sentence "use ...".
    fn allowed(&self) -> String {
        match self {
            Self::Flag => "true or false".to_owned(),
            Self::Choice(words) => format!("one of {}", words.join(", ")),
            Self::Whole(range) if *range.end() >= u64::from(u32::MAX) => {
                "a whole number, in decimal or with 0x".to_owned()
            }
            Self::Whole(range) => format!("{} to {}, in decimal or with 0x", range.start(), range.end()),
            Self::Number => "a number".to_owned(),
            Self::Table => "a table with the columns index, re and im".to_owned(),
        }
    }
}

/// The description of one option of a standard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name, as on the command line but without the dashes in front.
    pub name: &'static str,
    /// What it takes.
    pub takes: Takes,
    /// What it means, and its default.
    pub help: &'static str,
    /// What the help calls its value.
    pub placeholder: &'static str,
    scope: Scope,
    is_for_receiver: bool,
    is_implied: bool,
    excludes: &'static [&'static str],
}

impl Parameter {
    /// An option that is fixed when the hardware is built.
    pub const fn core(name: &'static str, takes: Takes, help: &'static str) -> Self {
        let scope = Scope::Core;
        Self { name, takes, help, placeholder: "N", scope, is_for_receiver: false, is_implied: false, excludes: &[] }
    }

    /// An option that may change with each frame.
    pub const fn frame(name: &'static str, takes: Takes, help: &'static str) -> Self {
        let mut parameter = Self::core(name, takes, help);
        parameter.scope = Scope::Frame;
        parameter
    }

    /// Another standard's core option, of which this one takes just the value that is true of it anyway.
    pub const fn implied(name: &'static str, value: &'static [&'static str; 1]) -> Self {
        let mut parameter = Self::core(name, Takes::Choice(value), "");
        parameter.is_implied = true;
        parameter
    }

    /// The same option, with this name for its value in the help.
    #[must_use]
    pub const fn called(mut self, placeholder: &'static str) -> Self {
        self.placeholder = placeholder;
        self
    }

    /// The same option, which a receiver takes too.
    #[must_use]
    pub const fn for_receiver(mut self) -> Self {
        self.is_for_receiver = true;
        self
    }

    /// The same option, which cannot be given with any of these.
    #[must_use]
    pub const fn excluding(mut self, names: &'static [&'static str]) -> Self {
        self.excludes = names;
        self
    }

    /// Whether it is among the options of `scope`.
    pub fn is_in(&self, scope: Scope) -> bool {
        self.scope == scope || (scope == Scope::Receiver && self.is_for_receiver)
    }

    /// Whether it is [implied](Self::implied), and so left out of the help.
    pub fn is_implied(&self) -> bool {
        self.is_implied
    }

    fn check(&self, value: &Value, options: &Options) -> Result<()> {
        let name = self.name;
        ensure!(
            self.takes.admits(value),
            usage(format!("--{name} '{value}' is not allowed: use {}", self.takes.allowed()))
        );
        match self.excludes.iter().find(|other| options.has(other)) {
            Some(other) => Err(usage(format!("--{name} cannot be used with --{other}"))),
            None => Ok(()),
        }
    }

    /// Whether `value` is the one that an implied option stands for. A number may be written in any way.
    fn implies(&self, value: &Value) -> bool {
        let (Takes::Choice([word]), Value::Text(text)) = (&self.takes, value) else { return false };
        word == text || word.parse::<f64>().is_ok_and(|number| text.parse() == Ok(number))
    }
}

/// The options that every standard has. `--phy` itself is the registry's.
pub(crate) const COMMON: [Parameter; 2] = [
    Parameter::core(
        "bits",
        Takes::Choice(&["8", "9", "10", "11", "12", "13", "14", "15", "16"]),
        "The DAC's width [default: 12, or the board's]",
    )
    .called("BITS"),
    Parameter::core(
        "oversample",
        Takes::COUNT,
        "Samples for each of the PHY's: 1, 2 or 4; in some standards more [default: 1, or the board's]",
    )
    .called("FACTOR"),
];

/// Every standard's name and options, so that a message can say where an option belongs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Catalogue(pub Vec<(&'static str, Vec<Parameter>)>);

impl Catalogue {
    /// The options of one standard.
    pub fn of(&self, standard: &str) -> impl Iterator<Item = &Parameter> {
        self.0.iter().filter(move |(name, _)| *name == standard).flat_map(|(_, parameters)| parameters)
    }

    /// Fails unless each option is one that `standard` has in `scope`, with a value that it takes.
    pub fn check(&self, standard: &str, scope: Scope, options: &Options) -> Result<()> {
        for (name, value) in options.iter() {
            match self.of(standard).find(|own| own.name == name && own.is_in(scope)) {
                Some(own) if !own.is_implied => own.check(value, options)?,
                Some(own) if own.implies(value) => {}
                _ => return Err(usage(self.why_not(standard, scope, name))),
            }
        }
        Ok(())
    }

    /// The standards that have the option `name`. A draft is left out, since it has those of its standard.
    pub fn having(&self, name: &str) -> Vec<&'static str> {
        let has_it = |parameters: &[Parameter]| parameters.iter().any(|own| own.name == name && !own.is_implied);
        let standards = self.0.iter().filter(|(standard, own)| !standard.ends_with("-draft") && has_it(own));
        standards.map(|(standard, _)| *standard).collect()
    }

    fn why_not(&self, standard: &str, scope: Scope, name: &str) -> String {
        if self.of(standard).any(|own| own.name == name && !own.is_implied) {
            let what = match scope {
                Scope::Core => "core",
                Scope::Frame => "frame",
                Scope::Receiver => "receiver",
            };
            return format!("--{name} is not an option of a {what}");
        }
        let others = self.having(name);
        if !others.is_empty() {
            return format!("--{name} is not for {standard}: use it with --phy {}", others.join(" or "));
        }
        let names = self.0.iter().flat_map(|(_, parameters)| parameters).map(|parameter| parameter.name);
        let nearest = names.chain(["phy"]).min_by_key(|known| strsim::damerau_levenshtein(known, name));
        format!("there is no option --{}: did you mean --{}?", name.escape_debug(), nearest.unwrap_or_default())
    }
}
