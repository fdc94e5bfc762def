//! CORE and FRAME: the command line's arguments, made from the standards' own descriptions of their options.
//!
//! clap only collects them. The registry checks them, as it does for any other caller.

use std::ffi::OsStr;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::builder::{PossibleValue, PossibleValuesParser, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};

use super::served::registry;
use crate::api::{self, Core, Entry, Options, Parameter, Scope, Takes};
use crate::files::read_carriers;

/// The options that choose a core.
pub(crate) type CoreOptions = Given<OfCore>;
/// The options that say how a frame is sent.
pub(crate) type FrameOptions = Given<OfFrame>;
/// Those of both that a receiver needs.
pub(crate) type ReceiverOptions = Given<OfReceiver>;

/// A group of options in the help.
pub(crate) trait Group {
    const SCOPE: Scope;
    const HEADING: &str;
}

macro_rules! groups {
    ($($group:ident: $scope:ident),+) => {$(
        pub(crate) struct $group;

        impl Group for $group {
            const SCOPE: Scope = Scope::$scope;
            const HEADING: &str = stringify!($scope);
        }
    )+};
}
groups!(OfCore: Core, OfFrame: Frame, OfReceiver: Receiver);

/// The options of one group, as they were typed.
pub(crate) struct Given<G> {
    /// All but the tables.
    pub typed: Options,
    /// The file of each table, by its option's name.
    tables: Vec<(&'static str, PathBuf)>,
    group: PhantomData<G>,
}

impl<G> Given<G> {
    /// The files that the options name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.tables.iter().map(|(_, path)| path.as_path())
    }

    /// Reads the tables, and gives all the options to `make`. Unless that finds a mistake in the options themselves,
    /// its error is about a table, and so gets the file's name.
    pub fn read<T>(&self, make: impl FnOnce(Options) -> Result<T>) -> Result<T> {
        let source = |(name, path): &(&str, PathBuf)| format!("--{name} {}", path.display());
        let mut options = self.typed.clone();
        for (name, path) in &self.tables {
            options.set(name, read_carriers(path).with_context(|| format!("--{name}"))?);
        }
        make(options).map_err(|error| match self.tables.as_slice() {
            [table] if !api::is_usage(&error) => error.context(source(table)),
            _ => error,
        })
    }
}

impl CoreOptions {
    /// The core, with the filters that follow it.
    pub fn core(&self) -> Result<Core> {
        self.read(|options| registry().core(&options))
    }
}

impl<G: Group> clap::Args for Given<G> {
    fn augment_args(command: Command) -> Command {
        let default = registry().standards()[0].name();
        let (parser, default) = match G::SCOPE {
            Scope::Receiver => {
                let auto = PossibleValue::new(api::analysis::AUTO).help("Whichever standard decodes the recording");
                (PossibleValuesParser::new(standards().chain([auto])), format!("SigMF's, or {default}"))
            }
            _ => (phy_parser(), default.to_owned()),
        };
        let phy = Arg::new("phy").long("phy").value_name("PHY").value_parser(parser).ignore_case(true);
        let phy = (G::SCOPE != Scope::Frame).then(|| phy.help(format!("The physical layer [default: {default}]")));
        let arguments = phy.into_iter().chain(shared(G::SCOPE).into_iter().map(|option| option.argument()));
        command.args(arguments.map(|argument| argument.help_heading(G::HEADING)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<G: Group> clap::FromArgMatches for Given<G> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Self { typed: Options::new(), tables: Vec::new(), group: PhantomData };
        given.update_from_arg_matches(matches)?;
        Ok(given)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        let phy = (G::SCOPE != Scope::Frame).then(|| matches.get_one::<String>("phy")).flatten();
        phy.into_iter().for_each(|phy| self.typed.set("phy", phy.as_str()));
        for option in shared(G::SCOPE) {
            let Parameter { name, takes, .. } = option.first();
            match takes {
                Takes::Flag => self.typed.set(name, matches.get_flag(name)),
                Takes::Table => self.tables.extend(matches.get_one::<PathBuf>(name).map(|path| (*name, path.clone()))),
                _ => matches.get_one::<String>(name).into_iter().for_each(|text| self.typed.set(name, text.as_str())),
            }
        }
        Ok(())
    }
}

/// The parser of `--phy`.
pub(crate) fn phy_parser() -> PossibleValuesParser {
    PossibleValuesParser::new(standards())
}

fn standards() -> impl Iterator<Item = PossibleValue> {
    registry().standards().iter().map(|entry: &Entry| PossibleValue::new(entry.name()).help(entry.title()))
}

/// One name, with its meaning in each standard that has it. There is at least one.
struct Shared(Vec<(&'static str, Parameter)>);

/// Each option of `scope` that any standard has.
fn shared(scope: Scope) -> Vec<Shared> {
    let mut all: Vec<Shared> = Vec::new();
    for entry in registry().standards() {
        for parameter in entry.parameters().into_iter().filter(|own| own.is_in(scope) && !own.is_implied()) {
            match all.iter_mut().find(|option| option.first().name == parameter.name) {
                Some(option) => option.0.push((entry.name(), parameter)),
                None => all.push(Shared(vec![(entry.name(), parameter)])),
            }
        }
    }
    all
}

impl Shared {
    fn first(&self) -> &Parameter {
        &self.0[0].1
    }

    fn argument(&self) -> Arg {
        let Parameter { name, takes, placeholder, .. } = self.first();
        let argument = Arg::new(name).long(name).help(self.help());
        let words = match takes {
            Takes::Flag => return argument.action(ArgAction::SetTrue),
            Takes::Table => {
                return argument
                    .value_name(placeholder)
                    .value_parser(value_parser!(PathBuf))
                    .value_hint(ValueHint::FilePath);
            }
            Takes::Choice(words) if self.0.iter().all(|(_, other)| other.takes == *takes) => *words,
            _ => &[],
        };
        argument.value_name(placeholder).value_parser(Suggesting(words)).allow_negative_numbers(true)
    }

    /// A sentence for each meaning, after the standards in which it holds unless that is all of them.
    fn help(&self) -> String {
        let holds_in = |help: &str| -> Vec<&str> {
            self.0.iter().filter(|(_, own)| own.help == help).map(|(standard, _)| *standard).collect()
        };
        let mut sentences: Vec<String> = Vec::new();
        for (_, Parameter { help, .. }) in &self.0 {
            let mut standards = holds_in(help);
            if standards.len() == registry().standards().len() {
                return (*help).to_owned();
            }
            standards.retain(|standard| !standard.ends_with("-draft"));
            let sentence = format!("{}: {help}", standards.join(", "));
            if !sentences.contains(&sentence) {
                sentences.push(sentence);
            }
        }
        sentences.join(". ")
    }
}

/// Takes any text, and offers these words to the help and to completion.
#[derive(Clone)]
struct Suggesting(&'static [&'static str]);

impl TypedValueParser for Suggesting {
    type Value = String;

    fn parse_ref(&self, command: &Command, argument: Option<&Arg>, value: &OsStr) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        (!self.0.is_empty()).then(|| Box::new(self.0.iter().map(PossibleValue::new)) as _)
    }
}
