//! The options of a waveform, a channel and a sweep, made from the library's descriptions of them.
//!
//! clap only collects them. The library checks them, as it does for any other caller.

use std::marker::PhantomData;

use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::api::{Options, RunOption};

/// The options of one command.
pub(crate) trait Lists {
    /// Each list with its heading in the help. Of two options with one name, the first counts.
    const LISTS: &[(&str, &[RunOption])];
}

/// Those that were given, as they were typed.
pub(crate) struct RunOptions<L> {
    pub typed: Options,
    lists: PhantomData<L>,
}

/// Each option once, with its heading.
fn each(lists: &[(&'static str, &'static [RunOption])]) -> Vec<(&'static str, RunOption)> {
    let mut all: Vec<(&str, RunOption)> = Vec::new();
    for &(heading, list) in lists {
        for option in list {
            if all.iter().all(|(_, earlier)| earlier.name != option.name) {
                all.push((heading, *option));
            }
        }
    }
    all
}

impl<L: Lists> clap::Args for RunOptions<L> {
    fn augment_args(command: Command) -> Command {
        command.args(each(L::LISTS).into_iter().map(|(heading, RunOption { name, placeholder, help, .. })| {
            let argument = Arg::new(name).long(name).help(help).help_heading(heading);
            match placeholder {
                "" => argument.action(ArgAction::SetTrue),
                // Such values as -50k and -4:10:2 are no plain numbers.
                _ => argument.value_name(placeholder).allow_hyphen_values(true),
            }
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<L: Lists> clap::FromArgMatches for RunOptions<L> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Self { typed: Options::new(), lists: PhantomData };
        given.update_from_arg_matches(matches)?;
        Ok(given)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for (_, RunOption { name, placeholder, .. }) in each(L::LISTS) {
            match placeholder {
                "" => self.typed.set(name, matches.get_flag(name)),
                _ => matches.get_one::<String>(name).into_iter().for_each(|text| self.typed.set(name, text.as_str())),
            }
        }
        Ok(())
    }
}
