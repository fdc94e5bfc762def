//! The receivers that a recording may need.

use std::fmt;

use anyhow::Result;
use ofdmtx_measure::Phy;

use crate::capture::LinkLayer;
use crate::{Entry, Options, Registry, Scope, Takes, Value};

/// A standard, with all that its frames do not say of themselves. It prints as the options that choose it, such as
/// `--phy 802.11n --bandwidth 40`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Receiver {
    /// The options that choose it.
    pub options: Options,
    /// The same, as the analyser takes them.
    pub phy: Phy,
    /// The kind of packet that its frames carry.
    pub link_layer: Option<LinkLayer>,
}

impl Receiver {
    pub(super) fn new(registry: &Registry, options: Options) -> Result<Self> {
        let phy = registry.receiver(&options)?;
        let entry = options.text("phy").map_or(Ok(&registry.standards()[0]), |name| registry.find(name))?;
        Ok(Self { options: options.with("phy", entry.name()), phy, link_layer: entry.link_layer() })
    }
}

impl fmt::Display for Receiver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--phy {}", self.options.text("phy").unwrap_or_default())?;
        self.options
            .iter()
            .filter(|(name, _)| *name != "phy")
            .try_for_each(|(name, value)| f.write_str(&value.spelt(name)))
    }
}

/// A receiver to try.
pub(super) struct Candidate {
    pub receiver: Receiver,
    /// The same with other frame options, which are tried on a frame that it finds but cannot decode.
    pub variants: Vec<Receiver>,
}

impl Candidate {
    /// The receiver that a recording has `stated`, and then those of every standard that takes the `given` options.
    pub fn all(registry: &Registry, stated: Option<Options>, given: &Options, rate: Option<f64>) -> Result<Vec<Self>> {
        let stated = stated.and_then(|stated| Receiver::new(registry, overlay(&stated, given)).ok());
        let stated = stated.map(|receiver| Self { receiver, variants: Vec::new() });
        let mut all: Vec<Self> = stated.into_iter().collect();
        for candidate in registry.standards().iter().flat_map(|entry| Self::of(registry, entry, given, rate)) {
            match all.iter_mut().find(|other| other.receiver.phy == candidate.receiver.phy) {
                Some(other) => other.variants = candidate.variants,
                None => all.push(candidate),
            }
        }
        if all.is_empty() {
            // The standard that has the most of these options has the most to say of what is wrong with them.
            let has = |entry: &&Entry| entry.parameters().iter().filter(|own| given.has(own.name)).count();
            let nearest = registry.standards().iter().rev().max_by_key(has).map(Entry::name);
            let receiver = Receiver::new(registry, given.clone().with_some("phy", nearest))?;
            all.push(Self { receiver, variants: Vec::new() });
        }
        Ok(all)
    }

    fn of(registry: &Registry, entry: &Entry, given: &Options, rate: Option<f64>) -> Vec<Self> {
        let receiver = |options: &Options| Receiver::new(registry, overlay(options, given)).ok();
        let (cores, frames): (Vec<Options>, Vec<Options>) =
            entry.guesses().into_iter().partition(|guess| registry.split(guess).1.is_empty());
        let fits =
            |guess: &Receiver| rate.is_some_and(|rate| [1.0, 2.0, 4.0].contains(&(rate / guess.phy.sample_rate())));
        let guessed = cores.into_iter().filter_map(|core| receiver(&core.with("phy", entry.name()))).filter(fits);
        let candidate = |first: Receiver| {
            let mut variants: Vec<Receiver> = Vec::new();
            for variant in frames.iter().filter_map(|frame| receiver(&overlay(&first.options, frame))) {
                if variants.iter().chain([&first]).all(|other| other.phy != variant.phy) {
                    variants.push(variant);
                }
            }
            Self { receiver: first, variants }
        };
        entry.builds().iter().filter_map(receiver).chain(guessed).map(candidate).collect()
    }
}

/// The options of both, and those `above` where they differ.
pub(super) fn overlay(below: &Options, above: &Options) -> Options {
    below.iter().chain(above.iter()).map(|(name, value)| (name, value.clone())).collect()
}

/// The standard with which a recording's `description` begins, and the receiver's options that follow it.
pub(super) fn described(registry: &Registry, description: &str) -> Option<Options> {
    let mut words = description.split(',').next()?.split_whitespace();
    let entry = registry.find(words.next()?).ok()?;
    let (mut options, parameters) = (Options::new().with("phy", entry.name()), entry.parameters());
    while let Some(name) = words.next().and_then(|word| word.strip_prefix("--"))
        && let Some(parameter) = parameters.iter().find(|own| own.name == name && own.is_in(Scope::Receiver))
    {
        let value = if parameter.takes == Takes::Flag { Value::Flag(true) } else { words.next()?.into() };
        options.set(name, value);
    }
    Some(options)
}
